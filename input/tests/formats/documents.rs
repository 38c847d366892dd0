//! The shapes that whole JSON documents have.

use m2ical_input::{History, Parameters};

use crate::{assert_notes, assert_says, read_bytes, writers};

#[test]
fn a_run_is_found_at_any_depth() {
    for text in [
        r#"{"global_step": 500, "log_history": [{"epoch": 0.25, "eval_win": 0.5, "step": 0}, {"epoch": 0.5, "eval_win": 0.8, "step": 500}]}"#,
        r#"{"betas": [0.9, 0.99], "a": {"b": [{"step": 0, "win": 0.5}, {"step": 500, "win": 0.8}]}}"#,
        r#"{"test_win_mean": [0.5, 0.8], "test_win_mean_T": [0, 500]}"#,
        r#"{"win": [{"py/object": "numpy.float64", "value": 0.5}, 0.8], "win_T": [0, 500]}"#,
        r#"{"win": {"steps": [0, 500], "timestamps": ["a", "b"], "values": [0.5, 0.8]}}"#,
        r#"{"step": [0, 250, 500], "win": [0.5, NaN, 0.8]}"#,
        r#"{"0": {"win": 0.5}, "500": {"win": 0.8}}"#,
        "{\n\"step\": 0, \"win\": 0.5\n}\n{\n\"step\": 500, \"win\": 0.8\n}\n",
        "```json\n[{\"step\": 0, \"win\": 0.5},\n{\"step\": 500, \"win\": 0.8}]\n```\n",
        r#"{"name": "ppo", "win": {"0": 0.5, "500": 0.8}}"#,
        r#"{"epoch_0": {"win": 0.5}, "epoch_500": {"win": 0.8}}"#,
        "[[0, 0.5], [500, 0.8]]",
        "[[1700000000.5, 0, 0.5], [1700000009.5, 500, 0.8]]",
    ] {
        assert_eq!(
            read_bytes(text, "").map(|logs| logs.runs),
            Ok(vec![vec![(0, 0.5), (500, 0.8)]]),
            "{text}"
        );
    }
}

#[test]
fn each_measure_keeps_its_own_times() {
    for text in [
        r#"{"loss": [3, 2], "loss_T": [1, 2], "win": [0.5, 0.8], "win_T": [0, 500]}"#,
        r#"{"train": {"step": [1, 2], "loss": [3, 2]}, "val": {"step": [0, 500], "win": [0.5, 0.8]}}"#,
    ] {
        assert_eq!(read_bytes(text, "win").unwrap().runs, [[(0, 0.5), (500, 0.8)]], "{text}");
        assert_says(&read_bytes(text, "").unwrap_err(), "choose with --strength");
    }
}

#[test]
fn a_run_s_length_is_not_the_time_of_its_values() {
    let text = r#"[{"seed": 1, "epochs": 2, "win": [0.5, 0.8]}, {"seed": 2, "epochs": 3, "win": [0.4, 0.6, 0.7]}]"#;
    let runs = read_bytes(text, "win").unwrap().runs;
    assert_eq!(runs, [vec![(0, 0.5), (1, 0.8)], vec![(0, 0.4), (1, 0.6), (2, 0.7)]]);
}

#[test]
fn seeds_may_have_lists_of_different_lengths() {
    let runs = read_bytes(r#"{"seed1": [0.5, 0.8], "seed2": [0.4, 0.6, 0.7]}"#, "").unwrap().runs;
    assert_eq!(runs, [vec![(0, 0.5), (1, 0.8)], vec![(0, 0.4), (1, 0.6), (2, 0.7)]]);
}

#[test]
fn lists_at_each_time_are_not_runs() {
    let text = r#"[{"step": 0, "win": [0, 1, 0, 1, 0]}, {"step": 9, "win": [1, 1, 1, 0, 1]}]"#;
    assert_says(&read_bytes(text, "win").unwrap_err(), "row 1: the win \"[…]\" is not a number");
}

#[test]
fn two_logs_in_one_document_are_refused() {
    let rows = r#"[{"step": 0, "win": 0.5}, {"step": 1, "win": 0.8}]"#;
    let fault = read_bytes(format!(r#"{{"train": {rows}, "val": {rows}}}"#), "win").unwrap_err();
    assert_says(&fault, "\"train\", \"val\" may be meant");
}

#[test]
fn the_direction_of_time_in_a_grid_is_asked_for_unless_it_is_plain() {
    let grid = |runs: u32, times: u32| {
        let value =
            move |run: u32, time: u32| 1.0 + f64::from(time) + f64::from(run % 2) / 8.0 + 0.01;
        let values = (0..runs).flat_map(|run| (0..times).map(move |time| value(run, time)));
        read_bytes(writers::npy(&format!("{runs}, {times}"), values), "")
    };
    assert_notes(&grid(6, 20).unwrap(), "each row as a run");
    assert_says(&grid(20, 6).unwrap_err(), "\"rows\", \"columns\" may be meant");
}

#[test]
fn the_other_readers_take_json_and_name_its_own_lines() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input.json");
    std::fs::write(&path, r#"{"tempo": {"start": 10, "low": 0, "high": 40}}"#).unwrap();
    assert_eq!(Parameters::read(&path).unwrap().list()[0].name, "tempo");
    let tests = "{\"wins\": 3, \"draws\": 2, \"losses\": 3}\n{\"wins\": \"many\", \"draws\": 2, \"losses\": 1}\n";
    std::fs::write(&path, tests).unwrap();
    assert_says(&History::read(&path).unwrap_err().to_string(), "input.json: line 2: ");
}
