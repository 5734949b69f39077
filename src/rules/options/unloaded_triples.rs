//! `unloaded-triples`

use rustc_hash::FxHashSet;

use crate::algebra::{Block, Op, Pattern, Projection};
use crate::base::nest::Nest;
use crate::base::vocabulary::{FX_ANY_SLOT, RDF_FIRST, RDF_REST, RDFS_MEMBER, slot_number};
use crate::engine::functions::is_property_function;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Term, TermKind, Triple};

pub static UNLOADED_TRIPLES: Rule = Rule {
    name: "unloaded-triples",
    topic: topic::OPTIONS,
    severity: Severity::Warning,
    summary: "The engine does not load the triples that an EXISTS or a `!` path needs.",
    reason: "Under the default `strategy=1` it keeps only the triples that fit some pattern of the block. It overlooks \
             paths with `!`, and the patterns of an EXISTS in BIND, SELECT, GROUP BY, ORDER BY, an aggregate or the \
             FILTER of an OPTIONAL. Those see only what the other patterns keep, so the answer is wrong without a word.",
    wrong: "SERVICE <x-sparql-anything:a.json> { ?s xyz:name ?name BIND(EXISTS { ?s xyz:age ?age } AS ?hasAge) }",
    right: "SERVICE <x-sparql-anything:a.json,strategy=0> { ?s xyz:name ?name BIND(EXISTS { ?s xyz:age ?age } AS ?hasAge) }",
    files: &[],
};

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (block, body) in context.algebra.blocks.iter().zip(context.algebra.whole.bodies()) {
        for (triple, place) in starved(context, block, body) {
            let message = match place {
                Some(place) => format!(
                    "the engine loads no triples for an EXISTS in {place}, so this misses matches for {}",
                    context.quote(triple.verb_span)
                ),
                None => "the engine loads no triples for a path with `!`, so this misses matches".into(),
            };
            // What else binds a variable key may confine it to the keys that are loaded.
            let key = triple.predicate().and_then(Term::variable);
            let may_be_confined = key.is_some_and(|key| context.mentions(key).len() > 1);
            diagnostics.push(
                Diagnostic::new(&UNLOADED_TRIPLES, triple.span, message)
                    .severity(if may_be_confined { Severity::Hint } else { Severity::Warning })
                    .note("`strategy=1`, the default, keeps only the triples that fit the block's other patterns")
                    .help("set `strategy=0`, which loads them all")
                    .guess(context.repairs.set_option(block, "strategy", "0"))
                    .shares_cause(format!("{} {may_be_confined}", block.body.span.start)),
            );
        }
    }
}

/// The triples of a block that need more than the engine loads, each with the place of its EXISTS if that is why.
pub fn starved<'a>(
    context: &Context<'a>,
    block: &Block,
    body: &Pattern<'a>,
) -> Vec<(&'a Triple, Option<&'static str>)> {
    let is_filtered = block.settings.get("strategy").is_none_or(|strategy| strategy.known() == Some("1"));
    if !is_filtered || block.theories.regular.is_none() {
        return Vec::new();
    }
    let mut filter = TripleFilter { is_in_service: block.name.is_some(), ..TripleFilter::default() };
    match block.name {
        Some(_) => filter.pattern(body, Sight::default(), false),
        None => filter.projection(&context.algebra.whole, Sight::default(), false),
    }
    // With no pattern at all, it keeps everything.
    if filter.kept.is_empty() {
        return Vec::new();
    }
    let mut needed = std::mem::take(&mut filter.needed);
    needed.retain(|(triple, _)| !triple.is_option() && !filter.serves(triple, block));
    needed
}

/// A subject, a predicate and an object. `None` fits any.
type Form<'a> = (Option<&'a TermKind>, Option<&'a str>, Option<&'a TermKind>);

/// What the engine's `OpComponentsAnalyser` makes of a block.
#[derive(Default)]
struct TripleFilter<'a> {
    kept: FxHashSet<Form<'a>>,
    /// The block's own triples that keep nothing for themselves.
    needed: Vec<(&'a Triple, Option<&'static str>)>,
    /// Outside a SERVICE, Jena has most often moved an OPTIONAL's filter to where the engine sees it.
    is_in_service: bool,
}

#[derive(Clone, Copy, Default)]
struct Sight {
    /// The outermost place around that the engine does not look into.
    hidden_by: Option<&'static str>,
    /// The patterns of a block inside this one keep triples here too, but need none.
    is_nested: bool,
}

impl Sight {
    fn under(self, place: Option<&'static str>) -> Self {
        Self { hidden_by: self.hidden_by.or(place), ..self }
    }
}

impl<'a> TripleFilter<'a> {
    /// Whatever filter is outermost in an OPTIONAL becomes the condition of its join.
    fn pattern(&mut self, pattern: &Pattern<'a>, sight: Sight, is_optional: bool) {
        for triple in pattern.runs().flatten() {
            if sight.hidden_by.is_none() {
                self.kept.extend(forms(triple));
            }
            if !sight.is_nested && (sight.hidden_by.is_some() || triple.verb.is_negated()) {
                self.needed.push((triple, sight.hidden_by));
            }
        }
        let last = pattern.ops.iter().rposition(|op| !matches!(op, Op::Filter(_)));
        for (position, op) in pattern.ops.iter().enumerate() {
            let inner = match op {
                Op::Project(projection) => {
                    self.projection(projection, sight, is_optional);
                    continue;
                }
                Op::Extend(_) => sight.under(Some("BIND")),
                Op::Filter(_) => sight.under((is_optional && Some(position) > last).then_some("an OPTIONAL")),
                Op::Service(..) => Sight { is_nested: true, ..sight },
                _ => sight,
            };
            for inside in op.patterns() {
                self.pattern(inside, inner, self.is_in_service && matches!(op, Op::LeftJoin(_)));
            }
        }
        let sight = sight.under(is_optional.then_some("the FILTER of an OPTIONAL"));
        for test in pattern.tests() {
            self.pattern(test, sight, false);
        }
        self.keep_iris(pattern.conditions(), sight);
    }

    fn projection(&mut self, projection: &Projection<'a>, sight: Sight, is_optional: bool) {
        let select = projection.select;
        let is_plain = select.projection.is_none() && select.distinct.is_none() && select.slice.is_none();
        self.pattern(&projection.body, sight, is_optional && is_plain);
        let columns = select.projection.iter().flatten().map(|column| (column.expression.span, "SELECT"));
        let keys = select.group_by.iter().map(|column| (column.expression.span, "GROUP BY"));
        let order = select.order_by.iter().map(|key| (key.expression.span, "ORDER BY"));
        let sums = select.having.iter().flat_map(Expression::parts);
        let sums = sums.filter(|part| matches!(part.kind, ExpressionKind::Apply(Operator::Aggregate(_), _)));
        let places: Nest<_> =
            columns.chain(keys).chain(order).chain(sums.map(|sum| (sum.span, "an aggregate"))).collect();
        for test in &projection.tests {
            self.pattern(test, sight.under(places.around(test.span).next().map(|(_, place)| *place)), false);
        }
        self.keep_iris(select.having.iter(), sight);
    }

    /// An IRI in a filter is taken for a key.
    fn keep_iris(&mut self, filters: impl Iterator<Item = &'a Expression>, sight: Sight) {
        if sight.hidden_by.is_none() {
            let iris = filters.flat_map(Expression::parts).filter_map(|part| part.term()?.iri());
            self.kept.extend(iris.map(|iri| (None, Some(iri), None)));
        }
    }

    /// Whether all that a triple can match is kept.
    fn serves(&self, triple: &'a Triple, block: &Block) -> bool {
        let is_kept = |(subject, key, object): Form<'a>| {
            let is_call = key.is_some_and(|key| {
                is_property_function(key) || (block.has_property_function && [RDF_FIRST, RDF_REST].contains(&key))
            });
            let is_numbered = key.is_some_and(|key| {
                slot_number(key).is_some() || (key == RDFS_MEMBER && block.settings.may_be("use-rdfs-member", false))
            });
            let keys = [key, None, is_numbered.then_some(FX_ANY_SLOT)];
            let ends = [(subject, object), (subject, None), (None, object), (None, None)];
            is_call || keys.iter().any(|&key| ends.iter().any(|&(from, to)| self.kept.contains(&(from, key, to))))
        };
        forms(triple).all(is_kept) && (!triple.verb.is_negated() || is_kept((None, None, None)))
    }
}

/// Of a path, only the keys count.
fn forms(triple: &Triple) -> impl Iterator<Item = Form<'_>> {
    let is_fixed = |term: &&Term| triple.predicate().is_some() && (term.iri().is_some() || term.literal().is_some());
    let [subject, object] =
        [&triple.subject, &triple.object].map(|end| Some(end).filter(is_fixed).map(|end| &end.kind));
    triple.verb.links().into_iter().map(move |key| (subject, key.iri(), object))
}

#[cfg(test)]
mod tests {
    use super::UNLOADED_TRIPLES as RULE;

    fn query(body: &str) -> String {
        let body = body.replace("ASH", "EXISTS { ?r xyz:glaze 'ash' }").replace("ROW", "?r xyz:kiln ?k");
        format!("SERVICE <x-sparql-anything:a.csv,csv.headers=true> {{ {body} }}")
    }

    #[test]
    fn each_place_that_the_engine_overlooks_is_reported() {
        for (body, place) in [
            ("ROW BIND(IF(ASH, 1, 0) AS ?x)", "BIND"),
            ("SELECT (NOT ASH AS ?x) { ROW }", "SELECT"),
            ("SELECT ?k { ROW } ORDER BY (ASH)", "ORDER BY"),
            ("SELECT ?x { ROW } GROUP BY (ASH AS ?x)", "GROUP BY"),
            ("SELECT ?k { ROW } GROUP BY ?k HAVING (SUM(IF(ASH, 1, 0)) > 0)", "an aggregate"),
            ("ROW OPTIONAL { ?r xyz:heat ?x FILTER ASH }", "the FILTER of an OPTIONAL"),
            ("ROW OPTIONAL { SELECT * { ?r xyz:heat ?x FILTER ASH } }", "the FILTER of an OPTIONAL"),
            ("ROW OPTIONAL { ?r xyz:heat ?x ASH }", "an OPTIONAL"),
            ("ROW FILTER EXISTS { ROW BIND(ASH AS ?x) FILTER(?x) }", "BIND"),
            ("ROW . ?other xyz:glaze 'salt' BIND(ASH AS ?x)", "BIND"),
            ("fx:properties fx:trim-strings true BIND(ASH AS ?x)", "BIND"),
        ] {
            let message = format!("the engine loads no triples for an EXISTS in {place}, so this misses matches");
            RULE.assert_finds(&query(body), &format!("warning at «?r xyz:glaze 'ash'»: {message} for `xyz:glaze`"));
        }
        let message = "the engine loads no triples for a path with `!`, so this misses matches";
        RULE.assert_finds(&query("ROW ; !xyz:kiln ?x"), &format!("warning at «!xyz:kiln ?x»: {message}"));
    }

    #[test]
    fn what_another_pattern_keeps_is_there() {
        for body in [
            "ROW FILTER ASH",
            "ROW OPTIONAL { { ?r xyz:heat ?x FILTER ASH } }",
            "ROW OPTIONAL { ?r xyz:heat ?x ASH ROW }",
            "SELECT ?k { ROW } GROUP BY ?k ?r HAVING (ASH)",
            "ROW ; xyz:glaze ?g BIND(ASH AS ?x)",
            "ROW ; xyz:glaze|xyz:heat 'salt' BIND(ASH AS ?x)",
            "?r ?p ?o ; !xyz:kiln ?y BIND(ASH AS ?x)",
            "ROW FILTER(?k != xyz:glaze) BIND(ASH AS ?x)",
            "ROW BIND(ASH AS ?x) SERVICE <x-sparql-anything:a.json> { ?a xyz:glaze ?b }",
            "ROW BIND(EXISTS { SERVICE <x-sparql-anything:a.json> { ?a xyz:name ?k } } AS ?x)",
            "?top fx:anySlot ?r BIND(EXISTS { ?top rdf:_2 ?r } AS ?x)",
            "BIND(ASH AS ?x)",
            "?r !xyz:kiln ?x",
            "fx:properties fx:strategy 0 . ROW BIND(ASH AS ?x)",
        ] {
            RULE.assert_passes(&query(body));
        }
        RULE.assert_passes(&RULE.wrong.replace("a.json", "a.ttl"));
    }
}
