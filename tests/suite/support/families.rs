//! Patterns that grow with `n`, and whose number of solutions has a closed form.

use fxsat::BigUint;

pub struct Family {
    pub name: &'static str,
    pub pattern: fn(u32) -> String,
    /// Under `exact`, for n from 2 on.
    pub count: fn(u32) -> BigUint,
    pub is_same_in_paper: bool,
}

fn each(n: u32, triple: impl Fn(u32) -> String) -> String {
    (1..=n).map(|i| triple(i) + " .\n").collect()
}

fn power(base: u8, n: u32) -> BigUint {
    BigUint::from(base).pow(n)
}

fn zipper(n: u32) -> String {
    let chain = |side: &str| {
        let node = |i| match i {
            0 => format!("<{side}>"),
            _ if i == n => "?end".into(),
            _ => format!("?{side}{i}"),
        };
        each(n, |i| format!("{} ?p{side}{i} {}", node(i - 1), node(i)))
    };
    chain("a") + &chain("b") + "?end a xyz:T ."
}

const fn family(name: &'static str, pattern: fn(u32) -> String, count: fn(u32) -> BigUint) -> Family {
    Family { name, pattern, count, is_same_in_paper: true }
}

const fn exact_family(name: &'static str, pattern: fn(u32) -> String, count: fn(u32) -> BigUint) -> Family {
    Family { is_same_in_paper: false, ..family(name, pattern, count) }
}

pub const FAMILIES: [Family; 8] = [
    family("independent", |n| each(n, |i| format!("?s{i} ?p{i} ?o{i}")), |n| power(6, n)),
    family("star", |n| each(n, |i| format!("?s ?p{i} ?o{i}")), |n| power(6, n)),
    family("row", |n| each(n, |i| format!("?s xyz:c{i} ?o{i}")), |n| power(2, n)),
    family("chain", |n| each(n, |i| format!("?n{i} ?p{i} ?n{}", i + 1)), |n| power(2, n - 1) * 5u8),
    family("zipper", zipper, |_| BigUint::ZERO),
    exact_family("named", |n| each(n, |i| format!("<c{i}> ?p{i} ?o{i}")), |n| power(5, n) + power(5, n - 1) * n),
    exact_family("fan-out", |n| each(n, |i| format!("?s ?p ?o{i}")), |n| power(2, n) + 4u8),
    exact_family("fan-in", |n| each(n, |i| format!("?s{i} ?p{i} ?o")), |n| power(2, n) + 4u8),
];
