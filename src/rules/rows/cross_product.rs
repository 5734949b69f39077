//! `cross-product`

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::base::text::{Span, quote};
use crate::base::vocabulary::{FX_ANY_SLOT, XYZ};
use crate::engine::formats::CSV;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{Element, Expression, ExpressionKind, Group, Operator, Term, TermKind, Triple};
use crate::syntax::visit::Item;

pub static CROSS_PRODUCT: Rule = Rule {
    name: "cross-product",
    topic: topic::ROWS,
    severity: Severity::Hint,
    summary: "Two parts share no variable, so every row of one meets every row of the other.",
    reason: "The engine makes all the pairs. A `FILTER(?a = ?b)` between them drops most again, but only after \
        the time is spent.",
    wrong: "SERVICE <x-sparql-anything:a.csv> { ?a rdf:_1 ?name } SERVICE <x-sparql-anything:a.json> { ?b \
        xyz:name ?other } FILTER(?name = ?other)",
    right: "SERVICE <x-sparql-anything:a.csv> { ?a rdf:_1 ?name } SERVICE <x-sparql-anything:a.json> { ?b \
        xyz:name ?name }",
    files: &[],
};

/// The name of each block's format, by its body.
type Formats = FxHashMap<Span, &'static str>;

/// The steps of a group that are joined, in sets that variables tie together.
#[derive(Default)]
struct Ties<'a> {
    sets: UnionFind<usize>,
    variables: FxHashMap<&'a TermKind, usize>,
    /// Each triple with its set, and whether it matches once for each record.
    triples: Vec<(usize, &'a Triple, bool)>,
    filters: Vec<&'a Expression>,
}

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let formats: Formats = context.algebra.blocks.iter().map(|block| (block.body.span, block.theories.name)).collect();
    for select in context.selects().filter(|_| !context.has_hole()) {
        let mut ties = Ties::default();
        ties.gather(&select.body, None, "", &formats);
        let set_of = |operand: &Expression| Some(ties.sets.find(*ties.variables.get(&operand.term()?.kind)?));
        let matched: FxHashMap<_, _> =
            ties.triples.iter().map(|&(set, triple, _)| (ties.sets.find(set), triple)).collect();
        let joining = ties.filters.iter().flat_map(|filter| filter.conjuncts()).find_map(|condition| {
            let ExpressionKind::Apply(Operator::Equal | Operator::BuiltIn("SAMETERM"), operands) = &condition.kind
            else {
                return None;
            };
            let [a, b] =
                [&operands[0], &operands[1]].map(|operand| set_of(operand).filter(|set| matched.contains_key(set)));
            (a? != b?).then_some((condition, &operands[0], &operands[1]))
        });
        if let Some((condition, a, b)) = joining {
            let [a, b] = [a, b].map(|operand| quote(operand.span.of(context.text)));
            let message =
                format!("only this filter joins {a} and {b}, so the engine first makes every pair of their rows");
            let help = format!("if they are the same term, write {a} in place of {b}, and remove the filter");
            diagnostics.push(Diagnostic::new(&CROSS_PRODUCT, condition.span, message).help(help));
            continue;
        }
        // Any other filter over two parts is a join that no variable could make.
        for filter in std::mem::take(&mut ties.filters) {
            let set = ties.sets.new_set();
            filter.walk(&mut |item| ties.tie_item(item, set));
        }
        let mut many =
            ties.triples.iter().filter(|(.., is_many)| *is_many).map(|&(set, triple, _)| (ties.sets.find(set), triple));
        if let Some((set, first)) = many.next()
            && let Some((_, second)) = many.find(|(other, _)| *other != set)
        {
            let message =
                "this shares no variable with the triples before it, so each of its rows meets each of theirs";
            let diagnostic =
                Diagnostic::new(&CROSS_PRODUCT, second.span, message).label(first.span, "this has many rows too");
            diagnostics.push(diagnostic.help("join them on a variable, or put them in the two branches of a UNION"));
        }
    }
}

impl<'a> Ties<'a> {
    /// `source` is the set of the variables that say what a block reads.
    fn gather(&mut self, group: &'a Group, source: Option<usize>, format: &str, formats: &Formats) {
        let format = formats.get(&group.span).copied().unwrap_or(format);
        for element in &group.elements {
            match element {
                Element::Triples(triples) => {
                    for triple in triples.iter().filter(|triple| !triple.is_option()) {
                        let set = source.unwrap_or_else(|| self.sets.new_set());
                        triple.terms().for_each(|term| self.tie(term, set));
                        let is_list = triple
                            .predicate()
                            .is_some_and(|key| key.variable().is_some() || key.iri() == Some(FX_ANY_SLOT));
                        let is_cell = format == CSV.name
                            && triple.predicate().and_then(Term::iri).is_some_and(|key| key.starts_with(XYZ));
                        // In markup every step is through a numbered slot, even to the only title.
                        let is_markup = ["xml", "html", "unknown"].contains(&format);
                        self.triples.push((set, triple, (is_list && !is_markup) || is_cell));
                    }
                }
                Element::Filter(condition) => self.filters.push(condition),
                Element::Group(inner) | Element::Graph(_, inner) => self.gather(inner, source, format, formats),
                Element::Service(service) => {
                    let options = service.body.own_triples().into_iter().filter(|triple| triple.is_option());
                    let names: Vec<_> = options
                        .map(|option| &option.object)
                        .chain([&service.name])
                        .filter(|term| term.variable().is_some_and(|name| !name.starts_with('_')))
                        .collect();
                    let source = (!names.is_empty()).then(|| self.sets.new_set());
                    source.into_iter().for_each(|set| names.iter().for_each(|name| self.tie(name, set)));
                    self.gather(&service.body, source, format, formats);
                }
                _ => {
                    let set = self.sets.new_set();
                    self.tie_item(Item::Element(element), set);
                    match element {
                        Element::Bind(bind) => bind.expression.walk(&mut |item| self.tie_item(item, set)),
                        Element::Select(select) => select.walk(&mut |item| self.tie_item(item, set)),
                        _ => element.groups().iter().for_each(|inner| inner.walk(&mut |item| self.tie_item(item, set))),
                    }
                }
            }
        }
    }

    fn tie_item(&mut self, item: Item<'a>, set: usize) -> bool {
        match item {
            Item::Expression(expression) => expression.term().into_iter().for_each(|term| self.tie(term, set)),
            Item::Element(Element::Triples(triples)) => {
                triples.iter().flat_map(Triple::terms).for_each(|term| self.tie(term, set))
            }
            Item::Element(Element::Bind(bind)) => self.tie(&bind.variable, set),
            Item::Element(Element::Values(values)) => values.variables.iter().for_each(|term| self.tie(term, set)),
            Item::Element(_) => {}
        }
        true
    }

    fn tie(&mut self, term: &'a Term, set: usize) {
        if matches!(term.kind, TermKind::Variable(_) | TermKind::Blank(_) | TermKind::Anonymous(_)) {
            self.sets.union(*self.variables.entry(&term.kind).or_insert(set), set);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::CROSS_PRODUCT as RULE;

    #[test]
    fn a_single_row_multiplies_nothing() {
        let message = "this shares no variable with the triples before it, so each of its rows meets each of theirs";
        RULE.assert_finds("?a fx:anySlot ?x . ?b fx:anySlot ?y", &format!("hint at «?b fx:anySlot ?y»: {message}"));
        RULE.assert_passes("?root xyz:title ?title . ?b fx:anySlot ?y");
        RULE.assert_passes("?a fx:anySlot ?x . ?b fx:anySlot ?y FILTER(?x < ?y)");
    }

    #[test]
    fn a_level_makes_it_heard_without_the_other_hints() {
        let rules = |levels| {
            let options = crate::Options { levels, ..crate::Options::default() };
            let findings = crate::check("?a fx:anySlot ?x . ?b fx:anySlot ?y", &options).findings;
            findings.iter().map(|found| found.rule).collect::<Vec<_>>()
        };
        assert_eq!([rules(vec![]), rules(vec![(&RULE, crate::Level::Warning)])], [vec![], vec![&RULE]]);
    }
}
