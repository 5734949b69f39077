//! What the manual says is what the command does.

use fxsat::Rule;

use super::{Folder, finish, outline, run};

/// The findings for an example, which is a text or a whole command.
fn findings(rule: &Rule, example: &str) -> String {
    // A last line of `…` stands for many more like the one before it.
    let whole = |text: &str| match text.strip_suffix("…\n") {
        Some(start) => start.to_owned() + &format!("{}\n", start.lines().last().unwrap()).repeat(100_000),
        None => text.into(),
    };
    let folder = rule.files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, whole(text)));
    let mut args = match example.strip_prefix("fxsat ") {
        Some(command) => command
            .split('\'')
            .enumerate()
            .flat_map(|(i, part)| if i % 2 == 0 { part.split_whitespace().collect() } else { vec![part] })
            .collect(),
        None => vec!["check", "-e", example],
    };
    args.extend(["--hints", "--format", "json"].into_iter().chain(rule.files.first().map(|_| "--sources")));
    outline(&folder.run(&args)).concat()
}

#[test]
fn each_rule_reports_its_wrong_example_and_not_its_right_one() {
    for rule in Rule::all() {
        let wrong = findings(rule, rule.wrong);
        assert!(wrong.contains(&format!(" {} {} ", rule.severity, rule.name)), "{}: {wrong}", rule.name);
        let right = findings(rule, rule.right);
        let unwanted = [" error ", " warning ", &format!(" {} ", rule.name)];
        assert!(!unwanted.iter().any(|word| right.contains(word)), "{}: {right}", rule.name);
    }
}

#[test]
fn the_page_of_rules_is_current() {
    let is_current = run(&["explain", "--all"]).out == include_str!("../../../docs/rules.md");
    assert!(is_current, "run `cargo run -- explain --all > docs/rules.md`");
}

#[test]
fn explain_lists_the_rules_and_suggests_the_nearest() {
    let list = run(&["explain"]).out;
    assert!(Rule::all().all(|rule| list.contains(rule.name)));
    assert!(run(&["explain", "cycle"]).out.contains("?a xyz:child ?b . ?b xyz:parent ?a"));
    assert_eq!(run(&["explain", "cylce"]).err, "error: there is no rule `cylce`; did you mean `cycle`?\n");
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/data/examples");
    let blocks = include_str!("../../../README.md").split("```console\n").skip(1);
    let steps: Vec<_> = blocks.flat_map(|block| block.split("```").next().unwrap().split("$ ").skip(1)).collect();
    assert_eq!(steps.len(), 7);
    for (command, shown) in steps.iter().map(|step| step.split_once('\n').unwrap()) {
        let printed = match &command.split(' ').collect::<Vec<_>>()[..] {
            ["cat", name] => std::fs::read_to_string(format!("{examples}/{name}")).unwrap(),
            words => finish(Folder::new().command(&words[1..]).current_dir(examples)).out,
        };
        assert_eq!(printed, shown, "{command}");
    }
}

#[test]
fn the_examples_have_the_findings_that_they_announce() {
    let folder = Folder::new();
    let mut command = folder.command(&["check", "--sources", "--format", "json"]);
    let run = finish(command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/data/examples")));
    let expected = [
        "books.rq:",
        "misspelt-column.rq: warning unknown-key 7:10",
        "no-headers.rq: error needs-headers 6:5",
        "orders.rq:",
        "parcels.rq: warning unmatched-keys 9:25",
        "people.rq:",
        "plants.rq: warning unknown-key 7:10",
        "root-in-slot.bgp: error root-in-slot 4:1",
    ];
    assert_eq!(outline(&run), expected);
}

#[test]
fn help_completions_and_the_man_page_know_the_commands() {
    assert!(run(&["--help"]).out.contains("Examples:"));
    assert!(["bash", "zsh", "fish"].iter().all(|shell| run(&["completions", shell]).out.contains("deny-warnings")));
    let page = run(&["man"]).out;
    assert!(page.contains(".TH fxsat 1") && page.contains("FXSAT WITNESS"), "{page}");
}
