//! Terms as Turtle and N-Triples spell them.

use super::escape;
use crate::function::datatype::Xsd;
use crate::function::term::Term;

/// How terms are spelt. The default is N-Triples.
#[derive(Default)]
pub struct Spelling {
    /// Whether numbers and booleans go without quotes where Turtle lets them.
    pub has_bare_values: bool,
    pub is_in_row: bool,
    /// Each name, with its colon, and its namespace.
    pub prefixes: Vec<(String, String)>,
}

impl Spelling {
    /// `blank` writes what follows `_:`, given the label.
    pub fn term(&self, term: &Term, out: &mut Vec<u8>, blank: &mut impl FnMut(&str, &mut Vec<u8>)) {
        match term {
            Term::Iri(iri) => self.iri(iri, out),
            Term::Blank(label) => {
                out.extend_from_slice(b"_:");
                blank(label, out);
            }
            Term::Literal(text, datatype) => match (datatype.xsd(), datatype.language()) {
                (Some(Xsd::String), _) => escape::string(text, self.is_in_row, out),
                (Some(xsd), _) if self.has_bare_values && is_bare(text, xsd) => out.extend_from_slice(text.as_bytes()),
                (_, Some(tag)) => {
                    escape::string(text, self.is_in_row, out);
                    out.push(b'@');
                    out.extend_from_slice(tag.as_bytes());
                }
                _ => {
                    escape::string(text, self.is_in_row, out);
                    out.extend_from_slice(b"^^");
                    self.iri(datatype.iri(), out);
                }
            },
            Term::Triple(terms) => {
                out.extend_from_slice(b"<< ");
                for term in terms.iter() {
                    self.term(term, out, blank);
                    out.push(b' ');
                }
                out.extend_from_slice(b">>");
            }
        }
    }

    fn iri(&self, iri: &str, out: &mut Vec<u8>) {
        for (name, namespace) in &self.prefixes {
            if let Some(local) = iri.strip_prefix(namespace.as_str())
                && is_plain(local.as_bytes())
            {
                out.extend_from_slice(name.as_bytes());
                return out.extend_from_slice(local.as_bytes());
            }
        }
        escape::iri(iri, out);
    }
}

/// Whether it can follow a prefix as it is. Few of the letters that Turtle allows are worth the time to tell.
fn is_plain(local: &[u8]) -> bool {
    local.iter().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.'))
        && !matches!(local, [b'-' | b'.', ..] | [.., b'.'])
}

/// Whether Turtle reads a text with no quotes as a literal of this datatype.
fn is_bare(text: &str, datatype: Xsd) -> bool {
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_integer = |text: &str| !text.is_empty() && are_digits(text);
    match datatype {
        Xsd::Boolean => matches!(text, "true" | "false"),
        Xsd::Integer => is_integer(unsigned(text)),
        Xsd::Decimal => {
            unsigned(text).split_once('.').is_some_and(|(whole, part)| are_digits(whole) && is_integer(part))
        }
        Xsd::Double => unsigned(text).split_once(['e', 'E']).is_some_and(|(number, power)| {
            let (whole, part) = number.split_once('.').unwrap_or((number, ""));
            are_digits(whole) && are_digits(part) && whole.len() + part.len() > 0 && is_integer(unsigned(power))
        }),
        _ => false,
    }
}

fn unsigned(number: &str) -> &str {
    number.strip_prefix(['+', '-']).unwrap_or(number)
}
