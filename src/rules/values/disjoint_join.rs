//! `disjoint-join`

use super::flow::{Flow, Flows};
use super::origins::Part;
use crate::base::gap::Gap;
use crate::base::text::{Span, quote};
use crate::model::bgp::Classes;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::summary::Traits;
use crate::syntax::ast::{ExpressionKind, Operator};

pub static DISJOINT_JOIN: Rule = Rule {
    name: "disjoint-join",
    topic: topic::VALUES,
    severity: Severity::Warning,
    summary: "The two sides of a join have no value in common.",
    reason: "A cell of CSV is text, a number of JSON is an `xsd:int`, and one of a sheet is a double, so `7` in \
             one never meets `7` in another.",
    wrong: "SERVICE <x-sparql-anything:bins.csv,csv.headers=true> { ?row xyz:bin ?bin }\n\
            SERVICE <x-sparql-anything:picks.json> { ?pick xyz:bin ?bin }",
    right: "SERVICE <x-sparql-anything:bins.csv,csv.headers=true> { ?row xyz:bin ?bin }\n\
            SERVICE <x-sparql-anything:picks.json> { ?pick xyz:bin ?number BIND(STR(?number) AS ?bin) }",
    files: &[("bins.csv", "bin\n7\n8\n"), ("picks.json", r#"[{"bin": 7}]"#)],
};

pub fn check(flows: &Flows, diagnostics: &mut Vec<Diagnostic>) {
    for sites in flows.sites.by_variable.values() {
        let pairs =
            sites.iter().enumerate().flat_map(|(at, later)| sites[..at].iter().map(move |earlier| (earlier, later)));
        let mut joins = pairs.filter(|(earlier, later)| flows.sites.meet(earlier.span, later.span));
        diagnostics.extend(joins.find_map(|(earlier, later)| {
            finding(flows, [&flows.of_site(earlier), &flows.of_site(later)], [earlier.span, later.span], false)
        }));
    }
    for &expression in &flows.context.expressions {
        if let ExpressionKind::Apply(operator @ (Operator::Equal | Operator::BuiltIn("SAMETERM")), sides) =
            &expression.kind
            && let [left, right] = &sides[..]
        {
            let is_by_value = matches!(operator, Operator::Equal);
            diagnostics.extend(finding(
                flows,
                [&flows.of(left), &flows.of(right)],
                [left.span, right.span],
                is_by_value,
            ));
        }
    }
}

fn finding(flows: &Flows, sides: [&[Flow]; 2], [first, second]: [Span; 2], is_by_value: bool) -> Option<Diagnostic> {
    let [&[left], &[right]] = sides else { return None };
    let ([one, other], both) = ([left, right].map(|flow| flows.origin(flow)), [left, right]);
    let is_known = |flow: &Flow| {
        let origin = flows.origin(*flow);
        let is_opaque = origin.values.traits().any(|traits| traits.intersects(Traits::OPAQUE | Traits::FORMULA));
        flow.is_whole() && origin.values.count() > 0 && !is_opaque && origin.containers().next().is_none()
    };
    // Two OPTIONALs that bind one variable mean the first that is there.
    if !both.iter().all(is_known) || (one.is_optional() && other.is_optional() && !is_by_value) {
        return None;
    }
    let filled = |flow: Flow| flows.origin(flow).values.traits().filter(|traits| !traits.contains(Traits::EMPTY));
    let classes = both.map(|flow| {
        filled(flow).map(|traits| if flow.is_text { Classes::STRING } else { traits.classes() }).collect::<Classes>()
    });
    let example = |flow: Flow| flows.origin(flow).values.examples.first().map(|example| quote(&example.text));
    let (titles, examples) = ([one.title(), other.title()], [example(left)?, example(right)?]);
    let is_same_block = std::ptr::eq(one.block, other.block);
    let (message, help, severity) = if !classes[0].intersects(classes[1]) {
        let [left, right] =
            [0, 1].map(|side| format!("{} is {}, such as {}", titles[side], classes[side].describe(), examples[side]));
        let help = match both.iter().any(|&flow| filled(flow).any(|traits| traits.contains(Traits::WHOLE))) {
            true => "convert the number with `STR(xsd:integer(…))`, since STR alone ends it in `.0`",
            false => "convert the side that is no string, with STR",
        };
        (format!("{left}, but {right}, so they never meet"), help, Severity::Warning)
    } else {
        let are_texts = [one, other]
            .iter()
            .all(|origin| origin.values.traits().all(|traits| traits.is_text() || traits.contains(Traits::INTEGER)));
        let has_none_alike = !filled(left).any(|traits| filled(right).any(|other| other.of_text() == traits.of_text()));
        let has_none_equal = (one.values.distinct().zip(other.values.distinct()))
            .is_some_and(|(one, other)| are_texts && one.intersection(other).all(|common| common.is_empty()));
        let compares_numbers = is_by_value && classes.iter().all(|side| side.contains(Classes::NUMBER));
        if let Some(limit) = one.values.limit.or(other.values.limit)
            && !has_none_alike
        {
            flows.context.leave_out(Gap::limit(second, limit));
        }
        if compares_numbers || !(has_none_alike || has_none_equal) {
            return None;
        }
        let [left, right] = [0, 1].map(|side| format!("{}, such as {}", titles[side], examples[side]));
        // A sample, or two columns of one file, may have nothing in common just this time.
        let may_be_chance = is_same_block
            || one.source.is_sample
            || other.source.is_sample
            || one.part != Part::Required
            || other.part != Part::Required;
        let severity =
            if may_be_chance && (!has_none_alike || is_same_block) { Severity::Hint } else { Severity::Warning };
        (
            format!("no value of {left}, is among those of {right}"),
            "spell both sides alike, or join on other keys",
            severity,
        )
    };
    let diagnostic = Diagnostic::new(&DISJOINT_JOIN, second, message).severity(severity);
    Some(diagnostic.label(first, "joined with this").help(help))
}

#[test]
fn values_have_to_be_equal_to_meet() {
    let files = [("a.csv", "k\nA1\n7\n"), ("b.json", r#"[{"n": 7, "s": "a1", "t": "A1"}]"#)];
    let found = |body: &str| {
        let text = format!(
            "SERVICE <x-sparql-anything:a.csv,csv.headers=true> {{ ?r xyz:k ?k }} SERVICE <x-sparql-anything:b.json> {body}"
        );
        DISJOINT_JOIN.findings(&text, &files).concat()
    };
    let never =
        "`k` in a.csv is a string, such as `A1`, but `n` in b.json is a number, such as `7`, so they never meet";
    assert_eq!(found("{ ?o xyz:n ?k }"), format!("warning at «?k»: {never}"));
    assert_eq!(found("{ ?o xyz:n ?n } FILTER(?k = ?n)"), format!("warning at «?n»: {never}"));
    assert!(found("{ ?o xyz:s ?k }").contains("such as `A1`, is among those of `s` in b.json"));
    assert_eq!(found("{ { SELECT ?o { ?o xyz:n ?k } } }"), "");
    assert_eq!(found("{ ?o xyz:t ?k }") + &found("{ ?o xyz:n ?n } FILTER(?k = STR(?n))"), "");
}
