//! Another front end, with no disk, gets from the library what the command prints.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use fxsat::{Entry, Files, Options, Projects, Reach};

use super::Folder;

const FILES: [(&str, &str); 4] = [
    (
        "fxsat.toml",
        "[samples]\n'https://example.org/*' = 'data/*.csv'\n[[options]]\nfiles = ['q/']\nset.csv.headers = true",
    ),
    ("data/a.csv", "name\nAda\n"),
    ("data/b.csv", "name,born\nGrace,1906\n"),
    (
        "q/q.rq",
        "SERVICE <x-sparql-anything:https://example.org/a.csv> { ?r fx:anyslot ?s . ?s xyz:born ?b ; xyz:nmae ?n }",
    ),
];

struct Memory;

impl Memory {
    fn below(&self, path: &Path) -> io::Result<Vec<(PathBuf, &'static str)>> {
        let path: PathBuf = path.components().filter(|part| matches!(part, Component::Normal(_))).collect();
        let below = |&(name, text): &(&str, _)| Some((Path::new(name).strip_prefix(&path).ok()?.into(), text));
        let found: Vec<_> = FILES.iter().filter_map(below).collect();
        if found.is_empty() { Err(ErrorKind::NotFound.into()) } else { Ok(found) }
    }
}

impl Files for Memory {
    fn entry(&self, path: &Path) -> io::Result<Entry> {
        let (rest, text) = &self.below(path)?[0];
        Ok(if rest == Path::new("") { Entry::File(text.len() as u64) } else { Entry::Folder })
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.below(path).map(|_| Path::new("/").join(path).components().collect())
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        let first = |(rest, _): (PathBuf, _)| Some(rest.iter().next()?.to_str()?.to_owned());
        Ok(self.below(folder)?.into_iter().filter_map(first).collect::<BTreeSet<_>>().into_iter().collect())
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.below(path)?[0].1.as_bytes()))
    }
}

#[test]
fn a_project_in_memory_gets_the_report_of_the_command() {
    let path = Path::new("q/q.rq");
    let project = Projects::default().of(Some(path), &Memory).unwrap();
    let (text, _) = fxsat::read_text(Memory.open(path).unwrap()).unwrap();
    let sources = project.sources(&Memory, Reach::Project, None);
    let report = fxsat::check_with_sources(&text, &project.options(&Options::default()), &sources);
    assert_eq!(report.sources[0].paths, ["data/a.csv", "data/b.csv"]);

    let folder = FILES.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    let printed = folder.run(&["check", "--format", "json"]).out;
    assert_eq!(printed.lines().nth(1).unwrap(), report.to_json("q/q.rq", 0));
}
