//! The drift estimator, and `whatif` and `plan` on it. Some of these need `python3`.

use std::fs;

use crate::{Desk, number, repository, succeeded};

/// Quick, since tic-tac-toe is; the random opening makes its games differ.
const CLIMBER: &str = "game: TicTacToe, random_plies: 2, measure: Strength(games: 40),
    learner: HillClimber(start: Within(range: 0.2), step: 0.1, inheritance: 0.5),
    task: Forecast(iterations: 200, validation_runs: 200,
        estimator: Drift(pilots: 60, pilot_iterations: 200))";

/// The gap between a forecast's `horizon` and some runs' `final`, in their standard errors.
fn gap_in_errors(
    forecast: &serde_json::Value,
    path: &str,
    mean: f64,
    real: &serde_json::Value,
) -> f64 {
    let real_mean = number(real, "final.mean");
    let side = usize::from(real_mean > mean);
    let forecast_error = (number(forecast, &format!("{path}.{side}")) - mean) / 1.96;
    let real_error = number(real, "final.sd") / number(real, "final.runs").sqrt();
    (mean - real_mean).abs() / (forecast_error * forecast_error + real_error * real_error).sqrt()
}

#[test]
fn a_drift_folder_answers_for_other_rules_and_its_plan_can_be_checked_as_printed() {
    let desk = Desk::with(CLIMBER);
    let summary = desk.json("run x.ron --out it's");
    assert_eq!(summary["forecast"]["estimator"], "drift");
    assert_eq!(summary["validation"]["verdict"], "agrees");
    assert!(desk.read("it's/report.html").contains("3/4 then 3/4"));
    desk.text("run x.ron --out again --threads 1");
    desk.same_results("it's", "again");

    for rule in ["5/6", "sprt(0,150,max=40)"] {
        let answer = desk.json(&format!("whatif it's --rule {rule}"));
        let real = desk.json(&format!(
            "run x.ron --set learner.rule=\"{rule}\" --set task=Train(iterations:200,runs:200)"
        ));
        let mean = number(&answer, "horizon.mean");
        assert!(gap_in_errors(&answer, "horizon.interval", mean, &real) < 3.5, "{answer} {real}");
    }

    let plan = desk.json("plan it's --games 300 --rules 1/1,2/2,sprt(0,150,max=40) --rules always");
    assert_eq!(plan["single_rules"].as_array().unwrap().len(), 4);
    let check = format!("{} --json", plan["check"].as_str().unwrap());
    let real = serde_json::from_str(&succeeded(desk.shell(&check))).unwrap();
    assert!(
        gap_in_errors(&plan, "interval", number(&plan, "strength"), &real) < 3.5,
        "{plan} {real}"
    );
    assert!(desk.text("plan it's --games 300").contains("The samples cannot tell it from"));
}

#[test]
fn on_an_external_elo_climber_whatif_agrees_with_gate() {
    let desk = Desk::new();
    for name in ["elo-climber.ron", "elo_climber.py"] {
        desk.write(name, fs::read(repository("examples/external").join(name)).unwrap());
    }
    // Larger steps than the example's, which fewer games can measure.
    desk.text(
        "run elo-climber.ron --out a --set learner.step=100.0 --set learner.rule=\"5/6\" \
         --set task.iterations=10 --set task.validation_runs=0 \
         --set task.estimator=Drift(pilots:80,pilot_iterations:12,challengers:2)",
    );
    let gate = desk.json("gate --mean -25 --sd 100 --rule 12/20");
    let gain = number(&gate, "rules.0.elo_per_candidate");
    let answer = desk.json("whatif a --rule 12/20 --iterations 3");
    // After three steps the score is still about linear in Elo.
    let expected = 0.5 + 3.0 * gain * std::f64::consts::LN_10 / 1600.0;
    let width = number(&answer, "horizon.interval.1") - number(&answer, "horizon.interval.0");
    assert!(width < 0.1 && number(&answer, "horizon.interval.0") > 0.5, "{answer}");
    assert!(
        (number(&answer, "horizon.mean") - expected).abs() < 3.5 * width / 3.92,
        "{answer} {gate}"
    );
}

#[test]
fn classic_samples_of_small_steps_say_first_not_to_rely_on_them() {
    const CAUTION: &str = "Do not rely on this forecast: the learner's steps are too small";
    let desk = Desk::with(CLIMBER);
    let classic = "--set task.estimator=Classic(sample:100,challengers:30,descendants:10,pair_games:20,opponents:20)";
    let small = desk.text(&format!("run x.ron --out small --set learner.step=0.02 {classic}"));
    for answer in [small, desk.text("whatif small --rule 5/6"), desk.text("plan small --games 99")]
    {
        let first_sentence = answer.split(". ").next().unwrap();
        assert!(
            first_sentence.starts_with(CAUTION) && first_sentence.contains("Drift"),
            "{answer}"
        );
    }

    // Large steps can be seen, but hundreds of them lead far from the samples.
    let large = "--set learner.step=1.0 --set task.iterations=2000 --set task.validation_runs=0";
    let far = desk
        .text(&format!("run x.ron --out far {classic} {large} --set task.estimator.opponents=200"));
    for answer in [far, desk.text("whatif far --rule 2/2"), desk.text("plan far --games 9999")] {
        assert!(
            answer.starts_with("Do not rely on this forecast: the learner mutates far"),
            "{answer}"
        );
    }

    let desk = Desk::with_example("modnim-scsa");
    let fresh = desk.text(
        "run x.ron --out a --set task.estimator=Classic(sample:500) --set task.validation_runs=50",
    );
    for answer in [fresh, desk.text("whatif a --rule 2/2"), desk.text("plan a --games 99")] {
        assert!(!answer.contains("Do not rely"), "{answer}");
    }

    let mut summary = desk.json("report a");
    summary["validation"]["verdict"] = "disagrees".into();
    desk.write("a/summary.json", summary.to_string());
    for question in ["whatif a --rule 2/2", "plan a --games 99"] {
        assert!(desk.text(question).starts_with("Do not rely on this forecast: the same samples'"));
        assert!(desk.notes(question).contains("disagrees with 50 real runs"));
    }
}

#[test]
fn drift_refuses_what_it_cannot_model() {
    let desk = Desk::with(CLIMBER);
    for (setting, cause) in [
        ("learner=Scsa", "use Classic"),
        ("learner=Ep", "use Lagged"),
        ("task.estimator.pilots=2", "pilots"),
        ("task.estimator.rules=[\"5/4\"]", "more wins"),
        ("learner.rule=\"sprt(5,0)\"", "lower bound"),
    ] {
        desk.fails(&format!("check x.ron --set {setting}"), 2, &[cause]);
    }
    let no_gate = "--set learner.schedule=Fixed(stages:[Stage(after:5,rule:\"always\")])";
    desk.fails(
        &format!("check x.ron {no_gate} --set task=Train(games:100)"),
        2,
        &["plays no games"],
    );

    desk.text("run x.ron --out a --set random_plies=0 --set task.validation_runs=0");
    desk.fails("whatif a --rule 1/2", 2, &["deterministic", "pilots of its own"]);
    assert!(desk.notes("plan a --games 100").contains("deterministic"));
}
