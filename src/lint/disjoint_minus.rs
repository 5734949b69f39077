//! A MINUS that shares no variable with what comes before it.

use super::Context;
use crate::finding::{Draft, Severity};
use crate::rules::parts::DEAD_MINUS;
use crate::syntax::ast::{Element, Group};
use crate::syntax::scope::Names;
use crate::syntax::visit::Item;

pub fn check(context: &Context, drafts: &mut Vec<Draft>) {
    for block in context.outline.engine_blocks() {
        group(block.body, drafts);
        block.body.walk(&mut |item| match item {
            // Inside EXISTS the variables of the outer row count too.
            Item::Element(Element::Service(_)) | Item::Expression(_) => false,
            Item::Element(element) => {
                element.groups().iter().for_each(|inner| group(inner, drafts));
                if let Element::Select(select) = element {
                    group(&select.body, drafts);
                }
                true
            }
        });
    }
}

fn group(group: &Group, drafts: &mut Vec<Draft>) {
    let last = group.elements.iter().rposition(|element| matches!(element, Element::Minus(..)));
    let mut before = Names::default();
    for element in
        group.elements[..last.map_or(0, |last| last + 1)].iter().take_while(|element| !matches!(element, Element::Hole))
    {
        if let Element::Minus(keyword, body) = element
            && body.in_scope().is_disjoint(&before)
        {
            let draft = Draft::new(
                &DEAD_MINUS,
                *keyword,
                "this MINUS shares no variable with the triples before it, so it removes nothing",
            );
            drafts.push(
                draft
                    .severity(Severity::Warning)
                    .help("move it after the triples that bind its variables, or use FILTER NOT EXISTS"),
            );
        }
        element.add_in_scope(&mut before);
    }
}
