//! What the release 70ed1fd stored, and the one before it could not. The external run needs `python3`.
//!
//! That release's binary wrote each folder of `format-1/70ed1fd`, and printed what is in `answers`.

use std::collections::BTreeMap;
use std::fs;

use approx::assert_abs_diff_eq;
use serde_json::Value;

use crate::{Desk, number, repository, succeeded};

/// The finished folders that have an experiment.
const RUNS: [&str; 3] = ["drift", "kuhn", "vectors"];

/// Keys that hold sentences, which may be reworded. `warning_kinds` is compared in their place.
const WORDING: [&str; 1] = ["warnings"];

/// That release took rivals to err independently, and a run for its variant.
const CORRECTED: [&str; 1] = ["chance_best"];

const FIXTURES: &str = "cli/tests/format-1/70ed1fd";

fn fixtures() -> Desk {
    let desk = Desk::new();
    succeeded(desk.shell(&format!("cp -R '{}/.' .", repository(FIXTURES).display())));
    desk
}

/// A file as the release wrote it, whatever has since been done to a desk's copy.
fn stored(name: &str) -> String {
    fs::read_to_string(repository(FIXTURES).join(name)).unwrap()
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// The answer of a command that takes all of a folder for its own, and finds none of it damaged.
#[track_caller]
fn answer(desk: &Desk, arguments: &str) -> Value {
    let mut command = desk.command(&format!("{arguments} --json"));
    // A folder records its external program's directory, so this one runs in `/` and is found by name.
    let output = command.env("PYTHONPATH", desk.path("")).output().unwrap();
    let notes = String::from_utf8_lossy(&output.stderr);
    // A unit that cannot be read is done again, to the same figures. Only this note tells.
    assert!(!notes.contains("damaged"), "{arguments}: {notes}");
    assert!(!notes.contains("kept/"), "{arguments}: {notes}");
    parsed(&succeeded(output))
}

/// The paths at which `today` lacks something of `stored`, or has another value. It may have more keys.
fn losses(stored: &Value, today: Option<&Value>, path: &str) -> Vec<String> {
    match (stored, today) {
        (Value::Object(stored), Some(Value::Object(today))) => stored
            .iter()
            .filter(|(key, _)| !WORDING.contains(&key.as_str()))
            .filter(|(key, _)| !(CORRECTED.contains(&key.as_str()) && today.contains_key(*key)))
            .flat_map(|(key, value)| losses(value, today.get(key), &format!("{path}.{key}")))
            .collect(),
        (Value::Array(stored), Some(Value::Array(today))) if stored.len() == today.len() => stored
            .iter()
            .enumerate()
            .flat_map(|(index, value)| losses(value, today.get(index), &format!("{path}.{index}")))
            .collect(),
        (_, Some(today)) if today == stored => Vec::new(),
        (_, Some(today)) => vec![format!("{path} was {stored}, and is {today}")],
        (_, None) => vec![format!("{path} is gone")],
    }
}

#[track_caller]
fn assert_keeps(name: &str, today: &Value) {
    let lost = losses(&parsed(&stored(name)), Some(today), name);
    assert!(lost.is_empty(), "{lost:#?}");
}

fn columns(table: &str) -> BTreeMap<&str, Vec<&str>> {
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    let column = |index: usize| rows[1..].iter().map(|row| row[index]).collect();
    rows[0].iter().enumerate().map(|(index, &name)| (name, column(index))).collect()
}

/// Every stored figure of the `fixture` is in `folder`: its summary, model, tables and best player.
#[track_caller]
fn assert_same_figures(desk: &Desk, fixture: &str, folder: &str) {
    let is_stored = |file: &&str| repository(FIXTURES).join(fixture).join(file).exists();
    for file in ["summary.json", "model.json", "players/best.json"].into_iter().filter(is_stored) {
        let today = parsed(&desk.read(&format!("{folder}/{file}")));
        assert_keeps(&format!("{fixture}/{file}"), &today);
    }
    for file in ["curve.csv", "runs.csv"].into_iter().filter(is_stored) {
        let today = desk.read(&format!("{folder}/{file}"));
        let today = columns(&today);
        for (name, values) in columns(&stored(&format!("{fixture}/{file}"))) {
            assert_eq!(today.get(name), Some(&values), "{name} in {folder}/{file}");
        }
    }
}

#[test]
fn a_changed_or_missing_figure_is_a_loss_and_a_new_key_is_not() {
    let stored = parsed(r#"{"a": [{"b": 1}], "c": null}"#);
    let lost = |today: &str| losses(&stored, Some(&parsed(today)), "");
    assert!(lost(r#"{"a": [{"b": 1, "new": 2}], "c": null}"#).is_empty());
    assert_eq!(lost(r#"{"a": [{"b": 2}]}"#), [".a.0.b was 1, and is 2", ".c is gone"]);
    assert_eq!(lost(r#"{"a": [{"b": 1}, 3], "c": null}"#).len(), 1);
}

#[test]
fn each_folder_is_reported_with_all_its_figures_and_plots() {
    let desk = fixtures();
    for folder in RUNS.into_iter().chain(["groups"]) {
        let summary = answer(&desk, &format!("report {folder} --out drawn-{folder}"));
        assert_keeps(&format!("{folder}/summary.json"), &summary);
        for entry in fs::read_dir(desk.path(folder)).unwrap() {
            let file = entry.unwrap().file_name().into_string().unwrap();
            if file.ends_with(".svg") || file.ends_with(".html") {
                let redrawn = format!("drawn-{folder}/{file}");
                assert!(desk.path(&redrawn).exists(), "{redrawn}");
            }
        }
        answer(&desk, &format!("report {folder}"));
        assert!(!desk.path(folder).join("kept").exists(), "{folder}");
    }
}

#[test]
fn stored_units_merge_into_the_stored_figures() {
    let desk = fixtures();
    for folder in RUNS {
        // Otherwise files that were left untouched would pass.
        for file in ["summary.json", "curve.csv", "runs.csv", "players/best.json"] {
            fs::remove_file(desk.path(folder).join(file)).unwrap();
        }
        answer(&desk, &format!("merge {folder}"));
        assert_same_figures(&desk, folder, folder);
    }
}

#[test]
fn each_experiment_gives_the_stored_figures_afresh() {
    let desk = fixtures();
    for folder in RUNS {
        let fresh = format!("fresh-{folder}");
        answer(&desk, &format!("run {folder}/experiment.ron --out {fresh}"));
        assert_same_figures(&desk, folder, &fresh);
    }
}

#[test]
fn carrying_on_with_raised_settings_equals_a_fresh_run() {
    for (folder, raised) in [
        ("drift", "--set task.iterations=30 --set task.validation_runs=6"),
        ("kuhn", "--set task.iterations=3000 --set task.runs=3"),
        ("vectors", "--set task.iterations=12 --set task.runs=3"),
    ] {
        let desk = fixtures();
        desk.write("x.ron", stored(&format!("{folder}/experiment.ron")));
        let carried_on = answer(&desk, &format!("run x.ron --out {folder} {raised}"));
        answer(&desk, &format!("run x.ron --out fresh {raised}"));
        desk.same_results(folder, "fresh");

        let before = parsed(&stored(&format!("{folder}/summary.json")));
        assert!(number(&carried_on, "final.runs") > number(&before, "final.runs"), "{folder}");
    }
}

#[test]
fn drift_samples_answer_as_they_did_with_or_without_their_units() {
    let desk = fixtures();
    let ask = || {
        assert_keeps("answers/whatif.json", &answer(&desk, "whatif drift --rule 5/6"));
        let plan = answer(&desk, "plan drift --games 60 --rules 1/1,2/2,3/4,5/6");
        assert_keeps("answers/plan.json", &plan);
    };
    ask();
    fs::remove_dir_all(desk.path("drift/work")).unwrap();
    ask();
}

#[test]
fn the_same_logs_give_the_same_groups_in_the_same_folder() {
    let desk = fixtures();
    let forecast = "forecast logs.csv --group variant --target 0.8";
    for folder in ["fresh", "groups"] {
        answer(&desk, &format!("{forecast} --out {folder}"));
        assert_same_figures(&desk, "groups", folder);
    }
}

/// SIGINT came when the first run had ended, the second was at iteration 4,067 of 20,000, between two
/// measurements, and the third had not begun.
#[test]
fn an_interrupted_run_ends_as_an_unbroken_one() {
    let desk = fixtures();
    desk.fails("merge interrupted", 1, &["runs/cell1-2, runs/cell1-3"]);
    desk.write("x.ron", stored("interrupted/experiment.ron"));
    assert_keeps("answers/unbroken.json", &answer(&desk, "run x.ron --out interrupted"));
    answer(&desk, "run x.ron --out fresh");
    desk.same_results("interrupted", "fresh");
}

#[test]
fn the_poker_player_plays_as_it_did() {
    let played = answer(&fixtures(), "match kuhn kuhn/players/best.json always-bet");
    assert_keeps("answers/match.json", &played);
}

#[test]
fn the_stored_vector_has_the_stored_figure_and_serves_as_an_opponent() {
    let desk = fixtures();
    let best = parsed(&stored("vectors/players/best.json"));
    let centre = [0.5, -0.5, 0.25];
    let offset = |index: usize| number(&best, &format!("candidate.{index}")) - centre[index];
    let squared_distance: f64 = (0..centre.len()).map(|index| offset(index) * offset(index)).sum();
    let summary = answer(&desk, "report vectors");
    assert_abs_diff_eq!(number(&summary, "final.best"), squared_distance, epsilon = 1e-12);

    // The same runs again: against itself the best scores a half, and the other run ended far behind.
    desk.write("x.ron", stored("vectors/experiment.ron"));
    let panel = "measure=Strength(panel:[\"vectors/players/best.json\"],games:400)";
    let measured = answer(&desk, &format!("run x.ron --out against --set {panel}"));
    let standard_error = 0.5 / 400_f64.sqrt();
    assert_abs_diff_eq!(number(&measured, "final.best"), 0.5, epsilon = 4.0 * standard_error);
}
