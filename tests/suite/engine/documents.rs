//! Seeded source files of every format, awkward ones included, each with options to read it by.

use fastrand::Rng;

use super::office;
use crate::support::random::pick;

/// A format: its extension, a maker of files, and the options to choose from.
pub struct Format(pub &'static str, pub fn(&mut Rng) -> Vec<u8>, pub &'static str);

pub const FORMATS: [Format; 14] = [
    Format(
        "csv",
        csv,
        "csv.headers=true csv.headers=TRUE csv.headers=true csv.ignore-columns-with-no-header=true csv.headers-row=2 \
         slice=true csv.delimiter=; csv.null-string=x csv.format=Excel csv.quote-char=' charset=ISO-8859-1",
    ),
    Format("json", |rng| json(rng, 3).into(), "slice=true json.path=$.a json.path=$..a json.path=$[*] json.path.1=$.*"),
    Format("yaml", yaml, "yaml.allow-duplicate-keys=true"),
    Format("xml", |rng| markup(rng, &XML, 3).into(), "xml.path=//a xml.path=/*/* xml.path=//@a slice=true"),
    Format("html", |rng| markup(rng, &HTML, 3).into(), "html.selector=div html.selector=p html.parser=xml"),
    Format(
        "txt",
        |rng| repeat(rng, 5, |rng| format!("{};", word(rng))).into(),
        "txt.split=; txt.regex=(a)|(x) txt.regex=\\w",
    ),
    Format("md", |rng| repeat(rng, 6, |rng| format!("{}\n\n", pick(rng, &MARKDOWN))).into(), ""),
    Format("bib", bibtex, ""),
    Format(
        "xlsx",
        office::workbook,
        "spreadsheet.headers=true spreadsheet.headers=true spreadsheet.composite-values=true \
         spreadsheet.ignore-columns-with-no-header=true spreadsheet.evaluate-formulas=true spreadsheet.headers-row=2",
    ),
    Format("docx", office::document, "docs.table-headers=true docs.table-headers=true docs.merge-paragraphs=true"),
    Format("pptx", office::slides, "slides.extract-sections=true"),
    Format(
        "zip",
        |_| office::zip(&[("a.csv".into(), "a".into()), ("in/b.txt".into(), "b".into())]),
        "archive.matches=.*csv",
    ),
    Format("folder/", |_| Vec::new(), "archive.matches=.*"),
    Format("bin", |rng| vec![rng.u8(..); 3], ""),
];

const COMMON_OPTIONS: &str = "blank-nodes=false blank-nodes=false root=http://example.org/r/ use-rdfs-member=true \
    namespace=http://example.org/n# trim-strings=true null-string= generate-predicate-labels=true \
    annotate-triples-with-slot-keys=true strategy=0";

/// Some of the format's own options and of the common ones, as `fx:properties` triples.
pub fn options(rng: &mut Rng, own: &str) -> String {
    let mut chosen = std::collections::BTreeMap::new();
    for (options, one_in) in [(own, 4), (COMMON_OPTIONS, 7)] {
        chosen
            .extend(options.split_whitespace().filter(|_| rng.u8(..one_in) == 0).filter_map(|one| one.split_once('=')));
    }
    chosen.iter().map(|(key, value)| format!("fx:properties fx:{key} {value:?} . ")).collect()
}

pub fn repeat(rng: &mut Rng, most: usize, mut item: impl FnMut(&mut Rng) -> String) -> String {
    (0..rng.usize(1..=most)).map(|_| item(rng)).collect()
}

fn list(rng: &mut Rng, most: usize, mut item: impl FnMut(&mut Rng) -> String) -> String {
    (0..rng.usize(..=most)).map(|_| item(rng)).collect::<Vec<_>>().join(",")
}

/// A key or a value. They repeat, collide once escaped, or look like the engine's own names.
pub fn word(rng: &mut Rng) -> &'static str {
    pick(
        rng,
        &["a", "a", "a", "b", "b", "x", "", " a ", "a b", "a%20b", "a/b", "a_1", "_1", "1", "é", "type", "Paragraph"],
    )
}

fn csv(rng: &mut Rng) -> Vec<u8> {
    let cell = |rng: &mut Rng| if rng.u8(..8) == 0 { "\"a,\n;b\"".into() } else { word(rng).into() };
    let (start, end) = (pick(rng, &["", "", "\u{feff}"]), pick(rng, &["\n", "\r\n"]));
    (start.to_owned() + &repeat(rng, 5, |rng| list(rng, 5, cell) + end)).into()
}

fn json(rng: &mut Rng, depth: u8) -> String {
    match rng.u8(if depth == 3 { 2 } else { 0 }..if depth == 0 { 2 } else { 5 }) {
        0 => format!("{:?}", word(rng)),
        1 => pick(rng, &["1", "1.0", "-2.5", "1e30", "12345678901", "true", "null"]).into(),
        2 => format!("[{}]", list(rng, 3, |rng| json(rng, depth - 1))),
        _ => format!("{{{}}}", list(rng, 4, |rng| format!("{:?}: {}", word(rng), json(rng, depth - 1)))),
    }
}

fn yaml(rng: &mut Rng) -> Vec<u8> {
    let special = ["a: &x {b: 2020-01-01}\nb: *x", "a/b: {x: 1}\na: {b: {b: 2}}", "text", "1: [.inf, 0x1F]\ntrue: ~"];
    let document = |rng: &mut Rng| if rng.u8(..4) == 0 { pick(rng, &special).into() } else { json(rng, 3) };
    repeat(rng, 2, |rng| format!("---\n{}\n", document(rng))).into()
}

/// The names of elements, and those of attributes.
type Vocabulary = [&'static [&'static str]; 2];

const XML: Vocabulary = [
    &["a", "a", "a", "b", "b", "p:a", "é", "fx:root", "rdf:Bag"],
    &["a", "b", "id", "p:a", "xml:lang", "rdf:type", "rdf:_1", "rdf:_0", "rdfs:member"],
];
const HTML: Vocabulary =
    [&["div", "div", "p", "a", "title", "p:a", "svg"], &["id", "class", "title", "p:a", "rdf:type", "rdf:_1"]];

const NAMESPACES: &str = " xmlns:p='http://example.org/p' xmlns:fx='http://sparql.xyz/facade-x/ns/' \
    xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:rdfs='http://www.w3.org/2000/01/rdf-schema#'";

fn markup(rng: &mut Rng, vocabulary: &Vocabulary, depth: u8) -> String {
    let [elements, attributes] = vocabulary;
    let name = pick(rng, elements);
    let mut text =
        format!("<{name}{}", if depth == 3 { NAMESPACES } else { pick(rng, &["", "", "", " xmlns='urn:d'"]) });
    for attribute in *attributes {
        if rng.u8(..7) == 0 {
            text += &format!(" {attribute}='{}'", word(rng));
        }
    }
    let child = |rng: &mut Rng| match rng.u8(..if depth == 0 { 2 } else { 6 }) {
        0 => word(rng).into(),
        1 => pick(rng, &["", "", "<!-- c -->", "<![CDATA[ x ]]>", "a &amp; b"]).into(),
        _ => markup(rng, vocabulary, depth - 1),
    };
    format!("{text}>{}</{name}>", repeat(rng, 3, child))
}

const MARKDOWN: [&str; 10] = [
    "---\na: b\n---",
    "# a *b* **x**",
    "a  \nb\nx `b` <b>",
    "- a\n  1. b\n- x",
    "> a [b](x \"t\") ![a](b)",
    "```rust\na\n```\n\n    b",
    "| a | b |\n|:--|--:|\n| x | *a* |",
    "***",
    "<div>a</div>",
    "[a]: x \"t\"",
];

fn bibtex(rng: &mut Rng) -> Vec<u8> {
    let field = |rng: &mut Rng| format!(", {} = {{{}}}", pick(rng, &["title", "Title", "year", "book"]), word(rng));
    repeat(rng, 3, |rng| format!("@{}{{k{}{}}}\n", pick(rng, &["book", "Article"]), rng.u8(..3), repeat(rng, 3, field)))
        .into()
}
