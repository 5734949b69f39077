//! Tests the tree and its lowering against spargebra: both algebras of a query have to have one normal form.
//!
//! Ours is first nested as the standard says, in spargebra's types, so that one printer serves both.

use std::collections::BTreeMap;
use std::fs;
use std::hash::BuildHasher;
use std::path::{Path as FilePath, PathBuf};

use rustc_hash::FxBuildHasher;
use spargebra::SparqlParser;
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression as Formula, Function, GraphPattern, OrderExpression,
    PropertyPathExpression as Way,
};
use spargebra::term::{
    BlankNode, GroundTerm, Literal, NamedNode, NamedNodePattern, TermPattern, TriplePattern, Variable,
};

use super::{Algebra, Op, Outside, Pattern, Projection};
use crate::base::vocabulary::{FX, RDF, RDFS, XHTML, XSD, XYZ, is_option_subject};
use crate::engine::Engine;
use crate::syntax::ast::{
    Expression, ExpressionKind, Form, Mark, Operator, Path, Stands, Term, TermKind, Triple, Values,
};

/// Stands for a variable that a parser makes up.
const MADE_UP: &str = "ffffffffffffffffffffffffffffffff";

fn term(term: &Term) -> TermPattern {
    match &term.kind {
        TermKind::Variable(name) => Variable::new_unchecked(&**name).into(),
        TermKind::Blank(name) => BlankNode::new_unchecked(&**name).into(),
        TermKind::Anonymous(number) => BlankNode::new_unchecked(format!("[{number}]")).into(),
        TermKind::Placeholder(text, Stands::InLiteral) => Literal::new_simple_literal(&**text).into(),
        TermKind::Iri(text) | TermKind::Placeholder(text, _) => NamedNode::new_unchecked(&**text).into(),
        TermKind::Literal(literal) => (**literal).clone().into(),
        TermKind::Quoted(_) => panic!("spargebra reads no quoted triple"),
    }
}

fn name(name: &Term) -> NamedNodePattern {
    match term(name) {
        TermPattern::Variable(variable) => variable.into(),
        _ => iri(name).into(),
    }
}

fn iri(term: &Term) -> NamedNode {
    NamedNode::new_unchecked(term.text().unwrap())
}

fn variable(term: &Term) -> Variable {
    Variable::new_unchecked(term.variable().unwrap())
}

fn way(path: &Path) -> Way {
    let chain =
        |paths: &[Path], link: fn(_, _) -> Way| paths.iter().map(way).reduce(|a, b| link(a.into(), b.into())).unwrap();
    match path {
        Path::Link(link) => Way::NamedNode(iri(link)),
        Path::Inverse(inner) => Way::Reverse(way(inner).into()),
        Path::Sequence(paths) => chain(paths, Way::Sequence),
        Path::Alternative(paths) => chain(paths, Way::Alternative),
        Path::Repeat(inner, repeats) => match (repeats.fewest, repeats.most) {
            (0, None) => Way::ZeroOrMore(way(inner).into()),
            (1, None) => Way::OneOrMore(way(inner).into()),
            (0, Some(1)) => Way::ZeroOrOne(way(inner).into()),
            _ => panic!("spargebra reads no {repeats:?}"),
        },
        Path::Negated(members) => {
            let [forward, inverse] = [false, true].map(|wanted| -> Vec<_> {
                members.iter().filter(|(_, is_inverse)| *is_inverse == wanted).map(|(link, _)| iri(link)).collect()
            });
            let back = Way::Reverse(Way::NegatedPropertySet(inverse.clone()).into());
            match (forward.is_empty(), inverse.is_empty()) {
                (_, true) => Way::NegatedPropertySet(forward),
                (true, _) => back,
                _ => Way::Alternative(Way::NegatedPropertySet(forward).into(), back.into()),
            }
        }
    }
}

fn triple(triple: &Triple) -> GraphPattern {
    let (subject, object) = (term(&triple.subject), term(&triple.object));
    match triple.predicate() {
        Some(verb) => GraphPattern::Bgp { patterns: vec![TriplePattern { subject, predicate: name(verb), object }] },
        None => GraphPattern::Path { subject, path: way(&triple.verb), object },
    }
}

fn table(values: &Values) -> GraphPattern {
    let ground = |cell: &Term| match term(cell) {
        TermPattern::Literal(literal) => GroundTerm::from(literal),
        _ => iri(cell).into(),
    };
    let cell = |cell: &Option<Term>| cell.as_ref().map(ground);
    let bindings = values.rows.iter().map(|row| row.iter().map(cell).collect()).collect();
    GraphPattern::Values { variables: values.variables.iter().map(variable).collect(), bindings }
}

fn join(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Join { left: left.into(), right: right.into() }
}

/// The printer shows a function and an operator alike, by its name.
fn call(name: &str, operands: Vec<Formula>) -> Formula {
    Formula::FunctionCall(Function::Custom(NamedNode::new_unchecked(name)), operands)
}

fn aggregate_name(name: &str, is_distinct: bool, separator: Option<&str>) -> String {
    format!("{name}{}{}", if is_distinct { " DISTINCT" } else { "" }, separator.unwrap_or_default())
}

struct Nesting<'a>(&'a Algebra<'a>);

impl Nesting<'_> {
    /// The filters of a group are kept apart, since an OPTIONAL takes them for its own.
    fn parts(&self, pattern: &Pattern) -> (GraphPattern, Option<Formula>) {
        let mut rows = GraphPattern::default();
        for op in &pattern.ops {
            rows = match op {
                Op::Bgp(run) => run.iter().map(|one| triple(one.triple)).fold(rows, join),
                Op::Call(one, _) => join(rows, triple(one)),
                Op::Table(values) => join(rows, table(values.values)),
                Op::Extend(extend) => self.extend(rows, variable(&extend.bind.variable), &extend.bind.expression),
                Op::Join(inner) => join(rows, self.group(inner)),
                Op::LeftJoin(inner) => {
                    let (right, expression) = self.parts(inner);
                    GraphPattern::LeftJoin { left: rows.into(), right: right.into(), expression }
                }
                Op::Union(branches) => {
                    let union = |left: GraphPattern, right: GraphPattern| GraphPattern::Union {
                        left: left.into(),
                        right: right.into(),
                    };
                    join(rows, branches.iter().map(|branch| self.group(branch)).reduce(union).unwrap())
                }
                Op::Minus(_, inner) => GraphPattern::Minus { left: rows.into(), right: self.group(inner).into() },
                Op::Graph(graph, inner) => {
                    join(rows, GraphPattern::Graph { name: name(graph), inner: self.group(inner).into() })
                }
                Op::Service(block, inner) => {
                    let (block, inner) = (&self.0.blocks[*block], self.group(inner).into());
                    join(
                        rows,
                        GraphPattern::Service { name: name(block.name.unwrap()), inner, silent: block.is_silent },
                    )
                }
                Op::Project(projection) => join(rows, self.projection(projection, true)),
                Op::Filter(_) | Op::Lateral(_) | Op::Hole(_) => panic!("spargebra reads no such operator"),
            };
        }
        (rows, self.all_of(pattern.filters.iter().map(|filter| filter.condition)))
    }

    fn all_of<'e>(&self, conditions: impl Iterator<Item = &'e Expression>) -> Option<Formula> {
        conditions.map(|condition| self.formula(condition)).reduce(|a, b| Formula::And(a.into(), b.into()))
    }

    fn group(&self, pattern: &Pattern) -> GraphPattern {
        match self.parts(pattern) {
            (rows, Some(expr)) => GraphPattern::Filter { expr, inner: rows.into() },
            (rows, None) => rows,
        }
    }

    fn extend(&self, rows: GraphPattern, variable: Variable, expression: &Expression) -> GraphPattern {
        GraphPattern::Extend { inner: rows.into(), variable, expression: self.formula(expression) }
    }

    fn projection(&self, projection: &Projection, has_columns: bool) -> GraphPattern {
        let (select, mut rows) = (projection.select, self.group(&projection.body));
        if select.is_grouped() {
            let mut variables = Vec::new();
            for key in &select.group_by {
                let name = Variable::new_unchecked(key.name().unwrap_or(MADE_UP));
                if key.alias.is_some() || key.name().is_none() {
                    rows = self.extend(rows, name.clone(), &key.expression);
                }
                variables.push(name);
            }
            rows = GraphPattern::Group { inner: rows.into(), variables, aggregates: Vec::new() };
        }
        if let Some(expr) = self.all_of(projection.having.iter().map(|(_, condition)| *condition)) {
            rows = GraphPattern::Filter { expr, inner: rows.into() };
        }
        let values =
            if select.is_grouped() { select.values.as_ref() } else { projection.table.as_ref().map(|it| it.values) };
        rows = values.map(table).into_iter().fold(rows, join);
        for column in select.projection.iter().flatten() {
            if let Some(alias) = &column.alias {
                rows = self.extend(rows, variable(alias), &column.expression);
            }
        }
        if !select.order_by.is_empty() {
            let keys = select.order_by.iter().map(|key| match key.is_descending {
                true => OrderExpression::Desc(self.formula(&key.expression)),
                false => OrderExpression::Asc(self.formula(&key.expression)),
            });
            rows = GraphPattern::OrderBy { inner: rows.into(), expression: keys.collect() };
        }
        if has_columns {
            let variables = select.projected().into_iter().map(Variable::new_unchecked).collect();
            rows = GraphPattern::Project { inner: rows.into(), variables };
        }
        rows = match select.distinct {
            Some(_) if select.is_reduced => GraphPattern::Reduced { inner: rows.into() },
            Some(_) => GraphPattern::Distinct { inner: rows.into() },
            None => rows,
        };
        let number = |term: &Option<Term>| term.as_ref().map(|term| term.text().unwrap().parse().unwrap());
        match &select.slice {
            Some(slice) => GraphPattern::Slice {
                inner: rows.into(),
                start: number(&slice.offset).unwrap_or(0),
                length: number(&slice.limit),
            },
            None => rows,
        }
    }

    fn formula(&self, expression: &Expression) -> Formula {
        let not = |formula| call("!", vec![formula]);
        let (operator, operands) = match &expression.kind {
            ExpressionKind::Term(one) => {
                return match term(one) {
                    TermPattern::Variable(variable) => variable.into(),
                    TermPattern::Literal(literal) => literal.into(),
                    _ => iri(one).into(),
                };
            }
            ExpressionKind::Exists { negated, body, .. } => {
                let lowered = self.0.whole.all().into_iter().find(|pattern| pattern.span == body.span);
                let exists = Formula::Exists(self.group(lowered.expect("each EXISTS is lowered")).into());
                return if *negated { not(exists) } else { exists };
            }
            ExpressionKind::Apply(operator, operands) => {
                (operator, operands.iter().map(|one| self.formula(one)).collect::<Vec<_>>())
            }
        };
        let chain = |operands: Vec<Formula>, mark: &dyn Fn(usize) -> &'static str| {
            operands
                .into_iter()
                .enumerate()
                .reduce(|(_, a), (index, b)| (index, call(mark(index - 1), vec![a, b])))
                .unwrap()
                .1
        };
        match operator {
            Operator::Or => call("||", operands),
            Operator::And => call("&&", operands),
            Operator::Not => call("!", operands),
            Operator::Equal => call("=", operands),
            Operator::NotEqual => not(call("=", operands)),
            Operator::Order { is_less, or_equal } => {
                call([[">", ">="], ["<", "<="]][usize::from(*is_less)][usize::from(*or_equal)], operands)
            }
            Operator::In => call("IN", operands),
            Operator::NotIn => not(call("IN", operands)),
            Operator::Plus => chain(operands, &|_| "+"),
            Operator::Arithmetic(marks) => chain(operands, &|index| match marks[index] {
                Mark::Add => "+",
                Mark::Subtract => "-",
                Mark::Multiply => "*",
                Mark::Divide => "/",
                Mark::Remainder | Mark::Quotient => panic!("spargebra reads no such operator"),
            }),
            Operator::Sign { is_negative } => call(if *is_negative { "-" } else { "+" }, operands),
            Operator::BuiltIn("URI") => call("IRI", operands),
            Operator::BuiltIn("ISURI") => call("ISIRI", operands),
            Operator::BuiltIn(name) => call(name, operands),
            Operator::Aggregate(it) => call(
                &aggregate_name(it.name, it.is_distinct, it.separator.as_ref().and_then(|mark| mark.text())),
                operands,
            ),
            Operator::Function(function) => call(function.text().unwrap(), operands),
        }
    }
}

/// An operator and its operands.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Tree(String, Vec<Tree>);

impl Tree {
    fn leaf(text: impl ToString) -> Self {
        Self(text.to_string(), Vec::new())
    }

    /// An operator that is associative takes in the operands of its like, and a join has no order.
    fn new(operator: &str, operands: impl IntoIterator<Item = Tree>) -> Self {
        let is_flat = ["join", "union", "&&", "||", "sequence", "alternative"].contains(&operator);
        let inner = |one: Tree| if is_flat && one.0 == operator { one.1 } else { vec![one] };
        let mut operands: Vec<_> = operands.into_iter().flat_map(inner).collect();
        if operator == "join" {
            operands.sort();
        }
        if is_flat && operands.len() == 1 { operands.remove(0) } else { Self(operator.into(), operands) }
    }

    fn text(&self) -> String {
        let operands: String = self.1.iter().map(|one| format!(" {}", one.text())).collect();
        if self.1.is_empty() { self.0.clone() } else { format!("({}{operands})", self.0) }
    }
}

#[derive(Default)]
struct Printer {
    /// The triples that each blank node stands in. A second pass names it by those of the first.
    places: [BTreeMap<String, Vec<String>>; 2],
    middles: usize,
    aggregates: BTreeMap<Variable, Tree>,
}

impl Printer {
    fn normal_form(pattern: &GraphPattern) -> String {
        let mut first = Self::default();
        first.pattern(pattern);
        let [mut places, _] = first.places;
        for triples in places.values_mut() {
            triples.sort();
        }
        Self { places: [BTreeMap::new(), places], ..Self::default() }.pattern(pattern).text()
    }

    fn term(&self, term: &TermPattern) -> Tree {
        match term {
            TermPattern::BlankNode(node) => {
                Tree::leaf(format!("_:{:x}", FxBuildHasher.hash_one(self.places[1].get(node.as_str()))))
            }
            TermPattern::Variable(name)
                if name.as_str().len() > 24 && u128::from_str_radix(name.as_str(), 16).is_ok() =>
            {
                self.aggregates.get(name).cloned().unwrap_or(Tree::leaf("?"))
            }
            TermPattern::Literal(literal) if let Some(tag) = literal.language() => {
                Tree::leaf(format!("{:?}@{}", literal.value(), tag.to_lowercase()))
            }
            other => Tree::leaf(other),
        }
    }

    fn variable(&self, variable: &Variable) -> Tree {
        self.term(&variable.clone().into())
    }

    /// Option triples belong to a block, and not to its pattern.
    fn triple(&mut self, subject: &TermPattern, verb: Tree, object: &TermPattern) -> Tree {
        if matches!(subject, TermPattern::NamedNode(iri) if is_option_subject(iri.as_str())) {
            return Tree::leaf("join");
        }
        let triple = Tree::new("triple", [self.term(subject), verb, self.term(object)]);
        for (position, end) in [subject, object].into_iter().enumerate() {
            if let TermPattern::BlankNode(node) = end {
                self.places[0].entry(node.as_str().into()).or_default().push(format!("{position}{}", triple.text()));
            }
        }
        triple
    }

    fn path(&mut self, subject: &TermPattern, path: &Way, object: &TermPattern) -> Tree {
        match path {
            Way::Reverse(inner) => self.path(object, inner, subject),
            Way::Sequence(first, second) => {
                self.middles += 1;
                let middle = BlankNode::new_unchecked(format!("/{}", self.middles)).into();
                Tree::new("join", [self.path(subject, first, &middle), self.path(&middle, second, object)])
            }
            _ => self.triple(subject, Self::way(path), object),
        }
    }

    fn way(path: &Way) -> Tree {
        match path {
            Way::NamedNode(iri) => Tree::leaf(iri),
            Way::Reverse(inner) => Tree::new("^", [Self::way(inner)]),
            Way::Sequence(a, b) => Tree::new("sequence", [Self::way(a), Self::way(b)]),
            Way::Alternative(a, b) => Tree::new("alternative", [Self::way(a), Self::way(b)]),
            Way::ZeroOrMore(inner) => Tree::new("*", [Self::way(inner)]),
            Way::OneOrMore(inner) => Tree::new("+", [Self::way(inner)]),
            Way::ZeroOrOne(inner) => Tree::new("?", [Self::way(inner)]),
            Way::NegatedPropertySet(iris) => Tree::new("!", iris.iter().map(Tree::leaf)),
        }
    }

    fn pattern(&mut self, pattern: &GraphPattern) -> Tree {
        match pattern {
            GraphPattern::Bgp { patterns } => Tree::new(
                "join",
                patterns.iter().map(|it| self.triple(&it.subject, Tree::leaf(&it.predicate), &it.object)),
            ),
            GraphPattern::Path { subject, path, object } => self.path(subject, path, object),
            GraphPattern::Join { left, right } => Tree::new("join", [self.pattern(left), self.pattern(right)]),
            GraphPattern::Union { left, right } => Tree::new("union", [self.pattern(left), self.pattern(right)]),
            GraphPattern::Minus { left, right } => Tree::new("minus", [self.pattern(left), self.pattern(right)]),
            GraphPattern::LeftJoin { left, right, expression } => {
                let sides = [self.pattern(left), self.pattern(right)];
                Tree::new("optional", sides.into_iter().chain(expression.iter().map(|it| self.formula(it))))
            }
            GraphPattern::Filter { expr, inner } => Tree::new("filter", [self.pattern(inner), self.formula(expr)]),
            GraphPattern::Graph { name, inner } => Tree::new("graph", [Tree::leaf(name), self.pattern(inner)]),
            GraphPattern::Service { name, inner, silent } => {
                Tree::new("service", [Tree::leaf(name), Tree::leaf(silent), self.pattern(inner)])
            }
            GraphPattern::Extend { inner, variable, expression } => {
                Tree::new("extend", [self.pattern(inner), self.variable(variable), self.formula(expression)])
            }
            GraphPattern::Values { variables, bindings } => {
                let cell = |cell: &Option<GroundTerm>| {
                    cell.clone().map_or(Tree::leaf("UNDEF"), |it| self.term(&spargebra::term::Term::from(it).into()))
                };
                let rows = bindings.iter().map(|row| Tree::new("row", row.iter().map(cell)));
                Tree::new("values", variables.iter().map(Tree::leaf).chain(rows))
            }
            GraphPattern::OrderBy { inner, expression } => {
                let inner = self.pattern(inner);
                let keys = expression.iter().map(|key| match key {
                    OrderExpression::Asc(key) => self.formula(key),
                    OrderExpression::Desc(key) => Tree::new("descending", [self.formula(key)]),
                });
                Tree::new("order", [inner].into_iter().chain(keys))
            }
            GraphPattern::Project { inner, variables } => {
                let mut names: Vec<_> = variables.iter().map(Tree::leaf).collect();
                names.sort();
                Tree::new("project", [self.pattern(inner)].into_iter().chain(names))
            }
            GraphPattern::Distinct { inner } => Tree::new("distinct", [self.pattern(inner)]),
            GraphPattern::Reduced { inner } => Tree::new("reduced", [self.pattern(inner)]),
            GraphPattern::Slice { inner, start, length } => {
                Tree::new("slice", [self.pattern(inner), Tree::leaf(format!("{start} {length:?}"))])
            }
            GraphPattern::Group { inner, variables, aggregates } => {
                for (variable, aggregate) in aggregates {
                    let tree = self.aggregate(aggregate);
                    self.aggregates.insert(variable.clone(), tree);
                }
                Tree::new(
                    "group",
                    [self.pattern(inner)].into_iter().chain(variables.iter().map(|it| self.variable(it))),
                )
            }
            #[allow(unreachable_patterns, reason = "another crate can turn on spargebra's LATERAL")]
            other => panic!("{other}"),
        }
    }

    fn aggregate(&mut self, aggregate: &AggregateExpression) -> Tree {
        match aggregate {
            AggregateExpression::CountSolutions { distinct } => Tree::leaf(aggregate_name("COUNT", *distinct, None)),
            AggregateExpression::FunctionCall { name, expr, distinct } => {
                let name = match name {
                    AggregateFunction::GroupConcat { separator } => {
                        aggregate_name("GROUP_CONCAT", *distinct, separator.as_deref())
                    }
                    other => aggregate_name(&other.to_string(), *distinct, None),
                };
                Tree::new(&name, [self.formula(expr)])
            }
        }
    }

    fn formula(&mut self, formula: &Formula) -> Tree {
        let name;
        let (operator, operands): (_, Vec<&Formula>) = match formula {
            Formula::NamedNode(iri) => return Tree::leaf(iri),
            Formula::Literal(literal) => return self.term(&literal.clone().into()),
            Formula::Variable(variable) => return self.variable(variable),
            Formula::Bound(variable) => return Tree::new("BOUND", [self.variable(variable)]),
            Formula::Exists(pattern) => return Tree::new("EXISTS", [self.pattern(pattern)]),
            Formula::Or(a, b) => ("||", vec![a, b]),
            Formula::And(a, b) => ("&&", vec![a, b]),
            Formula::Equal(a, b) => ("=", vec![a, b]),
            Formula::SameTerm(a, b) => ("SAMETERM", vec![a, b]),
            Formula::Greater(a, b) => (">", vec![a, b]),
            Formula::GreaterOrEqual(a, b) => (">=", vec![a, b]),
            Formula::Less(a, b) => ("<", vec![a, b]),
            Formula::LessOrEqual(a, b) => ("<=", vec![a, b]),
            Formula::Add(a, b) => ("+", vec![a, b]),
            Formula::Subtract(a, b) => ("-", vec![a, b]),
            Formula::Multiply(a, b) => ("*", vec![a, b]),
            Formula::Divide(a, b) => ("/", vec![a, b]),
            Formula::UnaryPlus(a) => ("+", vec![a]),
            Formula::UnaryMinus(a) => ("-", vec![a]),
            Formula::Not(a) => ("!", vec![a]),
            Formula::In(a, options) => ("IN", [&**a].into_iter().chain(options).collect()),
            Formula::If(a, b, c) => ("IF", vec![a, b, c]),
            Formula::Coalesce(operands) => ("COALESCE", operands.iter().collect()),
            Formula::FunctionCall(Function::Custom(iri), operands) => (iri.as_str(), operands.iter().collect()),
            Formula::FunctionCall(function, operands) => {
                name = function.to_string().to_uppercase();
                (&name, operands.iter().collect())
            }
        };
        let operands: Vec<_> = operands.into_iter().map(|one| self.formula(one)).collect();
        match (operator, &operands[..]) {
            // The grammar takes a sign for a part of its number, and spargebra for an operator.
            ("-" | "+", [Tree(number, _)]) if let Some(rest) = number.strip_prefix('"') => {
                Tree::leaf(format!("\"{operator}{rest}"))
            }
            _ => Tree::new(operator, operands),
        }
    }
}

/// Only a SELECT has columns, though spargebra gives some to every form.
fn without_columns(pattern: GraphPattern) -> GraphPattern {
    match pattern {
        GraphPattern::Slice { inner, start, length } => {
            GraphPattern::Slice { inner: without_columns(*inner).into(), start, length }
        }
        GraphPattern::Project { inner, .. } => *inner,
        other => other,
    }
}

/// Our normal form and spargebra's, of the pattern and the template, if both read the query.
fn normal_forms(query: &str) -> Option<[String; 2]> {
    let prefixes = [("fx", FX), ("xyz", XYZ), ("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD), ("xhtml", XHTML)];
    let prefixes = prefixes.map(|(name, iri)| format!("PREFIX {name}: <{iri}> ")).concat();
    let text = format!("BASE <http://example.org/a/b> {prefixes}\n{query}");
    let (theirs, their_template) = match SparqlParser::new().parse_query(&text).ok()? {
        spargebra::Query::Select { pattern, .. } => (pattern, Vec::new()),
        spargebra::Query::Ask { pattern, .. } => (without_columns(pattern), Vec::new()),
        spargebra::Query::Construct { pattern, template, .. } => (without_columns(pattern), template),
        // It turns what is described into BINDs.
        spargebra::Query::Describe { .. } => return None,
    };
    let query = crate::syntax::parse(&text).ok()?.queries.pop()?;
    let outside = Outside { profile: Default::default(), options: &[], build: &Engine::ANY.oldest() };
    let algebra = Algebra::new(&text, &query, &outside).ok()?;
    // The engine fills in a parameter, which to spargebra is a variable.
    if !algebra.placeholders.is_empty() || text.contains("?_") {
        return None;
    }
    let ours = Nesting(&algebra).projection(&algebra.whole, query.form == Form::Select);
    let template = if query.form == Form::ConstructWhere {
        algebra.whole.body.own_triples()
    } else {
        query.template.iter().collect()
    };
    let our_template = template.into_iter().map(triple).fold(GraphPattern::default(), join);
    let both = [[ours, our_template], [theirs, GraphPattern::Bgp { patterns: their_template }]];
    Some(both.map(|parts| parts.each_ref().map(Printer::normal_form).join(" makes ")))
}

#[test]
fn each_operator_is_lowered_as_spargebra_has_it() {
    for query in [
        "SELECT * { ?a ?b [ xyz:c (1 'x'@en) ] FILTER(?a) OPTIONAL { ?a xyz:d ?d FILTER(?d > 1 && !BOUND(?e)) } ?d ?e ?f }",
        "SELECT DISTINCT ?a { { ?a ?b ?c } UNION { BIND(1 AS ?a) } UNION {} MINUS { ?a ^xyz:a/(xyz:b|!^xyz:c)+ ?z } } OFFSET 2",
        "SELECT ?k (GROUP_CONCAT(DISTINCT ?v; SEPARATOR='|') AS ?all) { ?s ?p ?v } GROUP BY (STR(?p) AS ?k) \
         HAVING (COUNT(*) >= 2) ORDER BY DESC(?k) LIMIT 3",
        "CONSTRUCT { ?s xyz:p [ xyz:q ?n ] } { SERVICE SILENT <x-sparql-anything:a.csv> { fx:properties fx:slice true . \
         GRAPH ?g { ?s ?p ?o } } BIND(IF(?o IN (1, 2), ?o * (3 + ?p), -?o) AS ?n) } VALUES ?s { xyz:a UNDEF }",
        "ASK { { SELECT ?a { ?a ?b ?c } } FILTER NOT EXISTS { ?a ?b ?c FILTER(?b != ?c || isURI(?c)) } }",
    ] {
        let [ours, theirs] = normal_forms(query).expect(query);
        assert_eq!(ours, theirs, "{query}");
    }
}

#[test]
fn the_normal_form_keeps_what_matters() {
    for pair in [
        ["?a ?b ?c OPTIONAL { ?c ?d ?e } ?e ?f ?g", "?a ?b ?c . ?e ?f ?g OPTIONAL { ?c ?d ?e }"],
        ["?a ?b ?c OPTIONAL { ?c ?d ?e FILTER(?a) }", "?a ?b ?c OPTIONAL { ?c ?d ?e } FILTER(?a)"],
        ["_:a xyz:p 1 ; xyz:q 2", "_:a xyz:p 1 . _:b xyz:q 2"],
    ] {
        let [one, other] = pair.map(|body| normal_forms(&format!("ASK {{ {body} }}")).unwrap());
        assert_ne!(one[0], other[0]);
    }
}

#[test]
#[ignore = "needs the shared corpora"]
fn each_shared_query_is_lowered_as_spargebra_has_it() {
    let beside = || FilePath::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let (shared, mut queries) = (std::env::var_os("FXSAT_SHARED").map_or_else(beside, PathBuf::from), Vec::new());
    for folder in ["real-world", "gtfs", "w3c-syntax/accept"] {
        for path in fs::read_dir(shared.join("corpus").join(folder)).unwrap().map(|entry| entry.unwrap().path()) {
            queries.push((path.display().to_string(), fs::read_to_string(path).unwrap()));
        }
    }
    for folder in ["corpus/w3c-evaluation", "runs"] {
        for line in fs::read_to_string(shared.join(folder).join("cases.jsonl")).unwrap().lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            queries.push((case["id"].as_str().unwrap().into(), case["query"].as_str().unwrap().into()));
        }
    }
    let (mut compared, mut differences) = (0, Vec::new());
    // In these, spargebra takes the sign of `<b> +1` for that of a path.
    let is_misread =
        |name: &str| ["04", "07", "10"].iter().any(|n| name.ends_with(&format!("sparql2-syntax-general-{n}.rq")));
    for (name, query) in queries.iter().filter(|(name, _)| !is_misread(name)) {
        let Some([ours, theirs]) = normal_forms(query) else { continue };
        compared += 1;
        if ours != theirs {
            let same = ours.chars().zip(theirs.chars()).take_while(|(a, b)| a == b).count();
            let [ours, theirs] =
                [ours, theirs].map(|text| text.chars().skip(same.saturating_sub(50)).take(200).collect::<String>());
            differences.push(format!("{name}\n  ours:   {ours}\n  theirs: {theirs}"));
        }
    }
    println!("{compared} of {} queries were compared", queries.len());
    assert!(differences.is_empty(), "{} of {compared} differ:\n{}", differences.len(), differences.join("\n"));
    assert!(compared >= 1100, "only {compared} were compared");
}
