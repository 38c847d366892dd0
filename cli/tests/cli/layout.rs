//! The arrows of docs/architecture.md that the compiler does not keep.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::repository;

/// Each module, by its path from the crate's root, with the modules that it uses.
type Imports = BTreeMap<Vec<String>, BTreeSet<Vec<String>>>;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The paths in `use a::{b, c::d}` and the like, as far as their first brace and one step past it.
fn paths_in(text: &str) -> Vec<Vec<String>> {
    let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let starts = text.match_indices("crate::").chain(text.match_indices("super::"));
    let mut paths = Vec::new();
    for (start, _) in starts {
        let rest = &text[start..];
        let (stem, after) = rest.split_at(rest.find(|c| !is_in_path(c)).unwrap());
        let endings = after.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        for ending in endings.split(',').map(str::trim) {
            let whole = format!("{stem}{ending}");
            paths.extend(
                (!whole.ends_with(':')).then(|| whole.split("::").map(String::from).collect()),
            );
        }
    }
    paths
}

fn imports(package: &str) -> Imports {
    let root = repository(package).join("src");
    let module_of = |file: &Path| -> Vec<String> {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let steps = relative.iter().map(|step| step.to_string_lossy().into_owned());
        steps.filter(|step| step != "mod" && step != "lib").collect()
    };
    let mut files = sources(&root);
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rs"));
    let modules: BTreeSet<Vec<String>> = files.iter().map(|file| module_of(file)).collect();

    let imports_of = |file: &PathBuf| {
        let module = module_of(file);
        let text = fs::read_to_string(file).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        let parent = &module[..module.len().saturating_sub(1)];
        let used = paths_in(&code.join("\n").replace("$crate", "macro")).into_iter().map(|path| {
            let mut full = [if path[0] == "super" { parent } else { &[] }, &path[1..]].concat();
            while !modules.contains(&full) {
                full.pop();
            }
            full
        });
        // A module uses its children, whose items it exports.
        let children = modules
            .iter()
            .filter(|other| other.split_last().is_some_and(|(_, its_parent)| its_parent == module));
        let used = used.chain(children.cloned()).filter(|other| *other != module).collect();
        (module, used)
    };
    files.iter().map(imports_of).collect()
}

/// The modules that are in a circle, or lead to one.
fn in_circles(mut imports: Imports) -> Vec<Vec<String>> {
    loop {
        let left: BTreeSet<Vec<String>> = imports.keys().cloned().collect();
        imports.retain(|_, used| !used.is_disjoint(&left));
        if imports.len() == left.len() {
            return imports.into_keys().collect();
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for package in ["runner", "report"] {
        assert_eq!(in_circles(imports(package)), Vec::<Vec<String>>::new(), "{package}");
    }
    let mut tangled = imports("runner");
    tangled.get_mut(&["limits".to_string()][..]).unwrap().insert(vec!["tasks".into()]);
    assert!(in_circles(tangled).contains(&vec!["limits".into()]));
}

#[test]
fn units_of_work_know_no_game_or_experiment() {
    let imports = imports("runner");
    let of_work =
        imports.iter().filter(|(module, _)| module.first().is_some_and(|top| top == "work"));
    let used: Vec<&Vec<String>> = of_work.flat_map(|(_, used)| used).collect();
    assert!(!used.is_empty() && used.iter().all(|module| module[0] == "work"), "{used:?}");
}
