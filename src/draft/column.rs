//! The values of a file that could join it to another, as its own draft gives them.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::audit::paths;
use super::group::Group;
use super::look::Reading;
use super::pattern::{Origin, Pattern};
use super::query;
use super::spelling::Speller;
use super::tree::{Edge, Node};
use super::trial::{End, Trial};
use super::variables::{self, Variables};
use crate::base::error::{Error, Result};
use crate::base::limits::draft::{JOINED_CELLS, JOINED_COLUMNS};
use crate::base::text::{printable, quote};
use crate::base::vocabulary::XSD;
use crate::function::term::Term;
use crate::model::bgp::Classes;
use crate::source::summary::fingerprint;

/// What `\s` matches on the engine.
const SPACES: [char; 6] = [' ', '\t', '\n', '\u{b}', '\u{c}', '\r'];
const FORMULAS: &str = "spreadsheet.evaluate-formulas";
/// The fingerprint of no value, or of an empty one.
pub const NOTHING: u64 = 0;

/// How two values are compared. The last three go by the text without the white space around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Term,
    Text,
    Trimmed,
    LowerCase,
    NoZeros,
}

pub const FORMS: [Form; 5] = [Form::Term, Form::Text, Form::Trimmed, Form::LowerCase, Form::NoZeros];

pub struct Column {
    pub origin: Origin,
    /// As a message calls it.
    pub title: String,
    /// That of its variable, and of the record that has it.
    pub name: String,
    pub record_name: String,
    /// Whether that name only says its place.
    pub is_numbered: bool,
    /// Whether all its values in the file differ. A record may still be on several rows.
    pub is_unique: bool,
    /// Whether it is the first value of its record.
    pub is_first: bool,
    /// Whether all are whole numbers, or strings of digits.
    pub is_numeric: bool,
    /// Whether they are those of a sheet, whose 7 is `7.0`.
    is_cast: bool,
    /// How many rows have a value.
    filled: usize,
    /// For each row, the fingerprint in each form.
    rows: Vec<[u64; FORMS.len()]>,
    /// Whether each form makes another thing of some value than the form that it builds on.
    changes: [bool; FORMS.len()],
    distinct: [OnceCell<Vec<u64>>; FORMS.len()],
}

pub struct Columns {
    pub all: Vec<Column>,
    /// What was left unread, if anything.
    pub gap: Option<String>,
    pub has_all_rows: bool,
}

impl Columns {
    pub fn read(reading: &Reading, top: &Node, trial: Trial) -> Result<Self> {
        let speller = Speller::new(trial.engine, reading.settings.namespace(), None);
        let mut pattern = Pattern::of(reading, top, &speller, Variables::default(), false)?;
        let (mut all, mut variables): (Vec<_>, Vec<_>) = candidates(reading, &pattern).into_iter().unzip();
        let location = printable(&reading.location);
        let gap = (all.len() > JOINED_COLUMNS.most).then(|| format!("{location} is past {JOINED_COLUMNS}"));
        all.truncate(JOINED_COLUMNS.most);
        variables.truncate(JOINED_COLUMNS.most);
        if all.is_empty() {
            return Ok(Self { all, gap, has_all_rows: true });
        }
        // fxsat evaluates no formula, and a key is seldom one.
        let mut options = reading.options.clone();
        options.retain(|option| option.key != FORMULAS);
        let formulas =
            reading.settings.is(FORMULAS, true).then(|| format!("the formulas of {location} were not evaluated"));
        let mut body = Group::of(query::service(&mut pattern, &options, &speller));
        body.parts.extend(query::worked_out(&pattern.fields));
        let mut cells = 0;
        let end = trial.run(&query::text(&speller, 0, &query::select(&variables), &body), |row| {
            for (column, term) in all.iter_mut().zip(row) {
                column.push(*term);
            }
            cells += row.len();
            cells < JOINED_CELLS.most
        });
        let unread = match end {
            End::Whole(_) => None,
            End::Enough => Some(format!("{location} is past {JOINED_CELLS}")),
            End::Timeout if cells > 0 => Some(format!("the time did not last for all of {location}")),
            End::Timeout => return Err(Error::Timeout),
            End::Stops(cause) | End::Refused(cause) => {
                return Err(Error::BadSource(format!("the keys of {location} cannot be compared: {cause}")));
            }
        };
        Ok(Self { all, has_all_rows: unread.is_none(), gap: unread.or(gap).or(formulas) })
    }
}

/// Each with its variable. Truth values and measurements join nothing.
fn candidates(reading: &Reading, pattern: &Pattern) -> Vec<(Column, String)> {
    let (paths, mut columns) = (paths(&reading.top), Vec::new());
    for (index, field) in pattern.fields.iter().enumerate() {
        let Some((origin, (path, node))) = field.origin.and_then(|it| Some((it, paths.get(&it.node)?))) else {
            continue;
        };
        let values = node.values.as_ref().filter(|_| !origin.is_key);
        if origin.column == 0 && values.is_some_and(|it| it.has_fractions || it.classes == Classes::BOOLEAN) {
            continue;
        }
        let is_numbered = origin.column > 0 || (matches!(node.step, Edge::Column(_)) && node.label.is_none());
        let column = Column {
            origin,
            title: quote(if path.is_empty() || origin.is_key || is_numbered { &field.name } else { path }),
            name: field.name.clone(),
            is_numbered,
            record_name: field.record.map_or_else(String::new, |record| pattern.records[record].name.clone()),
            is_unique: values.map_or(node.holders == 1, |it| it.distinct.count == node.count),
            is_first: pattern.fields[..index].iter().all(|earlier| earlier.record != field.record),
            is_numeric: true,
            is_cast: field.cast == Some("integer") && values.is_some_and(|it| it.classes == Classes::NUMBER),
            filled: 0,
            rows: Vec::new(),
            changes: Default::default(),
            distinct: Default::default(),
        };
        columns.push((column, field.variable.clone()));
    }
    columns
}

impl Column {
    fn push(&mut self, term: Option<&Term>) {
        let Some(term) = term.filter(|term| !term.text().is_empty()) else {
            return self.rows.push([NOTHING; FORMS.len()]);
        };
        let text = match term.text().parse::<f64>() {
            Ok(number) if self.is_cast && term.text().contains('.') => Cow::from(format!("{number:.0}")),
            _ => term.text().into(),
        };
        let trimmed = text.trim_matches(SPACES);
        let print = |text: &str| if text.is_empty() { NOTHING } else { fingerprint(text) };
        let whole = print(&text);
        let bare = if trimmed == text { whole } else { print(trimmed) };
        let lower = if trimmed.contains(char::is_uppercase) { print(&trimmed.to_lowercase()) } else { bare };
        let short = Some(without_zeros(trimmed)).filter(|&short| short != trimmed).map_or(bare, print);
        let own = if term.as_string().is_some() { whole } else { fingerprint((term.datatype(), term.text())) };
        let changes = [false, whole != own, bare != whole, lower != bare, short != bare];
        self.changes = std::array::from_fn(|form| self.changes[form] || changes[form]);
        self.is_numeric &= trimmed.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        self.filled += 1;
        self.rows.push([own, whole, bare, lower, short]);
    }

    pub fn changes(&self, form: Form) -> bool {
        self.changes[form as usize]
    }

    /// The fingerprint of each row.
    pub fn prints(&self, form: Form) -> impl Iterator<Item = u64> {
        self.rows.iter().map(move |prints| prints[form as usize])
    }

    /// Those that differ, in order.
    pub fn distinct(&self, form: Form) -> &[u64] {
        match form {
            Form::Text if !self.changes(form) => self.distinct(Form::Term),
            Form::Trimmed if !self.changes(form) => self.distinct(Form::Text),
            Form::LowerCase | Form::NoZeros if !self.changes(form) => self.distinct(Form::Trimmed),
            _ => self.distinct[form as usize].get_or_init(|| distinct(self.prints(form))),
        }
    }

    /// The part of its values that differ.
    pub fn variety(&self) -> f64 {
        self.distinct(Form::Term).len() as f64 / self.filled.max(1) as f64
    }

    /// An expression that makes this form of its `value`. It has only the steps that change something.
    pub fn expression(&self, form: Form, value: &str, speller: &Speller) -> String {
        let text = match form {
            Form::Term => return value.into(),
            _ if self.is_cast => format!("STR({}({value}))", speller.term(XSD, "integer")),
            _ if self.changes(Form::Text) => format!("STR({value})"),
            _ => value.into(),
        };
        let is_trimmed = form != Form::Text && self.changes(Form::Trimmed);
        let text = if is_trimmed { format!(r#"REPLACE({text}, "^\\s+|\\s+$", "")"#) } else { text };
        match form {
            Form::LowerCase if self.changes(form) => format!("LCASE({text})"),
            Form::NoZeros if self.changes(form) => format!(r#"REPLACE({text}, "^0+([0-9])", "$1")"#),
            _ => text,
        }
    }

    /// What it is the key of by its name: `customer` for `customerId`, and nothing for `id`.
    pub fn topic(&self) -> String {
        variables::without_key_word(&self.name).unwrap_or(&self.name).to_lowercase()
    }
}

fn without_zeros(text: &str) -> &str {
    let rest = text.trim_start_matches('0');
    if rest.starts_with(|c: char| c.is_ascii_digit()) {
        rest
    } else {
        &text[(text.len() - rest.len()).saturating_sub(1)..]
    }
}

/// In order, and without [`NOTHING`].
pub fn distinct(prints: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut prints: Vec<_> = prints.filter(|&print| print != NOTHING).collect();
    prints.sort_unstable();
    prints.dedup();
    prints
}
