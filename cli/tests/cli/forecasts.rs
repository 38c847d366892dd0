//! Forecasts, and the questions to them.

use crate::{Desk, assert_near, number};

#[test]
fn the_main_job_gives_the_thesiss_figures() {
    let desk = Desk::with_example("modnim-scsa");
    let summary = desk.json("run x.ron --out a");
    assert_near(&summary, "forecast.limit.mean", 0.675, 0.008);
    assert_near(&summary, "forecast.limit.mean_upper_edge", 0.6836, 0.008);
    assert_near(&summary, "forecast.limit.sd", 0.166, 0.008);
    assert_near(&summary, "validation.max_gap", 0.0, 0.02);
    assert_eq!(
        (&summary["validation"]["verdict"], &summary["warnings"]),
        (&"agrees".into(), &serde_json::json!([]))
    );
    assert!(
        desk.read("a/curve.csv")
            .starts_with("iteration,forecast_mean,forecast_sd,observed_mean,observed_sd,")
    );
    assert!(desk.read("a/curve.csv").lines().last().unwrap().starts_with("1000,"));

    let coarse =
        desk.json("run x.ron --set task.estimator.classes=10 --set task.validation_runs=0");
    assert_near(&coarse, "forecast.limit.mean_upper_edge", 0.7238, 0.008);
    assert_eq!(coarse["validation"]["verdict"], "unchecked");

    assert_eq!(desk.json("whatif a --rule 1/1")["forecast"], summary["forecast"]);
    desk.fails("whatif a --rule 3/4", 2, &["deterministic"]);
    desk.fails("plan a --games 100 --rules 1/1,3/4", 2, &["deterministic"]);
    assert_eq!(desk.json("plan a --games 100")["single_rules"].as_array().unwrap().len(), 3);
}

const SMALL: &str = "game: ModNim(sticks: 37, max_take: 5), learner: Scsa, task: Forecast(iterations: 100, validation_runs: 2000, estimator: Classic(classes: 30, sample: 3000, opponents: 500))";

#[test]
fn other_games_agree_and_a_wrong_model_disagrees() {
    let desk = Desk::with(SMALL);
    assert_eq!(desk.json("run x.ron")["validation"]["verdict"], "agrees");
    // One class cannot tell any two players apart, so it forecasts no progress.
    assert_eq!(
        desk.json("run x.ron --set task.estimator.classes=1")["validation"]["verdict"],
        "disagrees"
    );
}

#[test]
fn validation_runs_never_feed_the_model() {
    let desk = Desk::with(SMALL);
    for estimator in ["", "--set task.estimator=Lagged(pilots:50)"] {
        let [with, without] = [200, 0].map(|runs| {
            desk.json(&format!("run x.ron {estimator} --set task.validation_runs={runs}"))
        });
        assert_eq!(
            (&with["forecast"], &with["warnings"]),
            (&without["forecast"], &without["warnings"])
        );
    }
    desk.fails("whatif results/x-3 --rule 2/2", 2, &["lagged"]);
}

#[test]
fn a_classic_model_of_mutants_warns_only_where_it_misses() {
    let desk = Desk::with(
        "game: Backgammon, player: Network(hidden: 0), learner: HillClimber(start: Random, inheritance: 0.0), task: Forecast(iterations: 300, validation_runs: 30, measure_every: 300, estimator: Classic(sample: 40, class_size: 8, fill: 20, pair_games: 40, challengers: 30, descendants: 10, opponents: 30))",
    );
    let warns = |summary: &serde_json::Value| {
        summary["warning_kinds"].as_array().unwrap().contains(&"far-past-samples".into())
    };
    let far = desk.json("run x.ron");
    assert!(warns(&far) && number(&far, "validation.max_gap") > 0.1, "{far}");
    let near = desk.json("run x.ron --set task.iterations=5");
    assert!(!warns(&near) && near["validation"]["verdict"] != "disagrees", "{near}");
}

#[test]
fn four_real_runs_are_inconclusive() {
    let desk = Desk::with(SMALL);
    let answer = desk.text("run x.ron --set task.validation_runs=4");
    assert!(answer.lines().next().unwrap().contains("inconclusive"), "{answer}");
}

#[test]
fn the_headline_is_for_the_iteration_asked_for_when_pilots_outlast_it() {
    let desk = Desk::with(
        "game: ModNim, learner: Scsa(rule: Rule(wins: 2, as_first: 1, as_second: 1)), task: Forecast(iterations: 2, validation_runs: 400, estimator: Lagged(pilots: 400, pilot_iterations: 200, lag: 25))",
    );
    let summary = desk.json("run x.ron --out a");
    let error = number(&summary, "final.sd") * (2.0_f64 / 400.0).sqrt();
    assert_near(&summary, "forecast.limit.mean", number(&summary, "final.mean"), 4.0 * error);
    assert_eq!(summary["horizon"]["mean"], summary["forecast"]["limit"]["mean"]);
    assert!(desk.text("report a").lines().next().unwrap().contains("at iteration 2;"));
}

#[test]
fn pilots_answer_for_a_target_and_for_the_cells_of_a_sweep() {
    let desk = Desk::with(
        "game: ModNim(sticks: 9), learner: Scsa(rule: Rule(wins: 1, as_first: 1, as_second: 1)), task: Forecast(iterations: 300, validation_runs: 0, estimator: Lagged(pilots: 200, pilot_iterations: 100, lag: 5)), sweep: [Axis(field: \"learner.rule.wins\", values: [1, 2])]",
    );
    desk.text("run x.ron --out a");
    // A target is a question to the same runs, so their folder takes it.
    let summary = desk.json("run x.ron --out a --set task.estimator.target=0.72");
    assert!(number(&summary, "groups.1.chance_best") > 0.9);
    assert!(number(&summary, "sweep.cells.0.target.chance") < 0.1);
    assert!(number(&summary, "sweep.cells.1.target.chance") > 0.9);
    desk.fails("run x.ron --set task.estimator.target=75", 2, &["target", "0 to 1"]);
}

#[test]
fn any_matrix_is_analysed() {
    let desk = Desk::new();
    desk.write("m.csv", "0.2,0.4,0,0.4\n0,0,1,0\n0,1,0,0\n0,0,0,1\n");
    let found = desk.json("chain m.csv --start 0 --steps 1000000000 --target 1 --target 3");
    assert_eq!(found["closed_classes"], serde_json::json!([[1, 2], [3]]));
    assert_eq!(found["periods"], serde_json::json!([2, 1]));
    assert_eq!(
        found["stationary"],
        serde_json::json!([[0.0, 0.5, 0.5, 0.0], [0.0, 0.0, 0.0, 1.0]])
    );
    assert_eq!((number(&found, "limit.3"), number(&found, "passage_times.0")), (0.5, 1.25));
}

/// The networks draw their moves, so the games of a match differ.
const SMALL_CLASSIC: &str = "game: ModNim(sticks: 6), player: Network(hidden: 0, temperature: 1.0), \
    learner: Scsa(rule: \"3/4\"), \
    task: Forecast(iterations: 2000, estimator: Classic(classes: 5, sample: 50, opponents: 20), validation_runs: 0)";

#[test]
fn more_decimals_take_longer_to_converge_and_need_no_new_samples() {
    let desk = Desk::with(SMALL_CLASSIC);
    let usual = desk.json("run x.ron --out a");
    let strict = desk.json("run x.ron --out a --set task.estimator.decimals=6");
    assert!(number(&strict, "forecast.converged_at") > number(&usual, "forecast.converged_at"));
    assert_eq!(strict["forecast"]["limit"], usual["forecast"]["limit"]);
    assert_eq!(desk.json("whatif a --rule 3/4")["forecast"], strict["forecast"]);
    desk.fails("check x.ron --set task.estimator.decimals=0", 2, &["decimals", "1", "12"]);
}

#[test]
fn the_printed_odds_are_lower_only_where_the_wins_can_come_in_several_orders() {
    let desk = Desk::with(SMALL_CLASSIC);
    let settling_times = |printed: bool| {
        desk.text(&format!(
            "run x.ron --out a --set learner.rule.paired_dice=false --set task.estimator.printed_odds={printed}"
        ));
        let under = |rule| desk.json(&format!("whatif a --rule {rule}"));
        ["2/2", "3/4"].map(|rule| number(&under(rule), "forecast.settled_at"))
    };
    let [true_pair, true_match] = settling_times(false);
    let [printed_pair, printed_match] = settling_times(true);
    assert_eq!(printed_pair, true_pair);
    assert!(printed_match > true_match, "{printed_match} {true_match}");
    desk.fails("whatif a --rule sprt(0,50)", 2, &["printed formula", "sprt(0,50)"]);
    desk.fails(
        "check x.ron --set task.estimator.printed_odds=true --set learner.rule=\"always\"",
        2,
        &["printed_odds", "count of wins"],
    );
}

#[test]
fn only_the_lagged_estimator_takes_an_annealed_step() {
    let desk =
        Desk::with("game: Backgammon, learner: HillClimber(annealing: Geometric), task: Forecast");
    assert!(desk.text("check x.ron").contains("is valid"));
    for estimator in ["Classic", "Drift"] {
        let check = format!("check x.ron --set task.estimator={estimator}");
        desk.fails(&check, 2, &["x.ron", estimator, "annealing", "use Lagged"]);
        desk.text(&format!("{check} --set learner.annealing=Constant"));
    }
}
