//! All that is known of a query, for the rules to look at.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use compact_str::CompactString;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::algebra::{Algebra, Block};
use crate::base::gap::Gap;
use crate::base::limits::Limit;
use crate::base::spelling::same_letters;
use crate::base::text::{Span, quote};
use crate::base::vocabulary::FX;
use crate::engine::Setting;
use crate::formula::{Hinge, QueryFormula};
use crate::model::bgp::Classes;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::nest::Nest;
use crate::rules::repairs::Repairs;
use crate::rules::rule::Rule;
use crate::source::Loaded;
use crate::syntax::ast::{Bind, Element, Expression, ExpressionKind, Operator, Query, Select, Service, Term, Triple};

use crate::syntax::visit::Item;

pub struct Context<'a> {
    pub text: &'a str,
    pub query: &'a Query,
    pub algebra: &'a Algebra<'a>,
    /// `None` if it could not be made within the limits.
    pub formula: Option<&'a QueryFormula>,
    pub sources: &'a [Loaded],
    pub repairs: Repairs<'a>,
    /// All of the query's, at any depth and in the order of the text.
    pub elements: Vec<&'a Element>,
    pub expressions: Vec<&'a Expression>,
    mentions: OnceCell<FxHashMap<CompactString, Vec<Span>>>,
    asides: OnceCell<Nest<()>>,
    gaps: RefCell<Vec<Gap>>,
}

impl<'a> Context<'a> {
    pub fn new(
        algebra: &'a Algebra<'a>,
        formula: Option<&'a QueryFormula>,
        sources: &'a [Loaded],
        repairs: Repairs<'a>,
    ) -> Self {
        let Repairs { text, query } = repairs;
        let (mut elements, mut expressions) = (Vec::new(), Vec::new());
        query.select.walk(&mut |item| {
            match item {
                Item::Element(element) => elements.push(element),
                Item::Expression(expression) => expressions.push(expression),
            }
            true
        });
        let (mentions, asides, gaps) = Default::default();
        Self { text, query, algebra, formula, sources, repairs, elements, expressions, mentions, asides, gaps }
    }

    /// Notes that a rule did not look at a part.
    pub fn leave_out(&self, gap: Gap) {
        self.gaps.borrow_mut().push(gap);
    }

    /// As many of the items as a limit allows. The place of the next is noted as left out.
    pub fn within<T>(
        &self,
        limit: &'static Limit,
        items: impl IntoIterator<Item = T>,
        place: impl Fn(&T) -> Span,
    ) -> Vec<T> {
        let mut kept: Vec<_> = items.into_iter().take(limit.most + 1).collect();
        if kept.len() > limit.most
            && let Some(next) = kept.pop()
        {
            self.leave_out(Gap::limit(place(&next), limit));
        }
        kept
    }

    pub fn into_gaps(self) -> Vec<Gap> {
        self.gaps.into_inner()
    }

    /// The classes that the source can give a term of a triple.
    pub fn yields(&self, term: &Term) -> Option<Classes> {
        self.formula?.record.yields.get(&term.span).copied()
    }

    /// The name in each call of a function that is not built in.
    pub fn functions(&self) -> impl Iterator<Item = &'a Term> {
        self.expressions.iter().filter_map(|expression| match &expression.kind {
            ExpressionKind::Apply(Operator::Function(name), _) => Some(name),
            _ => None,
        })
    }

    /// Each place where a variable of this name is written, in order.
    pub fn mentions(&self, name: &str) -> &[Span] {
        let all = self.mentions.get_or_init(|| {
            let mut mentions = FxHashMap::<_, Vec<_>>::default();
            for term in self.terms().chain(self.binders()) {
                term.each_variable(&mut |name, span| mentions.entry(name.into()).or_default().push(span));
            }
            for spans in mentions.values_mut() {
                spans.sort_unstable();
                spans.dedup();
            }
            mentions
        });
        all.get(name).map_or(&[], Vec::as_slice)
    }

    /// The innermost part around a place that the query can have a result without.
    pub fn aside(&self, place: Span) -> Option<Span> {
        let asides = self.asides.get_or_init(|| {
            let mut spans = Vec::new();
            for element in &self.elements {
                if matches!(element, Element::Optional(..) | Element::Union(_) | Element::Minus(..)) {
                    spans.extend(element.groups().iter().map(|group| group.span));
                }
            }
            let tests = self.expressions.iter().filter(|one| matches!(one.kind, ExpressionKind::Exists { .. }));
            spans.extend(tests.map(|test| test.span));
            let totals = self.selects().filter(|select| select.has_aggregate && select.group_by.is_empty());
            spans.extend(totals.map(|select| select.body.span));
            let bypassed = self.algebra.blocks.iter().filter(|block| block.may_be_bypassed());
            spans.extend(bypassed.map(|block| block.body.span));
            spans.into_iter().map(|span| (span, ())).collect()
        });
        Some(asides.around(place).next()?.0)
    }

    /// Whether the source of a block was read, and has this very key or type.
    pub fn source_has(&self, block: usize, iri: &str) -> bool {
        self.sources[block].survey.iter().flat_map(|survey| &survey.names).any(|name| name.iri == iri)
    }

    /// The query and its subqueries.
    pub fn selects(&self) -> impl Iterator<Item = &'a Select> {
        let inner = self
            .elements
            .iter()
            .filter_map(|element| if let Element::Select(select) = element { Some(&**select) } else { None });
        std::iter::once(&self.query.select).chain(inner)
    }

    /// The variables that something other than a triple binds, and the names of blocks.
    fn binders(&self) -> impl Iterator<Item = &'a Term> {
        let in_groups = self.elements.iter().flat_map(|element| match element {
            Element::Bind(bind) => bind.targets().collect(),
            Element::Values(values) => values.variables.iter().collect(),
            Element::Graph(name, _) | Element::Service(Service { name, .. }) => vec![name],
            _ => Vec::new(),
        });
        in_groups.chain(self.selects().flat_map(|select| {
            let aliases = select.columns().flat_map(|column| &column.alias);
            aliases.chain(select.values.iter().flat_map(|values| &values.variables))
        }))
    }

    /// Where a part first binds each variable that is new, and that is used outside it.
    pub fn outputs(&self, hinge: &Hinge) -> impl Iterator<Item = Span> {
        let new = hinge.variables.iter().filter(|(.., before)| before.is_none()).map(|(_, own, _)| own.span);
        new.filter(|span| {
            let mentions = self.mentions(span.of(self.text).get(1..).unwrap_or_default());
            self.shows_all()
                || [mentions.first(), mentions.last()].into_iter().flatten().any(|one| !hinge.span.contains(*one))
        })
    }

    /// Whether the results show every variable, as with `SELECT *`.
    pub fn shows_all(&self) -> bool {
        self.query.select.projection.is_none() && self.query.template.is_empty()
    }

    /// Whether a placeholder stands for a piece of the query, which could bind anything.
    pub fn has_hole(&self) -> bool {
        self.elements.iter().any(|element| matches!(element, Element::Hole(_)))
    }

    /// The options that are written in the query, each with its block.
    pub fn settings(&self) -> impl Iterator<Item = (&'a Block<'a>, &'a Setting)> {
        let blocks = self.algebra.engine_blocks();
        blocks.flat_map(|block| {
            block.settings.all.iter().filter(|setting| setting.is_in_text()).map(move |setting| (block, setting))
        })
    }

    /// The triples that are matched against what the engine makes of a file, each with its block's index.
    pub fn data_triples(&self) -> impl Iterator<Item = (usize, &'a Block<'a>, &'a Triple)> {
        let blocks = self.algebra.blocks.iter().enumerate().filter(|(_, block)| block.theories.regular.is_some());
        blocks.flat_map(|(index, block)| {
            block
                .body
                .own_triples()
                .into_iter()
                .filter(|triple| !triple.is_option())
                .map(move |triple| (index, block, triple))
        })
    }

    pub fn triples(&self) -> impl Iterator<Item = &'a Triple> {
        self.elements
            .iter()
            .copied()
            .flat_map(|element| if let Element::Triples(triples) = element { &triples[..] } else { &[] })
    }

    /// The terms of the template, the triples and the expressions, with the names of functions.
    pub fn terms(&self) -> impl Iterator<Item = &'a Term> {
        let computed = self.expressions.iter().filter_map(|expression| match &expression.kind {
            ExpressionKind::Term(term) | ExpressionKind::Apply(Operator::Function(term), _) => Some(term),
            _ => None,
        });
        let triples = self.query.template.iter().chain(self.triples());
        triples.flat_map(Triple::terms).chain(&self.query.described).chain(computed)
    }

    pub fn binds(&self) -> impl Iterator<Item = &'a Bind> {
        self.elements
            .iter()
            .copied()
            .filter_map(|element| if let Element::Bind(bind) = element { Some(&**bind) } else { None })
    }

    /// Every variable that something binds, whatever its scope, with the first place that does.
    pub fn bound_anywhere(&self) -> BTreeMap<&'a str, Span> {
        let services: FxHashSet<_> = self.algebra.blocks.iter().filter_map(|block| Some(block.name?.span)).collect();
        let matched = self.triples().filter(|triple| !triple.is_option()).flat_map(Triple::terms);
        let mut names = FxHashMap::with_capacity_and_hasher(self.algebra.store.len(), FxBuildHasher);
        for term in matched.chain(self.binders().filter(|term| !services.contains(&term.span))) {
            term.each_variable(&mut |name, span| {
                _ = names.entry(name).and_modify(|first| *first = span.min(*first)).or_insert(span)
            });
        }
        names.into_iter().collect()
    }

    /// The IRI of a block as it is written, and where its text begins.
    pub fn service_iri(&self, block: &Block) -> Option<(&'a str, usize)> {
        let span = block.name?.span;
        Some((span.of(self.text).strip_prefix('<')?.strip_suffix('>')?, span.start + 1))
    }

    /// The finding for a name in `fx:` that the engine lacks, and that may be a slip for `near`.
    pub fn misspelt(&self, rule: &'static Rule, noun: &str, term: &Term, name: &str, near: Option<&str>) -> Diagnostic {
        let repaired = near.map(|near| self.repairs.iri(&format!("{FX}{near}")));
        let message = format!("the engine has no {noun} {}", quote(term.span.of(self.text)));
        let diagnostic = Diagnostic::new(rule, term.span, message).suggest(repaired.as_deref());
        match near.zip(repaired) {
            Some((near, repaired)) => diagnostic.help(format!("write {}", quote(&repaired))).fix(
                term.span,
                repaired,
                same_letters(name, near),
            ),
            None => diagnostic,
        }
    }
}

/// Looks for one rule's mistakes.
pub type Check = fn(&Context, &mut Vec<Diagnostic>);
