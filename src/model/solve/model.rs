//! The value of each variable.

use crate::model::encode::Lit;

#[derive(Clone)]
pub struct Model(Vec<bool>);

impl Default for Model {
    fn default() -> Self {
        Self(vec![true])
    }
}

impl Model {
    /// A variable that it does not know is false.
    pub fn holds(&self, lit: Lit) -> bool {
        self.0.get(lit.variable()).copied().unwrap_or(false) == lit.is_positive()
    }

    pub fn variables(&self) -> usize {
        self.0.len() - 1
    }

    pub(super) fn push(&mut self, value: bool) -> Lit {
        self.0.push(value);
        Lit::positive(self.variables())
    }

    pub(super) fn set(&mut self, lit: Lit) {
        if lit.variable() > self.variables() {
            self.0.resize(lit.variable() + 1, false);
        }
        self.0[lit.variable()] = lit.is_positive();
    }
}
