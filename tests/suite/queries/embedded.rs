//! Queries inside programs and documents. `embedded.txt` has the cases.

use std::path::Path;

use fxsat::{Host, Options, Report};

use crate::support::Files;

const PREFIXES: &str = "PREFIX fx: <http://sparql.xyz/facade-x/ns/> PREFIX xyz: <http://sparql.xyz/facade-x/data/>";

pub struct Case {
    name: String,
    pub host: Host,
    /// The numbers of queries and of unchecked parts.
    counts: String,
    marked: String,
}

pub fn cases() -> Vec<Case> {
    let case = |text: &str| {
        let (head, marked) = text.split_once('\n').unwrap();
        let (name, counts) = head.split_once(' ').unwrap();
        let (host, marked) = (Host::of(Path::new(name)).unwrap(), marked.replace('¶', PREFIXES) + "\n");
        Case { name: name.into(), host, counts: counts.into(), marked }
    };
    include_str!("embedded.txt").split("\n=== ").skip(1).map(case).collect()
}

impl Case {
    /// With each marked part replaced by what `spell` makes of its old and its new text.
    fn spelt(&self, spell: fn(&str, &str) -> String) -> String {
        let part = |(index, part): (usize, &str)| {
            let (old, new) = part.split_once('→').unwrap_or((part, part));
            if index % 2 == 0 { part.into() } else { spell(old, new) }
        };
        self.marked.split(['«', '»']).enumerate().map(part).collect()
    }

    pub fn text(&self) -> String {
        self.spelt(|old, _| old.into())
    }
}

fn check_query(query: &str, options: &Options) -> Report {
    let mut report = fxsat::check_with_sources(query, options, &Files(&[("a.csv", b"name,bought on\nAda,1\n")]));
    report.findings.retain(|finding| finding.rule.name != "source-missing");
    // With an unknown source, this repair is only offered.
    let misspelt = report.findings.iter_mut().filter(|finding| finding.rule.name == "unknown-property");
    misspelt.flat_map(|finding| &mut finding.fix).for_each(|fix| fix.is_certain = true);
    report
}

fn repaired(text: &str, check: impl Fn(&str) -> Report) -> String {
    fxsat::repair(text, &check(text), &check).map_or(text.into(), |repaired| repaired.text)
}

#[test]
fn each_case_has_its_queries_findings_and_repairs() {
    let mut wrong = String::new();
    for (mut case, line_end) in ["\n", "\r\n"].into_iter().flat_map(|end| cases().into_iter().map(move |it| (it, end)))
    {
        case.marked = case.marked.replace('\n', line_end);
        let check = |text: &str| case.host.check(text, &Options::default(), check_query);
        let (text, mut marked) = (case.text(), case.text());
        let report = check(&text);
        for bytes in report.findings.iter().rev().map(|finding| &finding.location.bytes) {
            marked.replace_range(bytes.clone(), &format!("«{}»", &text[bytes.clone()]));
        }
        let found = [format!("{} {}", report.queries, report.unchecked.len()), marked, repaired(&text, check)];
        let expected = [case.counts.clone(), case.spelt(|old, _| format!("«{old}»")), case.spelt(|_, new| new.into())];
        if let Some((found, _)) = found.iter().zip(expected).find(|(found, expected)| *found != expected) {
            let messages: Vec<_> = report.findings.iter().map(|finding| &finding.message).collect();
            wrong += &format!("{} {line_end:?}: {found}\n{messages:?}\n{:?}\n\n", case.name, report.unchecked);
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

/// What `--fix` writes if a repair has all that needs care. `None` if it writes nothing.
fn spelling(name: &str, frame: &str) -> Option<String> {
    let braces = if frame.contains("f'") || frame.contains("format") { ["{{", "}}"] } else { ["{", "}"] };
    let query = format!("{PREFIXES} ASK {{ SERVICE <x-sparql-anything:a.json> {{ ?s ?p ?o . ?t fx:anyslot ?u }} }}");
    let text = frame.replace('§', &query.replace('{', braces[0]).replace('}', braces[1]));
    let awkward = |query: &str, options: &Options| {
        let mut report = fxsat::check(query, options);
        for edit in report.findings.iter_mut().flat_map(|finding| &mut finding.fix).flat_map(|fix| &mut fix.edits) {
            edit.replacement = "# \"'\\{}%$`\n?q".into();
        }
        report
    };
    let new = repaired(&text, |text| Host::of(Path::new(name)).unwrap().check(text, &Options::default(), awkward));
    (new != text).then(|| new[new.find("?t ").unwrap() + 3..new.find("?q").unwrap()].into())
}

#[test]
fn a_repair_is_spelt_as_its_host_needs_or_not_made() {
    let cases = [
        ("a.py", "q = \"§\"", Some(r##"# \"'\\{}%$`\n"##)),
        ("a.py", "q = f'§'", Some(r##"# "\'\\{{}}%$`\n"##)),
        ("a.py", "q = '''§'''.format()", Some("# \"'\\\\{{}}%$`\n")),
        ("a.py", "q = r'''§''' % ()\r\n", Some("# \"'\\{}%%$`\r\n")),
        ("a.py", "q = Template(r'''§''').substitute()", Some("# \"'\\{}%$$`\n")),
        ("a.py", "q = r'§'", None),
        ("a.js", "q = `§`", Some("# \"'\\\\{}%$\\`\n")),
        ("a.js", "q = String.raw`§`", None),
        ("A.java", "q = \"\"\"\n  §\"\"\";", Some("# \"'\\\\{}%$`\n  ")),
        ("a.sh", "fx -q \"§\"", Some("# \\\"'\\\\{}%\\$\\`\n")),
        ("a.sh", "fx -q '§'", Some("# \"'\\''\\{}%$`\n")),
        ("a.sh", "cat <<END\n§\nEND", Some("# \"'\\\\{}%\\$\\`\n")),
        ("a.yml", "a:\n  q: |\n    §\n", Some("# \"'\\{}%$`\n    ")),
        ("a.yml", "q: >\n  §\n", None),
        ("a.yml", "q: §\n", None),
        ("a.md", "> ```\n> §\n> ```", Some("# \"'\\{}%$`\n> ")),
        ("a.ipynb", r#"{"cells": [{"cell_type": "code", "source": "q = '§'"}]}"#, Some(r##"# \"\\'\\\\{}%$`\\n"##)),
    ];
    for (name, frame, expected) in cases {
        assert_eq!(spelling(name, frame).as_deref(), expected, "{frame}");
    }
}

#[test]
fn patterns_cores_and_sources_have_the_lines_of_the_host() {
    let text = "q = ('ASK { '\n 'SERVICE <x-sparql-anything:a.json> { '\n '?s ?p ?s } }')";
    let report = Host::Python.check(text, &Options::default(), check_query);
    let pattern = report.patterns.last().unwrap();
    assert_eq!([report.sources[0].line, pattern.line, pattern.core[0].location.line], [2, 3, 3]);
    assert_eq!(report.verdict, fxsat::Verdict::Unsatisfiable);
}

#[test]
fn a_finding_on_a_backslash_tells_what_the_query_has() {
    let text = r#"q = 'ASK { SERVICE <x-sparql-anything:a.json> { ?s ?p "\\d" } }'"#;
    let report = Host::Python.check(text, &Options::default(), check_query);
    assert_eq!(report.findings[0].notes, ["once this file's own escapes are read, the query has `\\d`"]);
}

#[test]
fn a_value_fills_the_interpolation_of_its_name() {
    let text = format!(
        "q = f'{PREFIXES} ASK {{{{ SERVICE <x-sparql-anything:{{path}},csv.headers=true> {{{{ ?s xyz:nmae ?o }}}} }}}}'"
    );
    let mut options = Options::default();
    assert_eq!(Host::Python.check(&text, &options, check_query).findings, []);
    options.values.push(("path".into(), "a.csv".into()));
    assert_eq!(Host::Python.check(&text, &options, check_query).findings[0].rule.name, "unknown-key");
}

#[test]
fn what_is_past_a_limit_is_said() {
    let block = "SERVICE <x-sparql-anything:a.json> { ?s ?p ?o }";
    let doubled = format!("A = '{block}'\n{}", "A = A + A\n".repeat(60));
    let fence = |inner: String, length| format!("{0}md\n{inner}\n{0}", "`".repeat(length));
    let nested = (3..20).fold(format!("ASK {{ {block} }}"), fence);
    for (host, text) in [(Host::Python, doubled), (Host::Markdown, nested), (Host::Turtle, " ".repeat(9 << 20))] {
        let report = host.check(&text, &Options::default(), check_query);
        assert!(report.findings.is_empty() && !report.unchecked.is_empty(), "{host:?}");
    }
}

#[test]
fn deep_nesting_does_no_harm() {
    let query = "'ASK { SERVICE <x-sparql-anything:a.json> { ?s ?p ?o } }'";
    for (host, opening) in [(Host::Python, "f(["), (Host::JavaScript, "{"), (Host::Shell, "$( ")] {
        assert_eq!(host.queries(&(opening.repeat(20_000) + query)).len(), 1, "{opening}");
    }
    assert_eq!(Host::JavaScript.queries(&format!("f({query});{}", "`${".repeat(20_000))).len(), 1);
}
