//! What a forecast takes, beside real runs.

use approx::assert_abs_diff_eq;
use m2ical_montecarlo::stats::{Moments, Z};

use crate::{Desk, assert_near, half_width, joint_error, number};

fn modnim(estimator: &str) -> Desk {
    Desk::with(&format!(
        "game: ModNim, learner: Scsa, task: Forecast(iterations: 100, estimator: {estimator}, validation_runs: 0)"
    ))
}

#[test]
fn the_plain_runs_have_the_spread_of_real_ones() {
    let real = Desk::with(
        "game: ModNim, learner: Scsa, task: Train(iterations: 100, runs: 1000, measure_every: 100, final_games: 200)",
    )
    .json("run x.ron");
    let mean = number(&real, "final.mean");
    let sd = number(&real, "final.sd");
    let values = real["final"]["values"].as_array().unwrap();
    let deviations = values.iter().map(|value| value.as_f64().unwrap() - mean);
    let sd_error = Moments::of(deviations.map(|each| each * each)).error() / (2.0 * sd);

    for estimator in ["Auto(games: 30k)", "Classic(classes: 20, sample: 3000)"] {
        let summary = modnim(estimator).json("run x.ron");
        let runs = number(&summary, "cost.plain_runs");
        assert_near(&summary, "cost.plain_games", runs * (100.0 + 200.0), 1.0);
        // The samples leave the spread about as much in doubt as the mean.
        let mean_error = half_width(&summary, "horizon.interval") / Z;
        let tolerance = 3.0 * joint_error([sd_error, mean_error]);
        assert_abs_diff_eq!(mean_error * runs.sqrt(), sd, epsilon = tolerance);
    }
}

#[test]
fn pilots_to_the_horizon_are_worth_as_many_real_runs_and_cost_more() {
    let desk = modnim("Lagged(pilots: 30, pilot_iterations: 100)");
    let run = "run x.ron --out a --set measure.exact=false --set learner.rule=\"2/2\"";
    let text = desk.text(run);
    assert!(text.contains("Real runs of the same precision would be cheaper"), "{text}");
    let summary = desk.json(run);
    assert_eq!(summary["warning_kinds"], serde_json::json!([]));
    assert_near(&summary, "cost.plain_runs", 30.0, 1.0);
    // A pilot is measured 15 times, and a plain run once.
    let of_pilot = number(&summary, "cost.games") / 30.0;
    let plain_games = number(&summary, "cost.plain_runs") * (of_pilot - 14.0 * 200.0);
    assert_near(&summary, "cost.plain_games", plain_games, 1.0);
}

#[test]
fn the_games_of_the_check_are_told_apart() {
    let desk = modnim("Auto(games: 4k)");
    let run = "run x.ron --set task.validation_runs=7";
    let summary = desk.json(run);
    assert_near(&summary, "cost.validation_games", 700.0, 0.0);
    assert_near(&summary, "games_played", number(&summary, "cost.games") + 700.0, 0.0);
    assert!(desk.text(run).contains("games, and 700 to check it."));
}

#[test]
fn a_hand_sized_drift_has_a_cost_too() {
    let desk = Desk::with(
        "game: TicTacToe, learner: HillClimber(start: Random), task: Forecast(iterations: 20, validation_runs: 0, estimator: Drift(pilots: 5, pilot_iterations: 20))",
    );
    let summary = desk.json("run x.ron");
    assert_near(&summary, "cost.games", number(&summary, "games_played"), 0.0);
    // A match of 3/4 takes 2 to 4 games, and S has 2,000 of its own.
    let of_run = number(&summary, "cost.plain_games") / number(&summary, "cost.plain_runs");
    assert!((2040.0..=2080.0).contains(&of_run), "{of_run}");
}

#[test]
fn check_tells_the_cost_beforehand() {
    let desk = modnim("Auto(games: 50k)");
    let rated = desk.json("check x.ron --set task.validation_runs=10");
    assert_near(&rated, "cost.games", 50_000.0, 0.0);
    assert_near(&rated, "cost.validation_games", 1000.0, 0.0);
    // A spread of 0.1, and 200 games at an even score. Student's t asks for up to 3 more runs.
    let variance = 0.01 + (0.25 - 0.01) / 200.0;
    let error = number(&rated, "cost.precision") / Z;
    assert_near(&rated, "cost.plain_runs", variance / (error * error) + 2.0, 2.0);
    assert_near(&rated, "cost.plain_games", 300.0 * number(&rated, "cost.plain_runs"), 0.0);
    assert!(desk.text("check x.ron").contains("If runs spread by 0.1, real runs"));

    let lagged = "check x.ron --set task.estimator=Lagged(pilots:30,pilot_iterations:200)";
    assert_near(&desk.json(lagged), "cost.affordable_runs", 30.0 * 200.0 / 300.0, 0.0);
    assert!(desk.text(lagged).contains("The same games would buy 20 real runs."));
    assert!(desk.json("check x.ron --set task=Train").get("cost").is_none());
}

#[test]
fn runs_that_may_stop_early_get_only_an_upper_limit_on_their_time() {
    let text = Desk::with_example("tictactoe-es").text("check x.ron");
    assert!(text.contains("only if none does") && !text.contains("0 games"), "{text}");
    assert!(!Desk::with_example("modnim-scsa").text("check x.ron").contains("only if none does"));
}
