//! Triples, with their abbreviations and property paths.

use super::cursor::{Parsed, Parser};
use crate::base::limits;
use crate::base::text::Span;
use crate::base::vocabulary::{RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE};
use crate::syntax::ast::{Element, Path, Stands, Term, TermKind, Triple};
use crate::syntax::error::SyntaxError;
use crate::syntax::lexer::Kind;

/// ARQ's ways to treat the repeated results of a path, which change nothing that we decide.
const PATH_MODES: [&str; 3] = ["DISTINCT", "MULTI", "SHORTEST"];

impl Parser<'_> {
    pub(super) fn at_triple(&self) -> bool {
        self.at_term() || self.at_any(&["[", "("])
    }

    /// One subject with all that is said of it, and the dot after.
    pub(super) fn triples_block(&mut self) -> Parsed<Element> {
        if !self.at_triple() {
            return Err(self.unexpected("a triple pattern, a keyword or `}`"));
        }
        let mut triples = Vec::with_capacity(1);
        let subject = self.node(&mut triples)?;
        let is_hole = matches!(subject.kind, TermKind::Placeholder(_, Stands::Alone))
            && (!self.at_verb() || self.has_line_end(subject.span.end, self.token.span.start));
        if is_hole {
            self.eat(".")?;
            return Ok(Element::Hole(subject.span));
        }
        let stands_alone = !triples.is_empty() || matches!(subject.kind, TermKind::Quoted(_));
        if !stands_alone || self.at_verb() {
            self.properties(&subject, !stands_alone, &mut triples)?;
        }
        let may_end = self.at("}") || self.at_element() || matches!(self.token.kind, Kind::End | Kind::Placeholder);
        if !self.eat(".")? && !may_end {
            return Err(self.unexpected("`.`, `;` or `}` after a triple"));
        }
        triples.sort_by_key(|triple| triple.span.start);
        Ok(Element::Triples(triples))
    }

    fn has_line_end(&self, start: usize, end: usize) -> bool {
        Span::new(start, end).of(self.text).contains(['\n', '\r'])
    }

    fn at_verb(&self) -> bool {
        self.at_variable_or_iri() || self.written() == "a" || self.at_any(&["^", "!", "("]) || self.at_any(&PATH_MODES)
    }

    fn properties(&mut self, subject: &Term, subject_is_next: bool, out: &mut Vec<Triple>) -> Parsed<()> {
        let on_one_line = subject_is_next && !self.has_line_end(subject.span.end, self.token.span.start);
        let mut start = on_one_line.then_some(subject.span);
        loop {
            let first = self.token.span;
            let verb =
                if self.token.kind == Kind::Variable { Path::Link(self.variable_or_iri()?) } else { self.path()? };
            let verb_span = first.to(self.previous);
            start = start.or(Some(verb_span));
            loop {
                let object = self.node(out)?;
                let span = start.take().unwrap_or(object.span).to(object.span);
                self.add(Triple { subject: subject.clone(), verb: verb.clone(), verb_span, object, span }, out)?;
                self.annotations(out)?;
                if !self.eat(",")? {
                    break;
                }
            }
            if !self.at(";") {
                return Ok(());
            }
            while self.eat(";")? {}
            if !self.at_verb() {
                return Ok(());
            }
        }
    }

    fn add(&mut self, triple: Triple, out: &mut Vec<Triple>) -> Parsed<()> {
        self.triples += links(&triple.verb);
        if self.triples > limits::query::TRIPLES.most {
            return Err(SyntaxError::limit(triple.span, &limits::query::TRIPLES));
        }
        let repeated = triple.terms().map(|term| term.text().map_or(0, str::len)).sum::<usize>();
        self.count_expansion(repeated + triple.subject.span.len() + triple.verb_span.len())?;
        out.push(triple);
        Ok(())
    }

    /// `~ reifier` and `{| |}`, which speak of the triple before them.
    fn annotations(&mut self, out: &mut Vec<Triple>) -> Parsed<()> {
        loop {
            if self.eat("~")? {
                if self.at_term() {
                    self.term()?;
                }
            } else if self.at("{|") {
                let quoted = Term { kind: TermKind::Quoted([].into()), span: self.token.span };
                self.bracketed("{|", "|}", |parser| parser.properties(&quoted, false, out))?;
            } else {
                return Ok(());
            }
        }
    }

    fn anonymous(&mut self, span: Span) -> Term {
        self.anonymous += 1;
        Term { kind: TermKind::Anonymous(self.anonymous), span }
    }

    fn node(&mut self, out: &mut Vec<Triple>) -> Parsed<Term> {
        let opening = self.token.span;
        if self.at("[") {
            let mut node = self.anonymous(opening);
            self.bracketed("[", "]", |parser| {
                if parser.at("]") {
                    node.span = opening.to(parser.token.span);
                    return Ok(());
                }
                parser.properties(&node, true, out)
            })?;
            Ok(node)
        } else if self.at("(") {
            let items = self.bracketed("(", ")", |parser| parser.until(")", |parser| parser.node(out)))?;
            self.collection(items, opening, out)
        } else {
            self.term()
        }
    }

    fn collection(&mut self, items: Vec<Term>, span: Span, out: &mut Vec<Triple>) -> Parsed<Term> {
        let iri = |iri: &str| Term { kind: TermKind::Iri(iri.into()), span };
        let mut rest = iri(RDF_NIL);
        for item in items.into_iter().rev() {
            let (cell, place) = (self.anonymous(span), item.span);
            for (predicate, object) in [(RDF_FIRST, item), (RDF_REST, rest)] {
                let verb = Path::Link(iri(predicate));
                self.add(Triple { subject: cell.clone(), verb, verb_span: span, object, span: place }, out)?;
            }
            rest = cell;
        }
        Ok(rest)
    }

    fn path(&mut self) -> Parsed<Path> {
        let first = self.sequence()?;
        if !self.eat("|")? {
            return Ok(first);
        }
        Ok(Path::Alternative([first].into_iter().chain(self.separated("|", Self::sequence)?).collect()))
    }

    fn sequence(&mut self) -> Parsed<Path> {
        let (first, mut rest) = (self.step()?, Vec::new());
        // ARQ reads `a^b` as `a/^b`.
        while self.eat("/")? || self.at("^") {
            rest.push(self.step()?);
        }
        Ok(if rest.is_empty() { first } else { Path::Sequence([first].into_iter().chain(rest).collect()) })
    }

    fn step(&mut self) -> Parsed<Path> {
        let inverse = self.eat("^")?;
        let mut path = if self.eat_any(&PATH_MODES)? || self.at("(") {
            self.bracketed("(", ")", Self::path)?
        } else if self.eat("!")? {
            Path::Negated { forward: self.negated_set()? }
        } else {
            Path::Link(self.predicate()?)
        };
        if let Some(fewest) = self.repeat()? {
            path = Path::Repeat(path.into(), fewest);
        }
        Ok(if inverse { Path::Inverse(path.into()) } else { path })
    }

    fn repeat(&mut self) -> Parsed<Option<usize>> {
        if self.eat_any(&["*", "?"])? {
            return Ok(Some(0));
        }
        if !self.at_signed_number() && self.eat("+")? {
            return Ok(Some(1));
        }
        if !self.at("{") {
            return Ok(None);
        }
        self.bracketed("{", "}", |parser| {
            let fewest = if parser.at("+") { 1 } else { parser.written().parse().unwrap_or(0) };
            while parser.eat_any(&["*", "+", ","])? || parser.eat_kind(Kind::Number)? {}
            Ok(Some(fewest))
        })
    }

    /// Whether the set after `!` has no inverse member.
    fn negated_set(&mut self) -> Parsed<bool> {
        let member = |parser: &mut Self| {
            let inverse = parser.eat("^")?;
            parser.predicate().map(|_| !inverse)
        };
        if !self.at("(") {
            return member(self);
        }
        self.bracketed("(", ")", |parser| Ok(parser.at(")") || !parser.separated("|", member)?.contains(&false)))
    }

    pub(super) fn predicate(&mut self) -> Parsed<Term> {
        if self.written() == "a" {
            return Ok(Term { kind: TermKind::Iri(RDF_TYPE.into()), span: self.advance()? });
        }
        let is_parameter = self.written().starts_with("?_");
        if self.at_variable_or_iri() && (self.token.kind != Kind::Variable || is_parameter) {
            self.term()
        } else {
            Err(self.unexpected("a predicate"))
        }
    }
}

/// How many triples a path counts as.
fn links(path: &Path) -> usize {
    match path {
        Path::Link(_) | Path::Negated { .. } => 1,
        Path::Inverse(inner) | Path::Repeat(inner, _) => links(inner),
        Path::Sequence(parts) | Path::Alternative(parts) => parts.iter().map(links).sum(),
    }
}
