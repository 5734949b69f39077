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

use self::matching::Matcher;
use self::page::DOCUMENT;
use self::walk::Walk;
use super::charset;
use super::out::{Out, Told};
use super::text::{Invalid, Text};
use crate::base::budget::Budget;
use crate::base::gap::Reason;
use crate::base::limits::source::WHOLE_TEXT;
use crate::source::fault::{Fault, Idle};
use crate::source::select::css;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Manner {
    pub selector: String,
    pub charset: Option<String>,
    /// Whether elements have IRIs, which the engine makes of their classes.
    pub has_iris: bool,
}

pub fn read(input: &mut dyn Read, manner: &Manner, out: &mut Out) -> Told {
    let mut text = Text::new(input, out.budget, Invalid::Replace)?;
    // A byte order mark beats the option. A summary also takes UTF-16 without one for what it is.
    let wide = if out.is_exact() { text.marked_utf16() } else { charset::utf16(text.first_bytes()) };
    let name = if wide.is_some() || text.has_mark { None } else { manner.charset.as_deref() }.unwrap_or("UTF-8");
    match wide {
        Some(encoding) => text.decode_as(encoding),
        None => text.decode_by_name(name, out.is_exact())?,
    }
    let text = text.whole(&WHOLE_TEXT)?;
    let page = build::parse(&text, out.budget)?;
    let mut matcher = Matcher::new(&page, out.budget);
    let matches = match css::parse(&manner.selector).map(|selector| matcher.select(&selector, DOCUMENT)) {
        Ok(matches) if !matcher.is_unsure => matches?,
        _ => {
            out.approximates("this `html.selector`")?;
            (out.notes.is_shuffled, out.notes.is_rough) = (true, true);
            out.notes.gaps.insert(Reason::NotUnderstood("what this `html.selector` selects".into()));
            page.child_elements(DOCUMENT).collect()
        }
    };
    if matches.is_empty() {
        let idle = Idle { option: "html.selector", expression: manner.selector.clone(), dead_end: None };
        return if out.is_exact() { Ok(()) } else { Err(Fault::NothingSelected(idle)) };
    }
    Walk::new(&page, matcher, out, manner.has_iris, (&text, name)).all(&matches)
}

/// The text in a piece of a page's body, without that of scripts and styles.
pub fn text_of_html(piece: &str) -> Result<String, String> {
    // The body of a page can end, and that around a piece cannot.
    let lower = piece.to_ascii_lowercase();
    let end = ["</body", "</html"].into_iter().filter_map(|tag| lower.find(tag)).min().unwrap_or(lower.len());
    if !lower[end..].replace("</body>", "").replace("</html>", "").trim_ascii().is_empty() {
        return Err("it goes on after the end of its body".into());
    }
    let whole = ["<body>", piece].concat();
    let page = build::parse(&whole, Budget::start(None)).map_err(|fault| fault.to_string())?;
    let (mut text, mut pending) = (String::new(), vec![DOCUMENT]);
    while let Some(node) = pending.pop() {
        text.push_str(page.text(node).unwrap_or_default());
        pending.extend(page.nodes[node].children.iter().rev());
    }
    Ok(text)
}
