//! `dropped-value`

use crate::engine::dropped;
use crate::rules::conflict::Member;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static DROPPED_VALUE: Rule = Rule {
    name: "dropped-value",
    topic: topic::ROWS,
    severity: Severity::Warning,
    summary: "The query asks for a value that one of its options drops.",
    reason: "No triple is made for the text of `null-string`, and `trim-strings` leaves no space around a value.",
    wrong: r#"SERVICE <x-sparql-anything:a.csv,null-string=NA> { ?row rdf:_1 ?name ; rdf:_2 "NA" }"#,
    right: "SERVICE <x-sparql-anything:a.csv,null-string=NA> { ?row rdf:_1 ?name OPTIONAL { ?row rdf:_2 ?age } }",
    files: &[],
};

pub fn explain(context: &Context, members: &[Member]) -> Option<Diagnostic> {
    members.iter().flat_map(|member| context.terms_in(member.span)).find_map(|term| {
        members.iter().find_map(|member| {
            let graph = &context.algebra.graphs[member.graph()?];
            let settings = &context.algebra.blocks[graph.block].settings;
            let option = dropped::option_against(term.literal()?.value(), settings, graph.theories.format?)?;
            let (what, help) = match option {
                "trim-strings" => ("removes the space around each value", "write it without that space"),
                _ => (
                    "drops each such value",
                    "to find the rows that had it, use FILTER NOT EXISTS, or remove the option",
                ),
            };
            let message = format!("{} is never there, since `{option}` {what}", context.quote(term.span));
            Some(Diagnostic::new(&DROPPED_VALUE, term.span, message).help(help).set_by(settings.written(option)))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::DROPPED_VALUE as RULE;

    #[test]
    fn a_filter_cannot_find_it_either() {
        let query =
            |test| format!("SERVICE <x-sparql-anything:a.csv,null-string=NA> {{ ?row rdf:_1 ?x FILTER({test}) }}");
        let expected = "warning at «'NA'»: `'NA'` is never there, since `null-string` drops each such value";
        RULE.assert_finds(&query("?x = 'NA'"), expected);
        RULE.assert_passes(&query("?x != 'NA'"));
    }
}
