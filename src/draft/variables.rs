//! Readable names for variables, made from whatever a key holds.

use rustc_hash::FxHashSet;

const MOST_WORDS: usize = 6;
const LONGEST_WORD: usize = 30;

#[derive(Default)]
pub struct Variables {
    taken: FxHashSet<String>,
}

impl Variables {
    pub fn apart_from<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(String::from).collect() }
    }

    /// `name` if that is free, and else with its owner's name before it or a number after it.
    pub fn take(&mut self, name: &str, owner: &str) -> String {
        let long = if owner.is_empty() || name.starts_with(owner) { name.into() } else { joined(owner, name) };
        let numbered = (2..).map(|number| format!("{long}{number}"));
        let mut names = [name.to_owned(), long.clone()].into_iter().chain(numbered);
        names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }
}

/// `First Name` as `firstName`. It never begins with `_`, which would make it a parameter.
pub fn from_key(key: &str, otherwise: &str) -> String {
    let words = key.split(|c| !is_name_character(c)).filter(|word| !word.is_empty()).take(MOST_WORDS);
    let name = words.fold(String::new(), |name, word| {
        let word: String = word.chars().take(LONGEST_WORD).collect();
        let word = if word.contains(char::is_lowercase) { word } else { word.to_lowercase() };
        if name.is_empty() { recased(&word, char::to_lowercase) } else { joined(&name, &word) }
    });
    // A change of case can bring a combining mark.
    let name: String = name.chars().filter(|&c| is_name_character(c)).collect();
    if name.starts_with(char::is_alphabetic) { name } else { format!("{otherwise}{name}") }
}

/// The name of one item of a list.
pub fn singular(list: &str) -> String {
    let endings = [("ies", "y"), ("sses", "ss"), ("xes", "x"), ("children", "child"), ("people", "person")];
    let is_plural = list.len() > 2 && !["ss", "us", "is", "series"].iter().any(|end| list.ends_with(end));
    let mut endings = endings.into_iter().chain([("s", "")]);
    match endings.find_map(|(many, one)| Some(format!("{}{one}", list.strip_suffix(many)?))) {
        Some(one) if is_plural => one,
        _ => joined(list, "item"),
    }
}

pub fn joined(first: &str, second: &str) -> String {
    format!("{first}{}", capitalised(second))
}

pub fn capitalised(word: &str) -> String {
    recased(word, char::to_uppercase).chars().filter(|&c| is_name_character(c)).collect()
}

fn recased<T: Iterator<Item = char>>(word: &str, case: fn(char) -> T) -> String {
    word.chars().take(1).flat_map(case).chain(word.chars().skip(1)).collect()
}

/// The grammar leaves out some letters of Latin-1 and those among symbols, and Jena those past the first plane.
fn is_name_character(c: char) -> bool {
    let is_allowed = matches!(c, 'À'..'\u{300}' | '\u{370}'..'\u{2000}' | '\u{3001}'..='\u{d7ff}');
    c.is_ascii_alphanumeric() || (is_allowed && c.is_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_key_gives_a_name() {
        let keys = ["First Name", "ORDER_ID", "_id", "price (€)", "2019", "} #", "Città", "zipCode", "m²"];
        let names = ["firstName", "orderId", "id", "price", "column2019", "column", "città", "zipCode", "m"];
        assert_eq!(keys.map(|key| from_key(key, "column")), names);
        assert_eq!(["cities", "tags", "status", "data"].map(singular), ["city", "tag", "statusItem", "dataItem"]);
    }

    #[test]
    fn a_name_is_given_once() {
        let mut variables = Variables::apart_from(["id"]);
        assert_eq!([(); 2].map(|()| variables.take("id", "order")), ["orderId", "orderId2"]);
    }
}
