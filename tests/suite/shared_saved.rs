//! The shared files that are saved as people do, with the engine's recorded answers to their drafts.

use std::fs;

use crate::engine::saved::{Case, replay};
use crate::shared::shared;
use crate::support::rows;

pub fn cases() -> Vec<Case> {
    let table = fs::read_to_string(shared("saved/cases.tsv")).unwrap();
    let case = |[name, records, values, says, _]: [&str; 5]| Case {
        name: name.into(),
        bytes: fs::read(shared(&format!("saved/{name}"))).unwrap(),
        records: records.parse().ok(),
        values: values.split('|').map(|value| vec![value.into()]).collect(),
        says: (says != "-").then(|| says.into()),
        is_excused: true,
    };
    rows(&table).map(case).collect()
}

#[test]
#[ignore = "needs the shared cases"]
fn each_gives_its_records_or_the_cause() {
    let cases = cases();
    assert_eq!(cases.len(), 28);
    replay("shared-saved", &cases);
}
