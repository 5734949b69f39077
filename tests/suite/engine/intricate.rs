//! Seeded files and options that reach into the corners of each of the engine's parsers.

use fastrand::Rng;

use super::books;
use super::documents::{FORMATS, repeat, word};
use crate::support::random::one;

pub struct Source {
    pub name: &'static str,
    pub bytes: Vec<u8>,
    pub options: Vec<(&'static str, String)>,
}

type Choice = (&'static str, u8, fn(&mut Rng) -> String);

/// An option, how seldom it is set, and its values.
macro_rules! choice {
    ($key:literal, $one_in:literal, $values:literal) => {
        ($key, $one_in, |rng| one(rng, $values).into())
    };
}

const COMMON: [Choice; 6] = [
    choice!("blank-nodes", 2, "false"),
    choice!("root", 2, "http://example.org/r/¦x:r#"),
    choice!("use-rdfs-member", 9, "true"),
    choice!("namespace", 9, "http://example.org/n#"),
    choice!("trim-strings", 6, "true"),
    choice!("null-string", 7, "¦a¦1"),
];

pub fn source(seed: u64) -> Source {
    let rng = &mut Rng::with_seed(seed);
    let usual = |rng: &mut Rng, extension| FORMATS.iter().find(|format| format.0 == extension).unwrap().1(rng);
    let (name, bytes, own): (_, Vec<u8>, &[Choice]) = match seed % 17 {
        0 => ("a.csv", usual(rng, "csv"), &CSV),
        1 => ("a.csv", csv(rng), &CSV),
        2 => ("a.json", json(rng, 3).into(), &[choice!("slice", 5, "true")]),
        3 => (
            "a.json",
            json(rng, 3).into(),
            &[("json.path", 1, json_path), ("json.path.1", 7, json_path), choice!("slice", 7, "true")],
        ),
        4 => ("a.xml", usual(rng, "xml"), &[]),
        5 => ("a.xml", xml(rng), &[]),
        6 => ("a.xml", xml(rng), &[("xml.path", 1, xpath), ("xml.path.1", 7, xpath), choice!("slice", 7, "true")]),
        7 => ("a.yaml", usual(rng, "yaml"), &[choice!("yaml.allow-duplicate-keys", 1, "true")]),
        8 | 9 => ("a.yaml", yaml(rng, 0).into(), &[choice!("yaml.allow-duplicate-keys", 2, "true")]),
        10 | 11 => ("a.html", html(rng).into(), &[choice!("charset", 12, "ISO-8859-1")]),
        14 => ("a.xlsx", books::xlsx(rng), &SHEETS),
        15 => ("a.xls", books::xls(rng), &SHEETS),
        16 => ("a.txt", csv(rng), &TEXT),
        _ => ("a.html", html(rng).into(), &[("html.selector", 1, selector)]),
    };
    let mut options = Vec::new();
    for (key, one_in, value) in own.iter().chain(&COMMON) {
        if rng.u8(..*one_in) == 0 {
            options.push((*key, value(rng)));
        }
    }
    Source { name, bytes, options }
}

const CSV: [Choice; 9] = [
    choice!("csv.headers", 2, "true"),
    choice!("csv.headers-row", 5, "2¦3"),
    choice!("csv.ignore-columns-with-no-header", 6, "true"),
    choice!("csv.delimiter", 6, ";¦\t¦ "),
    choice!("csv.quote-char", 9, "'"),
    choice!("csv.null-string", 7, "¦x"),
    choice!("csv.format", 3, "Excel¦MySQL¦Oracle¦TDF¦PostgreSQLCsv¦PostgreSQLText¦MongoDBCsv¦InformixUnload¦RFC4180"),
    choice!("charset", 5, "ISO-8859-1¦windows-1252¦US-ASCII¦ISO-8859-9¦KOI8-R¦windows-1250¦UTF-16¦UTF-16LE¦none"),
    choice!("slice", 5, "true"),
];

const TEXT: [Choice; 4] = [
    choice!("txt.regex", 2, "\\w+¦(a)(,)?¦(?m)^.¦a*¦(¦\"(.*?)\""),
    choice!("txt.group", 3, "0¦1¦2¦-1"),
    choice!("txt.split", 2, "\\n¦,¦\\R¦¦[,;]\\s*¦*"),
    choice!("charset", 4, "ISO-8859-1¦UTF-16"),
];

const SHEETS: [Choice; 3] = [
    choice!("spreadsheet.headers", 2, "true"),
    choice!("spreadsheet.headers-row", 3, "2"),
    choice!("spreadsheet.ignore-columns-with-no-header", 5, "true"),
];

fn csv(rng: &mut Rng) -> Vec<u8> {
    const CELLS: &str = "a¦b¦x¦ a¦é ¦¦¦\"a\"¦\"a\"\"b\" ¦\"a\r\nb\"¦'a,b'¦a\"b¦\\N¦a\\,b¦\\t\\q¦\u{a0}¦€";
    let text = repeat(rng, 12, |rng| one(rng, CELLS).to_owned() + one(rng, ",¦,¦,¦,¦\n¦\n¦\r\n¦\r¦\n\n¦;¦\t"));
    let text = &text[..text.len() - rng.usize(..2)];
    match rng.u8(..12) {
        0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 | 2 => text.bytes().map(|byte| if byte == b'b' { rng.u8(0x80..) } else { byte }).collect(),
        _ => text.into(),
    }
}

fn json(rng: &mut Rng, depth: u8) -> String {
    const VALUES: &str =
        "1¦2¦7¦-0¦1.50¦-0.0¦0.001¦0.00010¦100.0¦12345678.5¦1e3¦2.5E-7¦1e400¦true¦false¦\"a\"¦\"\"¦\" b\\n\\u00e9\"";
    let items = |rng: &mut Rng, item: &dyn Fn(&mut Rng) -> String| {
        repeat(rng, 4, |rng| format!(",{}", item(rng)))[1..].to_owned()
    };
    match rng.u8(if depth == 3 { 3 } else { 0 }..if depth == 0 { 3 } else { 7 }) {
        0 if rng.u8(..5) == 0 => one(rng, "null¦[]¦{}¦3000000000¦99999999999999999999").into(),
        0..3 => one(rng, VALUES).into(),
        3 | 4 => format!("[{}]", items(rng, &|rng| json(rng, depth - 1))),
        _ => format!(
            "{{{}}}",
            items(rng, &|rng| format!(
                "{:?}: {}",
                if rng.bool() { one(rng, "a¦b") } else { word(rng) },
                json(rng, depth - 1)
            ))
        ),
    }
}

fn json_path(rng: &mut Rng) -> String {
    const STEPS: &str = ".a¦.b¦.*¦.*¦[*]¦..a¦..*¦..b¦[0]¦[1:]¦[0,2]¦['a b','b']¦.1¦[?(@.a)]¦[?(@.a > 1)]¦[?(@.b == 'a' || @[0] == true)]¦\
        [?(@.a && @.b)]¦..[?(@.a == 1)]¦[?(@[1])]";
    format!("${}", repeat(rng, 3, |rng| one(rng, STEPS).into()))
}

fn xml(rng: &mut Rng) -> Vec<u8> {
    fn element(rng: &mut Rng, depth: u8) -> String {
        const TEXTS: &str =
            "x¦1¦2¦ y  z ¦\n ¦a\r\nb\r¦&lt;&#32;¦&#13;é¦<![CDATA[ <x> ]]>¦<![CDATA[]]>¦<!-- c -->¦<?p q?>¦\u{a0}";
        let name = one(rng, "a¦a¦b¦b¦p:a¦c-d.e");
        let mut tag = format!("<{name}{}", if depth == 3 { " xmlns:p='http://example.org/p/'" } else { "" });
        for key in ["k", "m", "p:k", "xml:lang", "xmlns"] {
            if rng.u8(..if key.len() == 1 { 2 } else { 8 }) == 0 {
                tag += &format!(
                    " {key}='{}'",
                    one(rng, if key == "xmlns" { "x:d¦¦x:&amp;#" } else { "1¦2¦x¦¦ a\tb\r\n&#10;&amp;" })
                );
            }
        }
        let child = |rng: &mut Rng| {
            if depth == 0 || rng.u8(..3) == 0 { one(rng, TEXTS).into() } else { element(rng, depth - 1) }
        };
        match rng.u8(..8) {
            0 if depth < 3 => tag + "/>",
            1 if depth < 3 => format!("{tag}></{name}>"),
            _ => format!("{tag}>{}</{name}\n>", repeat(rng, 3, child)),
        }
    }
    let start = one(
        rng,
        "¦¦\u{feff}¦<?xml version='1.0'?>\n¦<?xml version='1.0' encoding='ISO-8859-1'?>¦<!DOCTYPE a [<!ATTLIST a z CDATA '1'>]><!---->",
    );
    format!("{start}{}{}", element(rng, 3), one(rng, "¦\n¦<!-- c -->")).into()
}

fn xpath(rng: &mut Rng) -> String {
    const STEPS: &str = "//a¦//b¦//*¦/*¦/*¦/a¦/b¦/descendant::a¦/*/..";
    const PREDICATES: &str = "¦¦¦¦¦[1]¦[last()]¦[@k]¦[@k='1']¦[@k > 1 or not(@m)]¦[b]¦[.='x']¦[a='1']¦[text()='x']¦[position() < 3][2]¦\
        [count(*) = 2]¦[contains(@k, 'a')]¦[name() = 'p:a']¦[@k != @m]";
    let steps = repeat(rng, 2, |rng| one(rng, STEPS).to_owned() + one(rng, PREDICATES));
    format!("{}{steps}{}", one(rng, "¦¦¦¦."), one(rng, "¦¦¦¦¦/@k¦/@*¦//@lang¦/text()¦ | //b"))
}

fn yaml(rng: &mut Rng, indent: usize) -> String {
    const SCALARS: &str = "a¦a b¦1¦-0¦007¦1.¦.5¦0.¦0e3¦1e3¦1E3¦1.50¦-.inf¦.nan¦+1¦0x1F¦true¦True¦null¦~¦¦''¦'it''s'¦\"\\t\\x41\\u00e9\\/\"¦\
        !!str 1¦!!float 1¦!!int '2'¦! a¦a:b¦a #c¦a#c¦http://x/?y¦${a}¦2020-01-01¦[a, [1], {b: 2}]¦[a: 1, b:c]¦{a, \"b\":1}¦&x [1]¦&y a¦-a¦é¦\
        a\n_b¦'a\n\n_b'¦\"a \\\n_ b\"¦|\n_a\n\n_ b\n¦>\n_a\n_b\n\n_ c\n_d¦|-\n_a¦>+\n_a\n\n¦|¦[a,\n_b]";
    const ODD: &str = "*x¦*y¦[a?]¦&a.b 1¦!Ref a¦!!binary YQ==¦3000000000¦a: b¦@a¦[a¦'a¦\ta¦[-]¦\"\\q\"¦[|a]¦'a'#c¦- a¦? a¦[a:]¦{a:[1]}¦'a\nb'¦[a,\nb]";
    let (margin, is_list) = (" ".repeat(indent), rng.u8(..3) == 0);
    let text = repeat(rng, 3, |rng| {
        let start =
            if is_list { "-".into() } else { format!("{}:", one(rng, "a¦b¦c¦d¦e¦f¦a b¦'1'¦a/b¦<<¦\"é\"")) };
        match rng.u8(..30) {
            0..7 if indent < 4 => format!("{margin}{start}\n{}", yaml(rng, indent + 2)),
            sort => format!(
                "{margin}{start} {}\n",
                one(rng, if sort == 7 { ODD } else { SCALARS }).replace("\n_", &format!("\n{margin}  "))
            ),
        }
    });
    match rng.u8(..if indent == 0 { 8 } else { 1 }) {
        1 => text.replace('\n', "\r\n"),
        2 => text.trim_end().into(),
        3 => format!("%YAML 1.2\n---\n{text}...\n"),
        _ => text,
    }
}

fn html(rng: &mut Rng) -> String {
    const TAGS: &str = "div¦div¦p¦p¦span¦a¦a¦b¦b¦i¦ul¦li¦li¦dd¦dt¦h1¦h2¦pre¦br¦hr¦img¦input¦table¦table¦tr¦tr¦td¦td¦th¦tbody¦caption¦col¦colgroup¦\
        select¦option¦optgroup¦form¦button¦svg¦svg¦g¦text¦linearGradient¦foreignObject¦math¦mi¦x-y¦o:p¦DIV¦head¦body¦html¦meta¦noscript¦\
        object¦nobr¦ruby¦rt¦main¦image¦source¦font";
    const ATTRIBUTES: &str = "¦¦¦¦¦¦ class=a¦ class='A b a'¦ id=\"x\"¦ hidden¦ checked=''¦ title=¦ a=1 A=2¦ viewBox='0 <1>'¦ href=?a&amp;b&copy=1&lt¦\
        \nxmlns:o='x:o' o:k=1¦/¦ /¦ type=hidden¦ color=red";
    const TEXTS: &str = "a¦a¦b c¦ ¦\n¦\r\n  x  y ¦&amp;&nbsp;&copy &notit; &#150;&#x41¦1 < 2 > é¦\u{200b}¦<!-- c -->¦<![CDATA[ <x> ]]>¦<?p q?>¦\
        <title> a  &lt; </title>¦<textarea>\n a</textarea>¦<script>1 < 2</script>¦<style> </style>¦<iframe><b></iframe>¦<p id='x'<i>¦\
        <template><td>a</template>¦<template><b>a</b></template>¦<!--->¦</ x>";
    let (mut text, mut open) = (one(rng, "¦¦<!DOCTYPE html>\n¦<html>\n<head>\n").to_owned(), Vec::new());
    for _ in 0..rng.usize(1..24) {
        match rng.u8(..12) {
            0..5 => {
                open.push(one(rng, TAGS));
                let (tag, attributes) = (open[open.len() - 1], one(rng, ATTRIBUTES));
                // After one `<svg/>`, jsoup writes every empty `svg` so for as long as its JVM runs.
                let is_remembered = ["svg", "text", "math", "mi"].contains(&tag) && attributes.ends_with('/');
                text += &format!("<{tag}{}>", if is_remembered { "" } else { attributes });
            }
            5..7 if let Some(tag) = open.pop() => text += &format!("</{tag}>"),
            7 if !open.is_empty() => text += &format!("</{}>", open.remove(rng.usize(..open.len()))),
            8 if rng.bool() => text += &format!("</{}>", one(rng, TAGS)),
            _ => text += one(rng, TEXTS),
        }
    }
    text
}

fn selector(rng: &mut Rng) -> String {
    const TESTS: &str = "body *¦body *¦body > *¦p¦div¦.a¦#x¦[class^=a]¦[class='a B A']¦[^h]¦*|p¦body :not(p, b)¦body :has(> *)¦body :contains(B C)";
    const FILTERS: &str = "¦¦¦:first-child¦:last-of-type¦:nth-child(2n+1)¦:nth-last-child(2)¦:only-child¦:eq(1)¦:lt(1)¦:empty¦:containsOwn(a)¦[id!=x]";
    let text =
        repeat(rng, 2, |rng| format!("{}{}{}", one(rng, TESTS), one(rng, FILTERS), one(rng, ", ¦, ¦, ¦> ¦+ ¦~ ¦  ")));
    text[..text.len() - 2]
        .replace("> body ", "> ")
        .replace("+ body ", "+ ")
        .replace("~ body ", "~ ")
        .replace("  body ", " ")
}
