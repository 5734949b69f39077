//! Property paths, taken apart for all that reads them.

use crate::base::limits;
use crate::base::vocabulary::{FX_ANY_SLOT, FX_ROOT, RDFS_MEMBER, engine_name};
use crate::engine::terms::is_property_function;
use crate::model::bgp::Classes;
use crate::syntax::ast::{Path, Term};

/// A piece of a path, and whether it is walked backward.
pub type Hop<'q> = (&'q Path, bool);

/// The path as hops in a row, none of which is a sequence or an inverse.
pub fn hops(path: &Path) -> Vec<Hop<'_>> {
    match path {
        Path::Inverse(inner) => hops(inner).into_iter().rev().map(|(hop, is_inverse)| (hop, !is_inverse)).collect(),
        Path::Sequence(steps) => steps.iter().flat_map(hops).collect(),
        _ => vec![(path, false)],
    }
}

/// Each hop from its subject to its object, along a path between two ends. `after` makes the node after a hop.
pub fn edges<N: Clone>(path: &Path, ends: [N; 2], after: impl FnMut(&Path) -> N) -> Vec<(N, &Path, N)> {
    along(&hops(path), ends, after)
}

/// As [`edges`], for one row of hops.
pub fn along<'q, N: Clone>(
    hops: &[Hop<'q>],
    [start, end]: [N; 2],
    mut after: impl FnMut(&Path) -> N,
) -> Vec<(N, &'q Path, N)> {
    let (mut from, mut edges) = (start, Vec::new());
    for (position, &(hop, is_inverse)) in (1..).zip(hops) {
        let to = if position == hops.len() { end.clone() } else { after(hop) };
        let from = std::mem::replace(&mut from, to.clone());
        edges.push(if is_inverse { (to, hop, from) } else { (from, hop, to) });
    }
    edges
}

/// Whether each match of the path takes this link exactly once.
pub fn needs(path: &Path, link: &Term) -> bool {
    hops(path).iter().any(|(hop, _)| matches!(hop, Path::Link(own) if own == link))
}

/// The path as rows of hops that have no `|` outside a repeat, unless they are too many.
pub fn ways(path: &Path) -> Option<Vec<Vec<Hop<'_>>>> {
    split(path, &|_| true)
}

/// As [`ways`], but a choice among single steps stays one hop.
pub fn long_ways(path: &Path) -> Option<Vec<Vec<Hop<'_>>>> {
    split(path, &|choice| step_classes(choice).is_none())
}

fn split<'q>(path: &'q Path, is_split: &dyn Fn(&Path) -> bool) -> Option<Vec<Vec<Hop<'q>>>> {
    let mut all = vec![Vec::new()];
    for (hop, is_inverse) in hops(path) {
        let (Path::Alternative(options), true) = (hop, is_split(hop)) else {
            for way in &mut all {
                way.push((hop, is_inverse));
            }
            continue;
        };
        let mut ends = options.iter().map(|option| split(option, is_split)).collect::<Option<Vec<_>>>()?.concat();
        if all.len() * ends.len() > limits::formula::PATH_WAYS.most {
            return None;
        }
        if is_inverse {
            for end in &mut ends {
                *end = end.iter().rev().map(|&(hop, is_inverse)| (hop, !is_inverse)).collect();
            }
        }
        all = all.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat())).collect();
    }
    Some(all)
}

/// The predicate of a hop that is no more than that.
pub fn link(hop: &Path) -> Option<&Term> {
    if let Path::Link(term) = hop { Some(term) } else { None }
}

/// The hops of one round of a repeat, and the fewest rounds.
pub fn rounds(hop: &Path) -> Option<(Vec<Hop<'_>>, usize)> {
    if let Path::Repeat(inner, repeats) = hop { Some((hops(inner), repeats.fewest)) } else { None }
}

/// A property function, or a name in `fx:` that a later release may have made one.
pub fn is_code(iri: &str) -> bool {
    is_property_function(iri) || (engine_name(iri).is_some() && iri != FX_ANY_SLOT && iri != FX_ROOT)
}

/// What the predicate can be, if the path is always one step from subject to object.
pub fn step_classes(path: &Path) -> Option<Classes> {
    match path {
        Path::Link(term) => match term.iri() {
            Some(FX_ANY_SLOT) => Some(Classes::NUMBERED),
            // In a path Jena also follows every `rdf:_n`.
            Some(RDFS_MEMBER) => Some(Classes::MEMBER | Classes::NUMBERED),
            Some(iri) if is_code(iri) => None,
            Some(iri) => Some(Classes::of_iri_anywhere(iri)),
            None => Some(Classes::IRI),
        },
        Path::Alternative(options) => options.iter().map(step_classes).collect(),
        Path::Negated(members) => members.iter().all(|(_, is_inverse)| !is_inverse).then_some(Classes::IRI),
        _ => None,
    }
}

/// Whether it can match without a step.
pub fn may_stay(path: &Path) -> bool {
    match path {
        Path::Link(_) | Path::Negated(_) => false,
        Path::Inverse(inner) => may_stay(inner),
        Path::Sequence(steps) => steps.iter().all(may_stay),
        Path::Alternative(options) => options.iter().any(may_stay),
        Path::Repeat(inner, repeats) => repeats.fewest == 0 || may_stay(inner),
    }
}
