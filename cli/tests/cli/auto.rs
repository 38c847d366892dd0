//! The estimator `Auto`. The external problems need `python3`.

use std::thread::sleep;
use std::time::Instant;

use m2ical_montecarlo::stats::Z;

use crate::cluster::SBATCH;
use crate::external::noisy_optimiser;
use crate::resume::start;
use crate::{Desk, assert_near, half_width, joint_error, number, repository, succeeded};

const RATED: &str = "game: ModNim(sticks: 21), learner: Scsa, task: Forecast(iterations: 50, estimator: Auto(games: 4k))";
const DRIFT: &str = "game: ModNim(sticks: 9), player: Network(hidden: 2, temperature: 0.1), learner: HillClimber(start: Random, step: 1.0, inheritance: 0.5), task: Forecast(iterations: 30, estimator: Auto(games: 40k))";
const LAGGED: &str = "game: TicTacToe, learner: Ep(size: 4), measure: S(exact: false), task: Forecast(iterations: 20, estimator: Auto(games: 10k))";
/// It takes several stages of pilots.
const STAGED: &str = "game: ModNim(sticks: 21), learner: Scsa, measure: S, task: Forecast(iterations: 50, estimator: Auto(precision: 0.04))";

#[test]
fn it_chooses_a_model_says_why_and_keeps_to_its_budget() {
    let hill_climber = |fields: &str| {
        format!(
            "game: TicTacToe, learner: HillClimber({fields}), task: Forecast(iterations: 20, estimator: Auto(games: 2k))"
        )
    };
    let annealed = hill_climber("annealing: Geometric");
    let unlike_rules = hill_climber(r#"rule: "1/1", schedule: Fixed(stages: [Stage(after: 5)])"#);
    let other_measure = RATED.replace("task", "measure: S, task");
    for (fields, model, reason, budget) in [
        (RATED, "rated", "a random candidate", 4000.0),
        (DRIFT, "drift", "a mutant", 40_000.0),
        (LAGGED, "lagged", "not one incumbent", 10_000.0),
        (&annealed, "lagged", "anneals", 2000.0),
        (&unlike_rules, "lagged", "deterministic", 2000.0),
        (&other_measure, "lagged", "only the score against random candidates", 4000.0),
    ] {
        let desk = Desk::with(fields);
        let choice = format!("the {model} model, as");
        for text in [desk.text("check x.ron"), desk.text("run x.ron --out a")] {
            assert!(text.contains(&choice) && text.contains(reason), "{text}");
        }
        let summary = desk.json("report a");
        assert_eq!(summary["forecast"]["estimator"], model);
        let games = number(&summary, "cost.games");
        assert!(budget / 2.0 < games && games <= budget, "{fields}: {games}");
        assert_near(&summary, "games_played", games, 0.0);
        assert_eq!(summary["validation"]["verdict"], "unchecked");
    }
}

#[test]
fn its_defaults_are_written_out_and_leave_the_others_alone() {
    let desk = Desk::with(&RATED.replace("ModNim(sticks: 21)", "TicTacToe"));
    assert_eq!(desk.json("run x.ron --out a")["forecast"]["estimator"], "rated");
    let written = desk.read("a/experiment.ron");
    assert!(written.contains("validation_runs: 0,") && written.contains("measure: Strength("));
    assert!(desk.text("check x.ron --set task.estimator=Classic").contains("100 runs of 50"));
}

#[test]
fn each_model_agrees_with_real_runs() {
    for fields in [RATED, DRIFT, LAGGED] {
        let summary = Desk::with(fields).json("run x.ron --set task.validation_runs=60");
        let error = joint_error([
            half_width(&summary, "horizon.interval") / Z,
            half_width(&summary, "final.interval") / Z,
        ]);
        assert_near(&summary, "horizon.mean", number(&summary, "final.mean"), 4.0 * error);
    }
}

#[test]
fn no_learner_takes_pilots_past_the_budget() {
    let schemes =
        ["HallOfFame(every:3)", "SingleEvaluator", "LosersFirst", "BinaryPlacement", "RoundRobin"];
    let coevolution = schemes.map(|scheme| format!("Coevolution(size:5,games:3,scheme:{scheme})"));
    let others = [
        "Coevolution(size:3,games:3,scheme:FixedOpponent(opponent:\"random\"))",
        "Pso(size:3,topology:Star)",
        "Ga(size:6,fitness:Pool)",
        "Td(exploration:0.1)",
        "Scsa(rule:\"sprt(0,200,max=100)\")",
    ];
    let desk = Desk::with(LAGGED);
    for learner in coevolution.iter().map(String::as_str).chain(others) {
        let summary = desk.json(&format!("run x.ron --set learner={learner}"));
        assert!((5000.0..=10_000.0).contains(&number(&summary, "cost.games")), "{learner}");
    }
}

#[test]
fn pilots_whose_matches_run_to_their_cap_are_cut_short() {
    // Deterministic twins split every pair, so each match takes far more games than is usual.
    let twins = |rule: &str| {
        Desk::with(&format!(
            "game: TicTacToe, learner: HillClimber(start: Random, step: 1e-6, annealing: Geometric, rule: {rule:?}), task: Forecast(iterations: 100, estimator: Auto(games: 30k))"
        ))
    };
    let summary = twins("sprt(-200,200,max=60)").json("run x.ron");
    assert!(number(&summary, "cost.games") <= 30_000.0);
    assert!(number(&summary, "outlook.observed_until") < 100.0);
    twins("sprt(-200,200)").fails("run x.ron", 2, &["x.ron: task.estimator", "cut short"]);
}

#[test]
fn a_budget_too_small_for_the_horizon_buys_shorter_pilots() {
    let summary = Desk::with(LAGGED).json("run x.ron --set task.iterations=200");
    assert!(number(&summary, "cost.games") <= 10_000.0);
    assert_near(&summary, "outlook.runs", 5.0, 0.0);
    assert!((50.0..100.0).contains(&number(&summary, "outlook.observed_until")));
    assert_near(&summary, "horizon.iteration", 200.0, 0.0);
}

#[test]
fn pilots_stop_at_the_precision_or_say_that_they_missed_it() {
    let summary = Desk::with(STAGED).json("run x.ron");
    assert!((0.02..=0.04).contains(&half_width(&summary, "horizon.interval")), "{summary}");
    assert!(number(&summary, "outlook.runs") > 10.0);
    assert_eq!(summary["warning_kinds"], serde_json::json!([]));

    // Losses have no typical spread, so this precision cannot be refused beforehand.
    let desk = Desk::with(
        "game: ModNim(sticks: 7), learner: Scsa, measure: Losses, task: Forecast(iterations: 4, estimator: Auto(precision: 1e-6))",
    );
    assert_eq!(desk.json("run x.ron")["warning_kinds"][0], "precision-not-reached");
}

#[test]
fn a_learner_that_plays_no_games_gets_a_fixed_number_of_pilots() {
    let desk = Desk::with(
        "game: TicTacToe, learner: Es, task: Forecast(iterations: 5, estimator: Auto(games: 1k))",
    );
    let summary = desk.json("run x.ron");
    assert_near(&summary, "outlook.runs", 100.0, 0.0);
    assert_near(&summary, "cost.games", 0.0, 0.0);
    assert_near(&summary, "cost.plain_games", 0.0, 0.0);
}

#[test]
fn threads_kills_shards_and_slurm_change_nothing() {
    for (fields, phase) in
        [(RATED, "meetings"), (DRIFT, "paths"), (LAGGED, "pilots"), (STAGED, "pilots")]
    {
        let desk = Desk::with(&fields.replace("Forecast(", "Forecast(validation_runs: 2, "));
        let started = Instant::now();
        desk.text("run x.ron --out whole --threads 1");
        let length = started.elapsed();

        for share in [0.2, 0.4] {
            let mut run = start(&desk, "run x.ron --out killed --checkpoint-every 0");
            sleep(length.mul_f64(share));
            run.kill().and_then(|()| run.wait()).unwrap();
        }
        desk.text("run x.ron --out killed --threads 3");
        desk.same_results("whole", "killed");

        let shards =
            [1, 2].map(|shard| start(&desk, &format!("run x.ron --out shards --shard {shard}/2")));
        for shard in shards {
            succeeded(shard.wait_with_output().unwrap());
        }
        desk.text("merge shards");
        desk.same_results("whole", "shards");

        desk.text("run x.ron --out slurm --shard 1/1 --phase runs");
        desk.write("bin/sbatch", SBATCH);
        let submit = "m2ical submit x.ron --slurm --tasks 2 --out slurm";
        succeeded(desk.shell(&format!("chmod +x bin/sbatch; PATH=$PWD/bin:$PATH {submit}")));
        desk.same_results("whole", "slurm");
        let calls = desk.read("calls");
        assert!(
            calls.lines().count() == 3 && calls.contains(&format!("m2ical-{phase}")),
            "{calls}"
        );
    }
}

#[test]
fn a_later_horizon_in_the_same_folder_equals_a_fresh_run() {
    for fields in [RATED, DRIFT, LAGGED, STAGED] {
        let desk = Desk::with(fields);
        desk.text("run x.ron --out raised");
        for folder in ["raised", "fresh"] {
            desk.text(&format!("run x.ron --out {folder} --set task.iterations=64"));
        }
        desk.same_results("fresh", "raised");
    }
}

#[test]
fn each_cell_of_a_sweep_has_its_own_model_and_equals_a_run_alone() {
    let learners = ["Scsa", "HillClimber(step:1.0)", "Ep(size:4)"];
    let desk = Desk::with(&format!(
        "{DRIFT}, measure: Strength, sweep: [Axis(field: \"learner\", values: [{}])]",
        learners.join(", ")
    ));
    desk.text("run x.ron --out a --shard 1/2");
    desk.text("run x.ron --out a --shard 2/2");
    let sweep = desk.json("merge a");
    for (index, model) in ["rated", "drift", "lagged"].into_iter().enumerate() {
        let cell = &sweep["sweep"]["cells"][index];
        let alone =
            desk.json(&format!("run x.ron --set sweep=[] --set learner={}", learners[index]));
        assert_eq!(cell["forecast"]["estimator"], model);
        assert_eq!([&cell["horizon"], &cell["cost"]], [&alone["horizon"], &alone["cost"]]);
    }
    assert!(desk.read("a/table.csv").contains("cost_games,plain_games"));
}

#[test]
fn whatif_and_plan_answer_from_its_samples() {
    for fields in [RATED, DRIFT] {
        let desk = Desk::with(&fields.replace("learner: Scsa", "learner: Scsa(rule: \"3/4\")"));
        let summary = desk.json("run x.ron --out a");
        assert_eq!(desk.json("whatif a --rule 3/4")["horizon"], summary["horizon"]);
        assert_ne!(desk.json("whatif a --rule 1/1")["horizon"], summary["horizon"]);
        assert!(number(&desk.json("plan a --games 200"), "strength") > 0.5);
    }
    let desk = Desk::with(RATED);
    let text = desk.text("run x.ron --out a") + &desk.text("whatif a --rule 2/2 --iterations 9");
    assert!(!text.contains("limit"), "{text}");
    // Tables are deterministic, so a second game from a seat would be the first again.
    assert_eq!(desk.json("plan a --games 200")["single_rules"].as_array().unwrap().len(), 3);
}

#[test]
fn it_finds_the_known_limit_of_an_external_problem() {
    let desk = noisy_optimiser();
    let run = "run x.ron --set task=Forecast(iterations:50,estimator:Auto(games:15k))";
    let rated = desk.json(run);
    assert_eq!(rated["forecast"]["estimator"], "rated");
    // Oon (2007, appendix B). No rating decides these games, so a warning is as good.
    let limit = 0.2 + 0.6 * (7.641 - 0.5) / 10.0;
    let is_near = |summary: &serde_json::Value| {
        let error = half_width(summary, "horizon.interval") / Z;
        (number(summary, "horizon.mean") - limit).abs() <= 4.0 * error
    };
    assert!(is_near(&rated) || rated["warning_kinds"][0] == "not-one-rating", "{rated}");

    let climber = "--set learner=HillClimber(start:Random,step:3.0,inheritance:0.5";
    for (rest, model) in [(")", "drift"), (",annealing:Geometric)", "lagged")] {
        let summary = desk.json(&format!("{run} {climber}{rest} --set task.estimator.games=40k"));
        assert_eq!(summary["forecast"]["estimator"], model);
        assert!(number(&summary, "horizon.interval.0") > 0.5, "{summary}");
    }
}

#[test]
fn bad_budgets_and_targets_are_refused_before_any_game() {
    let desk = Desk::new();
    let write = |learner: &str, settings: &str| {
        let game = r#"External(command: ["sh", "-c", "touch started"])"#;
        let task = format!("Forecast(\n{settings})");
        desk.write("x.ron", format!("Experiment(game: {game}, learner: {learner}, task: {task})"));
    };
    for learner in ["Scsa", "HillClimber", "HillClimber(annealing: Geometric)"] {
        for (settings, place, cause) in [
            ("estimator: Auto", "task.estimator:", "give games or precision"),
            ("estimator: Auto(games: 1M, precision: 0.1)", "estimator.precision:", "not both"),
            ("estimator: Auto(games: 100)", "estimator.games:", "too few"),
            ("estimator: Auto(games: 0)", "estimator.games:", "too few"),
            ("estimator: Auto(games: 1G)", "estimator.games:", "10000000"),
            ("estimator: Auto(precision: 1e-5)", "estimator.precision:", "the limit is 10000000"),
            ("estimator: Auto(precision: 0)", "estimator.precision:", "above 0"),
            ("estimator: Auto(precision: NaN)", "estimator.precision:", "above 0"),
            ("estimator: Auto(games: 1M), target: 1.5", "task.target:", "0 to 1"),
            ("estimator: Auto(games: 1M), target: NaN", "task.target:", "not a finite"),
        ] {
            write(learner, settings);
            desk.fails("run x.ron --out a", 2, &["x.ron: line 2", place, cause]);
        }
    }
    assert!(!desk.path("started").exists() && !desk.path("a").exists());

    write("Scsa", "estimator: Auto(games: 5k)");
    desk.fails("run x.ron --out a", 1, &[]);
    assert!(desk.path("started").exists());
}

#[test]
fn a_warning_of_cycles_reaches_whatif_and_plan() {
    let desk = Desk::with(
        r#"game: External(command: ["python3", "game.py"]), learner: Scsa(rule: "3/4"), task: Forecast(iterations: 50, estimator: Auto(games: 15k))"#,
    );
    desk.write("game.py", std::fs::read(repository("benches/cyclic_game.py")).unwrap());
    for command in ["run x.ron --out a", "whatif a --rule 1/1", "plan a --games 200"] {
        let kinds = desk.json(command)["warning_kinds"].to_string();
        assert_eq!(kinds.matches("not-one-rating").count(), 1, "{command}: {kinds}");
        assert!(desk.text(command).starts_with("Do not rely"), "{command}");
    }
}
