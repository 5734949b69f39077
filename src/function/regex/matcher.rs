//! Matches a regular expression as `java.util.regex` does.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use fancy_regex::{CompileError, Error, RegexBuilder};

use super::cursor::{Flags, Flaw};
use super::translate::{Purpose, Translation, translate};
use crate::base::limits::function::{BACKTRACKS, REGEX_SIZE};
use crate::base::text::quote;
use crate::function::failure::{Failure, refuse};

pub struct Regex {
    pattern: Box<str>,
    flags: Flags,
    translation: Translation,
    quick: fancy_regex::Regex,
    /// Made for the first text that needs it.
    exact: OnceLock<Result<fancy_regex::Regex, Failure>>,
}

impl Regex {
    /// A pattern that Java refuses gives [`Failure::Stop`].
    pub fn new(pattern: &str) -> Result<Self, Failure> {
        Self::with_flags(pattern, Flags::empty())
    }

    pub fn with_flags(pattern: &str, flags: Flags) -> Result<Self, Failure> {
        let (translation, quick) = compile(pattern, flags, Purpose::Quick)?;
        Ok(Self { pattern: pattern.into(), flags, translation, quick, exact: OnceLock::new() })
    }

    /// The name of each capturing group, from the first.
    pub fn groups(&self) -> &[Option<String>] {
        &self.translation.groups
    }

    fn for_text(&self, text: &str) -> Result<&fancy_regex::Regex, Failure> {
        static MARK: LazyLock<Result<fancy_regex::Regex, Error>> = LazyLock::new(|| fancy_regex::Regex::new(r"\p{Mn}"));
        let Translation { minds_breaks, minds_letters, .. } = self.translation;
        let has_letters = minds_letters && !text.is_ascii();
        if has_letters && MARK.as_ref().is_ok_and(|mark| mark.is_match(text).unwrap_or(true)) {
            return Err(refusal(&self.pattern, r"`\b` on a text with combining marks"));
        }
        // No line begins in an empty text.
        let is_odd = || text.is_empty() || text.contains(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']);
        if has_letters || (minds_breaks && is_odd()) {
            let exact =
                self.exact.get_or_init(|| compile(&self.pattern, self.flags, Purpose::Exact).map(|made| made.1));
            return exact.as_ref().map_err(Failure::clone);
        }
        Ok(&self.quick)
    }

    fn too_hard(&self, _: Error) -> Failure {
        refusal(&self.pattern, &format!("a match past {BACKTRACKS}"))
    }

    pub fn is_match(&self, text: &str) -> Result<bool, Failure> {
        self.for_text(text)?.is_match(text).map_err(|error| self.too_hard(error))
    }

    /// Calls `found` with the place of each match, and the text of each of the `wanted` groups.
    pub fn each_match<'t>(
        &self,
        text: &'t str,
        wanted: &[usize],
        mut found: impl FnMut(Range<usize>, &[Option<&'t str>]) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if self.translation.has_empty_loop {
            return Err(refusal(&self.pattern, "a count of what can be empty"));
        } else if wanted.iter().any(|group| self.translation.stale_groups.contains(group)) {
            return Err(refusal(&self.pattern, "a group that Java does not reset when it backtracks"));
        }
        let (regex, mut from, mut groups) = (self.for_text(text)?, 0, Vec::new());
        while from <= text.len() {
            let place = if wanted.is_empty() {
                regex.find_from_pos(text, from).map(|found| found.map(|found| found.range()))
            } else {
                regex.captures_from_pos(text, from).map(|captures| {
                    let captures = captures?;
                    groups.clear();
                    groups.extend(wanted.iter().map(|&group| captures.get(group).map(|one| &text[one.range()])));
                    captures.get(0).map(|whole| whole.range())
                })
            };
            let Some(place) = place.map_err(|error| self.too_hard(error))? else { break };
            from = place.end;
            if place.is_empty() {
                from += text[from..].chars().next().map_or(1, char::len_utf8);
            }
            found(place, &groups)?;
        }
        Ok(())
    }

    /// `String.split`, which drops the empty parts at the end.
    pub fn split<'t>(&self, text: &'t str) -> Result<Vec<&'t str>, Failure> {
        let (mut parts, mut from) = (Vec::new(), 0);
        self.each_match(text, &[], |place, _| {
            if place.is_empty() && text[place.end..].starts_with(|c: char| c.len_utf16() == 2) {
                return refuse("a split that Java may make between the halves of one character");
            } else if place.end > 0 {
                parts.push(&text[from..place.start]);
                from = place.end;
            }
            Ok(())
        })?;
        parts.push(&text[from..]);
        while from > 0 && parts.pop_if(|part| part.is_empty()).is_some() {}
        Ok(parts)
    }
}

fn refusal(pattern: &str, what: &str) -> Failure {
    Failure::Refused(format!("{what}, in the regular expression {}", quote(pattern)).into())
}

fn compile(pattern: &str, flags: Flags, purpose: Purpose) -> Result<(Translation, fancy_regex::Regex), Failure> {
    let translation = translate(pattern, flags, purpose).map_err(|flaw| match flaw {
        Flaw::Bad(reason) => Failure::Stop(format!("{} is no regular expression: {reason}", quote(pattern)).into()),
        Flaw::Unknown(what) => refusal(pattern, &what),
        Flaw::Limit(limit) => refusal(pattern, &format!("what is past {limit}")),
    })?;
    if let Some(what) = translation.untranslated {
        return Err(refusal(pattern, what));
    }
    let mut builder = RegexBuilder::new(&translation.text);
    match builder.backtrack_limit(BACKTRACKS.most).delegate_size_limit(REGEX_SIZE.most).build() {
        Ok(regex) => Ok((translation, regex)),
        Err(Error::CompileError(error)) if matches!(*error, CompileError::InnerError(_)) => {
            Err(refusal(pattern, &format!("what is past {REGEX_SIZE}")))
        }
        Err(_) => Err(refusal(pattern, "a construct that only Java has")),
    }
}
