//! Triples as Turtle, N-Triples or N-Quads.

use super::escape;
use super::format::ResultFormat;
use super::terms::Spelling;
use crate::base::vocabulary::RDF_TYPE;
use crate::eval::output::Quad;
use crate::function::term::Term;

pub struct GraphWriter {
    format: ResultFormat,
    spelling: Spelling,
    /// What the label of each blank node begins with.
    scope: String,
}

impl GraphWriter {
    /// A later declaration of a prefix replaces an earlier one.
    pub fn new(format: ResultFormat, declared: &[(String, String)], scope: u32) -> Self {
        let mut spelling = Spelling::default();
        if format == ResultFormat::Turtle {
            let by_name: std::collections::BTreeMap<_, _> = declared.iter().cloned().collect();
            let prefixes = by_name.into_iter().map(|(name, namespace)| (name + ":", namespace)).collect();
            spelling = Spelling { has_bare_values: true, is_in_row: false, prefixes };
        }
        Self { format, spelling, scope: format!("B{scope:08x}") }
    }

    pub fn head(&self) -> Vec<u8> {
        let mut head = Vec::new();
        let width = self.spelling.prefixes.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        for (name, namespace) in &self.spelling.prefixes {
            head.extend(format!("PREFIX {name:width$} ").bytes());
            escape::iri(namespace, &mut head);
            head.push(b'\n');
        }
        head
    }

    pub fn write(&self, quads: &[Quad], out: &mut Vec<u8>) {
        if self.format == ResultFormat::Turtle { self.turtle(quads, out) } else { self.lines(quads, out) }
    }

    fn lines(&self, quads: &[Quad], out: &mut Vec<u8>) {
        // A subject mostly comes again, and copying it is quicker than looking for what to escape.
        let mut last: Option<(&Term, std::ops::Range<usize>)> = None;
        for &Quad { graph, triple: [subject, predicate, object], .. } in quads {
            if graph.is_some() && self.format != ResultFormat::NQuads {
                continue;
            }
            match &last {
                Some((same, bytes)) if std::ptr::eq(*same, subject) => out.extend_from_within(bytes.clone()),
                _ => {
                    let start = out.len();
                    self.term(subject, out);
                    last = Some((subject, start..out.len()));
                }
            }
            for term in [predicate, object].into_iter().chain(graph) {
                out.push(b' ');
                self.term(term, out);
            }
            out.extend_from_slice(b" .\n");
        }
    }

    /// Neighbours share their subject. To gather all the triples of one would take the whole graph.
    fn turtle(&self, quads: &[Quad], out: &mut Vec<u8>) {
        let mut last = None;
        for &Quad { triple: [subject, predicate, object], .. } in quads.iter().filter(|quad| quad.graph.is_none()) {
            match last.replace(subject) {
                Some(same) if std::ptr::eq(same, subject) || same == subject => out.extend_from_slice(b" ;\n    "),
                other => {
                    out.extend_from_slice(if other.is_some() { b" .\n\n" } else { b"\n" });
                    self.term(subject, out);
                    out.push(b' ');
                }
            }
            if predicate.as_iri() == Some(RDF_TYPE) {
                out.push(b'a')
            } else {
                self.term(predicate, out)
            }
            out.push(b' ');
            self.term(object, out);
        }
        if last.is_some() {
            out.extend_from_slice(b" .\n");
        }
    }

    fn term(&self, term: &Term, out: &mut Vec<u8>) {
        self.spelling.term(term, out, &mut |label, out| {
            out.extend_from_slice(self.scope.as_bytes());
            escape::label(label, out);
        });
    }
}
