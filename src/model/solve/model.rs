//! The value of each variable.

use crate::model::encode::Bit;

#[derive(Clone)]
pub struct Model(Vec<bool>);

impl Default for Model {
    fn default() -> Self {
        Self(vec![true])
    }
}

impl Model {
    /// A variable that it does not know is false.
    pub fn holds(&self, bit: Bit) -> bool {
        self.0.get(bit.variable()).copied().unwrap_or(false) == bit.is_positive()
    }

    pub fn variables(&self) -> usize {
        self.0.len() - 1
    }

    pub(super) fn push(&mut self, value: bool) -> Bit {
        self.0.push(value);
        Bit::positive(self.variables())
    }

    pub(super) fn set(&mut self, bit: Bit) {
        if bit.variable() > self.variables() {
            self.0.resize(bit.variable() + 1, false);
        }
        self.0[bit.variable()] = bit.is_positive();
    }
}
