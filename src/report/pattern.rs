//! One Façade-X pattern, and the questions that the theory answers about it.

use std::ops::ControlFlow;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use spargebra::term::TriplePattern;

use crate::algebra::{Algebra, from_algebra};
#[cfg(doc)]
use crate::base::error::Error;
use crate::base::error::Result;
use crate::base::limits;
use crate::base::text::Lines;
use crate::base::vocabulary::Prefixes;
use crate::base::vocabulary::{FX_ROOT, FX_ROOT_CLASS};
use crate::engine::profile::{Profile, Theories};
use crate::engine::{Build, Change, Settings};
use crate::model::baseline::Search;
use crate::model::bgp::{NodeId, StatementId, Store};
use crate::model::decide::{Decider, Method};
use crate::model::solve::{self, Lister};
use crate::model::theory::{PatternGraph, Role, Theory};
use crate::model::witness::{self, Witness};
use crate::report::directive;
use crate::report::options::Options;
use crate::report::verdict::{CoreTriple, Verdict};
use crate::source::write::{FileFormat, write_file};
use crate::syntax::SyntaxError;

/// Triples that must hold together in one Façade-X graph.
///
/// ```
/// use fxsat::{Options, Verdict};
///
/// let patterns = fxsat::patterns("?s ?p ?o . ?o xyz:name ?name", &Options::default())?;
/// assert_eq!(patterns[0].verdict(), Verdict::Satisfiable);
/// assert_eq!(patterns[0].count()?, 4u8.into());
/// # Ok::<(), fxsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    store: Arc<Store>,
    statements: Vec<StatementId>,
    /// Those that do not belong to the part that it extends.
    own: Vec<StatementId>,
    settings: Arc<Settings>,
    theories: Arc<Theories>,
    method: Method,
    /// Empty for triples that came without text.
    text: Arc<str>,
    prefixes: Arc<Prefixes>,
    line: usize,
}

/// The Façade-X patterns of a query or a bare pattern, in the order of the text.
///
/// An OPTIONAL, a UNION branch, a MINUS or an EXISTS is a pattern together with what it extends.
///
/// # Errors
/// [`Error::Unreadable`] if the text has a syntax error or is past a limit.
pub fn patterns(text: &str, options: &Options) -> Result<Vec<Pattern>> {
    let lines = Lines::new(text);
    let unreadable = |error| directive::unreadable(error, &lines);
    let (document, options) = directive::parse_strictly(text, options, &lines)?;
    let text = Arc::<str>::from(text);
    let on_build = |build: &Build| {
        let mut patterns = Vec::new();
        for query in &document.queries {
            let algebra = Algebra::new(&text, query, &options.outside(build)).map_err(unreadable)?;
            let declared = query.prefixes.iter().map(|prefix| (prefix.name.as_str(), prefix.iri.as_str()));
            let prefixes = Arc::new(Prefixes::declared(declared).with_usual());
            let checked = algebra.patterns().into_iter().filter(|pattern| pattern.theories.theory().is_some());
            let checked = Vec::from_iter(checked);
            if checked.iter().map(|pattern| algebra.cost(pattern)).sum::<usize>()
                > limits::query::TRIPLES_IN_PATTERNS.most
            {
                return Err(unreadable(SyntaxError::limit(
                    query.select.body.span,
                    &limits::query::TRIPLES_IN_PATTERNS,
                )));
            }
            patterns.extend(checked.into_iter().map(|pattern| Pattern {
                store: algebra.store.clone(),
                statements: algebra.statements(pattern),
                own: pattern.own.clone(),
                settings: algebra.blocks[pattern.block].settings.clone(),
                theories: pattern.theories.clone(),
                method: options.method(),
                text: text.clone(),
                prefixes: prefixes.clone(),
                line: lines.line(pattern.start),
            }));
        }
        build.found_fault();
        Ok(patterns)
    };
    let mut builds = options.engine.unwrap_or_default().explore(on_build).into_iter().map(|outcome| outcome.value);
    let mut patterns = builds.next().transpose()?.unwrap_or_default();
    for later in builds {
        for (pattern, later) in patterns.iter_mut().zip(later?) {
            pattern.allow_for(later);
        }
    }
    Ok(patterns)
}

/// Stands in where nothing is known of the graph, so that a count still means something.
static MODEL: Theory = Theory::model();

impl Pattern {
    /// A pattern from triples that are already parsed. `fx:properties` triples and property functions are
    /// left out, and the block's options go in [`Options::engine_options`].
    ///
    /// ```
    /// use fxsat::spargebra::{Query, SparqlParser, algebra::GraphPattern};
    /// use fxsat::{Options, Pattern, Verdict};
    ///
    /// let query = SparqlParser::new().parse_query("CONSTRUCT WHERE { ?a ?p ?b . ?x ?y ?z . ?b ?q ?a }")?;
    /// let Query::Construct { template: triples, .. } = query else { unreachable!() };
    ///
    /// let pattern = Pattern::from_triples(&triples, &Options::default());
    /// assert_eq!(pattern.verdict(), Verdict::Unsatisfiable);
    /// let clashing: Vec<usize> = pattern.core()?.iter().map(|triple| triple.index).collect();
    /// assert_eq!(clashing, [0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_triples(triples: &[TriplePattern], options: &Options) -> Self {
        let on_build = |build: &Build| {
            let pattern = Self::on_build(triples, options, build);
            build.found_fault();
            pattern
        };
        // The model alone is the same on every release, and an engine asks this of every pattern that it runs.
        if options.engine_options.is_empty() && [Profile::AUTO, Profile::GENERIC].contains(&options.profile) {
            return on_build(&Build::default());
        }
        let builds = options.engine.unwrap_or_default().explore(on_build).into_iter().map(|outcome| outcome.value);
        let oldest = builds.reduce(|mut oldest, later| {
            oldest.allow_for(later);
            oldest
        });
        oldest.unwrap_or_else(|| on_build(&Build::default()))
    }

    fn on_build(triples: &[TriplePattern], options: &Options, build: &Build) -> Self {
        let settings = Settings::from_outside(&options.engine_options, build);
        let profile =
            Some(options.effective_profile()).filter(|&profile| profile != Profile::AUTO || settings.may_have_source());
        let mut theories = Theories::new(profile.unwrap_or(Profile::GENERIC), &settings);
        let (store, statements) = from_algebra(triples, &mut theories, &settings);
        let (store, settings, theories, method) = (store.into(), settings.into(), theories.into(), options.method());
        let prefixes = Prefixes::usual().clone();
        Self { store, statements, own: Vec::new(), settings, theories, method, text: Arc::default(), prefixes, line: 1 }
    }

    /// A pattern follows the oldest release in play that can match it.
    fn allow_for(&mut self, later: Pattern) {
        if self.verdict() == Verdict::Unsatisfiable && later.verdict() != Verdict::Unsatisfiable {
            *self = later;
        }
    }

    /// The line where its own triples begin.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether it can match. Where the source's format or options are not known, it always can.
    pub fn verdict(&self) -> Verdict {
        match (&self.theories.certain, &self.theories.regular) {
            (Some(theory), _) => Verdict::of(&self.decider().can_match(&self.statements, theory)),
            (None, Some(_)) => Verdict::Satisfiable,
            (None, None) => Verdict::Skipped,
        }
    }

    /// Triples that cannot match together, though they can without any one of them. It is empty
    /// unless the verdict is [`Verdict::Unsatisfiable`]. A core of over a thousand triples may have
    /// spare ones.
    ///
    /// # Errors
    /// [`Error::Timeout`] and [`Error::TooLarge`], as for every question below.
    pub fn core(&self) -> Result<Vec<CoreTriple>> {
        let Some(theory) = &self.theories.certain else { return Ok(Vec::new()) };
        let core = self.decider().core(&self.statements, theory)?.map_or_else(Vec::new, |core| core.members);
        Ok(CoreTriple::list(&self.store, &core, &Lines::new(&self.text)))
    }

    /// Its distinct terms as they are written, in the order that solutions use.
    pub fn nodes(&self) -> Vec<String> {
        let mut uses = FxHashMap::<&str, usize>::default();
        let label = |(node, _): (NodeId, u32)| {
            let label = self.store.node(node).label.as_str();
            // A subquery can hide a variable that has the name of another.
            let earlier = uses.entry(label).and_modify(|count| *count += 1).or_insert(0);
            if *earlier == 0 { label.into() } else { format!("{label}#{}", *earlier + 1) }
        };
        self.graph().shown.into_iter().map(label).collect()
    }

    /// The index in [`Pattern::nodes`] of the term at this byte of the text, if it is in one of the
    /// pattern's own triples.
    pub fn node_at(&self, offset: usize) -> Option<usize> {
        let mut own = self.own.iter().map(|&id| self.store.statement(id));
        let node = own.find_map(|statement| {
            let position = statement.terms?.iter().position(|span| (span.start..=span.end).contains(&offset))?;
            if statement.example.is_none() { Some(statement.triples().next()?[position]) } else { None }
        })?;
        self.graph().shown.iter().position(|&(shown, _)| shown == node)
    }

    /// The number of solution patterns, found without listing them.
    pub fn count(&self) -> Result<BigUint> {
        let decider = self.decider();
        if decider.uses_solver() {
            return solve::count(&decider.encode(&self.statements, self.theory())?, decider.budget);
        }
        self.solutions()?.try_fold(BigUint::ZERO, |count, solution| solution.map(|_| count + 1u8))
    }

    /// Every solution pattern, one at a time and always in the same order.
    ///
    /// ```
    /// use fxsat::{Options, Role};
    ///
    /// let pattern = &fxsat::patterns("?row xyz:name ?name", &Options::default())?[0];
    /// assert_eq!(pattern.nodes(), ["?row", "xyz:name", "?name"]);
    /// let last = pattern.solutions()?.last().transpose()?;
    /// assert_eq!(last, Some(vec![Role::Container, Role::SlotString, Role::Value]));
    /// # Ok::<(), fxsat::Error>(())
    /// ```
    pub fn solutions(&self) -> Result<Solutions> {
        let decider = self.decider();
        Ok(Solutions::new(if decider.uses_solver() {
            Lister::new(decider.encode(&self.statements, self.theory())?, decider.budget)?
                .map(Box::new)
                .map(Source::Solver)
        } else {
            decider.search(&self.statements, self.theory())?.map(Box::new).map(Source::Paper)
        }))
    }

    /// For each of [`Pattern::nodes`], the roles that it has in some solution.
    pub fn possible_roles(&self) -> Result<Vec<Vec<Role>>> {
        let decider = self.decider();
        let encoding = decider.encode(&self.statements, self.theory())?;
        let places: Vec<_> = encoding.graph.shown.iter().map(|&(_, place)| place).collect();
        let roles = solve::possible_roles(&encoding, &places, decider.budget)?;
        Ok(roles.into_iter().map(|roles| roles.each().collect()).collect())
    }

    /// A whole Façade-X graph that the pattern matches.
    ///
    /// # Errors
    /// [`Error::NoWitness`] if there is none, or if only a quirk of the engine lets the pattern match.
    pub fn witness(&self) -> Result<Witness> {
        let theory = self.theories.regular.as_ref().unwrap_or(self.theory());
        let witness = witness::build(&self.store, &self.statements, theory, self.decider().budget)?;
        let is_renamed = theory.is_engine && self.settings.build.has(Change::RootClass);
        Ok(Witness {
            prefixes: self.prefixes.clone(),
            root_type: if is_renamed { FX_ROOT_CLASS } else { FX_ROOT },
            ..witness
        })
    }

    /// A small source file on which the engine, given the block's options, matches the pattern.
    ///
    /// ```
    /// use fxsat::{FileFormat, Options};
    ///
    /// let query = r#"SERVICE <x-sparql-anything:a.csv,csv.headers=true> { ?row xyz:name "Ada" }"#;
    /// let pattern = &fxsat::patterns(query, &Options::default())?[0];
    /// assert_eq!(pattern.witness_file(FileFormat::Csv)?, "name\nAda\n");
    /// # Ok::<(), fxsat::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoWitness`], with the reason, if no such file can be written.
    pub fn witness_file(&self, format: FileFormat) -> Result<String> {
        write_file(&self.store, &self.statements, &self.theories, &self.settings, format, self.decider().budget)
    }

    /// The whole formula as DIMACS CNF, with comments that name its variables.
    pub fn dimacs(&self) -> Result<String> {
        Ok(self.decider().encode(&self.statements, self.theory())?.to_dimacs(&self.store, self.theory()))
    }

    fn decider(&self) -> Decider<'_> {
        Decider::new(&self.store, self.method)
    }

    fn theory(&self) -> &Theory {
        self.theories.theory().unwrap_or(&MODEL)
    }

    fn graph(&self) -> PatternGraph {
        PatternGraph::new(&self.store, &self.statements, self.theory())
    }
}

enum Source {
    Solver(Box<Lister>),
    Paper(Box<Search>),
}

/// The solution patterns of a [`Pattern`], each as the roles of its [nodes](Pattern::nodes).
/// After an error it ends.
pub struct Solutions {
    /// `None` once there are no more.
    source: Option<Source>,
    /// The place of each node, unless that is its index.
    places: Option<Vec<usize>>,
    roles: Vec<Role>,
}

impl Solutions {
    fn new(source: Option<Source>) -> Self {
        let graph = source.as_ref().map(|source| match source {
            Source::Solver(lister) => lister.graph(),
            Source::Paper(search) => search.graph(),
        });
        let places = |graph: &PatternGraph| {
            let places = graph.shown.iter().map(|&(_, place)| place as usize);
            places.clone().ne(0..graph.places.len()).then(|| places.collect())
        };
        Self { places: graph.and_then(places), source, roles: Vec::new() }
    }

    /// Calls `visit` with each solution that is left, in the order of the iterator, until it breaks. Unlike the
    /// iterator it allocates nothing for a solution.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let pattern = &fxsat::patterns("?s ?p ?o . ?x ?y ?z", &fxsat::Options::default())?[0];
    /// let mut with_value = 0;
    /// let flow = pattern.solutions()?.visit(|roles| {
    ///     with_value += usize::from(roles.contains(&fxsat::Role::Value));
    ///     ControlFlow::<()>::Continue(())
    /// })?;
    /// assert_eq!((with_value, flow.is_continue()), (20, true));
    /// # Ok::<(), fxsat::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Timeout`], if the time limit passes.
    pub fn visit<B>(&mut self, mut visit: impl FnMut(&[Role]) -> ControlFlow<B>) -> Result<ControlFlow<B>> {
        let end = loop {
            let next = match &mut self.source {
                Some(Source::Solver(lister)) => lister.next(),
                Some(Source::Paper(search)) => search.next(),
                None => Ok(None),
            };
            let roles = match (next, &self.places) {
                (Ok(Some(roles)), None) => roles,
                (Ok(Some(roles)), Some(places)) => {
                    self.roles.clear();
                    self.roles.extend(places.iter().map(|&place| roles[place]));
                    &self.roles
                }
                (end, _) => break end.map(|_| ControlFlow::Continue(())),
            };
            if let ControlFlow::Break(value) = visit(roles) {
                return Ok(ControlFlow::Break(value));
            }
        };
        self.source = None;
        end
    }
}

impl Iterator for Solutions {
    type Item = Result<Vec<Role>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.visit(|roles| ControlFlow::Break(roles.to_vec())).map(ControlFlow::break_value).transpose()
    }
}
