//! Language tags, as Jena takes them.

/// The first character on which Jena throws when it makes a term with this tag.
pub fn stray_character(tag: &str) -> Option<char> {
    tag.chars().find(|&c| !c.is_ascii_alphanumeric() && c != '-')
}
