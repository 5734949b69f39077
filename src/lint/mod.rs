//! Mistakes that need no solver: in options, names, variables and expressions.

mod argument_type;
mod disjoint_minus;
mod early_bind;
mod engine_names;
mod key_escaping;
mod namespace_typo;
mod number_literal;
mod option_names;
mod option_placement;
mod option_values;
mod service_iri;
mod slot_number;
mod source_choice;
mod stray_triples;
mod term_classes;
mod unbound_variable;

use crate::analysis::Yields;
use crate::engine::Setting;
use crate::finding::Draft;
use crate::query::{Block, Outline};
use crate::repair::Repairs;
use crate::sources::Surveys;
use crate::syntax::ast::{Bind, Element, Expression, Query, Triple};
use crate::syntax::scope::Names;
use crate::syntax::visit::Item;

pub struct Context<'a> {
    text: &'a str,
    query: &'a Query,
    outline: &'a Outline<'a>,
    yields: &'a Yields,
    surveys: &'a Surveys,
    repairs: Repairs<'a>,
    /// All of the query's, at any depth and in the order of the text.
    elements: Vec<&'a Element>,
    expressions: Vec<&'a Expression>,
}

type Lint = fn(&Context, &mut Vec<Draft>);

/// These find the queries that were meant for the engine but do not reach it.
const FOR_ANY_QUERY: [Lint; 2] = [service_iri::check_scheme, namespace_typo::check];

const FOR_ENGINE_QUERIES: [Lint; 14] = [
    source_choice::check,
    service_iri::check_items,
    option_names::check,
    option_values::check,
    option_placement::check,
    engine_names::check,
    slot_number::check,
    key_escaping::check,
    number_literal::check,
    unbound_variable::check,
    early_bind::check,
    stray_triples::check,
    argument_type::check,
    disjoint_minus::check,
];

pub fn run(context: &Context) -> Vec<Draft> {
    let mut drafts = Vec::new();
    let reaches_engine = context.outline.engine_blocks().next().is_some();
    for lint in FOR_ANY_QUERY.iter().chain(FOR_ENGINE_QUERIES.iter().filter(|_| reaches_engine)) {
        lint(context, &mut drafts);
    }
    drafts
}

impl<'a> Context<'a> {
    pub fn new(outline: &'a Outline<'a>, yields: &'a Yields, surveys: &'a Surveys, repairs: Repairs<'a>) -> Self {
        let Repairs { text, query } = repairs;
        let (mut elements, mut expressions) = (Vec::new(), Vec::new());
        query.select.walk(&mut |item| {
            match item {
                Item::Element(element) => elements.push(element),
                Item::Expression(expression) => expressions.push(expression),
            }
            true
        });
        Self { text, query, outline, yields, surveys, repairs, elements, expressions }
    }

    /// Whether a placeholder stands for a piece of the query, which could bind anything.
    fn has_hole(&self) -> bool {
        self.elements.iter().any(|element| matches!(element, Element::Hole))
    }

    /// The options that are written in the query, each with its block.
    fn settings(&self) -> impl Iterator<Item = (&'a Block<'a>, &'a Setting)> {
        let blocks = self.outline.engine_blocks();
        blocks.flat_map(|block| {
            block.settings.all.iter().filter(|setting| setting.is_in_text()).map(move |setting| (block, setting))
        })
    }

    /// The triples that are matched against what the engine makes of a file, each with its block's index.
    fn data_triples(&self) -> impl Iterator<Item = (usize, &'a Block<'a>, &'a Triple)> {
        let blocks = self.outline.blocks.iter().enumerate().filter(|(_, block)| block.knowledge.regular.is_some());
        blocks.flat_map(|(index, block)| {
            block
                .body
                .own_triples()
                .into_iter()
                .filter(|triple| !triple.is_option())
                .map(move |triple| (index, block, triple))
        })
    }

    fn triples(&self) -> impl Iterator<Item = &'a Triple> {
        self.elements
            .iter()
            .copied()
            .flat_map(|element| if let Element::Triples(triples) = element { &triples[..] } else { &[] })
    }

    fn binds(&self) -> impl Iterator<Item = &'a Bind> {
        self.elements
            .iter()
            .copied()
            .filter_map(|element| if let Element::Bind(bind) = element { Some(bind) } else { None })
    }

    /// The variables that VALUES, GRAPH or a SELECT's AS bind, whatever their scope.
    fn bound_otherwise(&self) -> Names<'a> {
        let (mut names, mut selects) = (Names::default(), vec![&self.query.select]);
        for element in &self.elements {
            match element {
                Element::Values(_) => element.add_in_scope(&mut names),
                Element::Graph(name, _) => names.extend(name.variable()),
                Element::Select(select) => selects.push(select),
                _ => {}
            }
        }
        for select in selects {
            let aliases =
                select.projection.iter().flatten().chain(&select.group_by).filter_map(|column| column.alias.as_ref());
            names.extend(
                aliases
                    .chain(select.values.iter().flat_map(|values| &values.variables))
                    .filter_map(|term| term.variable()),
            );
        }
        names
    }
}
