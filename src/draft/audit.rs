//! Compares what a draft gives with what its files hold.
//!
//! What they hold was counted when they were read, apart from the pattern. What it gives is counted in a run of its
//! WHERE clause, with a column for each record as well, since equal rows cannot be told apart by their values.

use rustc_hash::FxHashMap;

use super::look::Reading;
use super::pattern::Pattern;
use super::tree::Node;
use super::trial::{End, Row, Trial};
use crate::base::limits::draft::COUNTED_VALUES;
use crate::base::text::{printable, quote};
use crate::source::summary::fingerprint;

const MOST_PATHS_SHOWN: usize = 4;

/// What came of running a draft. If both lists are empty, it gives every record and every value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DraftCheck {
    /// The records and values that it does not give, in a sentence for each sort.
    pub losses: Vec<String>,
    /// Why some or all of it could not be checked.
    pub unchecked: Vec<String>,
}

/// What the run of a draft should give.
#[derive(Default)]
pub struct Audit {
    /// The columns of that run.
    pub variables: Vec<String>,
    /// Each record comes before all that it holds.
    counters: Vec<Counter>,
    files: Vec<File>,
}

/// Counts the records or the values of one variable.
struct Counter {
    column: usize,
    /// The counter of the record that holds them.
    owner: Option<usize>,
    apart: By,
}

/// What tells one from another.
enum By {
    /// A subject is the same wherever it stands.
    Term,
    /// The rows of two sheets have the same nodes.
    OwnerAndTerm,
    /// A record has one such value.
    Owner,
    /// The values of a list may be equal.
    Row,
}

struct File {
    location: String,
    records: Vec<Expected>,
    values: Vec<Expected>,
    /// The file whose keys choose among its records.
    chosen_by: Option<String>,
    /// Whether its counts may be too high.
    is_rough: bool,
    has_unknown_paths: bool,
}

struct Expected {
    path: String,
    count: u64,
    counters: Vec<usize>,
}

impl Audit {
    /// Adds a file, with the pattern that reads it.
    pub fn add(&mut self, reading: &Reading, pattern: &Pattern, chosen_by: Option<&str>) {
        let (first, paths) = (self.counters.len(), paths(&reading.top));
        let mut records = Vec::new();
        for record in &pattern.records {
            let (variable, apart) = match &record.subject {
                Some(subject) => (subject, By::Term),
                None => (&record.variable, By::OwnerAndTerm),
            };
            let counters = vec![self.count(variable, record.parent.map(|parent| first + parent), apart)];
            let path = paths.get(&record.node).map_or_else(String::new, |(path, _)| path.clone());
            records.push(Expected { path, count: record.count, counters });
        }
        let mut counters = FxHashMap::<_, Vec<_>>::default();
        for field in pattern.fields.iter().filter(|field| field.expression.is_none()) {
            let apart = if field.is_listed { By::Row } else { By::Owner };
            let owner = field.record.map(|record| first + record);
            let counter = self.count(field.typed.as_ref().unwrap_or(&field.variable), owner, apart);
            counters.entry(field.origin.map(|origin| origin.node)).or_default().push(counter);
        }
        let mut nodes: Vec<_> = paths.into_values().collect();
        nodes.sort_by_key(|(_, node)| node.id);
        let is_certain = |node: &Node| node.values.as_ref().is_some_and(|values| !values.is_doubtful);
        let values = nodes.into_iter().filter(|(_, node)| is_certain(node)).map(|(path, node)| Expected {
            path,
            count: node.count,
            counters: counters.remove(&Some(node.id)).unwrap_or_default(),
        });
        self.files.push(File {
            location: printable(&reading.location),
            records,
            values: values.collect(),
            chosen_by: chosen_by.map(printable),
            is_rough: reading.is_rough,
            has_unknown_paths: reading.top.all_left_out() > reading.cut_paths,
        });
    }

    fn count(&mut self, variable: &str, owner: Option<usize>, apart: By) -> usize {
        let column = self.variables.iter().position(|known| known == variable).unwrap_or_else(|| {
            self.variables.push(variable.into());
            self.variables.len() - 1
        });
        self.counters.push(Counter { column, owner, apart });
        self.counters.len() - 1
    }

    /// `select` gives the columns of [`Audit::variables`].
    pub fn run(&self, select: &str, trial: Trial) -> DraftCheck {
        let mut seen = vec![Vec::new(); self.counters.len()];
        let (mut prints, mut rows, mut held) = (vec![None; self.counters.len()], 0, 0);
        let end = trial.run(select, |row| {
            rows += 1;
            for (index, (counter, seen)) in self.counters.iter().zip(&mut seen).enumerate() {
                prints[index] = counter.print(row, rows, &prints);
                if let Some(print) = prints[index].filter(|print| seen.last() != Some(print)) {
                    seen.push(print);
                    held += 1;
                }
            }
            held < COUNTED_VALUES.most
        });
        let mut check = DraftCheck::default();
        let unfinished = match end {
            End::Whole(notes) => {
                let given: Vec<_> = seen.into_iter().map(distinct).collect();
                for file in &self.files {
                    file.judge(&given, &mut check);
                }
                check.unchecked.extend(notes.iter().map(|note| format!("In the check of the draft, {note}.")));
                return check;
            }
            End::Stops(cause) => {
                check.losses.push(format!("The draft stops the engine, and so loses all: {cause}."));
                return check;
            }
            End::Enough => format!("it is past {COUNTED_VALUES}"),
            End::Timeout => "the time limit passed; `--timeout` sets another".into(),
            End::Refused(cause) => cause,
        };
        check.unchecked.push(match rows {
            0 => format!("The draft was not checked by running it: {unfinished}."),
            _ => format!("The draft was checked only in part. It gave {rows} rows, and then {unfinished}."),
        });
        check
    }
}

impl Counter {
    /// `prints` has those of the counters before it, for this row. With no subject, a value is in no triple.
    fn print(&self, row: &Row, number: u64, prints: &[Option<u64>]) -> Option<u64> {
        let (term, owner) = (row[self.column]?, self.owner.map_or(Some(0), |owner| prints[owner]));
        match self.apart {
            By::Term => Some(fingerprint(term)),
            By::OwnerAndTerm => Some(fingerprint((owner, term))),
            By::Owner => owner,
            By::Row => owner.map(|_| number),
        }
    }
}

fn distinct(mut prints: Vec<u64>) -> u64 {
    prints.sort_unstable();
    prints.dedup();
    prints.len() as u64
}

impl File {
    fn judge(&self, given: &[u64], check: &mut DraftCheck) {
        let location = &self.location;
        let losses = [("records", &self.records), ("values", &self.values)];
        let mut losses = losses.into_iter().filter_map(|(what, expected)| lost(what, location, expected, given));
        match &self.chosen_by {
            Some(other) => check.losses.extend(
                losses
                    .next()
                    .map(|lost| format!("The join leaves out {lost}. It has only what a key of {other} leads to.")),
            ),
            None if self.is_rough => check.unchecked.extend(losses.next().map(|lost| {
                format!("The draft was checked only in part. With this path, counts are rough, and it may lose {lost}.")
            })),
            None => check.losses.extend(losses.map(|lost| format!("The draft loses {lost}."))),
        }
        if self.has_unknown_paths {
            check.unchecked.push(format!(
                "The draft was checked only in part. What lies past the paths that fxsat keeps of {location} is neither read nor counted."
            ));
        }
    }
}

/// As in "3 of the 9 values of a.json: 2 at `x`, 1 at `y/z`".
fn lost(what: &str, location: &str, expected: &[Expected], given: &[u64]) -> Option<String> {
    let lack = |it: &Expected| it.count.saturating_sub(it.counters.iter().map(|&counter| given[counter]).sum());
    let lacking: Vec<_> = expected.iter().map(|it| (lack(it), &it.path)).filter(|(lack, _)| *lack > 0).collect();
    let lost: u64 = lacking.iter().map(|(lack, _)| lack).sum();
    let all: u64 = expected.iter().map(|it| it.count).sum();
    let place = |path: &str| if path.is_empty() { "the top".into() } else { quote(path) };
    let shown = lacking.iter().take(MOST_PATHS_SHOWN);
    let mut places: Vec<_> = shown.map(|(lack, path)| format!("{lack} at {}", place(path))).collect();
    places
        .extend((lacking.len() > places.len()).then(|| format!("and at {} more paths", lacking.len() - places.len())));
    let places = match lacking[..] {
        [] => return None,
        [(_, path)] if path.is_empty() => String::new(),
        _ => format!(": {}", places.join(", ")),
    };
    Some(format!("{lost} of the {all} {what} of {location}{places}"))
}

/// Each node by its id, with its path as `--at` takes it.
pub fn paths(top: &Node) -> FxHashMap<usize, (String, &Node)> {
    let (mut paths, mut pending) = (FxHashMap::default(), vec![(String::new(), top)]);
    while let Some((path, node)) = pending.pop() {
        pending.extend(node.children.iter().map(|child| match child.level_name() {
            Some(name) if path.is_empty() => (name, child),
            Some(name) => (format!("{path}/{name}"), child),
            None => (path.clone(), child),
        }));
        paths.insert(node.id, (path, node));
    }
    paths
}
