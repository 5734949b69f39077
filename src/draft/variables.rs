//! Readable names for variables, made from whatever a key holds.

use rustc_hash::FxHashSet;

const MOST_WORDS: usize = 6;
const LONGEST_WORD: usize = 30;
/// The last words of the names that people give to keys.
const KEY_WORDS: [&str; 15] = [
    "id",
    "key",
    "code",
    "no",
    "nr",
    "num",
    "number",
    "ref",
    "identifier",
    "uuid",
    "guid",
    "uri",
    "sku",
    "isbn",
    "slug",
];

/// Those of one file are `scope_name`. No name has an underscore, so those of another scope are never the same.
#[derive(Default)]
pub struct Variables {
    /// The names, without the scope.
    taken: FxHashSet<String>,
    scope: String,
    /// If not, the variables of the file's values are their bare names, which head the columns of a result.
    scopes_values: bool,
    /// Names that stand for a variable of another file.
    shared: Vec<(String, String)>,
}

impl Variables {
    pub fn apart_from<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(String::from).collect(), ..Self::default() }
    }

    pub fn of_file(scope: &str, scopes_values: bool) -> Self {
        Self { scope: scope.into(), scopes_values, ..Self::default() }
    }

    pub fn scope(&self) -> &str {
        &self.scope
    }

    pub fn share(&mut self, name: &str, variable: &str) {
        self.shared.push((name.into(), variable.into()));
    }

    /// A new variable for something other than a value of the file.
    pub fn take(&mut self, name: &str, owner: &str) -> String {
        let name = self.name(name, owner);
        self.scoped(&name)
    }

    pub fn scoped(&self, name: &str) -> String {
        if self.scope.is_empty() { name.into() } else { format!("{}_{name}", self.scope) }
    }

    /// The variable for the value of this name.
    pub fn of_value(&self, name: &str) -> String {
        match self.shared.iter().find(|(own, _)| own == name) {
            Some((_, variable)) => variable.clone(),
            None if self.scopes_values => self.scoped(name),
            None => name.into(),
        }
    }

    /// `name` if that is free, and else with its owner's name before it or a number after it.
    pub fn name(&mut self, name: &str, owner: &str) -> String {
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

/// The name of a file, without its folder and its extension.
pub fn of_file(location: &str) -> String {
    let file = location.rsplit(['/', '\\']).next().unwrap_or_default();
    from_key(file.rsplit_once('.').map_or(file, |(stem, _)| stem), "file")
}

/// `customer` for `customerId`, and nothing for `id`. `None` if it is not named like a key.
pub fn without_key_word(name: &str) -> Option<&str> {
    let (start, last) = name.split_at(name.rfind(char::is_uppercase).unwrap_or(0));
    let is_key_word = KEY_WORDS.iter().any(|word| last.eq_ignore_ascii_case(word));
    is_key_word.then_some(start).or(name.strip_suffix("ID"))
}

/// The name of one item of a list.
pub fn singular(list: &str) -> String {
    let endings = [("ies", "y"), ("sses", "ss"), ("xes", "x"), ("tches", "tch"), ("nches", "nch"), ("shes", "sh")];
    let is_plural = list.len() > 2 && !["ss", "us", "is", "series"].iter().any(|end| list.ends_with(end));
    let mut endings = endings.into_iter().chain([("children", "child"), ("people", "person"), ("s", "")]);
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
