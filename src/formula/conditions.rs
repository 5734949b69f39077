//! When a condition is true and when it is false. With neither it is an error, as SPARQL has three values.

use smallvec::SmallVec;

use super::encoder::Encoder;
use super::record::Value;
use crate::algebra::filters::tested_classes;
use crate::base::gap::Gap;
use crate::base::limits;
use crate::base::vocabulary::{RDF, XSD};
use crate::engine::dropped;
use crate::model::bgp::Classes;
use crate::model::encode::Lit;
use crate::model::joint::{Bound, Ordinal};
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Term};

#[derive(Clone, Copy)]
pub struct Truth {
    pub yes: Lit,
    pub no: Lit,
}

impl std::ops::Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        Self { yes: self.no, no: self.yes }
    }
}

/// The classes within which Jena can order two terms. Another literal may be a kind of string, or a time.
const FAMILIES: [Classes; 5] = [
    Classes::NUMBER,
    Classes::BOOLEAN,
    Classes::TAGGED,
    Classes::STRING.union(Classes::OTHER_LITERAL),
    Classes::DATE.union(Classes::OTHER_LITERAL),
];

/// An operand, and how it is written if it is a single term.
type Operand<'a> = (Value, Option<&'a Term>);

impl<'a> Encoder<'a> {
    pub fn truth(&mut self, expression: &'a Expression) -> Truth {
        self.condition(expression).unwrap_or_else(|| {
            let value = self.value(expression);
            let truth = self.undecided(value.ok);
            // A constant is left open, since people switch parts off with one.
            if !self.joint.is_constant(value.term) {
                let (yes, is_boolean) = (self.boolean(true), self.is(value, Classes::BOOLEAN));
                self.equate([truth.yes, is_boolean], value.term, yes);
                let is_true = self.joint.same(value.term, yes);
                self.joint.gates.imply([truth.no], !is_true);
            }
            truth
        })
    }

    /// `None` if it is no logical operator, comparison or test.
    pub fn condition(&mut self, expression: &'a Expression) -> Option<Truth> {
        let (operator, operands) = match &expression.kind {
            ExpressionKind::Term(_) => return None,
            ExpressionKind::Apply(operator, operands) => (operator, &operands[..]),
            ExpressionKind::Exists { negated, keyword, .. } => {
                let found = self.found.get(keyword).copied().unwrap_or_else(|| self.joint.gates.free());
                let truth = Truth { yes: found, no: !found };
                return Some(if *negated { !truth } else { truth });
            }
        };
        Some(match (operator, operands) {
            (Operator::Not, [operand]) => !self.truth(operand),
            (Operator::And, _) => self.all(operands, |truth| truth),
            (Operator::Or, _) => !self.all(operands, |truth| !truth),
            (Operator::Equal | Operator::NotEqual | Operator::In | Operator::NotIn, [first, options @ ..]) => {
                let truth = self.among(first, options);
                if matches!(operator, Operator::Equal | Operator::In) { truth } else { !truth }
            }
            (&Operator::Order { is_less, or_equal }, [a, b]) => {
                let (a, b) = (self.operand(a), self.operand(b));
                if is_less { self.order(a, b, or_equal) } else { self.order(b, a, or_equal) }
            }
            (Operator::BuiltIn("BOUND"), [operand]) => {
                let bound = self.value(operand).ok;
                Truth { yes: bound, no: !bound }
            }
            (Operator::BuiltIn("SAMETERM"), [a, b]) => {
                let (a, b) = (self.value(a), self.value(b));
                let (truth, same) = (self.between(a, b), self.joint.same(a.term, b.term));
                let has_spellings = self.is(a, Classes::LITERAL - Classes::STRING);
                self.joint.gates.imply([truth.yes], same);
                self.joint.gates.imply([truth.no, same], has_spellings);
                truth
            }
            (_, [operand]) => {
                let (classes, is_exact) = tested_classes(operator)?;
                let (value, _) = self.operand(operand);
                let is = self.is(value, classes);
                if is_exact || !self.has_ill_formed {
                    Truth { yes: self.joint.gates.and([value.ok, is]), no: self.joint.gates.and([value.ok, !is]) }
                } else {
                    let truth = self.undecided(value.ok);
                    self.joint.gates.imply([truth.yes], is);
                    truth
                }
            }
            _ => return None,
        })
    }

    /// Each operand is evaluated only if none before it has settled the answer.
    fn all(&mut self, operands: &'a [Expression], sign: fn(Truth) -> Truth) -> Truth {
        let mut all = Truth { yes: Lit::TRUE, no: Lit::FALSE };
        for operand in operands {
            let next = sign(self.guarded(!all.no, |encoder| encoder.truth(operand)));
            all = Truth { yes: self.joint.gates.and([all.yes, next.yes]), no: self.joint.gates.or([all.no, next.no]) };
        }
        all
    }

    fn undecided(&mut self, ok: Lit) -> Truth {
        let truth = Truth { yes: self.joint.gates.maybe(ok), no: self.joint.gates.maybe(ok) };
        self.joint.gates.imply([truth.yes], !truth.no);
        truth
    }

    fn between(&mut self, a: Value, b: Value) -> Truth {
        let both = self.joint.gates.and([a.ok, b.ok]);
        self.undecided(both)
    }

    fn operand(&mut self, expression: &'a Expression) -> Operand<'a> {
        let value = self.value(expression);
        self.record.tested.insert(value.term);
        (value, expression.term())
    }

    fn among(&mut self, first: &'a Expression, options: &'a [Expression]) -> Truth {
        let bound = &limits::formula::IN_OPTIONS;
        self.record.gaps.extend(options.get(bound.most).map(|option| Gap::limit(option.span, bound)));
        let first = self.operand(first);
        let options: SmallVec<[_; 2]> = options.iter().map(|option| self.operand(option)).collect();
        if options.is_empty() || options.len() > bound.most {
            return self.undecided(if options.is_empty() { Lit::TRUE } else { first.0.ok });
        }
        let each: SmallVec<[_; 2]> = options.into_iter().map(|option| self.equal(first, option)).collect();
        let yes = self.joint.gates.or(each.iter().map(|one| one.yes));
        Truth { yes, no: self.joint.gates.and(each.iter().map(|one| one.no)) }
    }

    fn equal(&mut self, a: Operand, b: Operand) -> Truth {
        let (truth, same) = (self.between(a.0, b.0), self.joint.same(a.0.term, b.0.term));
        let mut ways = SmallVec::<[_; 3]>::from_slice(&[same]);
        for ((value, _), (other, written)) in [(a, b), (b, a)] {
            let is_odd = self.is(value, Classes::OTHER_LITERAL);
            let is_akin = self.is(other, Classes::STRING | Classes::DATE | Classes::OTHER_LITERAL);
            ways.push(self.joint.gates.and([is_odd, is_akin]));
            // Such a literal is not the same term, but it has the same place in the order.
            for bound in ordinal(written).iter().flat_map(Bound::around).filter(|_| is_odd != Lit::FALSE) {
                self.confine(truth.yes, value, bound);
            }
            if written.and_then(Term::literal).is_some_and(|text| dropped::is_padded(text.value())) {
                for &selector in self.trimmed.get(&value.term).into_iter().flatten() {
                    self.joint.gates.imply([selector], !same);
                }
            }
            if let Some((&literal, datatype)) = self.datatypes.get(&value.term).zip(written.and_then(Term::iri)) {
                self.has_datatype(literal, datatype, truth);
            }
        }
        self.joint.gates.clause(ways.into_iter().chain([!truth.yes]));
        // NaN differs from itself.
        let may_be_nan = self.premises.is_certain && [a, b].iter().all(|one| !self.joint.is_constant(one.0.term));
        let is_nan = if may_be_nan { self.is(a.0, Classes::NUMBER) } else { Lit::FALSE };
        self.joint.gates.imply([truth.no, same], is_nan);
        truth
    }

    fn has_datatype(&mut self, literal: Value, datatype: &str, truth: Truth) {
        let is_alike = self.joint.is(literal.term, Classes::of_datatype(datatype));
        self.joint.gates.imply([truth.yes], is_alike);
        let is_only_one = matches!(datatype.strip_prefix(XSD), Some("string" | "boolean"))
            || datatype.strip_prefix(RDF) == Some("langString");
        self.joint.gates.imply([truth.no, Lit::constant(is_only_one)], !is_alike);
    }

    /// `lower < upper`, or `<=`.
    fn order(&mut self, lower: Operand, upper: Operand, or_equal: bool) -> Truth {
        let (a, b) = (lower.0, upper.0);
        let (truth, same) = (self.between(a, b), self.joint.same(a.term, b.term));
        let mut ways = vec![same];
        for family in
            FAMILIES.into_iter().filter(|family| a.classes.intersects(*family) && b.classes.intersects(*family))
        {
            let both = [self.is(a, family), self.is(b, family)];
            ways.push(self.joint.gates.and(both));
        }
        let is_comparable = self.joint.gates.or(ways);
        // Where the answer is no, the opposite order holds, unless one of them is NaN.
        let is_number = if self.premises.is_certain { self.is(a, Classes::NUMBER) } else { Lit::FALSE };
        let opposite = self.joint.gates.and([truth.no, !is_number]);
        self.joint.gates.imply([truth.yes], is_comparable);
        self.joint.gates.imply([truth.no], is_comparable);
        for (holds, (low, high), is_included) in
            [(truth.yes, (lower, upper), or_equal), (opposite, (upper, lower), !or_equal)]
        {
            if let Some(at) = ordinal(high.1) {
                self.confine(holds, low.0, Bound { at, is_upper: true, is_included });
            }
            if let Some(at) = ordinal(low.1) {
                self.confine(holds, high.0, Bound { at, is_upper: false, is_included });
            }
            let [less, greater] = [(low.0.term, high.0.term), (high.0.term, low.0.term)]
                .map(|pair| *self.less.entry(pair).or_insert_with(|| self.joint.gates.free()));
            self.joint.gates.imply([holds], !greater);
            if !is_included {
                self.joint.gates.imply([holds], less);
                self.joint.gates.imply([holds], !same);
            }
        }
        truth
    }

    fn confine(&mut self, premise: Lit, value: Value, bound: Bound) {
        let is_within = self.joint.within(value.term, bound);
        self.joint.gates.imply([premise], is_within);
    }
}

fn ordinal(written: Option<&Term>) -> Option<Ordinal> {
    Ordinal::of(written?.literal()?)
}
