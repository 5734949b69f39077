//! The file for the result of each round, named as the engine names it.

use std::path::{Component, Path, PathBuf};

use crate::outcome::Failure;
use crate::run_args::RunArgs;

/// `None` for standard output.
pub fn output_path(args: &RunArgs, round: usize, values: &[(String, String)]) -> Result<Option<PathBuf>, Failure> {
    if args.values.is_empty() {
        return Ok(args.output.clone());
    }
    let Some(pattern) = &args.output_pattern else {
        return Ok(args.output.as_deref().map(|path| numbered(path, round + 1)));
    };
    let path = PathBuf::from(filled(pattern, values));
    let ways_out = |path: &Path| {
        path.components().filter(|part| !matches!(part, Component::Normal(_) | Component::CurDir)).count()
    };
    // Values in a file may be anyone's.
    if crate::setting::values_file(&args.values).is_some() && ways_out(&path) > ways_out(Path::new(pattern)) {
        return Err(Failure::Message(format!("a value leads out of the folder of `-p`, to {}", path.display())));
    }
    Ok(Some(path))
}

fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.with_extension("").into_os_string();
    name.push(format!("-{number}."));
    name.push(path.extension().unwrap_or_default());
    name.into()
}

/// `?name` and `$name` take the value, in any letter case, unless they end the pattern.
fn filled(pattern: &str, values: &[(String, String)]) -> String {
    let (mut result, mut rest) = (String::new(), pattern);
    while let Some(mark) = rest.find(['?', '$']) {
        let after = &rest[mark + 1..];
        let ends_name = |c: char| !c.is_ascii_alphanumeric() && c != '_';
        let found = values.iter().find_map(|(name, value)| {
            let (written, tail) = after.split_at_checked(name.len())?;
            (written.eq_ignore_ascii_case(name) && tail.starts_with(ends_name)).then_some((value.as_str(), tail))
        });
        let (piece, tail) = found.unwrap_or((&rest[mark..=mark], after));
        result.extend([&rest[..mark], piece]);
        rest = tail;
    }
    result + rest
}

#[test]
fn names_are_the_engines() {
    let values = [("x".into(), "?y.".into()), ("y".into(), "2".into())];
    assert_eq!(filled("o-?X-?xx-$y.csv?y", &values), "o-?y.-?xx-2.csv?y");
    assert_eq!(
        ["a.b/out", "out.a.csv"].map(|path| numbered(Path::new(path), 3)),
        ["a.b/out-3.", "out.a-3.csv"].map(PathBuf::from)
    );
}
