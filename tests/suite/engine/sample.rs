//! Patterns cut out of a graph.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::harness::Row;

/// Triples that mostly touch one another, with some of their terms made variables.
pub fn pattern(rng: &mut Rng, graph: &[Row]) -> String {
    let terms = |row: &Row| ["s", "p", "o"].map(|position| row[position].clone());
    let mut chosen = vec![terms(&graph[rng.usize(..graph.len())])];
    for _ in 0..rng.usize(..6) {
        let (anchor, is_free) = (chosen[rng.usize(..chosen.len())][rng.usize(..3)].clone(), rng.u8(..6) == 0);
        let near: Vec<_> = graph.iter().map(terms).filter(|triple| is_free || triple.contains(&anchor)).collect();
        chosen.push(near[rng.usize(..near.len())].clone());
    }
    let (mut names, mut filters) = (BTreeMap::new(), String::new());
    let mut name = |rng: &mut Rng, term: &String| {
        let variable = format!("?v{}", names.len());
        let choose = || {
            let test = match &term[..1] {
                "_" => "isBlank",
                "<" => "isIRI",
                _ => "isLiteral",
            };
            let must_vary = term.starts_with('_') || term.starts_with("<<");
            if !must_vary && rng.u8(..3) > 0 {
                return term.clone();
            }
            if rng.u8(..8) == 0 && !term.starts_with("<<") {
                filters += &format!("FILTER({test}({variable})) ");
            }
            variable
        };
        names.entry(term.clone()).or_insert_with(choose).clone()
    };
    let mut text = String::new();
    for triple in &chosen {
        let [subject, mut verb, object] = triple.each_ref().map(|term| name(rng, term));
        verb = match rng.u8(..16) {
            0..4 if verb.contains("-ns#_") => "fx:anySlot".into(),
            4 if verb.contains("-ns#_") => "rdfs:member+".into(),
            5 if !verb.starts_with('?') => format!("{verb}+"),
            6 if !verb.starts_with('?') => format!("({verb}|xyz:other)"),
            _ => verb,
        };
        text += &format!("{subject} {verb} {object} . ");
    }
    text + &filters
}
