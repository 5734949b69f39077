//! The third argument of REPLACE, as `Matcher.appendReplacement` reads it.

use crate::base::text::quote;

pub enum Part {
    Text(String),
    Group(usize),
}

/// Java finds either only once the pattern matches.
pub enum BadReplacement {
    /// The call fails.
    NoGroup(usize),
    /// The engine stops, for this reason.
    Malformed(String),
}

/// `groups` has the names of the pattern's groups.
pub fn read(mut rest: &str, groups: &[Option<String>]) -> Result<Vec<Part>, BadReplacement> {
    let (mut parts, mut text) = (Vec::new(), String::new());
    while let Some(at) = rest.find(['\\', '$']) {
        text.push_str(&rest[..at]);
        let mut after = rest[at + 1..].chars();
        if rest[at..].starts_with('\\') {
            text.push(after.next().ok_or_else(|| BadReplacement::Malformed("it ends in a lone `\\`".into()))?);
            rest = after.as_str();
        } else {
            let group;
            (group, rest) = reference(after.as_str(), groups)?;
            parts.extend([Part::Text(std::mem::take(&mut text)), Part::Group(group)]);
        }
    }
    parts.push(Part::Text(text + rest));
    Ok(parts)
}

/// The group that follows a `$`, and the text after it.
fn reference<'a>(text: &'a str, groups: &[Option<String>]) -> Result<(usize, &'a str), BadReplacement> {
    if let Some((name, rest)) = text.strip_prefix('{').and_then(|text| text.split_once('}')) {
        let index = groups.iter().position(|group| group.as_deref() == Some(name));
        let missing = || BadReplacement::Malformed(format!("the pattern has no group named {}", quote(name)));
        return Ok((index.ok_or_else(missing)? + 1, rest));
    }
    let (mut number, mut length) = (0, 0);
    for digit in text.bytes().take_while(u8::is_ascii_digit) {
        let longer = number * 10 + usize::from(digit - b'0');
        if length > 0 && longer > groups.len() {
            break;
        }
        (number, length) = (longer, length + 1);
    }
    match length {
        0 => Err(BadReplacement::Malformed("a `$` has no group's number after it".into())),
        _ if number > groups.len() => Err(BadReplacement::NoGroup(number)),
        _ => Ok((number, &text[length..])),
    }
}
