//! Transition matrices, as tools print and save them.

use std::fs;

use serde_json::{Value, json};

use crate::{Desk, assert_near, number, repository};

/// What `chain` finds in a file of `cli/tests/inputs`.
fn analysis(name: &str, flags: &str) -> Value {
    Desk::with_inputs(&[name]).json(&format!("chain {name} {flags}"))
}

#[track_caller]
fn assert_four_to_one(name: &str, flags: &str, states: [&str; 2]) {
    let found = analysis(name, flags);
    assert_eq!(found["states"], json!(states), "{name}");
    assert!((number(&found, "stationary.0.0") - 0.8).abs() < 1e-7, "{name}: {found}");
}

/// A desk with the files of a folder of `cli/tests/matrices`, and their names.
fn with_matrices(folder: &str) -> (Desk, Vec<String>) {
    let desk = Desk::new();
    let mut names = Vec::new();
    for entry in fs::read_dir(repository("cli/tests/matrices").join(folder)).unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        desk.write(&name, fs::read(entry.path()).unwrap());
        names.push(name);
    }
    assert!(names.len() > 1);
    (desk, names)
}

/// Checks for the chain of `matrices/write.py`, whose stationary vector is (36, 30, 14) / 80.
#[track_caller]
fn assert_weather(found: &Value, name: &str) {
    for (state, share) in [0.45, 0.375, 0.175].into_iter().enumerate() {
        let found = number(found, &format!("stationary.0.{state}"));
        assert!((found - share).abs() < 1e-5, "{name}: state {state} has {found}");
    }
}

#[test]
fn columns_follow_their_labels() {
    assert_four_to_one("chain-labels-differ-by-case.csv", "", ["A", "a"]);
    assert_four_to_one("chain-r-dotted-names.csv", "", ["High risk", "Low risk"]);
    assert_four_to_one("chain-numeric-labels.csv", "", ["10", "20"]);
}

#[test]
fn a_label_keeps_its_quotes() {
    assert_four_to_one("chain-quote-in-label.csv", "", ["say \"hi\"", "b"]);
}

#[test]
fn rows_and_columns_of_different_states_are_refused() {
    let name = "chain-row-and-column-labels-differ.csv";
    let words = [name, "line 1", "\"a\" has no column", "\"c\" has no row"];
    Desk::with_inputs(&[name]).fails(&format!("chain {name}"), 2, &words);
}

#[test]
fn a_label_of_two_states_picks_neither() {
    let desk = Desk::new();
    desk.write("m.csv", "a,1,0\na,0,1\n");
    desk.fails("chain m.csv --start a", 2, &["m.csv", "several states"]);
}

#[test]
fn prints_are_read_as_they_are() {
    assert_four_to_one("chain-julia-title-as-labels.txt", "", ["0", "1"]);
    assert_four_to_one("chain-r-print.txt", "", ["1", "2"]);
    assert_four_to_one("chain-numpy-print.txt", "", ["0", "1"]);
    assert_four_to_one("chain-pandas-2x2-header.csv", "", ["0", "1"]);
    assert_four_to_one("chain-matrix-market.mtx", "", ["0", "1"]);
}

#[test]
fn floating_point_error_is_mended_with_a_note() {
    assert_four_to_one("chain-float32.csv", "", ["0", "1"]);
    assert_eq!(analysis("chain-tiny-negative.csv", "")["stationary"], json!([[1.0, 0.0]]));
    for name in ["chain-float32.csv", "chain-tiny-negative.csv"] {
        let notes = Desk::with_inputs(&[name]).notes(&format!("chain {name}"));
        assert!(notes.contains("only by rounding"), "{notes}");
    }
}

#[test]
fn columns_and_counts_need_the_flag_that_the_error_names() {
    for (name, flag) in
        [("chain-column-stochastic.csv", "--transpose"), ("chain-counts.csv", "--counts")]
    {
        Desk::with_inputs(&[name]).fails(&format!("chain {name}"), 2, &[name, "line 1", flag]);
        assert_four_to_one(name, flag, ["0", "1"]);
    }
}

#[test]
fn a_slow_chain_settles_and_a_cycle_does_not() {
    let found = analysis("chain-slow-never-settles.csv", "--start 0");
    assert_near(&found, "settled_at", 6.907_755e15, 1e10);
    let desk = Desk::new();
    for (matrix, expected) in [
        ("0.999999999999999,1e-15\n0,1", "after about 6.91e15 steps"),
        ("1,1e-30\n0,1", "after more than 9e18 steps"),
        ("0,1\n1,0", "never settles"),
    ] {
        desk.write("m.csv", matrix);
        assert!(desk.text("chain m.csv --start 0").contains(expected), "{matrix}");
    }
}

#[test]
fn an_infinite_passage_time_comes_with_the_chance_of_arriving() {
    let name = "chain-reachable-but-inf.csv";
    let found = analysis(name, "--target 0");
    assert_eq!(found["passage_times"], json!([0.0, null, null]));
    assert_eq!(found["arrival_chances"], json!([1.0, 0.0, 0.5]));
    let text = Desk::with_inputs(&[name]).text(&format!("chain {name} --target 0"));
    assert!(text.contains("chance of arriving") && text.ends_with("0.500000\n"), "{text}");
}

#[test]
fn what_numpy_pandas_and_scipy_write_is_read() {
    let (desk, names) = with_matrices("whole");
    for name in names {
        assert_weather(&desk.json(&format!("chain {name}")), &name);
    }
}

#[test]
fn counts_are_read_unless_they_have_totals() {
    let (desk, _) = with_matrices("counts");
    for name in ["pandas-crosstab.csv", "scipy-repeated.mtx"] {
        assert_weather(&desk.json(&format!("chain {name} --counts")), name);
    }
    desk.fails("chain pandas-margins.csv --counts", 2, &["line 5", "totals"]);
}

#[test]
fn an_elided_print_is_refused() {
    let (desk, names) = with_matrices("elided");
    for name in names {
        desk.fails(&format!("chain {name}"), 2, &[&name, "line ", "leaves out part"]);
    }
}

/// A walk of so many `states` that steps up with the chance `up`, and stays at an end that it would pass.
fn walk(states: usize, up: impl Fn(usize) -> f64) -> String {
    let line = |state: usize| {
        let mut row = vec![0.0; states];
        row[(state + 1).min(states - 1)] += up(state);
        row[state.saturating_sub(1)] += 1.0 - up(state);
        Vec::from_iter(row.iter().map(|chance| format!("{chance:.1}"))).join(",") + "\n"
    };
    (0..states).map(line).collect()
}

#[test]
fn times_past_the_range_are_said_to_be_so_and_long_classes_are_not_listed() {
    let desk = Desk::new();
    desk.write("uphill.csv", walk(400, |_| 0.1));
    let text = desk.text("chain uphill.csv --target 399");
    assert!(
        text.contains("over 1e308") && !text.contains("NaN") && !text.contains("never"),
        "{text}"
    );
    assert!(text.lines().nth(1).unwrap().ends_with("11, … (400 states)"));
    assert_eq!(desk.json("chain uphill.csv --target 399")["warning_kinds"][0], "out-of-range");
    assert_eq!(desk.json("chain uphill.csv --target 100")["warning_kinds"], serde_json::json!([]));
}
