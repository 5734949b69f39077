//! `# fxsat:` comments. Users keep these in their files, so every form here has to go on working.

use super::assert_findings;
use crate::support::{check, service};

#[test]
fn they_silence_a_rule_for_a_line_or_the_file() {
    let cases = [
        ("?s ?p ?s # fxsat: ignore cycle", ""),
        ("# fxsat: ignore two-roots, cycle -- a test of the engine\r\n# more\r\n?s ?p ?s", ""),
        ("?a ?p ?b . # fxsat: ignore cycle\n?b ?p ?a", ""),
        ("?a ?p ?b . # fxsat: ignore cycle\n?s ?p ?s", "error cycle"),
        ("?s ?p ?s # fxsat: ignore two-roots", "error cycle"),
        ("?s ?p ?s .\n\n#fxsat: ignore-file cycle", ""),
        ("?a ?p ?b OPTIONAL { ?s ?p ?s } # fxsat: ignore cycle", ""),
        ("?s ?p ?s, '# fxsat: ignore cycle'", "error cycle"),
    ];
    assert_findings(cases.map(|(text, findings)| (text.into(), findings)));
}

#[test]
fn they_declare_options_that_are_set_outside() {
    let declared = |options| format!("# fxsat: option location=my file.csv\n{options}{}", service("", "?row xyz:a ?o"));
    assert_findings([(declared(""), "error needs-headers"), (declared("# fxsat: option csv.headers=true\n"), "")]);
}

#[test]
fn a_slip_in_one_is_an_error_that_suggests_the_nearest() {
    for (directive, message) in [
        ("ignore cylce", "there is no rule `cylce`; did you mean `cycle`?"),
        ("ignroe cycle", "did you mean `ignore`?"),
        ("option csv.header=true", "did you mean `csv.headers`?"),
        ("ignore", "`ignore` needs the name of a rule"),
        ("ignore-file timeout", "`timeout` cannot be ignored"),
    ] {
        let finding = check(&format!("?s ?p ?o # fxsat: {directive}")).findings.remove(0);
        assert!(finding.rule.name == "bad-directive" && finding.message.ends_with(message), "{}", finding.message);
    }
}
