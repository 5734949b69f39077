//! Rows as CSV, TSV, JSON or XML, laid out as Jena does it.

use super::blanks::Batch;
use super::escape;
use super::format::ResultFormat;
use super::terms::Spelling;
use crate::function::datatype::Xsd;
use crate::function::term::Term;

/// What begins each row of JSON but the first.
const JSON_SEPARATOR: &str = " ,\n      ";
const XML_START: &str =
    "<?xml version=\"1.0\"?>\n<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n  <head>\n";

static TSV: Spelling = Spelling { has_bare_values: true, is_in_row: true, prefixes: Vec::new() };

/// A table of text is written as TSV, and laid out later. The names of variables need no escapes.
pub struct RowWriter<'a> {
    pub format: ResultFormat,
    pub variables: &'a [String],
}

impl RowWriter<'_> {
    pub fn head(&self) -> String {
        let listed = |before: &str, after: &str, between: &str| {
            self.variables.iter().map(|name| format!("{before}{name}{after}")).collect::<Vec<_>>().join(between)
        };
        match self.format {
            ResultFormat::Csv => listed("", "", ",") + "\r\n",
            ResultFormat::Json => {
                let names = listed("\"", "\"", " , ");
                format!(
                    "{{ \"head\": {{\n    \"vars\": [ {names} ]\n  }} ,\n  \"results\": {{\n    \"bindings\": [\n      "
                )
            }
            ResultFormat::Xml => {
                format!("{XML_START}{}  </head>\n  <results>\n", listed("    <variable name=\"", "\"/>\n", ""))
            }
            ResultFormat::Text => listed("", "", "\t") + "\n",
            _ => listed("?", "", "\t") + "\n",
        }
    }

    /// The bytes that the very first row has too many.
    pub fn separator(&self) -> usize {
        if self.format == ResultFormat::Json { JSON_SEPARATOR.len() } else { 0 }
    }

    pub fn tail(&self) -> &'static str {
        match self.format {
            ResultFormat::Json => "\n    ]\n  }\n}\n",
            ResultFormat::Xml => "  </results>\n</sparql>\n",
            _ => "",
        }
    }

    pub fn write(&self, cells: &[Option<&Term>], out: &mut Batch) {
        let bound = self.variables.iter().zip(cells).filter_map(|(name, cell)| Some((name, (*cell)?)));
        match self.format {
            ResultFormat::Csv => delimited(cells, [",", "\r\n"], out, csv),
            ResultFormat::Json => {
                out.push(JSON_SEPARATOR);
                out.push("{ ");
                for (index, (name, term)) in bound.enumerate() {
                    out.push(if index == 0 { "\n        \"" } else { " ,\n        \"" });
                    out.push(name);
                    out.push("\": ");
                    json(term, out);
                }
                out.push("\n      }");
            }
            ResultFormat::Xml => {
                out.push("    <result>\n");
                for (name, term) in bound {
                    out.push("      <binding name=\"");
                    out.push(name);
                    out.push("\">\n        ");
                    xml(term, out);
                    out.push("\n      </binding>\n");
                }
                out.push("    </result>\n");
            }
            _ => delimited(cells, ["\t", "\n"], out, tsv),
        }
    }
}

/// The whole result of an ASK.
pub fn answer(format: ResultFormat, is_true: bool) -> String {
    match format {
        ResultFormat::Csv => format!("_askResult\r\n{is_true}\r\n"),
        ResultFormat::Tsv => format!("?_askResult\n{is_true}\n"),
        ResultFormat::Json => format!("{{ \n  \"head\" : {{ }} ,\n  \"boolean\" : {is_true}\n}}\n"),
        ResultFormat::Xml => format!("{XML_START}  </head>\n  <boolean>{is_true}</boolean>\n</sparql>\n"),
        _ => is_true.to_string(),
    }
}

fn delimited(cells: &[Option<&Term>], [between, end]: [&str; 2], out: &mut Batch, write: impl Fn(&Term, &mut Batch)) {
    for (index, cell) in cells.iter().enumerate() {
        if index > 0 {
            out.push(between);
        }
        if let Some(term) = cell {
            write(term, out);
        }
    }
    out.push(end);
}

fn csv(term: &Term, out: &mut Batch) {
    match term {
        Term::Iri(text) | Term::Literal(text, _) => escape::csv(text, &mut out.bytes),
        Term::Blank(label) => out.blank(label),
        // Jena has no spelling for one in CSV.
        Term::Triple(_) => out.push("?"),
    }
}

fn tsv(term: &Term, out: &mut Batch) {
    out.with_blanks(|bytes, mut blank| TSV.term(term, bytes, &mut blank));
}

/// The attribute that tells a literal's language or datatype, with its value. A plain string has none.
fn annotation(term: &Term) -> Option<(&'static str, &str)> {
    let datatype = term.datatype().filter(|datatype| datatype.xsd() != Some(Xsd::String))?;
    Some(datatype.language().map_or(("datatype", datatype.iri()), |tag| ("xml:lang", tag)))
}

const POSITIONS: [&str; 3] = ["subject", "predicate", "object"];

fn json(term: &Term, out: &mut Batch) {
    match term {
        Term::Iri(iri) => {
            out.push("{ \"type\": \"uri\" , \"value\": ");
            escape::json(iri, &mut out.bytes);
        }
        Term::Blank(label) => {
            out.push("{ \"type\": \"bnode\" , \"value\": \"");
            out.blank(label);
            out.push("\"");
        }
        Term::Literal(text, _) => {
            out.push("{ \"type\": \"literal\" , \"");
            if let Some((key, value)) = annotation(term) {
                out.push(key);
                out.push("\": ");
                escape::json(value, &mut out.bytes);
                out.push(" , \"");
            }
            out.push("value\": ");
            escape::json(text, &mut out.bytes);
        }
        Term::Triple(terms) => {
            out.push("{ \"type\": \"triple\" , \"value\": {");
            for (index, term) in terms.iter().enumerate() {
                out.push(&format!("{} \"{}\": ", if index > 0 { " ," } else { "" }, POSITIONS[index]));
                json(term, out);
            }
            out.push(" }");
        }
    }
    out.push(" }");
}

fn xml(term: &Term, out: &mut Batch) {
    match term {
        Term::Iri(iri) => {
            out.push("<uri>");
            escape::xml(iri, false, &mut out.bytes);
            out.push("</uri>");
        }
        Term::Blank(label) => {
            out.push("<bnode>");
            out.blank(label);
            out.push("</bnode>");
        }
        Term::Literal(text, _) => {
            out.push("<literal");
            if let Some((key, value)) = annotation(term) {
                out.push(" ");
                out.push(key);
                out.push("=\"");
                escape::xml(value, true, &mut out.bytes);
                out.push("\"");
            }
            out.push(">");
            escape::xml(text, false, &mut out.bytes);
            out.push("</literal>");
        }
        Term::Triple(terms) => {
            out.push("<triple>");
            for (position, term) in POSITIONS.iter().zip(terms.iter()) {
                out.push(&format!("<{position}>"));
                xml(term, out);
                out.push(&format!("</{position}>"));
            }
            out.push("</triple>");
        }
    }
}
