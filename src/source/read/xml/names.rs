//! The names of elements and attributes, with their namespaces.

use crate::base::limits::source::PREFIXES;
use crate::base::text::quote;
use crate::function::java;
use crate::source::event::Name;
use crate::source::fault::Fault;

struct Binding {
    /// Empty for the default namespace.
    prefix: String,
    /// What an IRI in it begins with. Empty if it takes the default namespace away.
    start: String,
    is_uri: bool,
}

pub struct Names {
    /// From the outermost in. `None` where prefixes are not resolved.
    bindings: Option<Vec<Binding>>,
}

impl Names {
    pub fn new(are_raw: bool) -> Self {
        let xml = Binding { prefix: "xml".into(), start: "http://www.w3.org/XML/1998/namespace#".into(), is_uri: true };
        Self { bindings: (!are_raw).then(|| vec![xml]) }
    }

    /// How many prefixes are declared.
    pub fn count(&self) -> usize {
        self.bindings.as_ref().map_or(0, Vec::len)
    }

    pub fn truncate(&mut self, count: usize) {
        if let Some(bindings) = &mut self.bindings {
            bindings.truncate(count);
        }
    }

    /// The prefix that an attribute declares, if it does.
    #[inline]
    pub fn declared<'a>(&self, key: &'a str) -> Option<&'a str> {
        let rest = key.strip_prefix("xmlns")?;
        self.bindings.as_ref().and(if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':') })
    }

    pub fn declare(&mut self, prefix: &str, namespace: &str) -> Result<(), Fault> {
        let mark = if namespace.is_empty() || namespace.ends_with(['/', '#']) { "" } else { "#" };
        let (start, is_uri) = ([namespace, mark].concat(), java::is_uri(namespace, mark));
        if namespace.is_empty() && !prefix.is_empty() {
            return Err(Fault::doubtful(format!("the prefix {} has an empty namespace", quote(prefix))));
        } else if self.count() > PREFIXES.most {
            return Err(Fault::TooLarge(&PREFIXES));
        }
        self.bindings.get_or_insert_default().push(Binding { prefix: prefix.into(), start, is_uri });
        Ok(())
    }

    #[inline]
    pub fn resolve<'a>(&'a self, written: &'a str, is_element: bool) -> Result<Name<'a>, Fault> {
        let Some(bindings) = &self.bindings else { return Ok(Name::plain(written)) };
        let is_start = |byte: u8| byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii();
        let is_inner = |byte: u8| is_start(byte) || byte.is_ascii_digit() || byte == b'-' || byte == b'.';
        let is_name = |name: &str| name.bytes().next().is_some_and(is_start) && name.bytes().all(is_inner);
        let (prefix, local) = match written.bytes().position(|byte| byte == b':') {
            Some(colon @ 1..) => (&written[..colon], &written[colon + 1..]),
            _ => ("", written),
        };
        if !is_name(local) {
            return Err(Fault::malformed(format!("{} is no name", quote(written))));
        }
        // glibc's `memcmp` is many times slower on the dangling pointer of an empty string.
        let is_it =
            |binding: &&Binding| if prefix.is_empty() { binding.prefix.is_empty() } else { binding.prefix == prefix };
        match bindings.iter().rfind(is_it) {
            None if !prefix.is_empty() => {
                Err(Fault::malformed(format!("the prefix {} is not declared", quote(prefix))))
            }
            Some(binding) if !binding.start.is_empty() && (is_element || !prefix.is_empty()) => {
                if !binding.is_uri {
                    return Err(Fault::malformed(format!("the namespace {} makes no IRI", quote(&binding.start))));
                }
                Ok(Name { namespace: Some(&binding.start), ..Name::plain(local) })
            }
            _ => Ok(Name::plain(local)),
        }
    }
}
