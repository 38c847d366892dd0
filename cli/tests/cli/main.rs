//! The `m2ical` binary, used as a user would.

mod auto;
mod bad_input;
mod chains;
mod cluster;
mod costs;
mod drift;
mod encodings;
mod external;
mod forecasts;
mod games;
mod gates;
mod groups;
mod ladder;
mod layout;
mod learners;
mod log_layouts;
mod logs;
mod lost_work;
mod manual;
mod positions;
mod ratings;
mod result_files;
mod resume;
mod safety;
mod stored;
mod sweeps;
mod syntax;
mod targets;
mod tune;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the experiment of these `fields` in `x.ron`.
    fn with(fields: &str) -> Self {
        let desk = Self::new();
        desk.write("x.ron", format!("Experiment({fields})"));
        desk
    }

    /// With a bundled experiment in `x.ron`.
    fn with_example(name: &str) -> Self {
        let desk = Self::new();
        desk.write("x.ron", desk.text(&format!("examples {name}")));
        desk
    }

    /// With these files of `cli/tests/inputs`, under their own names.
    fn with_inputs(names: &[&str]) -> Self {
        let desk = Self::new();
        for name in names {
            desk.write(name, fs::read(repository("cli/tests/inputs").join(name)).unwrap());
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_m2ical"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// A bash script, with `m2ical` on its path.
    fn shell(&self, script: &str) -> Output {
        let folder = Path::new(env!("CARGO_BIN_EXE_m2ical")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        Command::new("bash")
            .args(["-euo", "pipefail", "-c", script])
            .current_dir(self.0.path())
            .env("PATH", path)
            .output()
            .unwrap()
    }

    /// Standard output, of a command that must succeed.
    fn text(&self, arguments: &str) -> String {
        succeeded(self.command(arguments).output().unwrap())
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    /// Standard error, of a command that must succeed.
    #[track_caller]
    fn notes(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let notes = String::from_utf8_lossy(&output.stderr).into_owned();
        succeeded(output);
        notes
    }

    /// A command that must exit with `code`, and say all of `words`.
    #[track_caller]
    fn fails(&self, arguments: &str, code: i32, words: &[&str]) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{arguments}: {message}");
        assert!(words.iter().all(|word| message.contains(word)), "{arguments}: {message}");
    }

    /// The files of a results folder that are promised to be reproducible.
    fn results(&self, folder: &str) -> BTreeMap<String, String> {
        let names = ["", "players/"].into_iter().flat_map(|part| {
            let entries =
                fs::read_dir(self.path(folder).join(part)).into_iter().flatten().flatten();
            entries
                .filter(|entry| entry.path().is_file())
                .map(move |entry| format!("{part}{}", entry.file_name().display()))
        });
        let files: BTreeMap<_, _> = names
            .filter(|name| name != "provenance.json")
            .map(|name| (self.read(&format!("{folder}/{name}")), name))
            .map(|(text, name)| (name, text))
            .collect();
        assert!(files.contains_key("summary.json") && files.contains_key("report.html"));
        files
    }

    #[track_caller]
    fn same_results(&self, one: &str, other: &str) {
        let [one, other] = [one, other].map(|folder| self.results(folder));
        assert_eq!(Vec::from_iter(one.keys()), Vec::from_iter(other.keys()));
        one.iter().for_each(|(name, text)| {
            assert!(*text == other[name], "{name} differs, for {}", self.read("x.ron"))
        });
    }
}

#[track_caller]
fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// An answer without its notes, which speak of the files that it was read from.
fn without_notes(mut answer: Value) -> Value {
    answer.as_object_mut().unwrap().remove("notes");
    answer
}

/// The number at a path with dots.
#[track_caller]
fn number(json: &Value, path: &str) -> f64 {
    json.pointer(&format!("/{}", path.replace('.', "/")))
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("no {path} in {json}"))
}

/// Half the width of the interval at a path with dots.
#[track_caller]
fn half_width(json: &Value, path: &str) -> f64 {
    (number(json, &format!("{path}.1")) - number(json, &format!("{path}.0"))) / 2.0
}

/// The standard error of the difference of two independent figures with these `errors`.
fn joint_error(errors: [f64; 2]) -> f64 {
    errors.iter().map(|error| error * error).sum::<f64>().sqrt()
}

#[track_caller]
fn assert_near(json: &Value, path: &str, expected: f64, tolerance: f64) {
    assert!(
        (number(json, path) - expected).abs() <= tolerance,
        "{path} is {}, not {expected} ± {tolerance}",
        number(json, path)
    );
}
