//! The names of elements and attributes, with their namespaces.

use quick_xml::events::BytesStart;
use quick_xml::name::{LocalName, NamespaceResolver, QName, ResolveResult};

use crate::base::text::quote;
use crate::engine::java;
use crate::source::fault::Fault;
use crate::source::summary::Name;

pub struct Names {
    /// `None` where prefixes are not resolved.
    resolver: Option<NamespaceResolver>,
    /// The last result, kept to save allocations.
    id: String,
}

impl Names {
    pub fn new(are_raw: bool) -> Self {
        let mut resolver = NamespaceResolver::default();
        resolver.set_max_namespace_bindings(4096);
        Self { resolver: (!are_raw).then_some(resolver), id: String::new() }
    }

    /// Takes in the prefixes that a tag declares. If it gives true, [`Names::forget`] has to follow.
    pub fn declare(&mut self, tag: &BytesStart) -> Result<bool, Fault> {
        let Some(resolver) = self.resolver.as_mut().filter(|_| tag.attributes_raw().contains("xmlns")) else {
            return Ok(false);
        };
        resolver.push(tag).map_err(|error| Fault::doubtful(error.to_string()))?;
        Ok(true)
    }

    pub fn forget(&mut self) {
        self.resolver.iter_mut().for_each(NamespaceResolver::pop);
    }

    /// The local name, after its namespace and a space if it has one.
    #[inline]
    pub fn identify<'a>(&'a mut self, name: &'a str, is_element: bool) -> Result<&'a str, Fault> {
        match &self.resolver {
            Some(resolver) if (is_element && resolver.level() > 0) || name.bytes().any(|byte| byte == b':') => {
                resolved(resolver.resolve(QName(name), is_element), &mut self.id)
            }
            _ => Ok(name),
        }
    }
}

fn resolved<'a>((namespace, local): (ResolveResult, LocalName<'a>), id: &'a mut String) -> Result<&'a str, Fault> {
    match namespace {
        ResolveResult::Bound(namespace) => {
            let start = namespace.into_inner();
            if !id.strip_prefix(start).is_some_and(|rest| rest.starts_with(' '))
                && !java::is_uri(start, if start.ends_with(['/', '#']) { "" } else { "#" })
            {
                return Err(Fault::malformed(format!("the namespace {} makes no IRI", quote(start))));
            }
            id.clear();
            id.extend([start, " ", local.into_inner()]);
            Ok(id)
        }
        ResolveResult::Unbound => Ok(local.into_inner()),
        ResolveResult::Unknown(prefix) => {
            Err(Fault::malformed(format!("the prefix {} is not declared", quote(&prefix))))
        }
    }
}

/// The name behind a result of [`Names::identify`].
pub fn name(id: &str) -> Name {
    let Some((namespace, local)) = id.rsplit_once(' ') else { return Name::plain(id) };
    let namespace = quick_xml::escape::unescape(namespace).unwrap_or(namespace.into());
    let mark = if namespace.ends_with(['/', '#']) { "" } else { "#" };
    Name { text: local.into(), namespace: Some(format!("{namespace}{mark}").into()) }
}
