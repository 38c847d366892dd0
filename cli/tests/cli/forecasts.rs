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
fn the_classic_model_of_hc_gammon_warns_against_itself() {
    let desk = Desk::with_example("hc-gammon-zero-plain");
    let small = "Classic(sample:20,class_size:6,fill:10,pair_games:20,challengers:15,descendants:10,opponents:40,lag_successes:10)";
    let summary =
        desk.json(&format!("run x.ron --set task.validation_runs=0 --set task.estimator={small}"));
    assert!(
        summary["warning_kinds"].as_array().unwrap().contains(&"far-past-samples".into()),
        "{summary}"
    );
}

/// Runs that gain 100 for each doubling of their age, in columns of another name.
pub(crate) fn rating_logs() -> String {
    let rows = (0..20).flat_map(|run| (0..=12).map(move |step| (run, 25 * step))).map(
        |(run, time): (u32, u32)| {
            format!(
                "seed {run},{time},{:.1}\n",
                1400.0 + f64::from(10 * run) + 100.0 * libm::log2(1.0 + f64::from(time) / 75.0)
            )
        },
    );
    "job,step,elo\n".to_string() + &rows.collect::<String>()
}

#[test]
fn logs_are_forecast_in_their_own_units() {
    let desk = Desk::new();
    desk.write("runs.csv", rating_logs());
    let command =
        "forecast runs.csv --run job --iteration step --strength elo --out a --iterations";
    let summary = desk.json(&format!("{command} 1125"));
    assert_near(&summary, "forecast.limit.mean", 1495.0 + 400.0, 1.0);
    assert_eq!(summary["validation"]["verdict"], "unchecked");
    assert_eq!(desk.json(&format!("{command} 1125")), summary);
    desk.fails(&format!("{command} 2000"), 2, &["left as it is"]);
    assert_eq!(desk.json("report a"), summary);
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
