//! HTML, parsed as the engine's jsoup does. That departs from a browser in too many ways for a browser's parser to serve.

mod build;
mod markup;
mod matching;
mod page;
mod stack;
mod tags;
mod tokens;
mod walk;

use std::io::Read;

use encoding_rs::UTF_8;

use self::matching::Matcher;
use self::page::DOCUMENT;
use self::walk::Walk;
use super::charset::{self, Charset};
use super::text::Text;
use crate::base::budget::Budget;
use crate::base::gap::Reason;
use crate::base::text::quote;
use crate::source::fault::{Fault, Idle};
use crate::source::select::css;
use crate::source::summary::Recorder;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Manner {
    pub selector: String,
    pub charset: Option<String>,
    /// Whether elements have IRIs, which the engine makes of their classes.
    pub has_iris: bool,
}

pub fn read(input: &mut dyn Read, manner: &Manner, recorder: &mut Recorder, budget: Budget) -> Result<(), Fault> {
    let mut text = Text::new(input, budget, false)?;
    match (charset::utf16(text.first_bytes()), manner.charset.as_deref().map(|name| (name, charset::named(name)))) {
        (Some(encoding), _) | (_, Some((_, Charset::Decodable(encoding)))) => text.decode_as(encoding),
        (_, Some((name, Charset::Undecodable))) => {
            return Err(Fault::NotRead(format!("we cannot decode {}", quote(name))));
        }
        _ => text.decode_as(UTF_8),
    }
    let text = text.whole()?;
    let page = build::parse(&text, budget)?;
    let mut matcher = Matcher::new(&page, budget);
    let matches = match css::parse(&manner.selector).map(|selector| matcher.select(&selector, DOCUMENT)) {
        Ok(matches) if !matcher.is_unsure => matches?,
        _ => {
            (recorder.summary.is_shuffled, recorder.summary.is_rough) = (true, true);
            recorder.summary.gaps.insert(Reason::NotUnderstood("what this `html.selector` selects".into()));
            page.child_elements(DOCUMENT).collect()
        }
    };
    if matches.is_empty() {
        let expression = manner.selector.clone();
        return Err(Fault::NothingSelected(Idle { option: "html.selector", expression, dead_end: None }));
    }
    Walk::new(&page, recorder, budget, manner.has_iris).all(&matches)
}
