//! The distances between two texts. All compare UTF-16 units.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limits::function::DISTANCE;
use crate::function::failure::{Failure, Outcome, stop, within};
use crate::function::term::Term;
use crate::function::value::number::Number;

fn units(arguments: &[&Term]) -> Result<[Vec<u16>; 2], Failure> {
    let [one, other] = [0, 1].map(|index| arguments[index].text().encode_utf16().collect::<Vec<_>>());
    within(&DISTANCE, one.len().saturating_mul(other.len())).map(|()| [one, other])
}

pub fn levenshtein(arguments: &[&Term]) -> Outcome {
    let [one, other] = units(arguments)?;
    Ok(Term::integer(strsim::generic_levenshtein(&one, &other) as i64))
}

pub fn hamming(arguments: &[&Term]) -> Outcome {
    let [one, other] = units(arguments)?;
    match strsim::generic_hamming(one, other) {
        Ok(distance) => Ok(Term::integer(distance as i64)),
        Err(_) => stop("`fx:HammingDistance` needs two texts of one length"),
    }
}

/// How many units are not in a longest common subsequence.
pub fn subsequence(arguments: &[&Term]) -> Outcome {
    let [one, other] = units(arguments)?;
    let mut longest = vec![0; other.len() + 1];
    for unit in &one {
        let mut diagonal = 0;
        for (index, against) in other.iter().enumerate() {
            let best = if unit == against { diagonal + 1 } else { longest[index].max(longest[index + 1]) };
            diagonal = std::mem::replace(&mut longest[index + 1], best);
        }
    }
    Ok(Term::integer((one.len() + other.len() - 2 * longest[other.len()]) as i64))
}

/// Of the sets of their units.
pub fn jaccard(arguments: &[&Term]) -> Outcome {
    let [one, other] = units(arguments)?.map(FxHashSet::from_iter);
    let (common, all) = (one.intersection(&other).count(), one.union(&other).count());
    Number::Double(if all == 0 { 0.0 } else { 1.0 - common as f64 / all as f64 }).term()
}

/// strsim rounds the transpositions down, and Commons Text does not.
pub fn jaro_winkler(arguments: &[&Term]) -> Outcome {
    let [one, other] = units(arguments)?;
    let (short, long) = if one.len() > other.len() { (&other, &one) } else { (&one, &other) };
    let (reach, mut is_taken, mut matched) = ((long.len() / 2).saturating_sub(1), vec![false; long.len()], Vec::new());
    for (index, unit) in short.iter().enumerate() {
        let mut near = index.saturating_sub(reach)..long.len().min(index + reach + 1);
        if let Some(at) = near.find(|&at| !is_taken[at] && long[at] == *unit) {
            is_taken[at] = true;
            matched.push(unit);
        }
    }
    let in_long = long.iter().zip(is_taken).filter_map(|(unit, is_taken)| is_taken.then_some(unit));
    let misplaced = in_long.zip(&matched).filter(|(unit, against)| unit != *against).count() as f64;
    let prefix = one.iter().zip(&other).take(4).take_while(|(unit, against)| unit == against).count() as f64;
    let count = matched.len() as f64;
    let similarity =
        match (count / one.len() as f64 + count / other.len() as f64 + (count - misplaced / 2.0) / count) / 3.0 {
            _ if one == other => 1.0,
            _ if matched.is_empty() => 0.0,
            jaro if jaro < 0.7 => jaro,
            jaro => jaro + 0.1 * prefix * (1.0 - jaro),
        };
    Number::Double(1.0 - similarity).term()
}

/// How often each run of three units is in the one and in the other. A run of white space counts as one space.
fn profile(texts: [Vec<u16>; 2]) -> Vec<[f64; 2]> {
    let mut counts = FxHashMap::<_, [f64; 2]>::default();
    for (index, text) in texts.into_iter().enumerate() {
        let mut text: Vec<_> = text.into_iter().map(|unit| if (9..=13).contains(&unit) { 32 } else { unit }).collect();
        text.dedup_by(|unit, before| *unit == 32 && *before == 32);
        for run in text.windows(3) {
            counts.entry([run[0], run[1], run[2]]).or_default()[index] += 1.0;
        }
    }
    counts.into_values().collect()
}

pub fn trigrams(arguments: &[&Term]) -> Outcome {
    Number::Double(profile(units(arguments)?).iter().fold(0.0, |sum, [one, other]| sum + (one - other).abs())).term()
}

pub fn cosine(arguments: &[&Term]) -> Outcome {
    let similarity = match units(arguments)? {
        [one, other] if one == other => 1.0,
        [one, other] if one.len().min(other.len()) < 3 => 0.0,
        texts => {
            let counts = profile(texts);
            let product = |one: usize, other: usize| counts.iter().map(|count| count[one] * count[other]).sum::<f64>();
            product(0, 1) / (product(0, 0).sqrt() * product(1, 1).sqrt())
        }
    };
    Number::Double(1.0 - similarity).term()
}
