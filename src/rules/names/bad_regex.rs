//! `bad-regex`

use super::call_site::{self, ANY_ROW, CallSite, Strings, string};
use crate::base::gap::Gap;
use crate::base::text::{Span, quote};
use crate::function::regex::replacement::{self, BadReplacement};
use crate::function::regex::{Flags, Flaw, Purpose, translate};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static BAD_REGEX: Rule = Rule {
    name: "bad-regex",
    topic: topic::NAMES,
    severity: Severity::Error,
    summary: "A regular expression, its flags or a replacement is not as Java reads them.",
    reason: "A bad constant in REGEX or REPLACE stops the engine before it reads a row, and so does any flag but \
             `i`, `m`, `s` and `q`. So do bad patterns in `apf:strSplit`, `txt.split` and `archive.matches`, once they \
             are used. It is a warning where the call only fails, and for `txt.regex`, which the engine then ignores.",
    wrong: "SERVICE <x-sparql-anything:a.csv> { ?row rdf:_1 ?name . FILTER(REGEX(?name, '^(Ada|Alan')) }",
    right: "SERVICE <x-sparql-anything:a.csv> { ?row rdf:_1 ?name . FILTER(REGEX(?name, '^(Ada|Alan)')) }",
    files: &[],
};

const ESCAPE: &str = "mend it; for a special character itself, write it in brackets, as in `[(]`, or after `\\\\`";

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let sites = call_site::calls(context, |function, _| matches!(function.name, "REGEX" | "REPLACE"));
    let splits = call_site::splits(context);
    if !sites.is_empty() || !splits.is_empty() {
        let mut strings = Strings::new(context);
        for site in &sites {
            diagnostics.extend(call(context, site, &mut strings));
        }
        for split in splits {
            let Some(&[_, pattern]) = split.arguments.as_deref() else { continue };
            for (span, text) in strings.take(pattern) {
                let Err(fault) = read(context, span, text, Flags::empty()) else { continue };
                let mut place = split.place;
                place.is_guarded |= span != pattern.span;
                diagnostics.push(advise(place.throws(&BAD_REGEX, span, &fault, ANY_ROW), text));
            }
        }
    }
    options(context, diagnostics);
}

/// The names of its groups if they are known, or else the words for its fault.
fn read(context: &Context, span: Span, pattern: &str, flags: Flags) -> Result<Option<Vec<Option<String>>>, String> {
    context.leave_out(match translate(pattern, flags, Purpose::Check) {
        Ok(translation) => return Ok(Some(translation.groups)),
        Err(Flaw::Bad(reason)) => return Err(format!("{} is no regular expression: {reason}", quote(pattern))),
        Err(Flaw::Unknown(what)) => Gap::not_understood(span, format!("{what} in a regular expression")),
        Err(Flaw::Limit(limit)) => Gap::limit(span, limit),
    });
    Ok(None)
}

/// A lone mark was meant as it is.
fn advise(found: Diagnostic, pattern: &str) -> Diagnostic {
    let repaired = match pattern {
        "(" | ")" | "{" | "*" | "+" | "?" => format!("\"[{pattern}]\""),
        "[" => r#""\\[""#.into(),
        "\\" => r#""\\\\""#.into(),
        _ => return found.help(ESCAPE),
    };
    let span = found.span;
    found.help(format!("for the character itself, write {}", quote(&repaired))).guess(Some((span, repaired)))
}

fn call<'a>(context: &Context<'a>, site: &CallSite<'a>, strings: &mut Strings<'a, '_>) -> Option<Diagnostic> {
    let is_replace = site.function.name == "REPLACE";
    let (pattern, flags) = (site.operands.get(1)?, site.operands.get(2 + usize::from(is_replace)));
    let letters = flags.map_or(Some(""), |flags| string(flags.term()?))?;
    // Jena compiles constants as it parses the query. Anything else fails later.
    let refused = |span, fault: &str| match pattern.term().and_then(string) {
        Some(_) => Diagnostic::new(&BAD_REGEX, span, format!("{fault}, so the engine stops")),
        None => Diagnostic::new(&BAD_REGEX, span, format!("{fault}, so the call fails")).severity(Severity::Warning),
    };
    let read_flags = match Flags::of_sparql(letters) {
        Ok(flags) => flags,
        Err(letter) => {
            let found = refused(flags?.span, &format!("Jena has no flag {}", quote(&letter.to_string())));
            let kept: String = letters.chars().filter(|&c| Flags::of_sparql(&c.to_string()).is_ok()).collect();
            return Some(match letter {
                'x' => found.help("remove it, and begin the pattern with `(?x)`"),
                'g' => found
                    .help("remove it: REPLACE replaces every match")
                    .guess(Some((flags?.span, format!("\"{kept}\"")))),
                _ => found.help("use only `i`, `m`, `s` and `q`"),
            });
        }
    };
    for (span, text) in strings.take(pattern.term()?) {
        match read(context, span, text, read_flags) {
            Err(fault) => return Some(advise(refused(span, &fault), text)),
            Ok(Some(groups)) if is_replace && let Some(found) = replaced(site, &groups) => return Some(found),
            Ok(_) => {}
        }
    }
    None
}

fn replaced(site: &CallSite, groups: &[Option<String>]) -> Option<Diagnostic> {
    let term = site.operands.get(2)?.term()?;
    let (text, row) = (term.literal()?.value(), "row where the pattern matches");
    Some(match replacement::read(text, groups).err()? {
        BadReplacement::NoGroup(number) => {
            let message = format!("the pattern has no group {number}, so the call fails in each {row}");
            let found = Diagnostic::new(&BAD_REGEX, term.span, message).severity(Severity::Warning);
            found.help("put that part of the pattern in `( )`, or write `\\\\$` for a dollar sign")
        }
        BadReplacement::Malformed(reason) => {
            let found =
                site.place.throws(&BAD_REGEX, term.span, &format!("{} is no replacement: {reason}", quote(text)), row);
            found.help("write `\\\\$` for a dollar sign, `\\\\\\\\` for a backslash, and `$0` for the whole match")
        }
    })
}

fn options(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (block, setting) in context.settings() {
        let (key, Some(pattern)) = (setting.key.as_str(), setting.value.known()) else { continue };
        let is_read = block
            .theories
            .format
            .is_some_and(|format| !format.option_prefix.is_empty() && key.starts_with(format.option_prefix));
        if !matches!(key, "txt.regex" | "txt.split" | "archive.matches") || block.settings.known(key) != Some(pattern) {
            continue;
        }
        let Err(fault) = read(context, setting.value_span, pattern, Flags::empty()) else { continue };
        let (severity, outcome) = match key {
            "txt.regex" => (Severity::Warning, ", so the engine ignores the option"),
            _ if !is_read || (key == "txt.split" && block.settings.may_be_set("txt.regex")) => (Severity::Warning, ""),
            _ if block.is_silent => (Severity::Warning, ", so the block has no data"),
            _ => (Severity::Error, ", so the engine stops"),
        };
        let found = Diagnostic::new(&BAD_REGEX, setting.value_span, fault + outcome).severity(severity);
        diagnostics.push(if key == "archive.matches" && pattern.starts_with('*') {
            let repaired = setting.spell(&pattern.replace('.', "[.]").replace('*', ".*"));
            found
                .help(format!("it is no shell pattern: write {}", quote(&repaired)))
                .guess(Some((setting.value_span, repaired)))
        } else {
            found.help(ESCAPE)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::BAD_REGEX;

    fn query(rest: &str) -> String {
        format!("SERVICE <x-sparql-anything:a.csv> {{ ?row rdf:_1 ?v {rest} }}")
    }

    #[test]
    fn each_part_of_a_call_is_read() {
        for (rest, expected) in [
            (
                "FILTER(REGEX(?v, '[z-a]'))",
                "error at «'[z-a]'»: `[z-a]` is no regular expression: the range `z-a` runs backwards, so the engine stops",
            ),
            ("BIND(REPLACE(?v, 'a', '', 'g') AS ?x)", "error at «'g'»: Jena has no flag `g`, so the engine stops"),
            (
                "BIND('+' AS ?p) FILTER(REGEX(?v, ?p))",
                "warning at «'+'»: `+` is no regular expression: `+` has nothing to repeat, so the call fails",
            ),
            (
                "BIND(REPLACE(?v, '(a)', '$2') AS ?x)",
                "warning at «'$2'»: the pattern has no group 2, so the call fails in each row where the pattern matches",
            ),
            (
                "BIND(REPLACE(?v, 'a', '$') AS ?x)",
                "error at «'$'»: `$` is no replacement: a `$` has no group's number after it, so the engine stops at the first row where the pattern matches",
            ),
            (
                ". ?x <http://jena.apache.org/ARQ/property#strSplit> (?v '{')",
                "error at «'{'»: `{` is no regular expression: a `{` begins no count, so the engine stops at the first row that gets here",
            ),
        ] {
            BAD_REGEX.assert_finds(&query(rest), expected);
        }
        for call in ["REGEX(?v, '(', 'q')", "REGEX(?v, '(', ?v)", "REPLACE(?v, '(?<n>a)(?<=a)}', '${n}$12')"] {
            BAD_REGEX.assert_passes(&query(&format!("BIND({call} AS ?x)")));
        }
    }

    #[test]
    fn an_option_stops_the_engine_only_if_it_is_used() {
        let fault = "at «*.csv»: `*.csv` is no regular expression: `*` has nothing to repeat";
        for (service, severity, outcome) in [
            ("<x-sparql-anything:a.zip,archive.matches", "error", ", so the engine stops"),
            ("SILENT <x-sparql-anything:a.txt,txt.split", "warning", ", so the block has no data"),
            ("<x-sparql-anything:a.txt,txt.regex", "warning", ", so the engine ignores the option"),
            ("<x-sparql-anything:a.txt,txt.regex=a,txt.split", "warning", ""),
        ] {
            BAD_REGEX.assert_finds(
                &format!("SERVICE {service}=*.csv> {{ ?s ?p ?o }}"),
                &format!("{severity} {fault}{outcome}"),
            );
        }
    }
}
