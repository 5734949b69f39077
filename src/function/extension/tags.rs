//! `fx:String.removeTags`: the text of a piece of HTML, still escaped, as jsoup's cleaner leaves it.

use crate::base::limits::function::TAGS;
use crate::function::context::Context;
use crate::function::failure::{Failure, Outcome, append, refuse, within};
use crate::function::term::Term;
use crate::function::value::as_string;

pub fn remove(arguments: &[&Term], context: &mut Context) -> Outcome {
    let html = as_string(arguments[0])?;
    within(&TAGS, html.matches('<').count())?;
    let unread = |cause| Failure::Refused(format!("`fx:String.removeTags` on this text ({cause})").into());
    let mut escaped = String::new();
    for c in (context.text_of_html)(&html).map_err(unread)?.chars() {
        match c {
            '&' => append(&mut escaped, "&amp;")?,
            '<' => append(&mut escaped, "&lt;")?,
            '>' => append(&mut escaped, "&gt;")?,
            '\u{a0}' => append(&mut escaped, "&nbsp;")?,
            '\t' | '\n' | '\r' | ' '.. => escaped.push(c),
            _ => return refuse("`fx:String.removeTags` on control characters"),
        }
    }
    Ok(Term::string(escaped))
}
