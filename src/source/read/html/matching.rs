//! The elements of a page that a selector selects.

use super::page::{Content, DOCUMENT, NodeId, Page};
use crate::base::budget::Budget;
use crate::base::limits::source::SELECTION_STEPS;
use crate::function::java;
use crate::source::fault::Fault;
use crate::source::select::css::{Relation, Selector};

pub struct Matcher<'a> {
    page: &'a Page<'a>,
    /// For each element, how many of those beside it come before it and after it.
    places: Vec<[u32; 2]>,
    /// The elements in each element.
    children: Vec<Vec<NodeId>>,
    budget: Budget,
    steps: usize,
    /// Whether an answer rested on a test that we do not work out.
    pub is_unsure: bool,
}

impl<'a> Matcher<'a> {
    pub fn new(page: &'a Page, budget: Budget) -> Self {
        let children: Vec<Vec<_>> = (0..page.nodes.len()).map(|node| page.child_elements(node).collect()).collect();
        let mut places = vec![[0; 2]; page.nodes.len()];
        for siblings in &children {
            for (before, &element) in (0..).zip(siblings) {
                places[element] = [before, siblings.len() as u32 - before - 1];
            }
        }
        Self { page, places, children, budget, steps: 0, is_unsure: false }
    }

    /// Among an element and all in it. To jsoup the document is one too.
    pub fn select(&mut self, selector: &Selector, scope: NodeId) -> Result<Vec<NodeId>, Fault> {
        let mut matches = Vec::new();
        for element in self.page.downward(scope) {
            if self.passes(selector, element, scope)? {
                matches.push(element);
            }
        }
        Ok(matches)
    }

    /// That of an element among those beside it, counting from 1.
    pub fn position(&self, element: NodeId) -> u32 {
        self.places[element][0] + 1
    }

    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps += steps;
        if self.steps > SELECTION_STEPS.most {
            return Err(Fault::TooLarge(&SELECTION_STEPS));
        }
        self.budget.check_at(if steps > 256 { 0 } else { self.steps }).map_err(|_| Fault::Timeout)
    }

    fn any(&mut self, selector: &Selector, among: impl Iterator<Item = NodeId>, scope: NodeId) -> Result<bool, Fault> {
        for element in among {
            if self.passes(selector, element, scope)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn passes(&mut self, selector: &Selector, element: NodeId, scope: NodeId) -> Result<bool, Fault> {
        self.spend(1)?;
        let (page, before) = (self.page, self.places[element][0]);
        let (tag, parent) = (page.tag(element), page.nodes[element].parent);
        Ok(match selector {
            Selector::All(tests) | Selector::Any(tests) => {
                let decisive = matches!(selector, Selector::Any(_));
                for test in tests {
                    if self.passes(test, element, scope)? == decisive {
                        return Ok(decisive);
                    }
                }
                !decisive
            }
            Selector::Not(test) => !self.passes(test, element, scope)?,
            Selector::Related(Relation::Descendant, test) => self.any(test, page.downward(element).skip(1), element)?,
            Selector::Related(Relation::Parent, test) => self.any(test, parent.into_iter(), scope)?,
            Selector::Related(Relation::Ancestor, test) => {
                let inside = page.upward(element).take_while(|&above| above != scope);
                self.any(test, inside.filter_map(|above| page.nodes[above].parent), scope)?
            }
            Selector::Related(relation, test) => {
                let count = if *relation == Relation::Previous { 1 } else { usize::MAX };
                for at in (0..before as usize).rev().take(if element == scope { 0 } else { count }) {
                    if self.passes(test, self.children[parent.unwrap_or(DOCUMENT)][at], scope)? {
                        return Ok(true);
                    }
                }
                false
            }
            Selector::Scope => element == scope,
            Selector::Root if scope == DOCUMENT => parent == Some(DOCUMENT) && before == 0,
            Selector::Root => element == scope,
            Selector::Tag(name) => tag.lower == name,
            Selector::TagEnd(end) => tag.lower.ends_with(end),
            Selector::Id(id) => page.attributes(element).iter().any(|it| it.0 == "id" && it.1.as_deref() == Some(id)),
            Selector::Class(name) => {
                let classes = page.attribute(element, "class").unwrap_or_default().to_lowercase();
                classes == *name || classes.split(java::is_white_space).any(|class| class == name)
            }
            Selector::AttributeStart(start) => {
                page.attributes(element).iter().any(|(key, _)| key.to_lowercase().starts_with(start))
            }
            Selector::HasAttribute(key) | Selector::Attribute(key, ..) if key.starts_with("abs:") => self.unsure(),
            Selector::HasAttribute(key) => page.attribute(element, key).is_some(),
            Selector::Attribute(key, mark, wanted) => match (page.attribute(element, key).map(str::to_lowercase), mark)
            {
                (value, '!') => value.unwrap_or_default() != *wanted,
                (Some(value), '^') => value.starts_with(wanted),
                (Some(value), '$') => value.ends_with(wanted),
                (Some(value), '*') => value.contains(wanted),
                (value, _) => value.is_some_and(|value| java::trim(&value) == wanted),
            },
            Selector::Index(order, index) => {
                i64::from(before).cmp(index) == *order && !(order.is_lt() && element == scope)
            }
            Selector::Nth { step, first, from_end, of_type } => {
                let Some(parent) = parent.filter(|&parent| parent != DOCUMENT) else { return Ok(false) };
                let (earlier, later) = self.children[parent].split_at(before as usize);
                let mut passed = self.places[element][usize::from(*from_end)] as usize;
                if *of_type {
                    let others = if *from_end { &later[1..] } else { earlier };
                    let alike = others.iter().filter(|&&other| page.tag(other).lower == tag.lower).count();
                    self.spend(std::mem::replace(&mut passed, alike))?;
                }
                let distance = passed as i64 + 1 - first;
                distance == 0 || (*step != 0 && distance * step > 0 && distance % step == 0)
            }
            Selector::Empty => {
                let mut children = page.nodes[element].children.iter();
                let first = children.find(|&&child| !matches!(page.nodes[child].content, Content::Comment(_)));
                first.is_none_or(|&child| page.is_blank(child))
            }
            Selector::Contains { text, is_own } => {
                let mut content = String::new();
                page.write_text(element, *is_own, &mut content);
                self.spend(content.len())?;
                java::trim(&content).to_lowercase().contains(text)
            }
            Selector::Other => self.unsure(),
        })
    }

    fn unsure(&mut self) -> bool {
        self.is_unsure = true;
        false
    }
}
