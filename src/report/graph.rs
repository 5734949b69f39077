//! The graph that the engine makes of a source.

use rustc_hash::{FxHashMap, FxHashSet};
use spargebra::term::{self, BlankNode, GraphName, Literal, NamedNode, Quad};

use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::text::printable;
use crate::engine::{Engine, Settings};
use crate::report::options::Options;
use crate::source::Sources;
use crate::source::event::Datatype;
use crate::source::graph::{Quads, Term};
use crate::source::triplifier::Triplifier;

/// The triples that the engine makes of a file under [`Options::engine_options`], each once and in the order of the file.
///
/// They are those of [`Options::engine`], or else of the newest release. Graphs are named as if the engine ran in the
/// top folder, unless the option `root` is set.
///
/// ```
/// # struct OneFile;
/// # impl fxsat::Sources for OneFile {
/// #     fn open(&self, _: &str) -> std::io::Result<Box<dyn std::io::Read + '_>> {
/// #         Ok(Box::new(r#"{"name": "Ada"}"#.as_bytes()))
/// #     }
/// # }
/// let graph = fxsat::source_graph("person.json", &fxsat::Options::default(), &OneFile)?;
/// assert_eq!(graph[1].predicate.as_str(), "http://sparql.xyz/facade-x/data/name");
/// assert_eq!(graph[1].object.to_string(), r#""Ada""#);
/// # Ok::<(), fxsat::Error>(())
/// ```
///
/// # Errors
/// [`Error::BadSource`] if the engine stops on the file, or if fxsat cannot tell exactly what it makes of it.
pub fn source_graph(location: &str, options: &Options, sources: &dyn Sources) -> Result<Vec<Quad>> {
    let engine = options.engine.unwrap_or_default();
    let build = if engine == Engine::ANY { engine.newest() } else { engine.oldest().likeliest() };
    let given = [&[("location".into(), location.into())], &options.engine_options[..]].concat();
    let settings = Settings::exactly(&given, &build);
    let failed = |cause: &dyn std::fmt::Display| Error::BadSource(printable(&format!("{location}: {cause}")));
    let triplifier = Triplifier::new(&settings, "/").map_err(|fault| failed(&fault))?;
    let mut input = match settings.known("content") {
        Some(content) => Box::new(content.as_bytes()),
        None => sources.open(location).map_err(|error| failed(&error))?,
    };
    let (mut quads, mut seen, mut blanks) = (Vec::new(), FxHashSet::default(), FxHashMap::default());
    let mut sink = Quads::new(triplifier.naming(), |graph, subject, predicate, object| {
        let (subject, object) = (owned(subject, &mut blanks), owned(object, &mut blanks));
        let (predicate, graph_name) =
            (NamedNode::new_unchecked(predicate), GraphName::from(NamedNode::new_unchecked(graph)));
        let quad = subject.try_into().map(|subject| Quad { subject, predicate, object, graph_name });
        quads.extend(quad.into_iter().filter(|quad| seen.insert(quad.clone())));
        Ok(())
    });
    triplifier.read(&mut input, &mut sink, Budget::start(options.timeout)).map_err(|fault| failed(&fault))?;
    Ok(quads)
}

/// Blank nodes are numbered as they come.
fn owned(term: Term, blanks: &mut FxHashMap<String, usize>) -> term::Term {
    match term {
        Term::Iri(iri) => NamedNode::new_unchecked(iri).into(),
        Term::Blank(label) => {
            let next = blanks.len();
            BlankNode::new_unchecked(format!("b{}", blanks.entry(label.into()).or_insert(next))).into()
        }
        Term::Literal(value) => match (value.datatype, value.datatype.iri()) {
            (Datatype::Tagged(tag), _) => Literal::new_language_tagged_literal_unchecked(value.text, tag).into(),
            (_, Some(datatype)) => Literal::new_typed_literal(value.text, NamedNode::new_unchecked(datatype)).into(),
            (_, None) => Literal::new_simple_literal(value.text).into(),
        },
    }
}
