//! A mistake past a limit is found, or its part is listed as unchecked.

use fxsat::{Options, Report};

use crate::support::{check, codes, select, service};

fn in_json(pattern: &str) -> Report {
    check(&select(&service("a.json", pattern)))
}

fn reasons(report: &Report) -> Vec<&str> {
    report.unchecked.iter().map(|part| part.reason.as_str()).collect()
}

fn listed(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn up_to_a_limit_the_mistake_is_found_and_past_it_the_limit_is_named() {
    let numbers = |count| listed(count, ", ", |i| i.to_string());
    let branches = |count| listed(count, " UNION ", |i| format!("{{ ?s xyz:k{i} ?v{i} }}"));
    type Family<'a> = &'a dyn Fn(usize) -> String;
    let families: [(usize, &str, Family); 4] = [
        (64, "64 branches of one UNION", &|n| format!("{} FILTER(BOUND(?v0) && BOUND(?v1))", branches(n))),
        (1000, "1,000 options of an IN", &|n| format!("?s xyz:a ?v FILTER(?v IN ({}) && ?v = 'a')", numbers(n))),
        (1000, "1,000 rows of a VALUES", &|n| {
            format!("VALUES ?v {{ {} }} ?s xyz:a ?v FILTER(?v = -1)", numbers(n).replace(',', ""))
        }),
        (64, "64 ways through a path", &|n| {
            format!("?s {} 'x' . ?r a fx:root . ?r ^fx:anySlot|^xyz:a ?x", listed(n, "|", |i| format!("xyz:k{i}")))
        }),
    ];
    for (most, limit, pattern) in families {
        let (within, past) = (in_json(&pattern(most)), in_json(&pattern(most + 1)));
        assert!(!within.findings.is_empty() && within.unchecked.is_empty(), "{limit}: {:?}", reasons(&within));
        assert!(matches!(reasons(&past)[..], [only] if only.contains(limit)), "{limit}: {:?}", reasons(&past));
    }
}

#[test]
fn a_dead_branch_is_found_among_hundreds() {
    let live = listed(500, " UNION ", |i| format!("{{ ?t xyz:size ?n FILTER(?n > {i}) }}"));
    assert_eq!(
        codes(&in_json(&format!("{live} UNION {{ ?t xyz:size ?n FILTER(?n > 5 && ?n < 2) }}"))),
        "warning dead-branch"
    );
}

#[test]
fn dead_parts_that_are_not_explained_are_listed() {
    let report = in_json(&listed(103, " ", |i| {
        format!("?s xyz:a ?v OPTIONAL {{ ?s xyz:b ?w{i} FILTER(?w{i} < 1 && ?w{i} > 2) }}")
    }));
    assert_eq!(reasons(&report), ["it is past the limit of 100 dead parts that only conditions explain"; 3]);
}

#[test]
fn what_is_not_understood_is_listed() {
    let cases = [
        ("?s xyz:a ?v .\n{{ more }}\n", "what will be put here"),
        ("<< ?s rdf:_1 ?v >> fx:slot-key ?n", "a quoted triple"),
        ("?s xyz:a ?v . ?part <http://example.org/split> (?v ',')", "a property function"),
    ];
    for (pattern, what) in cases {
        assert!(matches!(reasons(&in_json(pattern))[..], [only] if only.contains(what)), "{pattern}");
    }
    assert_eq!(reasons(&in_json("?s xyz:a ?v")), [""; 0]);
}

#[test]
fn hidden_hints_are_counted() {
    let query = fxsat::Rule::named("unused-bind").unwrap().wrong;
    let mut options = Options::default();
    let hidden = fxsat::check(query, &options);
    options.hints = true;
    let shown = fxsat::check(query, &options);
    assert_eq!((hidden.findings.len(), hidden.hidden_hints, shown.findings.len(), shown.hidden_hints), (0, 1, 1, 0));
}
