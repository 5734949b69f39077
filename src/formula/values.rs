//! What an expression comes to: whether it fails, and what is known of its term.

use smallvec::SmallVec;
use spargebra::term::Literal;

use super::encoder::Encoder;
use super::record::{Seen, Value};
use crate::algebra::filters::is_magic;
use crate::base::vocabulary::{FX_ROOT, FX_ROOT_CLASS, RDFS_MEMBER};
use crate::function::signature::{QUANTITY, Signature, WORDS};
use crate::function::table;
use crate::model::bgp::{Classes, Constant};
use crate::model::encode::Lit;
use crate::model::joint::{self, Bound, Ordinal};
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Term, TermKind};

impl<'a> Encoder<'a> {
    pub fn value(&mut self, expression: &'a Expression) -> Value {
        let value = match (&expression.kind, self.condition(expression)) {
            (ExpressionKind::Term(term), _) => return self.leaf(term),
            (ExpressionKind::Apply(operator, operands), None) => self.apply(expression, operator, operands),
            (_, truth) => {
                let mut value = self.unknown(Classes::BOOLEAN);
                if let Some(truth) = truth {
                    let [yes, no] = [true, false].map(|boolean| self.boolean(boolean));
                    self.equate([truth.yes], value.term, yes);
                    self.equate([truth.no], value.term, no);
                    value.ok = self.joint.gates.or([truth.yes, truth.no]);
                }
                value
            }
        };
        self.record.seen.insert(expression.span, Seen { place: self.place, value, binding: None });
        value
    }

    pub fn leaf(&mut self, term: &Term) -> Value {
        let node = self.algebra.variables.get(&term.span).copied().filter(|_| term.variable().is_some());
        let binding = node.and_then(|node| self.visible(node, self.frames.len()));
        let value = match node {
            Some(node) => self.variable(node, binding),
            None => self.constant(term),
        };
        self.record.seen.insert(term.span, Seen { place: self.place, value, binding });
        value
    }

    pub fn constant(&mut self, term: &Term) -> Value {
        let term = match &term.kind {
            // Jena may put these into a triple, where they are obeyed or rewritten and not just matched.
            TermKind::Iri(iri) if is_magic(term) || [RDFS_MEMBER, FX_ROOT, FX_ROOT_CLASS].contains(&&**iri) => {
                self.joint.variable(Classes::IRI)
            }
            TermKind::Iri(iri) => self.joint.constant(&Constant::Iri(iri.clone())),
            TermKind::Literal(literal) => {
                self.has_ill_formed |=
                    Classes::of_literal(literal) == Classes::NUMBER && Ordinal::of(literal).is_none();
                self.joint.constant(&Constant::Literal(literal.clone()))
            }
            TermKind::Anonymous(_) | TermKind::Blank(_) => self.joint.variable(Classes::BLANK),
            _ => return self.unknown(Classes::all()),
        };
        Value { ok: Lit::TRUE, term, classes: self.joint.classes(term) }
    }

    pub fn string(&mut self, text: &str) -> joint::Term {
        self.joint.constant(&Constant::Literal(Literal::new_simple_literal(text).into()))
    }

    pub fn boolean(&mut self, value: bool) -> joint::Term {
        let make = || self.joint.constant(&Constant::Literal(Literal::from(value).into()));
        *self.booleans[usize::from(value)].get_or_insert_with(make)
    }

    /// Encodes something that is evaluated only where `guard` holds.
    pub fn guarded<T>(&mut self, guard: Lit, encode: impl FnOnce(&mut Self) -> T) -> T {
        let place = self.place;
        self.place.guard = self.joint.gates.and([place.guard, guard]);
        let encoded = encode(self);
        self.place = place;
        encoded
    }

    fn apply(&mut self, whole: &Expression, operator: &'a Operator, operands: &'a [Expression]) -> Value {
        let (name, signature) = match (operator, operands) {
            (Operator::BuiltIn("IF"), [condition, then, otherwise]) => {
                let truth = self.truth(condition);
                let ways = [(truth.yes, then), (truth.no, otherwise)];
                let ways = ways.map(|(guard, way)| (guard, self.guarded(guard, |encoder| encoder.value(way))));
                return self.one_of(&ways);
            }
            (Operator::BuiltIn("COALESCE"), _) => {
                let (mut ways, mut all_failed) = (Vec::new(), Lit::TRUE);
                for operand in operands {
                    let value = self.value(operand);
                    ways.push((all_failed, value));
                    all_failed = self.joint.gates.and([all_failed, !value.ok]);
                }
                return self.one_of(&ways);
            }
            (Operator::Aggregate(aggregate), _) => {
                return self.aggregate(aggregate.name, whole.span.of(self.algebra.text), operands);
            }
            (Operator::Plus | Operator::Arithmetic(_) | Operator::Sign { .. }, _) => {
                return self.arithmetic(operator, operands);
            }
            (Operator::BuiltIn(name), _) => (*name, table::signature_of_built_in(name)),
            (Operator::Function(name), _) => {
                (name.iri().unwrap_or_default(), name.iri().and_then(table::signature_of_iri))
            }
            _ => ("", None),
        };
        // A function that we do not know may be an aggregate, or may not need its arguments.
        let Some(mut signature) = signature else {
            if self.grouped.is_none() {
                operands.iter().for_each(|operand| _ = self.value(operand));
            }
            return self.unknown(Classes::all());
        };
        let arguments: SmallVec<[_; 4]> = operands.iter().map(|operand| self.value(operand)).collect();
        self.has_ill_formed |= signature.gives == Classes::LITERAL;
        let tag = operands.get(1).and_then(Expression::term).and_then(Term::literal).filter(|_| name == "STRLANG");
        if tag.is_some_and(|tag| tag.value().len() == 2 && tag.value().bytes().all(|byte| byte.is_ascii_lowercase())) {
            signature.sure = Some(Classes::STRING);
        }
        let datatype = operands.get(1).and_then(Expression::term).and_then(Term::iri).filter(|_| name == "STRDT");
        signature.gives &= datatype.map_or(Classes::all(), Classes::of_datatype);
        self.call(name, signature, &arguments)
    }

    fn call(&mut self, name: &'a str, signature: Signature, arguments: &[Value]) -> Value {
        let mut classes = signature.gives;
        if classes == WORDS && arguments.iter().all(|one| !one.classes.intersects(classes - Classes::STRING)) {
            classes = Classes::STRING;
        }
        // `1` and `1.0` are one term here, but a function can tell them apart.
        let is_spelt = |one: &Value| {
            self.joint.is_constant(one.term) && one.classes.intersects(Classes::NUMBER | Classes::BOOLEAN)
        };
        let is_repeatable = signature.is_pure && !arguments.iter().any(is_spelt);
        let key = (name, arguments.iter().map(|one| one.term).collect(), classes);
        let known = self.calls.get(&key).copied().filter(|_| is_repeatable);
        let (term, succeeds) = known.unwrap_or_else(|| (self.joint.variable(classes), self.joint.gates.free()));
        self.calls.insert(key, (term, succeeds));

        let mut needed: SmallVec<[_; 8]> = arguments.iter().map(|one| one.ok).collect();
        for (position, &argument) in arguments.iter().enumerate().filter(|_| !self.premises.is_certain) {
            needed.extend(signature.need(position).map(|classes| argument.is(classes, &mut self.joint)));
        }
        let is_sure = signature.sure.map_or(Lit::FALSE, |sure| {
            let each: SmallVec<[_; 8]> = arguments.iter().map(|&argument| self.is(argument, sure)).collect();
            self.joint.gates.and(each)
        });
        needed.push(self.joint.gates.or([succeeds, is_sure]));
        let result = Value { ok: self.joint.gates.and(needed), term, classes };
        self.relate(name, arguments, result);
        result
    }

    /// What a result tells of the first argument.
    fn relate(&mut self, name: &str, arguments: &[Value], result: Value) {
        let Some(&first) = arguments.first() else { return };
        match name {
            "STR" => {
                let is_string = self.joint.is(first.term, Classes::STRING);
                self.equate([is_string], result.term, first.term);
            }
            "LANG" => {
                let (empty, is_tagged) = (self.string(""), self.joint.is(first.term, Classes::TAGGED));
                let is_empty = self.joint.same(result.term, empty);
                self.joint.gates.clause([is_empty, is_tagged]);
                self.joint.gates.clause([!is_empty, !is_tagged]);
            }
            "LANGMATCHES" if self.joint.is_constant(arguments[1].term) && arguments[1].term != self.string("") => {
                let (empty, no) = (self.string(""), self.boolean(false));
                let is_empty = self.joint.same(first.term, empty);
                self.equate([is_empty], result.term, no);
            }
            "STRLEN" => self.at_least(result.term, 0.0),
            "DATATYPE" => _ = self.datatypes.insert(result.term, first),
            _ => {}
        }
    }

    fn at_least(&mut self, term: joint::Term, least: f64) {
        let is_within =
            self.joint.within(term, Bound { at: Ordinal::Number(least, false), is_upper: false, is_included: true });
        self.joint.gates.clause([is_within]);
    }

    /// The value of the way whose guard holds. At most one does.
    fn one_of(&mut self, ways: &[(Lit, Value)]) -> Value {
        let (term, mut classes, mut taken) = (self.joint.variable(Classes::all()), Classes::empty(), Vec::new());
        for &(guard, value) in ways {
            let is_taken = self.joint.gates.and([guard, value.ok]);
            self.equate([is_taken], term, value.term);
            classes |= if is_taken == Lit::FALSE { Classes::empty() } else { value.classes };
            taken.push(is_taken);
        }
        let is_total =
            ways.iter().any(|(guard, value)| *guard != Lit::FALSE && value.ok == Lit::TRUE) && ways[0].0 == Lit::TRUE;
        Value { ok: if is_total { Lit::TRUE } else { self.joint.gates.or(taken) }, term, classes }
    }

    fn arithmetic(&mut self, operator: &Operator, operands: &'a [Expression]) -> Value {
        let values: Vec<_> = operands.iter().map(|operand| self.value(operand)).collect();
        let is_number = |one: &Value| !one.classes.intersects(QUANTITY - Classes::NUMBER);
        let (needs, gives) = match operator {
            Operator::Plus if values.iter().any(|one| one.classes == Classes::NUMBER) => {
                (Classes::NUMBER, Classes::NUMBER)
            }
            Operator::Plus => (Classes::LITERAL, Classes::LITERAL),
            _ => (QUANTITY, if values.iter().all(is_number) { Classes::NUMBER } else { QUANTITY }),
        };
        let result = self.unknown(gives);
        let is_sure = matches!(operator, Operator::Plus)
            && !self.has_ill_formed
            && values.iter().all(|one| one.classes == Classes::NUMBER);
        let mut needed = vec![if is_sure { Lit::TRUE } else { result.ok }];
        for value in values {
            needed.extend([value.ok, if self.premises.is_certain { Lit::TRUE } else { self.is(value, needs) }]);
        }
        Value { ok: self.joint.gates.and(needed), ..result }
    }

    /// The formula follows one row of the group, so only what holds of all of them carries over.
    fn aggregate(&mut self, name: &str, text: &'a str, operands: &'a [Expression]) -> Value {
        let Some(mut group) = self.grouped.take() else { return self.unknown(Classes::all()) };
        std::mem::swap(&mut group.rows, &mut self.frame_mut().bindings);
        let arguments: Vec<_> = operands.iter().map(|operand| self.value(operand)).collect();
        std::mem::swap(&mut group.rows, &mut self.frame_mut().bindings);

        let classes = match (name, &arguments[..]) {
            ("MIN" | "MAX" | "SAMPLE", [argument]) if argument.ok != Lit::FALSE => argument.classes,
            _ => table::signature_of_built_in(name).map_or(Classes::all(), |signature| signature.gives),
        };
        let mut result = self.unknown(if classes.is_empty() { Classes::all() } else { classes });
        if name == "COUNT" {
            self.at_least(result.term, f64::from(group.has_row && arguments.iter().all(|one| one.ok == Lit::TRUE)));
            result.ok = Lit::TRUE;
        }
        let result = *group.results.entry(text).or_insert(result);
        self.grouped = Some(group);
        result
    }
}
