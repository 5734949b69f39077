//! `large-source`

use super::advice;
use crate::algebra::Block;
use crate::base::text::quote;
use crate::rules::context::Context;
use crate::rules::diagnostic::{Diagnostic, Repair};
use crate::rules::rule::{Rule, Severity, topic};
use crate::source::Loaded;
use crate::stream::{Harm, Sliceable};

pub static LARGE_SOURCE: Rule = Rule {
    name: "large-source",
    topic: topic::SLICING,
    severity: Severity::Hint,
    summary: "A source of 100,000 triples or more is loaded whole, though slicing would keep the block's rows.",
    reason: "The engine keeps the graph in memory, where a CSV of 4 MB can exhaust a heap of 256 MB. Sliced, it holds \
             one row or item at a time, and takes longer.",
    wrong: "SERVICE <x-sparql-anything:big.csv,csv.headers=true> { ?row xyz:name ?name }",
    right: "SERVICE <x-sparql-anything:big.csv,csv.headers=true,slice=true> { ?row xyz:name ?name }",
    files: &[("big.csv", "name,age\nAda,36\n…\n")],
};

const LARGE: u64 = 100_000;

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let is_large = |block: &Block, source: &Loaded| block.settings.get("slice").is_none() && triples(source) >= LARGE;
    for (block, source, answer) in advice::answers(context, is_large) {
        if (answer.sliceable, answer.harm) != (Sliceable::Yes, Harm::None) {
            continue;
        }
        let options: Vec<_> = answer.options.iter().map(|(key, value)| quote(&format!("{key}={value}"))).collect();
        let change = if answer.edits.is_empty() { "" } else { ", and hang the item from the root" };
        let message = format!(
            "the engine loads all of {}, about {} triples, though it could slice it",
            source.title,
            triples(source)
        );
        let edits = [advice::option_edits(&answer, block, context.repairs), answer.edits].concat();
        diagnostics.push(Diagnostic {
            notes: advice::provisos(&answer.conditions),
            fix: (!edits.is_empty()).then_some(Repair { edits, is_certain: false }),
            ..Diagnostic::new(&LARGE_SOURCE, block.source_span(), message)
                .help(format!("to trade time for memory, set {}{change}", options.join(" and ")))
        });
    }
}

/// One for each container, and one for each value.
fn triples(source: &Loaded) -> u64 {
    let paths = source.survey.iter().flat_map(|survey| &survey.summary.paths);
    paths.map(|path| path.count + path.slots.iter().map(|slot| slot.values.count()).sum::<u64>()).sum()
}

#[cfg(test)]
mod tests {
    use super::LARGE_SOURCE;

    #[test]
    fn only_a_large_source_under_a_block_that_can_be_sliced_is_a_hint() {
        let findings = |rows, body| {
            let text = format!("SERVICE <x-sparql-anything:a.csv,csv.headers=true> {{ {body} }}");
            LARGE_SOURCE.findings(&text, &[("a.csv", &format!("id\n{}", "1\n".repeat(rows)))]).concat()
        };
        assert_eq!(
            findings(50_000, "?row xyz:id ?id"),
            "hint at «a.csv»: the engine loads all of a.csv, about 100001 triples, though it could slice it"
        );
        assert_eq!(findings(40_000, "?row xyz:id ?id"), "");
        assert_eq!(findings(50_000, "?row xyz:id ?id . ?other xyz:id ?id"), "");
    }
}
