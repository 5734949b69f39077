//! Terms, and the lits that tell their class, their order and whether two are equal.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::atoms::{Aspect, Atoms, Choices, Known, Term};
use super::gates::{AtMostOne, Gates};
use super::ordinal::{Bound, Ordinal};
use crate::base::budget::Budget;
use crate::model::bgp::{Classes, Constant};
use crate::model::encode::Lit;

pub struct Joint {
    pub gates: Gates,
    pub(super) atoms: Atoms,
    pub(super) budget: Budget,
    pub(super) roots: FxHashMap<u32, Term>,
    constants: FxHashMap<Identity, Term>,
    equalities: FxHashMap<(Term, Term), Lit>,
    /// Indexes into those of the atoms.
    choices: FxHashMap<(Term, Aspect), u32>,
    /// Those past the first few of a term. A source can have thousands of kinds.
    later_choices: FxHashMap<(Term, Aspect, u32), Lit>,
}

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Written(Constant),
    Value(u16, u64),
    /// A number that no float is, with whether it is a double. A float may still equal it and another.
    Rounded(u64, bool),
}

/// The sorts of a term that each new one is related to at once. Lemmas see to the rest.
const MOST_RELATED: usize = 8;
const MOST_SCANNED: usize = 8;

impl Joint {
    /// It makes room for so many statements.
    pub fn new(statements: usize, budget: Budget) -> Self {
        let (roots, equalities, later_choices) = Default::default();
        let constants = FxHashMap::with_capacity_and_hasher(statements, FxBuildHasher);
        let (gates, atoms) = (Gates::new(8 * statements, budget), Atoms::with_room(statements));
        let choices = FxHashMap::with_capacity_and_hasher(2 * statements, FxBuildHasher);
        let mut joint = Self { gates, atoms, budget, roots, constants, equalities, choices, later_choices };
        // The first term is the key of plain equalities, and equals nothing.
        joint.variable(Classes::all());
        joint
    }

    pub fn variable(&mut self, classes: Classes) -> Term {
        let known = Known { classes, is_constant: false, sorts: SmallVec::new(), constants: AtMostOne::default() };
        self.atoms.terms.push(known);
        Term(self.atoms.terms.len() as u32 - 1)
    }

    /// A term that equals no other constant.
    pub(super) fn unique(&mut self, classes: Classes) -> Term {
        let term = self.variable(classes);
        self.atoms.terms[term.0 as usize].is_constant = true;
        term
    }

    /// A literal that may equal others of another spelling is known only by its class and its order.
    pub fn constant(&mut self, constant: &Constant) -> Term {
        let written = || Identity::Written(constant.clone());
        let (classes, ordinal) = match constant {
            Constant::Iri(iri) => (Classes::of_iri_anywhere(iri), None),
            Constant::Literal(literal) => (Classes::of_literal(literal), Ordinal::of(literal)),
        };
        let (identity, is_unique) = match (constant, classes, &ordinal) {
            (_, _, &Some(Ordinal::Number(value, is_double))) if f64::from(value as f32) != value => {
                (Identity::Rounded(value.to_bits(), is_double), false)
            }
            (_, _, Some(Ordinal::Number(value, _))) => (Identity::Value(classes.bits(), value.to_bits()), true),
            (Constant::Literal(literal), Classes::BOOLEAN, _) => match literal.value() {
                "true" | "1" => (Identity::Value(classes.bits(), 1), true),
                "false" | "0" => (Identity::Value(classes.bits(), 0), true),
                _ => (written(), false),
            },
            (Constant::Literal(literal), Classes::TAGGED, _) => {
                (written(), !literal.language().unwrap_or_default().contains(char::is_uppercase))
            }
            _ => (written(), classes.intersects(Classes::IRI | Classes::STRING)),
        };
        if let Some(&known) = self.constants.get(&identity) {
            return known;
        }
        let term = if is_unique { self.unique(classes) } else { self.variable(classes) };
        self.atoms.bounds.extend(ordinal.iter().flat_map(Bound::around).map(|bound| (term, bound, Lit::TRUE)));
        self.constants.insert(identity, term);
        term
    }

    pub fn classes(&self, term: Term) -> Classes {
        self.atoms.terms[term.0 as usize].classes
    }

    pub fn is_constant(&self, term: Term) -> bool {
        self.atoms.terms[term.0 as usize].is_constant
    }

    pub fn is(&mut self, term: Term, classes: Classes) -> Lit {
        let known = &mut self.atoms.terms[term.0 as usize];
        let (inside, outside) = (known.classes & classes, known.classes - classes);
        if inside.is_empty() || outside.is_empty() {
            return Lit::constant(outside.is_empty());
        }
        if let Some(&(other, lit)) = known.sorts.iter().find(|(other, _)| [inside, outside].contains(other)) {
            return if other == inside { lit } else { !lit };
        }
        let lit = self.gates.free();
        for &(other, other_lit) in known.sorts.iter().take(MOST_RELATED) {
            for (these, this_lit) in [(inside, lit), (outside, !lit)] {
                for (those, that_lit) in [(other, other_lit), (known.classes - other, !other_lit)] {
                    if !these.intersects(those) {
                        self.gates.imply([this_lit], !that_lit);
                    }
                }
            }
        }
        known.sorts.push((inside, lit));
        lit
    }

    pub fn same(&mut self, a: Term, b: Term) -> Lit {
        if a == b || !self.classes(a).intersects(self.classes(b)) || (self.is_constant(a) && self.is_constant(b)) {
            return Lit::constant(a == b);
        }
        if let Some(&known) = self.equalities.get(&(a.min(b), a.max(b))) {
            return known;
        }
        let same = self.gates.free();
        self.equalities.insert((a.min(b), a.max(b)), same);
        self.atoms.equalities.push((a, b, same));
        for (term, other) in [(a, b), (b, a)] {
            let is_alike = self.is(term, self.classes(other));
            self.gates.imply([same], is_alike);
            if self.is_constant(other) {
                self.gates.exclude(&mut self.atoms.terms[term.0 as usize].constants, same);
                if self.classes(other) == Classes::TYPE_PROPERTY {
                    self.gates.imply([is_alike], same);
                }
            }
        }
        same
    }

    /// A lit that can hold only if the term is within the bound.
    pub fn within(&mut self, term: Term, bound: Bound) -> Lit {
        let lit = self.gates.free();
        self.atoms.bounds.push((term, bound, lit));
        lit
    }

    /// A lit that can hold only if the term has this role or this kind.
    pub(super) fn has(&mut self, term: Term, aspect: Aspect, choice: u32) -> Lit {
        let index = *self.choices.entry((term, aspect)).or_insert_with(|| {
            self.atoms.choices.push(Choices { term, aspect, lits: SmallVec::new(), set: AtMostOne::default() });
            self.atoms.choices.len() as u32 - 1
        });
        let Choices { lits, set, .. } = &mut self.atoms.choices[index as usize];
        let known = lits.iter().take(MOST_SCANNED).find(|(known, _)| *known == choice).map(|(_, lit)| lit);
        if let Some(&lit) = known.or_else(|| self.later_choices.get(&(term, aspect, choice))) {
            return lit;
        }
        let lit = self.gates.free();
        self.later_choices.extend((lits.len() >= MOST_SCANNED).then_some(((term, aspect, choice), lit)));
        lits.push((choice, lit));
        self.gates.exclude(set, lit);
        lit
    }
}
