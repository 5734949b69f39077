//! Seeded patterns.

use fastrand::Rng;

pub type Triple = [String; 3];

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// Few names, and edges that mostly lead one way, so that most clashes come from merges.
pub fn triples(rng: &mut Rng, most: usize) -> Vec<Triple> {
    let size = rng.usize(1..=most);
    let triple = |_| {
        let upper = rng.usize(..size);
        let lower = if rng.u8(..20) == 0 { rng.usize(..size) } else { rng.usize(upper + 1..=size) };
        let subject = match rng.u8(..60) {
            0 => pick(rng, &["\"x\"", "?p0", "fx:root"]).into(),
            1..12 => pick(rng, &["<a>", "<b>"]).into(),
            _ => format!("?n{upper}"),
        };
        let predicate =
            pick(rng, &["?p0", "?p0", "?p1", "?p2", "xyz:a", "xyz:a", "xyz:b", "rdf:_1", "rdf:_2", "rdf:type"]);
        let object = match rng.u8(..10) {
            0..3 if predicate == "rdf:type" => "fx:root".into(),
            0..2 => pick(rng, &["\"x\"", "\"x\"", "\"y\"", "<a>", "<b>", "fx:root", "xyz:a"]).into(),
            _ => format!("?n{lower}"),
        };
        [subject, predicate.into(), object]
    };
    (0..size).map(triple).collect()
}

pub fn text(triples: &[Triple]) -> String {
    triples.iter().map(|triple| triple.join(" ") + " . ").collect()
}

/// One of the pieces between `¦`.
pub fn one(rng: &mut Rng, pieces: &'static str) -> &'static str {
    pick(rng, &pieces.split('¦').collect::<Vec<_>>())
}
