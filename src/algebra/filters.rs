//! Filters, BIND and VALUES as statements. Their facts are what one pattern can use: for counts and witnesses.

use rustc_hash::FxHashSet;

use super::lower::Lowering;
use super::ops::{Conjunct, Extend, Filter, Table};
use super::path::is_code;
use crate::base::text::Span;
use crate::base::vocabulary::{FX_ANY_SLOT, engine_name};
use crate::model::bgp::{Classes, Fact, NodeId, Statement};
use crate::syntax::ast::{Bind, Expression, ExpressionKind, Operator, Term, TermKind, Values};

/// What holds in every match, and what is enough for one if that is not.
type Claim = (Fact, Option<Fact>);

impl<'q> Lowering<'q> {
    pub(super) fn filter(&mut self, condition: &'q Expression, whole: &'q Expression) -> Filter<'q> {
        let test = match &condition.kind {
            ExpressionKind::Apply(Operator::Not, operands) => self.existence_test(&operands[0], true, true),
            _ => self.existence_test(condition, false, true),
        };
        let tests = test.map_or_else(|| self.expression(condition), |test| vec![test]);
        let claim = self.claim(condition);
        Filter { condition, whole, conjunct: self.claimed(condition.span, claim), tests }
    }

    fn claim(&mut self, condition: &'q Expression) -> Option<Claim> {
        if let Some((variable, classes)) = class_test(condition) {
            return Some((Fact::Is(self.node(variable), classes), None));
        }
        let ExpressionKind::Apply(operator, operands) = &condition.kind else { return None };
        let terms: Vec<_> = operands.iter().map(Expression::term).collect::<Option<_>>()?;
        let is_iri = |term: &&Term| term.iri().is_some();
        match (operator, &terms[..]) {
            (Operator::BuiltIn("SAMETERM"), &[a, b]) => self.same(a, b),
            // Only for IRIs is `=` the same as sameTerm.
            (Operator::Equal, &[a, b]) if is_iri(&a) || is_iri(&b) => self.same(a, b),
            (Operator::In, [variable, options @ ..]) if options.iter().all(is_iri) => self.one_of(variable, options),
            _ => None,
        }
    }

    pub(super) fn extend(&mut self, bind: &'q Bind, bound: &FxHashSet<NodeId>) -> Extend<'q> {
        let tests = self.expression(&bind.expression);
        for target in bind.targets() {
            self.note(target);
        }
        // From a variable that may be unbound nothing follows, as a later triple could bind the target.
        let source = bind
            .expression
            .term()
            .filter(|source| bind.is_standard && (source.variable().is_none() || bound.contains(&self.node(source))));
        let claim = source.and_then(|source| self.same(source, &bind.variable));
        Extend { bind, conjunct: self.claimed(bind.span, claim), tests }
    }

    pub(super) fn table(&mut self, values: &'q Values) -> Table<'q> {
        let columns = values.variables.iter().enumerate().map(|(column, variable)| {
            self.note(variable);
            let cells: Option<Vec<_>> = values.rows.iter().map(|row| row.get(column)?.as_ref()).collect();
            let claim = cells.and_then(|cells| self.one_of(variable, &cells));
            self.claimed(values.span, claim)
        });
        Table { values, columns: columns.collect() }
    }

    fn same(&mut self, a: &'q Term, b: &'q Term) -> Option<Claim> {
        let is_plain = |term: &Term| {
            matches!(term.kind, TermKind::Variable(_) | TermKind::Iri(_) | TermKind::Literal(_)) && !is_magic(term)
        };
        let is_known = is_plain(a) && is_plain(b) && (a.variable().is_some() || b.variable().is_some());
        is_known.then(|| (Fact::Same(self.node(a), self.node(b)), None))
    }

    fn one_of(&mut self, variable: &'q Term, options: &[&'q Term]) -> Option<Claim> {
        let class = |term: &&Term| term.iri().map(Classes::of_iri_anywhere).or(term.literal().map(Classes::of_literal));
        let classes =
            options.iter().map(|term| class(term).filter(|_| !is_magic(term))).collect::<Option<Classes>>()?;
        let (first, _) = options.first().zip(variable.variable())?;
        if options.iter().all(|option| option.kind == first.kind) {
            return self.same(variable, first);
        }
        let (node, first) = (self.node(variable), self.node(first));
        Some((Fact::Is(node, classes), Some(Fact::Same(node, first))))
    }

    pub(super) fn claimed(&mut self, span: Span, claim: Option<Claim>) -> Conjunct {
        const LONGEST: usize = 200;
        let text = span.of(self.text);
        let text = Some(if text.len() > LONGEST { text.chars().take(LONGEST).collect() } else { text.into() });
        let (facts, example) = (claim.iter().map(|claim| claim.0).collect(), claim.and_then(|claim| claim.1));
        self.say(Statement { facts, example: example.map(|fact| [fact].into()), text, span, terms: None })
    }
}

/// Jena may put a filter's constant into the triple, where these are not matched but obeyed.
pub fn is_magic(term: &Term) -> bool {
    term.iri().is_some_and(|iri| iri == FX_ANY_SLOT || is_code(iri))
}

/// The variable and the classes, if `condition` is true of exactly the terms in those classes.
fn class_test(condition: &Expression) -> Option<(&Term, Classes)> {
    let ExpressionKind::Apply(operator, operands) = &condition.kind else { return None };
    let classes = match operator {
        Operator::Not => {
            return class_test(operands.first()?).map(|(variable, classes)| (variable, classes.complement()));
        }
        Operator::Or => {
            let tests: Vec<_> = operands.iter().map(class_test).collect::<Option<_>>()?;
            let variable = tests.first()?.0;
            return tests
                .iter()
                .all(|(other, _)| other.kind == variable.kind)
                .then(|| (variable, tests.iter().map(|test| test.1).collect()));
        }
        _ => tested_classes(operator).filter(|(_, is_exact)| *is_exact)?.0,
    };
    operands.first()?.term().filter(|term| term.variable().is_some()).map(|variable| (variable, classes))
}

/// The classes of the terms that pass a test, and whether all of those do.
pub fn tested_classes(operator: &Operator) -> Option<(Classes, bool)> {
    match operator {
        Operator::BuiltIn("ISLITERAL") => Some((Classes::LITERAL, true)),
        Operator::BuiltIn("ISIRI" | "ISURI") => Some((Classes::IRI, true)),
        Operator::BuiltIn("ISBLANK") => Some((Classes::BLANK, true)),
        Operator::BuiltIn("ISTRIPLE") => Some((Classes::TRIPLE, true)),
        // `"x"^^xsd:integer` is no number.
        Operator::BuiltIn("ISNUMERIC") => Some((Classes::NUMBER, false)),
        Operator::Function(name) if name.iri().and_then(engine_name) == Some("isContainerMembershipProperty") => {
            Some((Classes::NUMBERED, true))
        }
        _ => None,
    }
}
