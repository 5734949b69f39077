//! Plain text: one value, or one for each match of `txt.regex` or each part that `txt.split` leaves.

use std::io::Read;

use super::out::{Out, Told};
use super::text::{Invalid, Text};
use crate::base::limits::source::HELD;
use crate::source::event::{Slot, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Manner {
    pub charset: Option<String>,
    pub regex: Option<String>,
    pub group: Option<String>,
    pub split: Option<String>,
}

pub fn read(input: &mut dyn Read, manner: &Manner, out: &mut Out) -> Told {
    let mut text = Text::new(input, out.budget, Invalid::Replace)?;
    text.keep_mark();
    text.decode_by_name(manner.charset.as_deref().unwrap_or("UTF-8"), true)?;
    let text = text.whole(&HELD)?;
    if manner.regex.is_some() || manner.group.is_some() || manner.split.is_some() {
        out.approximates("`txt.regex` or `txt.split`")?;
    }
    out.root("", None, 1)?;
    out.value(Slot::Number(1), Value::string(&text), 1)?;
    out.close()
}
