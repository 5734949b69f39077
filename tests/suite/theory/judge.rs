//! A brute-force judge: it tries every way to give the variables terms, and builds the graph.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use fxsat::{Options, Verdict};

use crate::support::graph::{self, Constants, Graph, Term};
use crate::support::random::{self, Triple};
use crate::support::{check, pattern};

type Annotation = BTreeMap<String, &'static str>;

/// Terms with a number from here on are in no pattern.
const FRESH: usize = 1000;

struct Judge<'a> {
    pattern: &'a [Triple],
    bound: BTreeMap<&'a str, Term>,
    graph: Graph,
    found: BTreeSet<Annotation>,
}

impl Judge<'_> {
    fn search(&mut self) {
        let Some(roles) = graph::roles(&self.graph) else { return };
        let Some(triple) = self.pattern.get(self.graph.len()) else {
            assert!(graph::is_facade_x(&completed(&self.graph)), "{:?}", self.graph);
            self.found.insert(self.bound.iter().map(|(node, term)| ((*node).to_owned(), roles[term])).collect());
            return;
        };
        let Some(variable) = triple.iter().find(|node| !self.bound.contains_key(node.as_str())) else {
            self.graph.push([0, 1, 2].map(|position| self.bound[triple[position].as_str()]));
            self.search();
            self.graph.pop();
            return;
        };
        // Unused terms of one sort are all alike, so one of each is enough.
        let fresh = [Term::Name, Term::Literal, Term::Number].map(|sort| sort(FRESH + self.bound.len()));
        let terms: BTreeSet<_> =
            self.bound.values().copied().chain(fresh).chain([Term::RdfType, Term::FxRoot]).collect();
        for term in terms {
            self.bound.insert(variable, term);
            self.search();
        }
        self.bound.remove(variable.as_str());
    }
}

/// Gives a graph a root if it has none, and hangs its loose containers from the root.
fn completed(graph: &Graph) -> Graph {
    let root = graph::root(graph).unwrap_or(Term::Name(2 * FRESH));
    let mut whole = [graph.as_slice(), &[[root, Term::RdfType, Term::FxRoot]]].concat();
    for &[subject, ..] in graph {
        if subject != root && graph::parent(&whole, subject).is_none() {
            whole.push([root, Term::Number(2 * FRESH + whole.len()), subject]);
        }
    }
    whole
}

fn judge(pattern: &[Triple]) -> BTreeSet<Annotation> {
    let mut constants = Constants::default();
    let nodes = pattern.iter().flatten().filter(|node| !node.starts_with('?'));
    let bound = nodes.map(|node| (node.as_str(), constants.term(node))).collect();
    let mut judge = Judge { pattern, bound, graph: Vec::new(), found: BTreeSet::new() };
    judge.search();
    judge.found
}

#[test]
fn the_solutions_are_those_that_some_graph_has() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let triples = random::triples(&mut rng, 5);
        let (text, expected) = (random::text(&triples), judge(&triples));
        let pattern = pattern(&text, &Options::default());
        let annotate =
            |roles: Vec<fxsat::Role>| pattern.nodes().into_iter().zip(roles.iter().map(|role| role.name())).collect();
        let listed: BTreeSet<Annotation> = pattern.solutions().unwrap().map(|roles| annotate(roles.unwrap())).collect();
        assert_eq!(listed, expected, "{text}");
        assert_eq!(pattern.count(), Ok(expected.len().into()), "{text}");
        assert_eq!(pattern.verdict() == Verdict::Satisfiable, !expected.is_empty(), "{text}");
    }
}

#[test]
fn a_core_clashes_and_each_of_its_triples_is_needed() {
    let (mut rng, mut sizes, mut rules) = (Rng::with_seed(2), BTreeSet::new(), BTreeSet::new());
    for _ in 0..3000 {
        let text = random::text(&random::triples(&mut rng, 7));
        let report = check(&text);
        let split = |text: &str| text.split(' ').map(String::from).collect::<Vec<_>>().try_into().unwrap();
        let core: Vec<Triple> = report.patterns[0].core.iter().map(|triple| split(&triple.text)).collect();
        assert_eq!(report.verdict == Verdict::Unsatisfiable, !core.is_empty(), "{text}");
        assert_eq!(judge(&core).is_empty(), !core.is_empty(), "{text}");
        for left_out in 0..core.len() {
            assert!(!judge(&[&core[..left_out], &core[left_out + 1..]].concat()).is_empty(), "{text}");
        }
        sizes.insert(core.len());
        rules.extend(report.findings.iter().map(|finding| finding.rule.name));
    }
    // The generator has to reach the hard cases.
    assert!(sizes.is_superset(&(0..=4).collect()), "{sizes:?}");
    for rule in ["cycle", "two-parents", "two-roots", "root-in-slot", "slot-holds-two", "value-as-subject"] {
        assert!(rules.contains(rule), "{rule}");
    }
}
