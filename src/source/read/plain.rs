//! Plain text: one value, or one for each match of `txt.regex` or each part that `txt.split` leaves.

use std::io::Read;

use super::out::{Out, Told};
use super::text::{Invalid, Text};
use crate::base::limits::source::HELD;
use crate::function::failure::Failure;
use crate::function::regex::Regex;
use crate::source::event::{Slot, Value};
use crate::source::fault::Fault;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Manner {
    pub charset: Option<String>,
    pub regex: Option<String>,
    pub group: Option<String>,
    pub split: Option<String>,
}

/// How the text becomes values.
enum Cut {
    Whole,
    /// With the number of the group that is taken.
    Matches(Regex, usize),
    Parts(Regex),
}

fn fault(failure: Failure) -> Fault {
    match failure {
        Failure::Stop(cause) => Fault::malformed(cause),
        Failure::Refused(what) => Fault::NotRead(format!("we cannot follow {what}")),
        Failure::Error => Fault::unsure_of("this regular expression"),
    }
}

impl Manner {
    /// Fails if the options alone show that the graph cannot be made.
    pub fn admit(&self) -> Told {
        self.cut().map(|_| ())
    }

    fn cut(&self) -> Result<Cut, Fault> {
        let group = self.group.as_deref().map_or(Ok(0), str::parse::<i32>);
        let group = group.map_err(|_| Fault::malformed("`txt.group` takes a whole number"))?;
        match (self.regex.as_deref().map(Regex::new), &self.split) {
            (Some(Ok(regex)), _) => Ok(Cut::Matches(regex, group.max(0) as usize)),
            // The engine ignores a `txt.regex` that Java refuses.
            (None | Some(Err(Failure::Stop(_))), Some(split)) => Regex::new(split).map(Cut::Parts).map_err(fault),
            (None | Some(Err(Failure::Stop(_))), None) => Ok(Cut::Whole),
            (Some(Err(failure)), _) => Err(fault(failure)),
        }
    }
}

pub fn read(input: &mut dyn Read, manner: &Manner, out: &mut Out) -> Told {
    let mut text = Text::new(input, out.budget, Invalid::Replace)?;
    text.keep_mark();
    text.decode_by_name(manner.charset.as_deref().unwrap_or("UTF-8"), true)?;
    let text = text.whole(&HELD)?;
    let values = match manner.cut()? {
        Cut::Whole => vec![&*text],
        Cut::Matches(regex, group) => matches(&regex, group, &text).map_err(fault)?,
        Cut::Parts(regex) => regex.split(&text).map_err(fault)?,
    };
    out.root("", None, 1)?;
    let (mut line, mut counted) = (1, 0);
    for (number, value) in (1..).zip(values) {
        let start = (value.as_ptr().addr() - text.as_ptr().addr()).max(counted);
        line +=
            memchr::memchr_iter(b'\n', &text.as_bytes()[std::mem::replace(&mut counted, start)..start]).count() as u64;
        out.check_time(number)?;
        out.value(Slot::Number(number as u64), Value::string(value), line)?;
    }
    out.close()
}

fn matches<'t>(regex: &Regex, group: usize, text: &'t str) -> Result<Vec<&'t str>, Failure> {
    let (mut values, wanted) = (Vec::new(), Vec::from_iter((group > 0).then_some(group)));
    regex.each_match(text, &wanted, |place, groups| {
        if place.is_empty() && text[place.end..].starts_with(|c: char| c.len_utf16() == 2) {
            return Err(Failure::Refused("a match that Java may find between the halves of one character".into()));
        }
        let value = groups.first().copied().unwrap_or(Some(&text[place]));
        values
            .push(value.ok_or_else(|| {
                Failure::Stop(format!("a match has no group {group}, which stops the engine").into())
            })?);
        Ok(())
    })?;
    Ok(values)
}
