//! The code blocks of Markdown.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::host::{Excerpt, Host};
use super::traced::{Layer, Traced};

pub fn excerpts(text: &Traced) -> Vec<Excerpt> {
    let (mut excerpts, mut block) = (Vec::new(), None);
    for (event, range) in Parser::new(text).into_offset_iter() {
        match (event, &mut block) {
            (Event::Start(Tag::CodeBlock(kind)), _) => {
                let host = if let CodeBlockKind::Fenced(info) = kind { language(&info) } else { None };
                block = Some((Traced::default(), host, None));
            }
            (Event::Text(_), Some((code, _, margin))) => {
                margin.get_or_insert_with(|| margin_before(&text[..range.start]));
                code.push(text, range);
            }
            (Event::End(TagEnd::CodeBlock), Some((code, host, margin))) => {
                let code = code.literal(0..code.len()).within(&Layer::Margin(margin.unwrap_or_default().into()));
                let host = host.or_else(|| has_fence(&code).then_some(Host::Markdown));
                let (shown, rest) = shown_files(&code);
                excerpts.extend(shown.into_iter().map(Excerpt::from).chain([Excerpt { text: rest, host }]));
                block = None;
            }
            _ => {}
        }
    }
    excerpts
}

/// From `python`, `{python}` or `js title="a.js"`.
fn language(info: &str) -> Option<Host> {
    Host::named(info.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?)
}

/// What follows each `$ cat FILE` in a transcript, and the rest of it.
fn shown_files(code: &Traced) -> (Vec<Traced>, Traced) {
    let (mut shown, mut rest, mut is_shown, mut at) = (Vec::<Traced>::new(), Traced::default(), false, 0);
    for line in code.split_inclusive('\n') {
        let command = line.strip_prefix("$ ");
        let text = shown.last_mut().filter(|_| is_shown && command.is_none()).unwrap_or(&mut rest);
        text.push(code, at..at + line.len());
        at += line.len();
        if let Some(command) = command {
            is_shown = command.starts_with("cat ") && !command.contains(['<', '>']);
            shown.extend(is_shown.then(Traced::default));
        }
    }
    (shown, rest)
}

fn margin_before(text: &str) -> &str {
    &text[text.rfind(['\n', '\r']).map_or(0, |at| at + 1)..]
}

/// The tabs and notes of MkDocs indent their fences, which CommonMark then takes for the text of one block.
fn has_fence(code: &str) -> bool {
    code.lines().any(|line| line.trim_start().starts_with("```"))
}
