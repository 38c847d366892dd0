//! Forecasts from logs.

use serde_json::Value;

use crate::{Desk, assert_near, number, repository, without_notes};

/// Runs that gain 100 for each doubling of their age, in columns of another name.
pub(crate) fn rating_logs() -> String {
    let mut text = String::from("job,step,elo\n");
    for run in 0..20 {
        for time in (0..=300).step_by(25) {
            let gain = 100.0 * libm::log2(1.0 + f64::from(time) / 75.0);
            text += &format!("seed {run},{time},{:.1}\n", 1400.0 + f64::from(10 * run) + gain);
        }
    }
    text
}

/// Three runs of iterations 0 to 12, `apart` from each other. Each row starts with `prefix`.
fn rows(prefix: &str, apart: f64, mean: impl Fn(f64) -> f64) -> String {
    let mut text = String::new();
    for (run, offset) in [("a", -apart), ("b", 0.0), ("c", apart)] {
        for time in 0..=12 {
            text += &format!("{prefix}{run},{time},{:.3}\n", mean(f64::from(time)) + offset);
        }
    }
    text
}

fn plateau(time: f64) -> f64 {
    0.8 - 0.3 * libm::exp(-0.7 * time)
}

fn loss(time: f64) -> f64 {
    2.3 * libm::pow(1.0 + time, -0.7)
}

fn with_logs(column: &str, rows: &str) -> Desk {
    let desk = Desk::new();
    desk.write("runs.csv", format!("run,iteration,{column}\n{rows}"));
    desk
}

#[track_caller]
fn assert_holds(summary: &Value, truth: f64) {
    let interval = number(summary, "horizon.interval.0")..=number(summary, "horizon.interval.1");
    assert!(interval.contains(&truth), "{truth} is not in {interval:?}");
}

#[test]
fn ratings_are_forecast_in_their_own_units_and_their_folder_is_kept() {
    let desk = Desk::new();
    desk.write("runs.csv", rating_logs());
    let command =
        "forecast runs.csv --run job --iteration step --strength elo --out a --iterations";
    let summary = desk.json(&format!("{command} 1125"));
    // The gain to come is 168.
    assert_near(&summary, "forecast.limit.mean", 1495.0 + 400.0, 168.0 / 5.0);
    assert_holds(&summary, 1895.0);
    assert_eq!(summary["validation"]["verdict"], "unchecked");
    assert_eq!(desk.json(&format!("{command} 1125 --threads 1")), summary);
    desk.fails(&format!("{command} 2000"), 2, &["left as it is"]);

    let plot = desk.read("a/forecast.svg");
    assert!(plot.contains("50% and 95%") && plot.contains("backtest from 100"));
    assert_eq!(desk.json("report a"), without_notes(summary));
    assert_eq!(desk.read("a/forecast.svg"), plot);
}

#[test]
fn a_plateau_stays_level() {
    let desk = with_logs("strength", &rows("", 0.002, plateau));
    let summary = desk.json("forecast runs.csv");
    assert_near(&summary, "forecast.limit.mean", 0.8, 0.01);
    assert_holds(&summary, 0.8);
    assert_eq!(summary["forecast"]["limit"]["reached"], true);
    assert_eq!(summary["warnings"], serde_json::json!([]));
    let by_chain = desk.json("forecast runs.csv --ageing never");
    assert_eq!(
        by_chain["outlook"]["courses"][0],
        serde_json::json!({"course": "chain", "weight": 1.0})
    );
}

#[test]
fn a_loss_is_no_percentage_and_its_target_lies_below() {
    let desk = with_logs("loss", &rows("", 0.01, loss));
    let summary = desk.json("forecast runs.csv --strength loss --lower-is-better --target 0.25");
    assert_near(&summary, "forecast.limit.mean", loss(36.0), 0.02);
    // The loss is 0.25 at 22.8.
    assert_near(&summary, "target.iteration", 23.0, 3.0);
    assert!(number(&summary, "target.chance") > 0.8);
    let never = desk.json("forecast runs.csv --strength loss --lower-is-better --target 0.01");
    assert!(never["target"]["iteration"].is_null() && number(&never, "target.chance") < 0.05);
}

#[test]
fn values_are_percentages_only_on_evidence() {
    let percentages = rows("", 0.2, |time| 100.0 * plateau(time));
    for (column, flags, expected) in [
        ("return", "", 80.0),
        ("generated", "", 80.0),
        ("rating", "", 80.0),
        ("win_rate", "--scale rating", 80.0),
        ("win_rate", "--range 0,500", 80.0),
        ("return", "--scale percent", 0.8),
        ("strength", "", 0.8),
        ("eval/meanWinRate", "", 0.8),
        ("val_acc", "", 0.8),
        ("score(%)", "", 0.8),
    ] {
        let desk = with_logs(column, &percentages);
        let summary =
            desk.json(&format!("forecast runs.csv --strength {column} {flags} --target 75"));
        assert_near(&summary, "horizon.mean", expected, expected / 50.0);
        assert_near(&summary, "target.iteration", 3.0, 0.0);
    }
}

#[test]
fn a_range_bounds_the_forecast() {
    let desk = with_logs("return", &rows("", 1.0, |time| -400.0 + 30.0 * time));
    let highest = |flags: &str| {
        number(
            &desk.json(&format!("forecast runs.csv --strength return {flags}")),
            "horizon.interval.1",
        )
    };
    assert!(highest("") > 500.0);
    assert_eq!(highest("--range -inf,0"), 0.0);
}

#[test]
fn one_run_is_enough() {
    let desk = Desk::new();
    let rows = (0..=40).map(|time| format!("{time},{}\n", loss(f64::from(time))));
    desk.write("run.csv", "iteration,loss\n".to_string() + &rows.collect::<String>());
    let summary = desk.json("forecast run.csv --strength loss");
    assert_holds(&summary, loss(120.0));
    assert!(number(&summary, "horizon.mean") < (loss(40.0) + loss(120.0)) / 2.0);
}

#[test]
fn logs_that_cannot_tell_say_so_first() {
    let desk = with_logs("strength", &rows("", 0.002, |time| 0.02 + 0.001 * libm::exp(0.4 * time)));
    let answer = desk.text("forecast runs.csv");
    let opening = "The logs cannot tell where the learner is going. Let the runs go on to about";
    assert!(answer.starts_with(opening), "{answer}");

    let level = with_logs("strength", &rows("", 0.002, |_| 0.8)).text("forecast runs.csv");
    assert!(
        level.starts_with("The logs cannot tell whether the learner will ever improve"),
        "{level}"
    );
    assert!(level.contains("they give 0.800 ("), "{level}");
}

#[test]
fn groups_are_ranked_by_where_they_are_going() {
    let climbing = |time: f64| 0.3 + 0.17 * libm::log2(1.0 + time / 2.0);
    let desk = Desk::new();
    let body = rows("<b>fast,", 0.002, plateau) + &rows("slow,", 0.002, climbing);
    desk.write("runs.csv", format!("variant,run,iteration,strength\n{body}"));
    let summary = desk.json("forecast runs.csv --group variant --out a");
    assert_eq!(summary["groups"][1]["name"], "slow");
    assert!(number(&summary, "groups.1.chance_best") > 0.8);
    assert_near(&summary, "groups.0.mean", 0.8, 0.01);
    assert!(desk.results("a").values().all(|text| text.starts_with('{') || !text.contains("<b>")));
    assert_eq!(desk.json("report a"), without_notes(summary));

    let downward = desk.json("forecast runs.csv --group variant --lower-is-better");
    assert!(number(&downward, "groups.0.chance_best") > 0.8);
}

#[test]
fn an_unusual_run_is_named() {
    let lucky = (0..=12).map(|time| format!("lucky,{time},{}\n", plateau(f64::from(time)) + 0.15));
    let desk = with_logs("strength", &(rows("", 0.005, plateau) + &lucky.collect::<String>()));
    assert_eq!(desk.json("forecast runs.csv")["reruns"]["unusual"][0]["run"], "lucky");
}

#[test]
fn the_best_run_is_the_best_at_the_time_stated() {
    let run = |name: &str, times: std::ops::RangeInclusive<u32>, every: usize, lead: f64| {
        let row = |time: u32| format!("{name},{time},{}\n", 1000.0 + lead + f64::from(time));
        times.step_by(every).map(row).collect::<String>()
    };
    let others = run("a", 0..=100, 10, 0.0) + &run("b", 0..=100, 10, 1.0);
    // The leader is last measured before the others, or after them.
    for leader in [run("c", 0..=92, 23, 3.0), run("c", 0..=120, 30, 3.0)] {
        let summary = with_logs("elo", &(leader + &others)).json("forecast runs.csv");
        assert_eq!(summary["reruns"]["best"]["run"], "c");
        assert_near(
            &summary,
            "reruns.best.value",
            1003.0 + number(&summary, "reruns.iteration"),
            0.1,
        );
    }
}

#[test]
fn a_loss_has_one_forecast_whatever_its_units_and_remote_bounds() {
    let horizon = |column: &str, factor: f64, flags: &str| {
        let row = |time: u32| format!("a,{time},{}\n", factor * loss(f64::from(time)));
        let desk = with_logs(column, &(0..=20).map(row).collect::<String>());
        let summary = desk.json(&format!("forecast runs.csv {flags}"));
        ["mean", "interval.0", "interval.1"]
            .map(|key| number(&summary, &format!("horizon.{key}")) / factor)
    };
    let expected = horizon("loss", 1.0, "");
    for (column, factor, flags) in [
        ("loss", 0.001, ""),
        ("cost", 0.4, ""),
        ("loss", 1.0, "--range 0,inf"),
        ("loss", 1.0, "--range 0,1e9"),
    ] {
        for (found, expected) in horizon(column, factor, flags).into_iter().zip(expected) {
            assert!(
                (found - expected).abs() <= 1e-4 * expected,
                "{factor} {flags}: {found}, not {expected}"
            );
        }
    }
}

#[test]
fn a_flag_says_what_a_restart_means() {
    let desk = Desk::new();
    desk.write(
        "runs.csv",
        std::fs::read(repository("input/tests/training/rerun-appended.csv")).unwrap(),
    );
    assert!(desk.notes("forecast runs.csv").contains("--restart rollback"));
    assert_eq!(desk.json("forecast runs.csv --restart new-run")["outlook"]["runs"], 2);
    assert_eq!(desk.json("forecast runs.csv --restart continue")["outlook"]["observed_until"], 54);
    assert_near(&desk.json("forecast runs.csv --restart rollback"), "horizon.mean", 0.8, 0.005);
}

#[test]
fn bad_questions_are_refused_with_their_cause() {
    let desk = with_logs("strength", &rows("", 0.002, plateau));
    desk.write("short.csv", "run,iteration,strength\na,0,0.1\na,10,0.2\na,20,0.3\n");
    desk.write("late.csv", "iteration,strength\n50,0.1\n60,0.2\n70,0.3\n80,0.3\n90,0.3\n");
    desk.write("begun.csv", "kind,iteration,strength\nx,0,0.1\nx,1,0.2\ny,0,0.1\n");
    for (arguments, words) in [
        ("short.csv", &["short.csv", "too little data", "5 measurements"][..]),
        ("late.csv --iterations 10", &["--iterations", "before"]),
        ("runs.csv --target 1.5", &["--target", "0 to 1"]),
        ("runs.csv --target nan", &["--target", "finite"]),
        ("runs.csv --range 1,0", &["--range", "below"]),
        ("runs.csv --range 5", &["--range", "two numbers"]),
        ("runs.csv --range 0,0.7", &["line 4", "outside --range 0,0.7"]),
        ("runs.csv --group kind", &["no column \"kind\"", "--group"]),
        ("begun.csv --group kind", &["group \"x\"", "too little data"]),
        ("runs.csv --lag 0", &["lag"]),
    ] {
        desk.fails(&format!("forecast {arguments}"), 2, words);
    }
    assert!(!desk.path("results").exists());
}
