//! Follows each value of a source from its triple through BINDs and functions.

use rustc_hash::FxHashSet;

use super::calls::{call, cast, constant};
use super::conditions::{Conditions, Tests, origins};
use super::origins::{Origin, Tracer};
use super::sites::{Binder, Site, Sites};
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::text::{Span, quote};
use crate::base::vocabulary::is_forbidden_in_iri;
use crate::rules::context::Context;
use crate::rules::rule::Severity;
use crate::source::summary::{Example, Traits};
use crate::syntax::ast::{Expression, Term};

/// The values of one origin on their way through an expression.
#[derive(Clone, Copy, Default)]
pub struct Flow {
    origin: usize,
    /// Whether STR has made text of numbers.
    pub is_text: bool,
    /// Whether a function that takes only strings came before any STR.
    pub drops_numbers: bool,
    /// Whether it is only a piece of the result, or its letters have changed.
    pub is_altered: bool,
    /// Whether IF or COALESCE may give something else in its place.
    is_one_choice: bool,
    /// The traits that encoding or replacing has taken from it.
    pub removed: Traits,
    /// Whether a `#` comes before it.
    pub follows_hash: bool,
    /// Where it is first put after other text.
    pub piece: Option<Span>,
}

impl Flow {
    /// Whether the expression has just the values of the source, as they are or as text.
    pub fn is_whole(self) -> bool {
        !self.is_altered && !self.is_one_choice
    }

    /// Whether a value with these traits gets this far.
    pub fn carries(self, traits: Traits) -> bool {
        !traits.contains(Traits::OPAQUE) && (traits.is_text() || !self.drops_numbers)
    }
}

pub struct Flows<'a> {
    pub context: &'a Context<'a>,
    pub origins: Vec<Origin<'a>>,
    pub sites: Sites<'a>,
    conditions: Conditions,
}

impl<'a> Flows<'a> {
    /// `None` if no triple reads a source.
    pub fn new(context: &'a Context<'a>) -> Option<Self> {
        let mut tracer = Tracer::new();
        for ((block, body), source) in
            context.algebra.blocks.iter().zip(context.algebra.whole.bodies()).zip(context.sources)
        {
            tracer.block(block, body, source);
        }
        if tracer.effort == 0 {
            context.leave_out(Gap::limit(context.algebra.top.span, &limits::rules::TRACED_SLOTS));
        }
        let origins = Some(tracer.origins).filter(|origins| !origins.is_empty() && !context.algebra.has_hole)?;
        let sites = Sites::new(context, &origins);
        let conditions = Conditions::new(context, &sites, origins.len());
        Some(Self { context, origins, sites, conditions })
    }

    pub fn origin(&self, flow: Flow) -> &Origin<'a> {
        &self.origins[flow.origin]
    }

    pub fn tests(&self, flow: Flow) -> Tests {
        self.conditions.tests[flow.origin]
    }

    /// How many places of sources an expression depends on.
    pub fn count_origins(&self, expression: &'a Expression) -> usize {
        let found = origins(&self.sites, expression, Tests::empty());
        found.into_iter().map(|(origin, _)| origin).collect::<FxHashSet<_>>().len()
    }

    pub fn is_caught(&self, expression: &Expression) -> bool {
        self.conditions.caught.contains(&expression.span)
    }

    /// The values that a variable has where it stands. A join of two places has only some of either, and gives none.
    pub fn of_term(&self, term: &'a Term) -> Vec<Flow> {
        self.term(term, 0)
    }

    pub fn of_site(&self, site: &Site<'a>) -> Vec<Flow> {
        self.site(site, 0)
    }

    pub fn of(&self, expression: &'a Expression) -> Vec<Flow> {
        self.follow(expression, 0)
    }

    /// The values in a row of pieces that are put together, as by CONCAT.
    pub fn of_pieces(&self, pieces: &'a [Expression]) -> Vec<Flow> {
        self.pieces(pieces, 0)
    }

    fn term(&self, term: &'a Term, depth: usize) -> Vec<Flow> {
        let sites = self.sites.of(term);
        let is_joined =
            |site: &Site| sites.clone().any(|other| other.span != site.span && self.sites.meet(site.span, other.span));
        if self.conditions.guarded.contains(&term.span) || sites.clone().any(is_joined) {
            Vec::new()
        } else {
            sites.flat_map(|site| self.site(site, depth)).collect()
        }
    }

    fn site(&self, site: &Site<'a>, depth: usize) -> Vec<Flow> {
        match site.binder {
            Binder::Origin(origin) if self.sites.spend(depth) => vec![Flow { origin, ..Flow::default() }],
            Binder::Expression(bound) => self.follow(bound, depth + 1),
            _ => Vec::new(),
        }
    }

    fn pieces(&self, pieces: &'a [Expression], depth: usize) -> Vec<Flow> {
        let (mut flows, mut has_hash) = (Vec::new(), false);
        for (position, piece) in pieces.iter().enumerate() {
            flows.extend(self.follow(piece, depth + 1).into_iter().map(|flow| Flow {
                is_altered: flow.is_altered || pieces.len() > 1,
                follows_hash: flow.follows_hash || has_hash,
                piece: flow.piece.or((position > 0).then_some(piece.span)),
                ..flow
            }));
            has_hash |= constant(piece).is_some_and(|text| text.contains('#'));
        }
        flows
    }

    fn follow(&self, expression: &'a Expression, depth: usize) -> Vec<Flow> {
        let of_text = |flows: Vec<Flow>, removed: Traits| -> Vec<Flow> {
            let on = |flow: Flow| Flow {
                drops_numbers: flow.drops_numbers || !flow.is_text,
                removed: flow.removed | removed,
                ..flow
            };
            flows.into_iter().map(on).collect()
        };
        let inner = |operand| self.follow(operand, depth + 1);
        let altered = |operand| inner(operand).into_iter().map(|flow| Flow { is_altered: true, ..flow }).collect();
        if !self.sites.spend(depth) {
            return Vec::new();
        } else if let Some(term) = expression.term() {
            return self.term(term, depth);
        }
        match call(expression).or(cast(expression).filter(|(datatype, _)| *datatype == "string")) {
            Some(("STR" | "string", [operand])) => {
                inner(operand).into_iter().map(|flow| Flow { is_text: true, ..flow }).collect()
            }
            Some(("CONCAT" | "+", pieces)) => of_text(self.pieces(pieces, depth), Traits::empty()),
            Some(("LCASE" | "UCASE" | "String.toLowerCase" | "String.toUpperCase", [operand])) => {
                of_text(altered(operand), Traits::empty())
            }
            Some(("ENCODE_FOR_URI" | "URLEncoder.encode", [operand, ..])) => {
                of_text(altered(operand), Traits::SPACE | Traits::ILLEGAL | Traits::HASH)
            }
            Some(("REPLACE" | "String.replace", [operand, old, new]))
                if constant(old).is_some_and(|old| [" ", " +", "[ ]", "[ ]+"].contains(&old))
                    && constant(new).is_some_and(|new| !new.contains(is_forbidden_in_iri)) =>
            {
                of_text(altered(operand), Traits::SPACE)
            }
            Some(("IF", [_, branches @ ..]) | ("COALESCE", branches)) => {
                branches.iter().flat_map(inner).map(|flow| Flow { is_one_choice: true, ..flow }).collect()
            }
            _ => Vec::new(),
        }
    }

    /// How sure it is that so many values of a flow, which are in the source, do reach the expression at `place`.
    pub fn severity(&self, flow: Flow, count: u64, place: Span) -> Severity {
        let origin = self.origin(flow);
        let is_sieved = |&(sieve, within): &(Span, Option<Span>)| {
            let applies = within.is_none_or(|part| part.contains(origin.triple.span) || part.contains(place));
            applies && !sieve.contains(place) && !self.conditions.emptiness_tests.contains(&(flow.origin, sieve))
        };
        let may_escape = origin.is_rough
            || self.sites.sieves.len() > limits::rules::SIEVES.most
            || self.sites.sieves.iter().any(is_sieved);
        let is_all = count == origin.values.count() && !origin.survey.summary.is_rough;
        if may_escape && !is_all { Severity::Hint } else { Severity::Warning }
    }

    /// "3 of 120 values of `name` in a.csv, such as `lemon balm` on line 7,", and whether that is plural.
    pub fn some(&self, flow: Flow, count: u64, example: &Example) -> (String, bool) {
        let origin = self.origin(flow);
        let shown = if example.text.is_empty() { "the empty one".into() } else { quote(&example.text) };
        let (such_as, place) = (if count > 1 { "such as " } else { "" }, origin.place(example.line));
        (format!("{}, {such_as}{shown}{place},", share(count, origin)), count > 1)
    }
}

/// "3 of 120 values of `name` in a.csv"
pub fn share(count: u64, origin: &Origin) -> String {
    match origin.values.count() {
        1 => format!("the one value of {}", origin.title()),
        all if all == count => format!("all {all} values of {}", origin.title()),
        all => format!("{count} of {all} values of {}", origin.title()),
    }
}
