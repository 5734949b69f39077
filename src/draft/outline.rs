//! Makes the tree from a source's summary.

use super::tree::{Edge, Name, Node, Values};
use crate::base::limits::draft::DEPTH;
use crate::base::vocabulary::DOM;
use crate::source::Survey;
use crate::source::summary::{self, Path, Slot, Traits};

pub fn tree(survey: &Survey) -> Node {
    container(survey, survey.summary.path(0), Edge::Top, 1, 0)
}

pub fn name(survey: &Survey, name: &summary::Name, holds_container: bool) -> Name {
    Name { text: name.text.to_string(), iri: survey.spelling.iri(name, holds_container) }
}

fn container(survey: &Survey, path: &Path, step: Edge, holders: u64, depth: usize) -> Node {
    let mut node = Node::new(step, path.count, holders);
    if depth == DEPTH.most {
        node.left_out = path.slots.len();
        return node;
    }
    let is_in_dom = |slot: &Slot, text: &str| matches!(&slot.step, summary::PathStep::Key(key) if &*key.text == text && key.namespace.as_deref() == Some(DOM));
    // HTML says its text three times. `innerText` is the one that is unescaped, but it takes in that of the children,
    // and a script has none.
    let is_code = ["script", "style", "iframe", "noembed", "noframes", "xmp"].contains(&&*path.label);
    let has_inner_text = !is_code && path.slots.iter().any(|slot| is_in_dom(slot, "innerText"));
    let has_own_text = path.slots.iter().any(|slot| slot.step == summary::PathStep::Items && slot.values.count() > 0);
    for slot in &path.slots {
        let step = |holds_container| match &slot.step {
            summary::PathStep::Key(key) => Edge::Key(name(survey, key, holds_container)),
            summary::PathStep::AnyKey => Edge::AnyKey,
            summary::PathStep::Column(number) => Edge::Column(*number),
            summary::PathStep::Items if path.element.is_some() && !holds_container => Edge::Text,
            summary::PathStep::Items => Edge::Item,
        };
        let is_said_elsewhere = is_in_dom(slot, "innerHTML")
            || (is_in_dom(slot, "innerText") && !(has_own_text && has_inner_text))
            || (slot.step == summary::PathStep::Items && has_inner_text);
        // Merged paths may count one container twice.
        let at_most = |holders: u64| holders.min(if slot.step == summary::PathStep::AnyKey { 1 } else { path.count });
        let count = slot.values.count();
        if (count > 0 || slot.children.is_empty()) && !is_said_elsewhere {
            let last_slot = if slot.children.is_empty() { slot.numbers.most } else { slot.value_numbers.most };
            let (has_null, census) = (slot.null_line.is_some(), slot.census.clone());
            let values = Some(Values { last_slot, has_null, census, ..values(&slot.values) });
            node.children.push(Node { values, ..Node::new(step(false), count, at_most(slot.value_holders)) });
        }
        for child in slot.children.iter().map(|&child| survey.summary.path(child)) {
            let step = child.element.as_ref().map_or_else(|| step(true), |it| Edge::Element(name(survey, it, false)));
            node.children.push(container(survey, child, step, at_most(child.holders), depth + 1));
        }
        node.left_out += usize::from(slot.is_open);
    }
    node
}

pub fn values(values: &summary::Values) -> Values {
    let (all, any) = (values.traits().fold(Traits::all(), |all, it| all & it), values.traits().collect::<Traits>());
    let cast = match () {
        () if values.count() == 0
            || any.intersects(Traits::PADDED | Traits::CODE | Traits::BOOLEAN | Traits::OPAQUE) =>
        {
            None
        }
        () if all.contains(Traits::WHOLE) || (all.contains(Traits::INTEGER) && any.contains(Traits::WIDE)) => {
            Some("integer")
        }
        () if any.contains(Traits::NUMBER) => None,
        () if all.contains(Traits::INTEGER) => Some("integer"),
        () if all.contains(Traits::DECIMAL) => Some("decimal"),
        () if all.contains(Traits::DATE) => Some("date"),
        () if all.contains(Traits::DATE_TIME) => Some("dateTime"),
        () if all.contains(Traits::TRUTH) && !any.contains(Traits::INTEGER) => Some("boolean"),
        () => None,
    };
    Values {
        classes: values.classes(),
        cast,
        empty: values.those(|traits| traits.contains(Traits::EMPTY)).map_or(0, |(count, _)| count),
        has_fractions: all.intersects(Traits::NUMBER | Traits::DECIMAL)
            && values.traits().any(|traits| !traits.intersects(Traits::WHOLE | Traits::INTEGER)),
        is_doubtful: any.contains(Traits::OPAQUE),
        examples: values.examples.iter().map(|example| example.text.to_string()).collect(),
        ..Values::default()
    }
}
