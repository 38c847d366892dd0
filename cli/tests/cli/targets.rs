//! Whether and when a single run gets to a target.

use std::collections::BTreeSet;
use std::fs;

use m2ical_montecarlo::stats::Z;

use crate::{Desk, assert_near, half_width, joint_error, number};

const RUNS: f64 = 100.0;

fn modnim(estimator: &str) -> Desk {
    Desk::with(&format!(
        "game: ModNim, learner: Scsa, task: Forecast(iterations: 40, target: 0.85, estimator: {estimator}, validation_runs: 0)"
    ))
}

/// The share of real runs that get to 0.85, measured exactly at every iteration; and its error.
fn real_share() -> [f64; 2] {
    let desk = modnim("Lagged");
    desk.text("run x.ron --out a --set task=Train(iterations:40,runs:100,measure_every:1)");
    let log = desk.read("a/runs.csv");
    let rows = log.lines().skip(1).map(|line| Vec::from_iter(line.split(',')));
    let past = rows.filter(|row| row[2].parse::<f64>().unwrap() >= 0.85);
    let share = BTreeSet::from_iter(past.map(|row| row[0])).len() as f64 / RUNS;
    [share, (share * (1.0 - share) / RUNS).sqrt()]
}

#[test]
fn a_chain_gives_the_share_of_real_runs_and_a_curve_no_more() {
    let [share, error] = real_share();
    for estimator in ["Auto(games: 30k)", "Classic(classes: 20, sample: 2000, opponents: 300)"] {
        let summary = modnim(estimator).json("run x.ron");
        let own_error = half_width(&summary, "passage.interval") / Z;
        assert_near(&summary, "passage.chance", share, 3.0 * joint_error([error, own_error]));
        assert_eq!(summary["passage"]["approximate"], false);
    }
    let desk = modnim("Lagged(pilot_iterations: 40, lag: 5)");
    let summary = desk.json("run x.ron");
    assert!((0.01..share + 3.0 * error).contains(&number(&summary, "passage.chance")));
    assert_eq!(summary["passage"]["approximate"], true);
    assert!(desk.text("run x.ron").contains("gets to 0.85 by iteration 40 is at least about"));
}

#[test]
fn a_loss_gets_to_a_target_from_above() {
    let desk = Desk::with(
        "game: TicTacToe, learner: Es, task: Forecast(iterations: 40, validation_runs: 0, estimator: Lagged(pilots: 10, pilot_iterations: 40, lag: 5))",
    );
    let passage = |target: u32| desk.json(&format!("run x.ron --set task.target={target}"));
    assert_eq!(passage(100_000)["passage"]["iteration"], 0);
    assert!(passage(0)["passage"]["iteration"].is_null());
}

#[test]
fn another_target_spoils_no_work_and_whatif_gives_the_same() {
    let drift = Desk::with(
        "game: TicTacToe, learner: HillClimber(rule: \"1/1\", start: Random, step: 1.0), measure: Strength(games: 20), task: Forecast(iterations: 20, target: 0.85, validation_runs: 0, estimator: Drift(pilots: 5, pilot_iterations: 20))",
    );
    for (desk, phase) in
        [(modnim("Auto(games: 4k)"), "meetings"), (modnim("Classic"), "sample"), (drift, "paths")]
    {
        let first = desk.json("run x.ron --out a");
        assert_eq!(desk.json("whatif a --rule 1/1")["passage"], first["passage"]);
        let asked = desk.json("whatif a --rule 1/1 --target 0.55");
        assert!(number(&asked, "passage.chance") > number(&first, "passage.chance"));

        let written = || {
            let units = fs::read_dir(desk.path("a/work").join(phase)).unwrap().flatten();
            BTreeSet::from_iter(units.map(|unit| unit.metadata().unwrap().modified().unwrap()))
        };
        let before = written();
        let second = desk.json("run x.ron --out a --set task.target=0.55");
        assert_eq!(second["passage"], asked["passage"]);
        assert_eq!(written(), before);

        for target in ["1.01", "-0.5", "nan"] {
            let whatif = format!("whatif a --rule 1/1 --target {target}");
            desk.fails(&whatif, 2, &["a: --target", "bounds"]);
        }
    }
}

#[test]
fn the_time_of_settling_is_a_key_and_no_sentence() {
    let desk = modnim("Classic");
    assert!(number(&desk.json("run x.ron"), "forecast.settled_at") > 0.0);
    assert!(!desk.text("run x.ron").contains("within 0.001"));
}
