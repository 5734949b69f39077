//! Where a block's option triples stand, which decides whether the engine reads them (`last-options`).

use crate::syntax::ast::{Element, Group, Triple};
use crate::syntax::visit::Item;

/// The option triples of a block, each with the number of its basic graph pattern in ARQ's algebra.
#[derive(Default)]
pub struct Runs<'a> {
    /// One inside EXISTS has no number, as the engine never looks there.
    pub options: Vec<(Option<usize>, &'a Triple)>,
    run: usize,
    pub has_hole: bool,
}

impl<'a> Runs<'a> {
    pub fn gather(&mut self, group: &'a Group) {
        self.run += 1;
        for element in &group.elements {
            match element {
                Element::Triples(triples) => triples.iter().for_each(|triple| self.add(triple, true)),
                Element::Hole(_) => self.has_hole = true,
                Element::Filter(expression) => {
                    // A filter does not end the run around it.
                    let run = self.run;
                    expression.walk(&mut |item| {
                        if let Item::Element(Element::Triples(triples)) = item {
                            triples.iter().for_each(|triple| self.add(triple, false));
                        }
                        !matches!(item, Item::Element(Element::Service(_)))
                    });
                    self.run = run;
                }
                Element::Service(_) | Element::Exists(_) => self.run += 1,
                Element::Select(select) => self.gather(&select.body),
                _ => {
                    element.groups().iter().for_each(|group| self.gather(group));
                    self.run += 1;
                }
            }
        }
    }

    fn add(&mut self, triple: &'a Triple, is_seen: bool) {
        if triple.is_option() {
            self.options.push((is_seen.then_some(self.run), triple));
        } else if triple.predicate().is_none() {
            self.run += 1;
        }
    }
}
