//! Group graph patterns and their elements.

use super::{Parsed, Parser};
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Bind, Element, Group, Service, Term, Values};
use crate::syntax::lexer::Kind;

const ELEMENT_STARTS: [&str; 13] = [
    "{", "OPTIONAL", "MINUS", "LATERAL", "GRAPH", "SERVICE", "FILTER", "BIND", "LET", "UNFOLD", "VALUES", "EXISTS",
    "NOT",
];

impl Parser<'_> {
    pub(super) fn group(&mut self) -> Parsed<Group> {
        let start = self.token.span;
        let outer_block = self.block;
        let elements = self.bracketed("{", "}", |parser| {
            if parser.at("SELECT") { Ok(vec![Element::Select(Box::new(parser.select()?))]) } else { parser.elements() }
        })?;
        self.block = outer_block;
        Ok(Group { elements, span: start.to(self.previous) })
    }

    pub(super) fn at_element(&self) -> bool {
        self.at_any(&ELEMENT_STARTS)
    }

    pub(super) fn elements(&mut self) -> Parsed<Vec<Element>> {
        self.begin_block();
        self.until("}", |parser| {
            if !parser.at_element() {
                return parser.triples_block();
            }
            let element = parser.element()?;
            parser.eat(".")?;
            // ARQ lets a blank node label span these three.
            if !matches!(element, Element::Filter(_) | Element::Bind(_) | Element::Values(_)) {
                parser.begin_block();
            }
            Ok(element)
        })
    }

    fn begin_block(&mut self) {
        self.blocks += 1;
        self.block = Some(self.blocks);
    }

    fn element(&mut self) -> Parsed<Element> {
        let keyword = self.token.span;
        Ok(if self.at("{") {
            let mut branches = self.separated("UNION", Self::group)?;
            if branches.len() == 1 { Element::Group(branches.remove(0)) } else { Element::Union(branches) }
        } else if self.eat("OPTIONAL")? {
            Element::Optional(keyword, self.group()?)
        } else if self.eat("MINUS")? {
            Element::Minus(keyword, self.group()?)
        } else if self.eat("LATERAL")? {
            Element::Group(self.group()?)
        } else if self.eat("GRAPH")? {
            Element::Graph(self.variable_or_iri()?, self.group()?)
        } else if self.eat("SERVICE")? {
            // SILENT changes nothing that we decide: the engine then runs the block on an empty graph.
            self.eat("SILENT")?;
            Element::Service(Service { name: self.variable_or_iri()?, body: self.group()? })
        } else if self.at("VALUES") {
            Element::Values(self.values()?)
        } else if self.at_any(&["BIND", "LET", "UNFOLD"]) {
            self.bind()?
        } else {
            // ARQ also allows EXISTS and NOT EXISTS with no FILTER before them.
            self.eat("FILTER")?;
            Element::Filter(self.constraint()?)
        })
    }

    fn bind(&mut self) -> Parsed<Element> {
        let (is_standard, is_let) = (self.at("BIND"), self.at("LET"));
        let keyword = self.advance()?;
        let (expression, variable) = self.bracketed("(", ")", |parser| {
            if is_let {
                let variable = parser.variable()?;
                parser.expect(":=")?;
                return Ok((parser.expression()?, variable));
            }
            let expression = parser.expression()?;
            parser.expect("AS")?;
            Ok((expression, parser.variable()?))
        })?;
        Ok(Element::Bind(Bind { expression, variable, is_standard, span: keyword.to(self.previous) }))
    }

    pub(super) fn values(&mut self) -> Parsed<Values> {
        let keyword = self.expect("VALUES")?;
        let has_rows = self.at("(");
        let variables = if has_rows {
            self.bracketed("(", ")", |parser| parser.until(")", Self::variable))?
        } else {
            vec![self.variable()?]
        };
        let head = keyword.to(self.previous);
        let width = variables.len();
        let rows = self.bracketed("{", "}", |parser| {
            parser.until("}", |parser| {
                if has_rows && parser.token.kind != Kind::Placeholder {
                    parser.row(width)
                } else {
                    Ok(vec![parser.cell()?])
                }
            })
        })?;
        Ok(Values { variables, rows, span: head })
    }

    fn row(&mut self, width: usize) -> Parsed<Vec<Option<Term>>> {
        let start = self.token.span;
        let row = self.bracketed("(", ")", |parser| parser.until(")", Self::cell))?;
        if row.len() != width {
            let message = format!("this row has {} values, but VALUES names {width}", row.len());
            return Err(SyntaxError::new(start.to(self.previous), message));
        }
        Ok(row)
    }

    fn cell(&mut self) -> Parsed<Option<Term>> {
        if self.eat("UNDEF")? {
            return Ok(None);
        }
        let is_parameter = self.written().starts_with("?_") || self.written().starts_with("$_");
        if matches!(self.token.kind, Kind::Variable | Kind::Blank) && !is_parameter {
            return Err(self.unexpected("an IRI, a literal or `UNDEF`"));
        }
        self.term().map(Some)
    }
}
