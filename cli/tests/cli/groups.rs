//! Choosing among variants from their logs, while those are still being written.

use std::fmt::Write;

use serde_json::json;

use crate::{Desk, assert_near, number, without_notes};

const HEADER: &str = "algo,seed,step,reward\n";

/// One run of so many `rows`, which levels off at `top`.
fn run(algo: &str, seed: u32, top: f64, rows: u32) -> String {
    let mut text = String::new();
    for row in 1..=rows {
        let wobble = f64::from((row * 7 + seed * 3) % 5) / 5.0;
        let reward = top * (1.0 - libm::exp(-0.3 * f64::from(row))) + f64::from(seed) + wobble;
        writeln!(text, "{algo},{seed},{},{reward:.2}", 1000 * row).unwrap();
    }
    text
}

fn variant(algo: &str, top: f64, rows: u32) -> String {
    (0..3).map(|seed| run(algo, seed, top, rows)).collect()
}

fn write_logs(desk: &Desk, parts: &[String]) {
    desk.write("runs.csv", HEADER.to_string() + &parts.concat());
}

fn with_logs(parts: &[String]) -> Desk {
    let desk = Desk::new();
    write_logs(&desk, parts);
    desk
}

#[test]
fn a_variant_that_is_far_behind_can_stop() {
    let desk = with_logs(&[variant("dqn", 100.0, 20), variant("ppo", 500.0, 20)]);
    let summary = desk.json("forecast runs.csv --group algo");
    for (index, keep, top) in [(0, false, 100.0), (1, true, 500.0)] {
        let group = &summary["groups"][index];
        assert_eq!((&group["keep"], &group["runs"]), (&json!(keep), &json!(3)));
        assert_near(group, "now.mean", top, 5.0);
        assert!(number(group, "now.interval.0") < number(group, "now.mean"));
        assert!(number(group, "now.interval.1") > number(group, "now.mean"));
    }
    assert_eq!(summary["leader"]["name"], "ppo");
    assert_eq!(summary["leader"]["runner_up"], "dqn");
    assert_eq!(summary["leader"]["is_better_now"], true);

    let text = desk.text("forecast runs.csv --group algo");
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0].starts_with("ppo is forecast to lead at iteration 60,000"), "{text}");
    assert!(lines[0].ends_with(". You can stop dqn."), "{text}");
    assert!(lines[1].contains("ppo is better now"), "{text}");
}

#[test]
fn twins_are_both_kept() {
    let desk = with_logs(&[variant("a", 500.0, 20), variant("b", 500.0, 20)]);
    let text = desk.text("forecast runs.csv --group algo");
    assert!(text.starts_with("No leader is clear"), "{text}");
    assert!(
        text.contains("None can stop yet.") && text.contains("not shown to be better"),
        "{text}"
    );
}

#[test]
fn a_variant_that_has_just_started_is_left_out() {
    let rivals = [variant("dqn", 100.0, 20), variant("ppo", 500.0, 20)].concat();
    let expected = with_logs(std::slice::from_ref(&rivals)).json("forecast runs.csv --group algo");
    for started in ["new,0,1000,\n".into(), variant("new", 300.0, 1), variant("new", 300.0, 4)] {
        let found = with_logs(&[started, rivals.clone()]).json("forecast runs.csv --group algo");
        let notes = found["notes"].to_string();
        assert!(notes.contains("left out") && notes.contains("new"), "{notes}");
        assert_eq!(without_notes(found), without_notes(expected.clone()));
    }
}

#[test]
fn runs_that_have_just_started_are_left_out() {
    let first = run("ppo", 0, 500.0, 20);
    let expected = with_logs(std::slice::from_ref(&first)).json("forecast runs.csv");
    let desk = with_logs(&[first, run("ppo", 1, 500.0, 2), run("ppo", 2, 500.0, 4)]);
    let found = desk.json("forecast runs.csv");
    assert!(found["notes"].to_string().contains("left out 2 runs only just started"), "{found}");
    assert_eq!(without_notes(found), without_notes(expected));
}

#[test]
fn a_file_with_no_rows_yet_is_left_out() {
    let desk = with_logs(&[variant("ppo", 500.0, 20)]);
    let expected = desk.json("forecast runs.csv");
    for text in ["", HEADER] {
        desk.write("new.csv", text);
        for flags in ["", "--group file", "--strength reward"] {
            let found = desk.json(&format!("forecast new.csv runs.csv {flags}"));
            assert_eq!(found["horizon"], expected["horizon"]);
            assert!(found["notes"].to_string().contains("new.csv"), "{}", found["notes"]);
        }
    }
}

#[test]
fn a_short_run_that_is_solved_still_counts() {
    let solved = "ppo,9,1000,130\nppo,9,2000,600\n".to_string();
    let summary = with_logs(&[variant("ppo", 500.0, 20), solved]).json("forecast runs.csv");
    assert_eq!(summary["outlook"]["runs"], 4);
}

#[test]
fn one_group_gets_a_plain_forecast() {
    let desk = with_logs(&[variant("ppo", 500.0, 20)]);
    let plain = desk.text("forecast runs.csv --out plain");
    let grouped = desk.text("forecast runs.csv --group algo --out grouped");
    assert_eq!(grouped.replace("grouped", "plain"), plain);
    assert_eq!(desk.read("grouped/report.html"), desk.read("plain/report.html"));
    assert_eq!(desk.json("report grouped")["groups"][0]["name"], "ppo");
}

#[test]
fn many_variants_get_a_short_answer_and_each_warning_once() {
    let one_run = |index: u32| run(&format!("v{index}"), 0, 100.0 + f64::from(index), 8);
    let desk = with_logs(&Vec::from_iter((0..120).map(one_run)));
    let command = "forecast runs.csv --group algo --iterations 200000";
    let summary = desk.json(&format!("{command} --out a --threads 3"));
    assert_eq!(summary["groups"].as_array().unwrap().len(), 120);
    let kinds = summary["warning_kinds"].as_array().unwrap();
    assert_eq!(kinds.iter().filter(|kind| *kind == "far-past-pilots").count(), 1);

    let text = desk.text(&format!("{command} --out b --threads 1"));
    desk.same_results("a", "b");
    assert!(text.lines().count() <= 20 && text.lines().all(|line| line.len() < 250), "{text}");
    let page = desk.read("a/report.html");
    assert_eq!(page.matches("and 114 more: The forecast goes").count(), 1);
    assert_eq!(page.matches("The forecast goes").count(), 1);
    assert_eq!(page.matches("<svg").count(), 10);
}

#[test]
fn the_plots_have_each_run_the_end_of_the_data_and_the_logs_own_column() {
    let desk = with_logs(&[variant("dqn", 100.0, 15), variant("ppo", 500.0, 20)]);
    let text = desk.read("runs.csv").replace("step", "<i>frames");
    desk.write("runs.csv", text.replace("dqn,", "dqn,1"));
    for (flags, plot) in [("--group algo", "curve.svg"), ("", "forecast.svg")] {
        let folder = &plot[..1];
        desk.text(&format!("forecast runs.csv --iteration <i>frames {flags} --out {folder}"));
        let drawn = desk.read(&format!("{folder}/{plot}"));
        assert_eq!(drawn.matches("class=\"run\"").count(), 6);
        assert!(drawn.contains(">data end<") && drawn.contains(">&lt;i&gt;frames<"), "{drawn}");

        desk.text(&format!("report {folder} --out again-{folder}"));
        let page = desk.read(&format!("{folder}/report.html"));
        assert_eq!(desk.read(&format!("again-{folder}/report.html")), page);
    }
}

#[test]
fn logs_that_have_grown_update_their_own_folder() {
    let desk = with_logs(&[variant("dqn", 100.0, 10), variant("ppo", 500.0, 10)]);
    // The last row is only half written.
    let text = desk.read("runs.csv");
    desk.write("runs.csv", &text[..text.len() - 5]);
    let command = "forecast runs.csv --group algo";
    desk.text(command);
    desk.text(&format!("{command} --out named"));

    write_logs(
        &desk,
        &[variant("a2c", 300.0, 9), variant("dqn", 100.0, 10), variant("ppo", 500.0, 20)],
    );
    for flags in ["", "--out named", "--out fresh"] {
        desk.text(&format!("{command} {flags}"));
    }
    desk.same_results("results/runs", "fresh");
    desk.same_results("named", "fresh");
    assert!(!desk.path("results/runs-2").exists());
}

#[test]
fn other_results_are_never_overwritten() {
    let desk = with_logs(&[variant("ppo", 500.0, 10)]);
    desk.text("forecast runs.csv --out a");
    let before = desk.results("a");
    let grown = variant("ppo", 500.0, 20);
    for (logs, flags) in [
        (variant("ppo", 400.0, 20), ""),
        (variant("ppo", 500.0, 9), ""),
        (run("ppo", 0, 500.0, 40), ""),
        (grown.replacen("ppo,0,9000,4", "ppo,0,9000,3", 1), ""),
        (grown.clone(), "--target 450"),
        (grown.clone(), "--group algo"),
    ] {
        write_logs(&desk, &[logs]);
        desk.fails(&format!("forecast runs.csv --out a {flags}"), 2, &["left as it is"]);
        assert_eq!(desk.results("a"), before);
    }

    write_logs(&desk, &[grown]);
    desk.write("a/curve.csv", desk.read("a/curve.csv") + "# mine\n");
    desk.fails("forecast runs.csv --out a", 2, &["left as it is"]);
}
