//! The formula of a whole text as DIMACS, so that another solver can check the verdict.

use std::fmt::Write;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::algebra::{Algebra, Part};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits::query::TRIPLES_IN_PATTERNS;
use crate::base::text::Lines;
use crate::engine::Outcome;
use crate::engine::release;
use crate::formula::{Premises, QueryFormula};
use crate::model::decide::{Decider, Method};
use crate::model::encode::Lit;
use crate::report::directive;
use crate::report::options::Options;
use crate::syntax::ast::Query;

/// The formula of a query, an update or a bare pattern as DIMACS, with the lemmas that solving it added.
///
/// It has a model exactly if the verdict of [`check`](crate::check) is satisfiable.
///
/// ```
/// let dimacs = fxsat::dimacs("?row xyz:name ?name FILTER (?name = 'Ada')", &fxsat::Options::default())?;
/// assert!(dimacs.lines().any(|line| line.starts_with("p cnf ")));
/// # Ok::<(), fxsat::Error>(())
/// ```
///
/// # Errors
/// Where there is no such verdict: [`Error::Unreadable`] if the text has a syntax error or nothing that the engine
/// runs, and [`Error::Timeout`] or [`Error::TooLarge`] past a limit.
pub fn dimacs(text: &str, options: &Options) -> Result<String> {
    let lines = Lines::new(text);
    let (document, options) = directive::parse_strictly(text, options, &lines)?;
    let (budget, mut cnf) = (Budget::start(options.timeout), Cnf::default());
    let builds = options.engine.unwrap_or_default().explore(|build| {
        let mut selectors = Vec::new();
        for query in &document.queries {
            let algebra = Algebra::new(text, query, &options.outside(build));
            let algebra = algebra.map_err(|error| directive::unreadable(error, &lines))?;
            if algebra.engine_blocks().next().is_some() {
                let (method, selector) = (options.method(), cnf.variables(1).start);
                let mut writer = Writer { cnf: &mut cnf, algebra: &algebra, lines: &lines, method, budget, work: 0 };
                if !writer.query(query, selector)? {
                    build.found_fault();
                }
                selectors.push((selector, lines.line(algebra.top.span.start)));
            }
        }
        Ok(selectors)
    });
    let (mut legend, mut any) = (String::new(), Vec::new());
    for Outcome { releases, value } in builds {
        for (selector, line) in value? {
            _ = writeln!(legend, "c {selector} the pattern on line {line} has a row on {}", release::list(&releases));
            any.push(selector);
        }
    }
    if any.is_empty() {
        let message = "it has nothing that SPARQL Anything runs; `--profile generic` takes a plain query for that";
        return Err(Error::Unreadable { message: message.into(), location: lines.locate(Default::default()) });
    }
    cnf.add("one of those holds", [any]);
    Ok(format!("{legend}{}p cnf {} {}\n{}", cnf.comments, cnf.variables, cnf.clauses, cnf.text))
}

#[derive(Default)]
struct Cnf {
    variables: isize,
    clauses: usize,
    /// Some solvers read comments only before the header.
    comments: String,
    text: String,
}

impl Cnf {
    fn variables(&mut self, count: usize) -> Range<isize> {
        let first = self.variables + 1;
        self.variables += count as isize;
        first..self.variables + 1
    }

    fn add(&mut self, what: &str, clauses: impl IntoIterator<Item = Vec<isize>>) {
        let first = self.clauses + 1;
        for clause in clauses {
            for number in clause {
                _ = write!(self.text, "{number} ");
            }
            self.text.push_str("0\n");
            self.clauses += 1;
        }
        if first <= self.clauses {
            _ = writeln!(self.comments, "c clauses {first}-{}: {what}", self.clauses);
        }
    }

    /// Adds clauses whose variable 1 is the first of `own`, to hold where `selector` does.
    fn add_under<C: AsRef<[Lit]>>(
        &mut self,
        selector: isize,
        own: &Range<isize>,
        what: &str,
        clauses: impl IntoIterator<Item = C>,
    ) {
        let moved = |lit: &Lit| lit.to_dimacs() + lit.to_dimacs().signum() * (own.start - 1);
        let guarded = |clause: C| {
            let open = clause.as_ref().iter().filter(|&&lit| lit != Lit::FALSE);
            [-selector].into_iter().chain(open.map(moved)).collect()
        };
        self.add(&format!("if {selector}, {what}"), clauses.into_iter().map(guarded));
    }
}

/// Writes what one operation needs on one build of the engine.
struct Writer<'a> {
    cnf: &'a mut Cnf,
    algebra: &'a Algebra<'a>,
    lines: &'a Lines<'a>,
    method: Method,
    budget: Budget,
    /// The triples of the patterns that were taken on their own.
    work: usize,
}

impl Writer<'_> {
    /// Whether the clauses let `selector` hold.
    fn query(&mut self, query: &Query, selector: isize) -> Result<bool> {
        if self.method.is_exact() && !self.whole(query, selector)? {
            return Ok(false);
        }
        let (top, can_match) = self.part(&self.algebra.top)?;
        self.cnf.add(&format!("if {selector}, the WHERE clause matches"), top.map(|top| vec![-selector, top]));
        Ok(can_match)
    }

    fn whole(&mut self, query: &Query, selector: isize) -> Result<bool> {
        let theories: Vec<_> = self.algebra.graphs.iter().map(|graph| graph.theories.certain.as_ref()).collect();
        let premises = Premises {
            theories: &theories,
            is_certain: true,
            is_on: &|_| true,
            is_for_rules: false,
            budget: self.budget,
        };
        let formula = QueryFormula::new(self.algebra, query.made(), premises)?;
        let (stated, question) = (formula.clauses().1, formula.record.parts[0].with([]));
        let answer = formula.can_hold([question.clone()])[0];
        self.budget.check()?;
        let ((variables, clauses), can_match) = (formula.clauses(), answer.ok_or(Error::TooLarge)?);
        let (own, is_stated) = (self.cnf.variables(variables), stated.iter().collect::<FxHashSet<_>>());
        self.cnf.add_under(selector, &own, "the formula of the query", &stated);
        self.cnf.add_under(selector, &own, "the lemmas", clauses.iter().filter(|clause| !is_stated.contains(clause)));
        self.cnf.add_under(selector, &own, "a row gets through the WHERE clause", question.iter().map(|&lit| [lit]));
        Ok(can_match)
    }

    /// What the formula of the whole leaves out: a block with no source, and a pattern that clashes only under its own,
    /// finer formula. Gives a variable that needs those clauses if there are any, and whether it can hold.
    fn part(&mut self, part: &Part) -> Result<(Option<isize>, bool)> {
        let (algebra, mut needs, mut can_match) = (self.algebra, Vec::new(), true);
        if part.blocks.iter().any(|&block| algebra.blocks[block].theories.lacks_source) {
            (needs, can_match) = (vec![("a block with no source has no row".to_owned(), Vec::new())], false);
        }
        for pattern in &part.patterns {
            let Some(theory) = &pattern.theories.certain else { continue };
            self.work += algebra.cost(pattern);
            let has_room = self.work <= TRIPLES_IN_PATTERNS.most;
            let statements = if has_room { algebra.statements(pattern) } else { pattern.own.clone() };
            let decider = Decider::within(&algebra.store, self.method, self.budget);
            let core = decider.core(&statements, theory)?;
            can_match &= core.is_none();
            // Under another method the patterns are all that there is.
            let Some(stated) = core.map(|core| core.members).or((!self.method.is_exact()).then_some(statements)) else {
                continue;
            };
            let formula = decider.encode(&stated, theory)?.formula;
            let (selector, own) = (self.cnf.variables(1).start, self.cnf.variables(formula.variable_count()));
            let what = format!("the pattern on line {}", self.lines.line(pattern.start));
            self.cnf.add_under(selector, &own, &what, formula.clauses());
            needs.push((format!("{what} matches"), vec![selector]));
        }
        for choice in part.choices.iter().filter(|choice| choice.is_required) {
            let branches = choice.parts.iter().map(|branch| self.part(branch)).collect::<Result<Vec<_>>>()?;
            can_match &= branches.iter().any(|(_, can_match)| *can_match);
            let selectors = branches.into_iter().map(|(selector, _)| selector).collect::<Option<_>>();
            needs.extend(selectors.map(|selectors| ("a branch matches".to_owned(), selectors)));
        }
        if needs.is_empty() {
            return Ok((None, can_match));
        }
        let selector = self.cnf.variables(1).start;
        for (what, clause) in needs {
            self.cnf.add(&format!("if {selector}, {what}"), [[vec![-selector], clause].concat()]);
        }
        Ok((Some(selector), can_match))
    }
}
