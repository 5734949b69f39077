//! A breach in the user's words: what goes wrong, where, and what to do.

use super::answer::{Answer, Harm, Sliceable};
use super::breach::{Breach, Cause, Operator};
use crate::engine::formats::{CSV, Format, XML};
use crate::model::bgp::Store;

/// What the engine cuts a source of this format into.
pub fn noun(format: &Format) -> &'static str {
    [(&CSV, "row"), (&XML, "element")].into_iter().find(|(known, _)| format.is(known)).map_or("item", |(_, noun)| noun)
}

pub fn explain(breach: &Breach, store: &Store, format: &Format, size: u64) -> Answer {
    let noun = noun(format);
    let operator =
        if matches!(breach.cause, Cause::TwoItems | Cause::NoItem | Cause::Outside) { breach.operator } else { None };
    let (reason, help) = match operator {
        Some((operator, _)) if breach.cause != Cause::NoItem || operator == Operator::Aggregate => {
            of_operator(operator, noun, size)
        }
        _ => of_triples(breach.cause, noun, size),
    };
    let harm = if breach.cause == Cause::Relabelled { Harm::Relabels } else { Harm::OtherRows };
    let mut answer = Answer::new(Sliceable::No, harm, reason);
    answer.help = help.map(|help| help.replace("{item}", noun));
    answer.labels.extend(operator.map(|(_, span)| (span, "this sees one slice at a time".into())));
    let spans = breach.blamed.iter().map(|&id| store.statement(id)).filter(|said| said.terms.is_some());
    let mut spans: Vec<_> = spans.map(|said| said.span).collect();
    spans.dedup();
    let texts = match (breach.cause, &spans[..]) {
        (Cause::TwoItems | Cause::AlsoRoot, [_]) => vec![format!("this can match in several {noun}s")],
        (Cause::TwoItems | Cause::AlsoRoot, _) => {
            vec![format!("this can match in one {noun}"), "and this in another".into()]
        }
        (Cause::NoItem, _) => vec!["this can match `a fx:root`, which every slice has".into(); spans.len().min(3)],
        (Cause::DetachedRoot, _) => vec!["this is the root".into(), "and this holds the row".into()],
        (Cause::Outside, _) => vec![format!("this can match outside the {noun}")],
        _ => vec![String::new(); spans.len().min(3)],
    };
    answer.labels.extend(spans.into_iter().zip(texts));
    answer
}

fn slice(noun: &str, size: u64) -> String {
    if size == 1 { format!("a slice has only one {noun}") } else { format!("a slice has only {size} {noun}s") }
}

fn of_operator(operator: Operator, noun: &str, size: u64) -> (String, Option<&'static str>) {
    let looks = |keyword| format!("{keyword} can look at other {noun}s, but {}", slice(noun, size));
    let (reason, help) = match operator {
        Operator::Optional => (looks("OPTIONAL"), TIE),
        Operator::Minus => (looks("MINUS"), TIE),
        Operator::Exists => (looks("EXISTS"), TIE),
        Operator::NotExists => (looks("NOT EXISTS"), TIE),
        Operator::Aggregate => {
            ("the aggregate would give a result for each slice".into(), "move the aggregate out of the block")
        }
        Operator::GroupBy => (
            format!("a group can span several {noun}s, and would come once for each slice"),
            "move GROUP BY and its aggregates out of the block, or group by the {item} too",
        ),
        Operator::Distinct => {
            ("duplicates would be removed within each slice only".into(), "move DISTINCT out of the block")
        }
        Operator::Limit => {
            ("LIMIT and OFFSET would apply to each slice".into(), "move them out of the block, with their ORDER BY")
        }
        Operator::Repeat => (
            format!("the path gives a value once, however many {noun}s have it, but would give it for each slice"),
            "start the path at the {item}, and put DISTINCT outside the block",
        ),
    };
    (reason, Some(help))
}

const TIE: &str = "if the same {item} is meant, use a container that is always bound; else give that part a block of \
                   its own, unsliced";

fn of_triples(cause: Cause, noun: &str, size: u64) -> (String, Option<&'static str>) {
    let (reason, help) = match cause {
        Cause::TwoItems | Cause::Outside => (
            &*format!("one solution can use two {noun}s, but {}", slice(noun, size)),
            Some("read each {item} in a block of its own, and join the blocks"),
        ),
        Cause::AlsoRoot => (
            &*format!("the subject can also be the root, whose slots hold several {noun}s, but {}", slice(noun, size)),
            Some(
                "if the root is not meant, keep it out, as with `FILTER isLiteral(…)` on a cell or a triple with a key",
            ),
        ),
        Cause::NoItem => (
            &*format!("a solution can use no {noun} at all, and would come once for each slice"),
            Some("require a triple of the {item}, or keep the root's type out with `FILTER (?o != fx:root)`"),
        ),
        Cause::EveryNode => (
            "a path of no steps matches every node, and would do so in each slice",
            Some("bind one end of the path with a triple"),
        ),
        Cause::EqualMembers => (
            "under `use-rdfs-member`, equal values at the top are one triple, but would be one in each slice",
            Some("use `fx:anySlot` without that option"),
        ),
        Cause::DetachedRoot => (
            "a sliced CSV row does not hang from the root",
            Some("drop the triple with `fx:root`; a row is found by its cells"),
        ),
        Cause::Renumbered => (
            &*format!("slicing changes the numbers of the {noun}s, which the query uses"),
            Some("use `fx:anySlot` where the number does not matter"),
        ),
        Cause::Renamed => (
            "slicing changes the IRIs of the containers, which the query uses",
            Some("build the IRI from a value, as with `fx:entity`"),
        ),
        Cause::Relabelled => (
            "slicing relabels the blank nodes, and the query computes with one or joins another block on it",
            Some("use a value of the {item} in its place"),
        ),
        Cause::MergedRows => (
            "sliced, the rows above and below the header are one node, which the query uses",
            Some("use a value of the row in its place"),
        ),
        Cause::TopObject => {
            ("the pattern reads an object at the top of the file, and the engine slices only an array", None)
        }
        Cause::NestedAttribute => {
            ("slicing needs `xml.path`, under which the attributes of a nested element can land elsewhere", None)
        }
    };
    (reason.into(), help)
}
