//! Has each language's reader give its strings, and sorts them into queries and fragments.

use rustc_hash::FxHashSet;

use super::host::{Excerpt, Host, mentions_engine};
use super::query::{self, Part, Query, Reading};
use super::traced::Traced;
use super::{markdown, notebook, program, settings, shell, turtle, yaml};
use crate::base::limits::embedded::{BUILT, LANGUAGES};
use crate::base::text::{Span, without_bom};
use crate::base::vocabulary::SCHEME;

/// What a file holds, in the order of its text.
#[derive(Default)]
pub struct Found {
    pub queries: Vec<Query>,
    pub fragments: Vec<Part>,
    /// Whether the host has a way to put values in place of variables.
    pub may_bind_variables: bool,
}

pub fn find(text: &str, host: Host) -> Found {
    let whole = Traced::of_file(text).slice(text.len() - without_bom(text).len()..text.len());
    let found = Found { may_bind_variables: settings::may_bind_variables(text), ..Found::default() };
    let mut search = Search { found, room: BUILT.most, is_spent: false };
    search.excerpt(&Excerpt { text: whole, host: Some(host) }, Setting { depth: 0, is_example: false });
    let mut found = search.found;
    if search.is_spent {
        found.fragments.push(Part { span: Span::default(), reason: format!("it is past {BUILT}") });
    }
    found.queries.sort_by_key(|query| query.text.place(query.text.len()..query.text.len()));
    found.fragments.sort();
    found.fragments.dedup();
    found
}

#[derive(Clone, Copy)]
struct Setting {
    depth: usize,
    /// In prose, a query may be a sketch, so its syntax is never an error.
    is_example: bool,
}

struct Search {
    found: Found,
    /// How many more bytes of strings may be built.
    room: usize,
    is_spent: bool,
}

impl Search {
    fn excerpt(&mut self, Excerpt { text, host }: &Excerpt, setting: Setting) {
        if !mentions_engine(text) {
            return;
        }
        // Whatever a file or a fence is called, it may be a query.
        let reading = if host.is_none() || query::begins_as_query(text) { query::read(text) } else { Reading::Other };
        match (reading, *host) {
            (Reading::Whole(query), _) => self.found.queries.push(query),
            (reading, None) => self.string(text, reading, setting),
            (_, Some(host)) => {
                let before = (self.found.queries.len(), self.found.fragments.len());
                self.language(text, host, setting);
                if setting.is_example && before == (self.found.queries.len(), self.found.fragments.len()) {
                    self.found.fragments.extend(query::fragment(text));
                }
            }
        }
    }

    /// A string that is no whole query may be a command that has one.
    fn string(&mut self, text: &Traced, reading: Reading, setting: Setting) {
        match reading {
            Reading::Whole(query) => self.found.queries.push(query),
            Reading::Faulty(query, _) if !setting.is_example && !self.found.may_bind_variables => {
                self.found.queries.push(query)
            }
            Reading::Faulty(_, part) => self.found.fragments.push(part),
            Reading::Fragment(part) if query::begins_as_query(text) => self.found.fragments.push(part),
            Reading::Fragment(part) => {
                let (queries, fragments) = (self.found.queries.len(), self.found.fragments.len());
                if text.contains(['"', '\'']) || text.contains("<<") {
                    self.language(text, Host::Shell, setting);
                }
                if self.found.queries.len() == queries {
                    self.found.fragments.truncate(fragments);
                    self.found.fragments.push(part);
                }
            }
            Reading::Other => {}
        }
    }

    fn language(&mut self, text: &Traced, host: Host, setting: Setting) {
        if setting.depth >= LANGUAGES.most {
            return self.found.fragments.extend(query::fragment(text));
        }
        let setting = Setting { depth: setting.depth + 1, is_example: setting.is_example || host == Host::Markdown };
        let excerpts = match host {
            Host::Python | Host::JavaScript | Host::Java => return self.program(text, host, setting),
            Host::Notebook => notebook::excerpts(text),
            Host::Markdown => markdown::excerpts(text),
            Host::Turtle => turtle::excerpts(text),
            Host::Shell => shell::excerpts(text),
            Host::Yaml => yaml::excerpts(text),
        };
        for excerpt in &excerpts {
            self.excerpt(excerpt, setting);
        }
    }

    /// A program makes strings of others. Of those, only the most complete is kept.
    fn program(&mut self, text: &Traced, host: Host, setting: Setting) {
        let program::Strings { strings, room } = program::strings(text, host, self.room);
        (self.room, self.is_spent) = (room.unwrap_or(0), self.is_spent || room.is_none());
        let (mut used, mut rest) = (FxHashSet::default(), Vec::new());
        for string in &strings {
            let text = &string.text;
            if text.literals(0..text.len()).all(|literal| used.contains(&literal)) {
                continue;
            }
            match query::read(text) {
                Reading::Whole(query) => {
                    used.extend(text.literals(0..text.len()));
                    self.found.queries.push(query);
                }
                Reading::Faulty(_, part) if string.is_altered => rest.push((text, Reading::Fragment(part))),
                Reading::Other => {}
                reading => rest.push((text, reading)),
            }
        }
        for (text, reading) in rest {
            // A message that quotes a query is nothing new.
            let is_new = |range| text.literals(range).any(|literal| !used.contains(&literal));
            let mut schemes = text.match_indices(SCHEME).map(|(at, _)| at..at + SCHEME.len()).peekable();
            let is_whole_new = (schemes.peek().is_none() || query::begins_as_query(text)) && is_new(0..text.len());
            if is_whole_new || schemes.any(is_new) {
                used.extend(text.literals(0..text.len()));
                self.string(text, reading, setting);
            }
        }
    }
}
