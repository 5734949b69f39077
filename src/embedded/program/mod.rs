//! The strings that a program in Python, JavaScript or Java puts together.

mod evaluate;
mod lexer;
mod literal;
mod methods;
mod values;

pub use self::evaluate::{Strings, strings};
