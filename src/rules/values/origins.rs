//! Which slots of its source each triple reads. This decides nothing: the solver has said whether the triples fit.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Block, Head, Op, PartKind, Pattern, path};
use crate::base::limits;
use crate::base::text::{Span, quote};
use crate::base::vocabulary::{FX_ANY_SLOT, FX_ROOT, FX_ROOT_CLASS, RDF_TYPE, RDFS_MEMBER, slot_number};
use crate::model::theory::shape::unescaped;
use crate::source::summary::{self, Numbers, PathId, Slot, Step, Values};
use crate::source::{Loaded, Survey};
use crate::syntax::ast::{Path, Term, TermKind, Triple};

/// What the object of one triple can be.
pub struct Origin<'a> {
    pub block: &'a Block<'a>,
    pub source: &'a Loaded,
    pub survey: &'a Survey,
    pub triple: &'a Triple,
    /// Each with the path that has it. There is at least one.
    pub slots: Vec<(PathId, &'a Slot)>,
    pub values: Cow<'a, Values>,
    /// Whether the triple may read only some of these values.
    pub is_rough: bool,
    pub part: Part,
    /// Whether no triple before it has its subject.
    pub is_first: bool,
}

/// The innermost part of the query that a triple is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Required,
    /// With the keyword.
    Optional(Span),
    Branch,
    /// MINUS, or EXISTS.
    Test,
}

impl Origin<'_> {
    /// The place of its values, for a message: "`name` in a.csv".
    pub fn title(&self) -> String {
        let (owner, slot) = self.slots[0];
        let name = match &slot.step {
            _ if self.slots.iter().any(|(_, other)| other.step != slot.step) => None,
            Step::Key(name) => Some(quote(&name.text)),
            Step::Column(number) => Some(format!("column {number}")),
            _ => {
                Some(&self.survey.summary.path(owner).label).filter(|label| !label.is_empty()).map(|label| quote(label))
            }
        };
        format!(
            "{} in {}",
            name.unwrap_or_else(|| self
                .triple
                .object
                .variable()
                .map_or("that place".into(), |name| quote(&format!("?{name}")))),
            self.survey.title
        )
    }

    /// " on line 7"
    pub fn place(&self, line: u64) -> String {
        match line {
            0 => String::new(),
            _ if self.survey.summary.sheets.is_empty() => format!(" on line {line}"),
            _ => format!(" in row {line}"),
        }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self.part, Part::Optional(_))
    }

    pub fn is_table(&self) -> bool {
        ["csv", "spreadsheet"].contains(&self.survey.format.name)
    }

    pub fn containers(&self) -> impl Iterator<Item = &summary::Path> {
        self.slots.iter().flat_map(|(_, slot)| &slot.children).map(|&child| self.survey.summary.path(child))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'a> {
    Term(&'a TermKind),
    /// Inside a sequence path.
    Hidden(usize),
}

/// One link of a triple. `is_last` if it ends at the triple's object.
struct Edge<'a> {
    subject: Node<'a>,
    predicate: &'a Term,
    object: Node<'a>,
    triple: &'a Triple,
    is_last: bool,
}

/// The paths that a node can be a container of, and whether it may be only some of their containers.
#[derive(Clone, Default)]
struct Domain {
    paths: BTreeSet<PathId>,
    is_rough: bool,
}

type Reads<'a> = Vec<(PathId, &'a Slot)>;

pub struct Tracer<'a> {
    pub origins: Vec<Origin<'a>>,
    pub effort: usize,
    /// For each source, the slots of each key.
    keys: FxHashMap<*const Survey, FxHashMap<String, Reads<'a>>>,
}

/// The tracing of one block.
struct Scope<'a, 't> {
    tracer: &'t mut Tracer<'a>,
    block: &'a Block<'a>,
    source: &'a Loaded,
    survey: &'a Survey,
    /// From the outermost group to the one at hand.
    domains: Vec<FxHashMap<Node<'a>, Domain>>,
    /// Where each term first stands in a triple.
    first_uses: FxHashMap<&'a TermKind, usize>,
    /// The nodes that a path which is not followed, such as one with `*`, may narrow.
    unsure: FxHashSet<Node<'a>>,
    hidden: usize,
}

impl<'a> Tracer<'a> {
    pub fn new() -> Self {
        Self { origins: Vec::new(), effort: limits::rules::TRACED_SLOTS.most, keys: FxHashMap::default() }
    }

    pub fn block(&mut self, block: &'a Block<'a>, body: &'a Pattern<'a>, source: &'a Loaded) {
        let Some(survey) = source.survey.as_deref().filter(|survey| !survey.summary.is_cut) else { return };
        let keys = self.keys.entry(survey).or_insert_with(|| {
            let mut keys = FxHashMap::<_, Reads>::default();
            for (id, slot) in all_slots(survey) {
                let Step::Key(name) = &slot.step else {
                    // No IRI is empty, so this entry is free for the folded keys.
                    keys.entry(String::new()).or_default().extend((slot.step == Step::AnyKey).then_some((id, slot)));
                    continue;
                };
                let iris: BTreeSet<_> =
                    [false, !slot.children.is_empty()].map(|one| survey.spelling.iri(name, one)).into();
                for iri in iris {
                    keys.entry(iri).or_default().push((id, slot));
                }
            }
            keys
        });
        // `reserved-names`: an attribute that spells a numbered slot is read by triples that seem not to.
        if ["xml", "html"].contains(&survey.format.name)
            && keys.keys().any(|iri| slot_number(iri).is_some() || iri == RDFS_MEMBER)
        {
            return;
        }
        let mut first_uses = FxHashMap::default();
        for triple in &block.triples {
            for term in [&triple.subject, &triple.object] {
                first_uses.entry(&term.kind).and_modify(|at| *at = triple.span.end.min(*at)).or_insert(triple.span.end);
            }
        }
        let (domains, unsure) = Default::default();
        Scope { tracer: self, block, source, survey, domains, first_uses, unsure, hidden: 0 }
            .group(body, Part::Required);
    }
}

fn all_slots(survey: &Survey) -> impl Iterator<Item = (PathId, &Slot)> {
    (0..).zip(&survey.summary.paths).flat_map(|(id, path)| path.slots.iter().map(move |slot| (id, slot)))
}

impl<'a> Scope<'a, '_> {
    fn group(&mut self, group: &'a Pattern<'a>, part: Part) {
        let (mut edges, mut inner) = (Vec::new(), Vec::new());
        for op in group.operators(|op| matches!(op, Op::Join(_) | Op::Graph(..) | Op::Lateral(_))) {
            match op {
                Op::LeftJoin(_) | Op::Union(_) | Op::Minus(..) => inner.extend(op.patterns()),
                Op::Project(projection) => {
                    // It runs on its own, whatever is bound around it.
                    let outer = std::mem::take(&mut self.domains);
                    self.group(&projection.body, part);
                    self.domains = outer;
                }
                _ => edges.extend(op.triples().flat_map(|triple| self.edges(triple))),
            }
        }
        self.domains.push(FxHashMap::default());
        // There and back again is enough for a tree whose triples are written from the top or from the bottom.
        for edge in edges.iter().chain(edges.iter().rev()).chain(&edges) {
            self.narrow(edge);
        }
        for edge in edges.iter().filter(|edge| edge.is_last && edge.predicate.iri() != Some(RDF_TYPE)) {
            let origin = self.origin(edge, part);
            self.tracer.origins.extend(origin);
        }
        for group in inner {
            let inner = match group.head {
                Some(Head { kind: PartKind::Optional, span, .. }) if part != Part::Test => Part::Optional(span),
                Some(Head { kind: PartKind::Branch, .. }) if part != Part::Test => Part::Branch,
                _ => Part::Test,
            };
            self.group(group, inner);
        }
        self.domains.pop();
    }

    fn edges(&mut self, triple: &'a Triple) -> Vec<Edge<'a>> {
        let (ends, mut edges) = ([&triple.subject, &triple.object].map(|term| Node::Term(&term.kind)), Vec::new());
        let hidden = |_: &Path| {
            self.hidden += 1;
            Node::Hidden(self.hidden)
        };
        for (subject, hop, object) in path::edges(&triple.verb, ends, hidden) {
            match if let Path::Alternative(choices) = hop { self.spelling_in_use(choices) } else { Some(hop) } {
                Some(Path::Link(predicate)) => {
                    edges.push(Edge { subject, predicate, object, triple, is_last: object == ends[1] })
                }
                _ => self.unsure.extend([subject, object]),
            }
        }
        edges
    }

    /// Of the spellings of one key, the first that the source has, as in `xyz:%40id|xyz:\@id`.
    fn spelling_in_use(&self, choices: &'a [Path]) -> Option<&'a Path> {
        let iri = |choice: &'a Path| if let Path::Link(link) = choice { link.iri() } else { None };
        let (keys, first) = (&self.tracer.keys[&std::ptr::from_ref(self.survey)], unescaped(iri(choices.first()?)?));
        let are_spellings = choices.iter().all(|choice| iri(choice).is_some_and(|iri| unescaped(iri) == first));
        choices.iter().find(|choice| are_spellings && iri(choice).is_some_and(|iri| keys.contains_key(iri)))
    }

    fn domain(&self, node: Node<'a>) -> Option<&Domain> {
        self.domains.iter().rev().find_map(|domains| domains.get(&node))
    }

    fn is_rough(&self, node: Node<'a>) -> bool {
        let is_constant = matches!(node, Node::Term(TermKind::Iri(_)));
        is_constant || self.unsure.contains(&node) || self.domain(node).is_some_and(|domain| domain.is_rough)
    }

    fn restrict(&mut self, node: Node<'a>, mut paths: BTreeSet<PathId>, is_rough: bool) {
        if let Some(known) = self.domain(node) {
            paths.retain(|path| known.paths.contains(path));
        }
        let domain = Domain { paths, is_rough: is_rough || self.is_rough(node) };
        if let Some(domains) = self.domains.last_mut() {
            domains.insert(node, domain);
        }
    }

    /// The slots that an edge reads, and whether it reads only some of what they hold. `None` if that is not known.
    fn reads(&mut self, edge: &Edge<'a>) -> Option<(Reads<'a>, bool)> {
        let (summary, iri) = (&self.survey.summary, edge.predicate.iri());
        let number = iri.and_then(slot_number);
        let is_numbered = number.is_some() || matches!(iri, Some(FX_ANY_SLOT | RDFS_MEMBER));
        let owners = self.domain(edge.subject).map(|domain| &domain.paths);
        let mut slots: Reads = match (iri, owners) {
            (Some(key), _) if !is_numbered => {
                let keys = &self.tracer.keys[&std::ptr::from_ref(self.survey)];
                let (listed, folded) = (keys.get(key), keys.get("").into_iter().flatten());
                let folded = folded.filter(|(_, slot)| listed.is_none() || slot.values.count() > 0);
                Some(listed.into_iter().flatten().chain(folded).copied().collect())
                    .filter(|all: &Reads| !all.is_empty())?
            }
            // `key-labels`, `slot-keys`
            (None, _) if !is_numbered && !self.survey.theory.extra_predicates.is_empty() => return None,
            (_, Some(owners)) => {
                owners.iter().flat_map(|&id| summary.path(id).slots.iter().map(move |slot| (id, slot))).collect()
            }
            (_, None) => all_slots(self.survey).collect(),
        };
        let spent = slots.len() + 1;
        slots.retain(|(id, slot)| {
            let has_number = matches!(slot.step, Step::Column(_) | Step::Items)
                && number.is_none_or(|number| slot.numbers.contains(number));
            owners.is_none_or(|owners| owners.contains(id)) && (has_number || !is_numbered)
        });
        self.tracer.effort = self.tracer.effort.saturating_sub(spent);
        let is_one_of_many = |(_, slot): &(_, &Slot)| {
            number.map_or(iri.is_some() && slot.step == Step::AnyKey, |number| slot.numbers != Numbers::only(number))
        };
        let is_rough = slots.iter().any(is_one_of_many) || matches!(edge.predicate.kind, TermKind::Placeholder(..));
        Some((slots, is_rough))
    }

    fn narrow(&mut self, edge: &Edge<'a>) {
        if self.tracer.effort == 0 {
            return;
        }
        if edge.predicate.iri() == Some(RDF_TYPE) {
            // A filter may pick the type, so such an element is not followed.
            let (Some(wanted), true) = (edge.triple.object.iri(), edge.is_last) else {
                return self.restrict(edge.subject, BTreeSet::new(), true);
            };
            let (survey, is_root) = (self.survey, [FX_ROOT, FX_ROOT_CLASS].contains(&wanted));
            let typed = (0..).zip(&survey.summary.paths).filter(|(id, path)| match &path.element {
                _ if is_root => *id == 0 || survey.summary.is_shuffled,
                Some(name) => wanted.ends_with(&*name.text) && survey.spelling.iri(name, false) == wanted,
                None => false,
            });
            self.tracer.effort = self.tracer.effort.saturating_sub(survey.summary.paths.len());
            return self.restrict(edge.subject, typed.map(|(id, _)| id).collect(), false);
        }
        let Some((mut slots, is_partial)) = self.reads(edge) else {
            // A key that the source lacks, an identifier, or a property function.
            self.unsure.extend([edge.object]);
            return self.restrict(edge.object, BTreeSet::new(), true);
        };
        if let Some(held) = self.domain(edge.object).filter(|held| !held.paths.is_empty()) {
            slots.retain(|(_, slot)| slot.children.iter().any(|child| held.paths.contains(child)));
        }
        // Which containers hold a constant is not known.
        let is_picky = matches!(edge.object, Node::Term(TermKind::Literal(_) | TermKind::Placeholder(..)));
        self.restrict(edge.subject, slots.iter().map(|(id, _)| *id).collect(), is_picky);
        let is_subject = self.domain(edge.object).is_some();
        if is_subject || slots.iter().all(|(_, slot)| slot.values.count() == 0) {
            let children = slots.iter().flat_map(|(_, slot)| &slot.children).copied().collect();
            self.restrict(edge.object, children, is_partial || self.is_rough(edge.subject));
        }
    }

    fn origin(&mut self, edge: &Edge<'a>, part: Part) -> Option<Origin<'a>> {
        let (slots, is_partial) = self.reads(edge).filter(|(slots, _)| !slots.is_empty() && self.tracer.effort > 0)?;
        let mut values = Cow::Borrowed(&slots[0].1.values);
        for (_, slot) in &slots[1..] {
            self.tracer.effort = self.tracer.effort.saturating_sub(slot.values.distinct().map_or(1, |all| all.len()));
            if self.tracer.effort == 0 {
                return None;
            }
            values.to_mut().absorb(&slot.values);
        }
        // An element that holds one text, in its first slot, is read whole by `rdf:_1`.
        let number = edge.predicate.iri().and_then(slot_number);
        let has_all_values =
            number.is_some_and(|number| slots.iter().all(|(_, slot)| slot.value_numbers == Numbers::only(number)));
        let is_rough = (is_partial && !has_all_values) || self.is_rough(edge.subject) || self.survey.summary.is_rough;
        let Self { block, source, survey, .. } = *self;
        let is_first = self.first_uses.get(&edge.triple.subject.kind) == Some(&edge.triple.span.end);
        Some(Origin { block, source, survey, triple: edge.triple, slots, values, is_rough, part, is_first })
    }
}
