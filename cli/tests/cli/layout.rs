//! The arrows of docs/architecture.md that the compiler does not keep.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::repository;

/// A module or an item, as the names between its `::`.
type Names = Vec<String>;
/// Each module, by its path from the crate's root, with the modules that define what it uses.
type Imports = BTreeMap<Names, BTreeSet<Names>>;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

fn names(path: &str) -> Names {
    path.split("::").map(|name| name.trim().to_string()).collect()
}

/// The paths in a tree such as `a::{b, c::{d, e}}`.
fn leaves(tree: &str) -> Vec<String> {
    let mut stems = vec![String::new()];
    let mut leaves = Vec::new();
    for piece in format!("{tree},").split_inclusive(['{', '}', ',']) {
        let (text, mark) = piece.split_at(piece.len() - 1);
        let path = format!("{}{}", stems.last().unwrap(), text.trim());
        if mark == "{" {
            stems.push(path);
        } else if !text.trim().is_empty() {
            leaves.push(path);
        }
        if mark == "}" {
            stems.pop();
        }
    }
    leaves
}

/// The paths that one file names, outside its comments and tests.
#[derive(Default)]
struct Module {
    /// Each name that a `use` brings in, with its path.
    aliases: BTreeMap<String, Names>,
    /// All but those that it only passes on with `pub use`.
    used: Vec<Names>,
}

impl Module {
    fn new(text: &str) -> Self {
        let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let text = text.replace("$crate", "in_macro");
        let is_code = |line: &&str| !line.starts_with("//") && !line.starts_with("mod ");
        let mut lines = text.lines().map(str::trim).filter(is_code);
        let mut module = Self::default();
        let mut paths_in_code = Vec::new();
        let mut exported = BTreeSet::new();
        while let Some(line) = lines.next() {
            let declaration = line.split_once("use ").filter(|(visibility, _)| {
                ["", "pub "].contains(visibility)
                    || visibility.starts_with("pub(") && visibility.ends_with(") ")
            });
            let Some((visibility, tree)) = declaration else {
                // Every other piece between quotation marks is a string.
                let code = line.split('"').step_by(2);
                let is_in_path = |c: char| c.is_alphanumeric() || "_:.".contains(c);
                let words = code.flat_map(|code| code.split(|c| !is_in_path(c)));
                // What follows one dot is a field or a method.
                let paths = words
                    .flat_map(|word| word.split(".."))
                    .filter_map(|word| word.split('.').next());
                paths_in_code.extend(paths.map(names));
                continue;
            };
            let mut tree = tree.to_string();
            while !tree.contains(';') {
                tree += lines.next().unwrap();
            }
            for leaf in leaves(tree.split(';').next().unwrap()) {
                let path = names(leaf.split(" as ").next().unwrap().trim_end_matches("::self"));
                let alias = leaf.split_once(" as ").map_or(&path[path.len() - 1][..], |as_| as_.1);
                module.aliases.insert(alias.to_string(), path.clone());
                if visibility.is_empty() {
                    module.used.push(path.clone());
                } else {
                    exported.insert(alias.to_string());
                }
            }
        }
        paths_in_code.retain(|path| path.len() > 1 || exported.contains(&path[0]));
        module.used.extend(paths_in_code);
        module
    }
}

/// The module that defines what `path` names in the module `from`; `None` if it is another crate's.
fn definer(modules: &BTreeMap<Names, Module>, from: &[String], path: &[String]) -> Option<Names> {
    let mut module = from.to_vec();
    for (index, name) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        // In `use name::name`, the first is a crate or a module, and not the alias.
        let alias = modules[&module].aliases.get(name).filter(|target| target[0] != *name);
        if name == "crate" {
            module.clear();
        } else if name == "super" {
            module.pop();
        } else if modules.contains_key(&child) {
            module = child;
        } else if let Some(target) = alias {
            return definer(modules, &module, &[target, &path[index + 1..]].concat());
        } else if name != "self" {
            return (index > 0).then_some(module);
        }
    }
    Some(module)
}

fn imports_among(modules: &BTreeMap<Names, Module>) -> Imports {
    let imports_of = |(name, module): (&Names, &Module)| {
        let used = module.used.iter().filter_map(|path| definer(modules, name, path));
        (name.clone(), used.filter(|other| other != name).collect())
    };
    modules.iter().map(imports_of).collect()
}

fn imports(package: &str) -> Imports {
    let root = repository(package).join("src");
    let module_of = |file: &PathBuf| {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let steps = relative.iter().map(|step| step.to_string_lossy().into_owned());
        let name = steps.filter(|step| step != "mod" && step != "lib").collect();
        (name, Module::new(&fs::read_to_string(file).unwrap()))
    };
    let mut files = sources(&root);
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rs"));
    files.retain(|file| !file.ends_with("tests.rs"));
    // A program without a library has its root in `main.rs`.
    let mut modules: BTreeMap<Names, Module> = files.iter().map(module_of).collect();
    if !modules.contains_key(&Names::new()) {
        let main = modules.remove(&names("main")).unwrap();
        modules.insert(Names::new(), main);
    }
    imports_among(&modules)
}

/// The imports that are part of a circle, each as `user -> used`.
fn in_circles(imports: &Imports) -> Vec<String> {
    let leads_to = |start: &Names, end: &Names| {
        let mut seen = BTreeSet::from([start]);
        let mut open = vec![start];
        while let Some(module) = open.pop() {
            open.extend(imports[module].iter().filter(|&used| seen.insert(used)));
        }
        seen.contains(end)
    };
    let all = imports.iter().flat_map(|(user, used)| used.iter().map(move |used| (user, used)));
    let circular = all.filter(|(user, used)| leads_to(used, user));
    circular.map(|(user, used)| format!("{} -> {}", user.join("::"), used.join("::"))).collect()
}

/// The folders of the workspace's default members.
fn packages() -> Vec<String> {
    let manifest = fs::read_to_string(repository("Cargo.toml")).unwrap();
    let (_, list) = manifest.split_once("default-members = [").unwrap();
    let (list, _) = list.split_once(']').unwrap();
    list.split('"').skip(1).step_by(2).map(String::from).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let packages = packages();
    assert!(packages.contains(&"markov".into()) && packages.contains(&"cli".into()));
    let mut circular = Vec::new();
    for package in packages {
        let found = in_circles(&imports(&package));
        circular.extend(found.iter().map(|import| format!("{package}: {import}")));
    }
    assert!(circular.is_empty(), "{circular:#?}");
}

#[test]
fn a_circle_is_seen_through_exports_and_paths_in_code() {
    let circles = |text_of_b: &str| {
        let modules = BTreeMap::from([
            (Names::new(), Module::new("pub use a::{A, f as g};\npub use b::B;")),
            (names("a"), Module::new("use crate::{\n    B,\n};")),
            (names("b"), Module::new(text_of_b)),
        ]);
        in_circles(&imports_among(&modules))
    };
    for text in ["use crate::A;", "use super::{a::{self, A}};", "let x = crate::g();"] {
        assert_eq!(circles(text), ["a -> b", "b -> a"], "{text}");
    }
    for text in ["use other::A;", "// crate::A", "#[cfg(test)]\nmod tests {\nuse crate::A;"] {
        assert_eq!(circles(text), [""; 0], "{text}");
    }
}

#[test]
fn in_the_runner_and_the_report_no_module_depends_on_its_parent() {
    for package in ["runner", "report"] {
        let mut imports = imports(package);
        let children: Vec<Names> =
            imports.keys().filter(|name| !name.is_empty()).cloned().collect();
        for child in children {
            imports.get_mut(&child[..child.len() - 1]).unwrap().insert(child);
        }
        assert_eq!(in_circles(&imports), [""; 0], "{package}");
    }
}

#[test]
fn units_of_work_know_no_game_or_experiment() {
    let imports = imports("runner");
    let of_work =
        imports.iter().filter(|(module, _)| module.first().is_some_and(|top| top == "work"));
    let used: Vec<&Vec<String>> = of_work.flat_map(|(_, used)| used).collect();
    assert!(!used.is_empty() && used.iter().all(|module| module[0] == "work"), "{used:?}");
}
