//! `fx:String.removeTags`: the text of a piece of HTML, still escaped, as jsoup's cleaner leaves it.

use html5ever::data::NAMED_ENTITIES;
use scraper::Html;

use crate::base::limits::function::TAGS;
use crate::base::text::quote;
use crate::function::failure::{Outcome, refuse, within};
use crate::function::term::Term;
use crate::function::value::as_string;

/// jsoup departs from the standard's parser in these.
const ODD_TAGS: &str =
    "![cdata[ select template frameset svg math noscript plaintext textarea title iframe xmp noembed noframes";

pub fn remove(arguments: &[&Term]) -> Outcome {
    let html = as_string(arguments[0])?;
    within(&TAGS, html.matches('<').count())?;
    let lower = html.to_ascii_lowercase();
    if let Some(odd) = ODD_TAGS.split(' ').find(|odd| lower.split('<').skip(1).any(|tag| tag.starts_with(odd))) {
        return refuse(format!("`fx:String.removeTags` on {}", quote(&format!("<{odd}"))));
    }
    let is_control = |c: char| c < ' ' && !matches!(c, '\t' | '\n' | '\r');
    let controls = || refuse("`fx:String.removeTags` on control characters");
    if html.contains(is_control) {
        return controls();
    }
    // The standard's parser would change a carriage return, and takes a form feed for the same white space.
    let mut source = with_whole_entities(&html).replace('\r', "\u{c}");
    // It would also move text out of a table, which it does not do for an unknown element.
    for (at, _) in source.to_ascii_lowercase().match_indices("<table") {
        source.replace_range(at + 1..at + 2, "x");
    }
    let (fragment, mut kept) = (Html::parse_fragment(&source), String::new());
    for node in fragment.tree.root().descendants() {
        let parent = node.parent().and_then(|parent| parent.value().as_element());
        if parent.is_some_and(|parent| matches!(parent.name(), "script" | "style")) {
            continue;
        }
        for c in node.value().as_text().into_iter().flat_map(|text| text.chars()) {
            match c {
                '&' => kept.push_str("&amp;"),
                '<' => kept.push_str("&lt;"),
                '>' => kept.push_str("&gt;"),
                '\u{a0}' => kept.push_str("&nbsp;"),
                '\u{c}' if html.contains('\r') => kept.push('\r'),
                _ if is_control(c) => return controls(),
                _ => kept.push(c),
            }
        }
    }
    Ok(Term::string(kept))
}

/// The standard's parser reads `&ltb` as `<b`. jsoup takes the whole name or nothing.
fn with_whole_entities(html: &str) -> String {
    let mut pieces = html.split('&');
    let mut escaped = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let after = piece.trim_start_matches(char::is_alphabetic).trim_start_matches(|c: char| c.is_ascii_digit());
        let name = &piece[..piece.len() - after.len() + usize::from(after.starts_with(';'))];
        let is_entity = piece.starts_with('#') || NAMED_ENTITIES.get(name).is_some_and(|&(code, _)| code != 0);
        escaped.extend([if is_entity { "&" } else { "&amp;" }, piece]);
    }
    escaped
}
