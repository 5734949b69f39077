//! Triples and property paths as cases.

use super::breach::{Doubt, Operator};
use super::cases::{Body, Bound, Case, Cases, Expander};
use crate::base::vocabulary::{FX_ANY_SLOT, RDF_FIRST, RDF_REST, RDFS_MEMBER, engine_name};
use crate::engine::functions::is_property_function;
use crate::model::bgp::{Classes, Fact, Facts, NodeId, Statement, StatementId};
use crate::syntax::ast::{Path, Stands, Term, TermKind, Triple};

impl<'q> Expander<'q, '_> {
    pub(super) fn triples(&mut self, triples: &'q [Triple], mut cases: Vec<Case<'q>>) -> Cases<'q> {
        fn iri(triple: &Triple) -> Option<&str> {
            triple.predicate()?.iri()
        }
        let is_call = |triple: &Triple| iri(triple).is_some_and(is_property_function);
        let has_call = triples.iter().any(is_call);
        for triple in triples {
            // Jena's property functions compute from their arguments, which may be lists.
            let is_argument = has_call && matches!(iri(triple), Some(RDF_FIRST | RDF_REST));
            if triple.is_option() || is_call(triple) || is_argument {
                continue;
            }
            let is_code = |iri: &str| is_property_function(iri) || (engine_name(iri).is_some() && iri != FX_ANY_SLOT);
            if triple.verb.links().into_iter().filter_map(Term::iri).any(is_code)
                || triple.terms().any(|term| matches!(term.kind, TermKind::Quoted(_)))
                || matches!(iri(triple), Some(RDF_FIRST | RDF_REST))
            {
                return Err(Doubt::at(triple.span, "what this triple reads is not known"));
            }
            if triple.subject.kind == triple.object.kind && iri(triple) == Some(FX_ANY_SLOT) {
                self.doubt = Some(Doubt::at(triple.span, "the engine stops on this if nothing has bound it yet"));
            }
            let mut extended = Vec::new();
            for mut case in cases {
                let ends = [&triple.subject, &triple.object].map(|term| self.node(term, &mut case.bound));
                let ways = self.ways(triple, &triple.verb, ends, &mut case.bound)?;
                extended.extend(self.join(vec![case], &ways)?);
            }
            cases = self.join(extended, &[Case::default()])?;
        }
        Ok(cases)
    }

    fn ways(&mut self, triple: &'q Triple, path: &'q Path, ends: [NodeId; 2], bound: &mut Bound<'q>) -> Cases<'q> {
        let [from, to] = ends;
        self.spend(0)?;
        if let Some(predicate) = self.predicate(path, bound) {
            let first = if let Path::Alternative(options) = path { self.round(&options[0], ends) } else { None };
            let statements = vec![self.say(triple, [Fact::Triple([from, predicate, to])].into(), first)];
            // The tree does not keep the names that `!` leaves out.
            let vague = path.is_negated().then_some((predicate, triple.verb_span)).into_iter().collect();
            return Ok(vec![Case { statements, vague, ..Case::default() }]);
        }
        match path {
            Path::Inverse(inner) => self.ways(triple, inner, [to, from], bound),
            Path::Alternative(options) => {
                let each = options.iter().map(|option| self.ways(triple, option, ends, bound));
                Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
            }
            Path::Sequence(steps) => {
                let mut cases = vec![Case::default()];
                for (step, ends) in steps.iter().zip(self.stops(ends, steps.len()).windows(2)) {
                    let ways = self.ways(triple, step, [ends[0], ends[1]], bound)?;
                    cases = self.join(cases, &ways)?;
                }
                Ok(cases)
            }
            Path::Repeat(inner, repeats) => self.repeat(triple, inner, repeats.fewest, ends).ok_or_else(|| {
                Doubt::at(triple.verb_span, "this path repeats steps that do not all lead the same way")
            }),
            _ => Err(Doubt::at(triple.verb_span, "this path has a `!` that leads up")),
        }
    }

    fn repeat(&mut self, triple: &Triple, inner: &'q Path, fewest: usize, ends: [NodeId; 2]) -> Option<Vec<Case<'q>>> {
        if let Path::Inverse(inner) = inner {
            return self.repeat(triple, inner, fewest, [ends[1], ends[0]]);
        }
        let (way, other_way) = (self.descent(triple, inner, ends)?, self.descent(triple, inner, ends)?);
        let mut steps = Case { statements: vec![way], ..Case::default() };
        steps.add_side(Operator::Repeat, triple.verb_span, Body::Statement(other_way), Bound::default());
        let stay = self.say(triple, [Fact::Same(ends[0], ends[1])].into(), None);
        let stays = Case { statements: vec![stay], empty_paths: vec![stay], ..Case::default() };
        Some([steps].into_iter().chain((fewest == 0).then_some(stays)).collect())
    }

    /// The first and the last round of a path that leads down. As one statement, they lie in one item.
    fn descent(&mut self, triple: &Triple, inner: &'q Path, [from, to]: [NodeId; 2]) -> Option<StatementId> {
        let (first_end, last_start) = (self.stop(), self.stop());
        let mut facts = self.round(inner, [from, first_end])?;
        facts.extend(self.round(inner, [last_start, to])?);
        let once = self.round(if let Path::Alternative(options) = inner { &options[0] } else { inner }, [from, to]);
        Some(self.say(triple, facts, once))
    }

    fn round(&mut self, path: &'q Path, ends: [NodeId; 2]) -> Option<Facts> {
        let steps = if let Path::Sequence(steps) = path { steps } else { std::slice::from_ref(path) };
        let stops = self.stops(ends, steps.len());
        let step = |(step, ends): (&'q Path, &[NodeId])| {
            Some(Fact::Triple([ends[0], self.predicate(step, &mut Bound::default())?, ends[1]]))
        };
        steps.iter().zip(stops.windows(2)).map(step).collect()
    }

    fn stop(&mut self) -> NodeId {
        self.store.hidden("a step of the path", Classes::all())
    }

    fn stops(&mut self, [from, to]: [NodeId; 2], steps: usize) -> Vec<NodeId> {
        [from].into_iter().chain((1..steps).map(|_| self.stop())).chain([to]).collect()
    }

    /// The predicate of a path that is always one step down.
    fn predicate(&mut self, path: &'q Path, bound: &mut Bound<'q>) -> Option<NodeId> {
        let classes = self.step_classes(path)?;
        match path {
            // Each of these can be another slot at each use.
            Path::Link(Term { kind: TermKind::Placeholder(_, Stands::Alone), .. }) => {}
            Path::Link(term) if matches!(term.iri(), Some(FX_ANY_SLOT | RDFS_MEMBER)) => {
                return Some(self.store.hidden("any slot", classes));
            }
            Path::Link(term) => return Some(self.node(term, bound)),
            _ => {}
        }
        let predicate = self.store.hidden("the path", classes);
        // It may ask for some numbers and not for others.
        let is_choosy = |term: &Term| !matches!(term.iri(), Some(FX_ANY_SLOT | RDFS_MEMBER));
        let names_number = |term: &&Term| term.iri().is_none_or(|iri| Classes::of_iri_anywhere(iri) != Classes::NAME);
        if path.is_negated() || path.links().into_iter().filter(names_number).any(is_choosy) {
            self.watched.terms.insert(predicate);
        }
        Some(predicate)
    }

    fn step_classes(&self, path: &Path) -> Option<Classes> {
        match path {
            Path::Link(term) => Some(match term.iri() {
                Some(FX_ANY_SLOT) => Classes::NUMBERED,
                // It follows `rdf:_n` in a path, and on some releases everywhere.
                Some(RDFS_MEMBER) => self.numbering,
                iri => iri.map_or(Classes::IRI, Classes::of_iri_anywhere),
            }),
            Path::Alternative(options) => options.iter().map(|option| self.step_classes(option)).collect(),
            Path::Negated(members) => members.iter().all(|(_, is_inverse)| !is_inverse).then_some(Classes::IRI),
            _ => None,
        }
    }

    fn say(&mut self, triple: &Triple, facts: Facts, example: Option<Facts>) -> StatementId {
        let terms = Some([triple.subject.span, triple.verb_span, triple.object.span]);
        self.store.say(Statement { facts, example, text: None, span: triple.span, terms })
    }
}
