//! A file of SPARQL results as sets of values, one for each row.

use std::io::Read;
use std::path::Path;

use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use spargebra::term::Term;

use super::encoding::read_text;
use super::rounds::{Rounds, Table};
use crate::base::error::Error;
use crate::base::limits::project::ROUNDS;
use crate::base::text::without_bom;
use crate::base::vocabulary::XSD;

type Cause = Box<dyn std::error::Error>;

impl Rounds {
    /// A round for each row of a file of results. The extension of its path tells CSV, TSV, JSON or XML.
    ///
    /// # Errors
    /// [`Error::BadSetting`] if it cannot be read as that.
    pub fn read(path: &Path, bytes: impl Read) -> Result<Self, Error> {
        let failed = |cause| Error::BadSetting(format!("cannot read the values in {}: {cause}", path.display()));
        table(path, bytes).map(Self::from_table).map_err(failed)
    }
}

fn table(path: &Path, bytes: impl Read) -> Result<Table, Cause> {
    let (text, _) = read_text(bytes)?;
    let text = without_bom(&text);
    let table = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("csv") => from_csv(text)?,
        Some("tsv") => from_results(text, QueryResultsFormat::Tsv)?,
        Some("srj" | "json") => from_results(text, QueryResultsFormat::Json)?,
        Some("srx" | "xml") => from_results(text, QueryResultsFormat::Xml)?,
        _ => return Err("its name has to end in .csv, .tsv, .srj, .json, .srx or .xml".into()),
    };
    if table.rows.len() > ROUNDS.most { Err(format!("they are past {ROUNDS}").into()) } else { Ok(table) }
}

/// An empty cell is the empty string.
fn from_csv(text: &str) -> Result<Table, Cause> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let names = reader.headers()?.iter().map(String::from).collect();
    let rows = reader.records().map(|row| Ok(row?.iter().map(|cell| Some(cell.into())).collect()));
    Ok(Table { names, rows: rows.collect::<Result<_, Cause>>()? })
}

fn from_results(text: &str, format: QueryResultsFormat) -> Result<Table, Cause> {
    let SliceQueryResultsParserOutput::Solutions(rows) = QueryResultsParser::from_format(format).for_slice(text)?
    else {
        return Err("it holds no rows, but the answer to an ASK".into());
    };
    let names = rows.variables().iter().map(|name| name.as_str().into()).collect();
    let rows = rows.map(|row| Ok(row?.values().iter().map(|cell| cell.as_ref().map(value)).collect()));
    Ok(Table { names, rows: rows.collect::<Result<_, Cause>>()? })
}

/// The engine takes what Jena prints, which for all but a plain string has quotes.
fn value(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().into(),
        Term::Literal(literal) => match (literal.value(), literal.datatype().as_str()) {
            _ if literal.language().is_some() => literal.to_string(),
            (text, datatype) => match datatype.strip_prefix(XSD) {
                Some("string") => text.into(),
                Some(name) => format!("\"{text}\"^^xsd:{name}"),
                None => format!("\"{text}\"^^{datatype}"),
            },
        },
        other => other.to_string(),
    }
}
