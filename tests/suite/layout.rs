//! The layers import one way, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// Each may import only those before it.
const LAYERS: [&str; 16] = [
    "base", "model", "function", "syntax", "engine", "embedded", "source", "algebra", "formula", "stream", "eval",
    "rules", "report", "draft", "assist", "project",
];

/// A path of names from the crate's root.
type Module = Vec<String>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// The code of a module and of those below it, without tests and comments. A `mod x;` line is no import.
fn read_modules(file: &Path, module: Module, modules: &mut BTreeMap<Module, String>) {
    let text = fs::read_to_string(file).unwrap();
    let (mut code, mut is_for_tests) = (String::new(), false);
    for line in text.lines().take_while(|line| *line != "mod tests {") {
        match line.trim_start_matches("pub ").trim_start_matches("pub(crate) ").strip_prefix("mod ") {
            Some(_) if is_for_tests => {}
            Some(name) if let Some(name) = name.strip_suffix(';') => {
                let files = [format!("{name}.rs"), format!("{name}/mod.rs")].map(|end| file.with_file_name(end));
                let inner = files.iter().find(|file| file.exists()).unwrap_or_else(|| panic!("{file:?}: {line}"));
                read_modules(inner, [&module[..], &[name.into()]].concat(), modules);
            }
            _ if line.trim_start().starts_with("//") => {}
            _ => code.extend([line, "\n"]),
        }
        is_for_tests = line == "#[cfg(test)]";
    }
    modules.insert(module, code);
}

/// Every path in some code, with `a::{b, c}` written out.
fn paths(code: &str) -> Vec<Module> {
    let (mut paths, mut groups, mut path) = (Vec::new(), Vec::<Module>::new(), Module::new());
    let code = code.replace("::{", "«").replace("::", "→");
    for piece in code.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
        let name = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        path.extend((!name.is_empty()).then(|| name.into()));
        match &piece[name.len()..] {
            "→" => {}
            "«" => groups.push(std::mem::take(&mut path)),
            end => {
                paths.extend((!path.is_empty()).then(|| [groups.concat(), std::mem::take(&mut path)].concat()));
                groups.truncate(groups.len().saturating_sub(usize::from(end == "}")));
            }
        }
    }
    paths.retain(|path| path.len() > 1);
    paths
}

/// The file that a path leads into, if it is one of the crate's.
fn resolve(from: &Module, path: &[String], modules: &BTreeMap<Module, String>) -> Option<Module> {
    let mut target = from.clone();
    for (index, name) in path.iter().enumerate() {
        let inner = [&target[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => target.clear(),
            "super" => _ = target.pop(),
            "self" => {}
            _ if modules.contains_key(&inner) => target = inner,
            _ => return (index > 0).then_some(target),
        }
    }
    Some(target)
}

fn imports(modules: &BTreeMap<Module, String>) -> Imports {
    let of = |module: &Module, code: &str| {
        paths(code).iter().filter_map(|path| resolve(module, path, modules)).filter(|found| found != module).collect()
    };
    modules.iter().map(|(module, code)| (module.clone(), of(module, code))).collect()
}

fn imports_of_crate(root: &str) -> Imports {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root), Module::new(), &mut modules);
    imports(&modules)
}

fn circles(imports: &Imports) -> Vec<Vec<String>> {
    let mut graph = DiGraph::new();
    let nodes: BTreeMap<_, _> = imports.keys().map(|module| (module, graph.add_node(module.join("::")))).collect();
    for (module, targets) in imports {
        targets.iter().for_each(|target| _ = graph.add_edge(nodes[module], nodes[target], ()));
    }
    let circles = kosaraju_scc(&graph).into_iter().filter(|files| files.len() > 1);
    circles.map(|files| files.into_iter().map(|file| graph[file].clone()).collect()).collect()
}

#[test]
fn the_layers_import_one_way() {
    let rank = |module: &Module| {
        let position = |name| LAYERS.iter().position(|layer| layer == name).unwrap_or_else(|| panic!("layer {name}"));
        module.first().map_or(LAYERS.len(), position)
    };
    let mut upward = Vec::new();
    for (module, targets) in imports_of_crate("src/lib.rs") {
        let higher = targets.iter().filter(|target| rank(target) > rank(&module));
        upward.extend(higher.map(|target| format!("{} imports crate::{}", module.join("::"), target.join("::"))));
    }
    assert_eq!(upward, [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for root in ["src/lib.rs", "src/bin/fxsat/main.rs"] {
        assert_eq!(circles(&imports_of_crate(root)), [[""; 0]; 0], "{root}");
    }
}

#[test]
fn a_circle_is_seen_however_its_imports_are_written() {
    let files = [("a", "b::f()"), ("a b", "use super::{c::{self, X}, Y};"), ("a c", ""), ("d", "use crate::a::b::Z;")];
    let modules = files.map(|(module, code)| (module.split(' ').map(String::from).collect(), code.into()));
    let imports = imports(&modules.into());
    assert_eq!(imports.values().map(BTreeSet::len).collect::<Vec<_>>(), [1, 2, 0, 1]);
    assert_eq!(circles(&imports).iter().map(Vec::len).collect::<Vec<_>>(), [2]);
}
