//! The shared mistakes that only the data shows.

use serde_json::Value;

use crate::cli::{Folder, finish, json_files};
use crate::shared::{queries, shared};

#[test]
#[ignore = "needs the shared mistakes"]
fn why_blames_the_marked_line_and_no_working_query_gets_a_warning() {
    let (mut mistakes, mut warned, mut wrong) = (0, 0, Vec::new());
    for (name, text) in queries("lost-rows") {
        let field =
            |key: &str| text.lines().find_map(|line| line.strip_prefix(&format!("# {key}: "))).unwrap_or_default();
        let run = |args: &[&str]| {
            finish(Folder::new().command(&[args, &["--format=json", &name]].concat()).current_dir(shared("lost-rows")))
        };
        let funnel: Value = serde_json::from_str(&run(&["why", "--engine=1.0"]).out).unwrap();
        let warnings = json_files(&run(&["check", "--sources"]))[0]["diagnostics"].as_array().unwrap().len();
        let first = &funnel["causes"][0];
        let is_right = match field("expect") {
            "clean" => warnings == 0,
            kind => {
                first["kind"] == kind
                    && field("at").split(' ').any(|line| first["line"] == line.parse::<u64>().unwrap())
            }
        };
        let has_rows = funnel["rows"] == field("rows").parse::<u64>().unwrap() && funnel["complete"] == true;
        wrong.extend(
            (!is_right || !has_rows).then(|| format!("{name}: {warnings} warnings, {} rows, {first}", funnel["rows"])),
        );
        mistakes += usize::from(field("expect") != "clean");
        warned += usize::from(warnings > 0);
    }
    assert_eq!(wrong, [""; 0]);
    assert!(mistakes >= 39 && warned * 4 >= mistakes * 3, "{warned} of {mistakes}");
}
