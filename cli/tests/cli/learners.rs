//! Each learner learns, on each game.

use approx::assert_abs_diff_eq;

use crate::{Desk, assert_near, number};

/// This checks a reproduction, and not learning: the best of the first 25 networks scores 0.19.
#[test]
fn swarms_and_ep_beat_the_thesiss_cells() {
    for (name, cell) in [("ep", 0.096), ("gbest", 0.102), ("lbest", 0.106), ("gcpso", 0.190)] {
        let summary = Desk::with_example(&format!("tictactoe-{name}"))
            .json("run x.ron --set learner.size=25");
        assert!(number(&summary, "final.mean") >= cell, "{name}: {summary}");
    }
}

/// Random search, as `Scsa(rule: "12/20")` with as many games, scores 0.034 with an SD of 0.009 between
/// runs. For five runs, 0.05 is four standard errors above that. It is 2.8 below the weakest here,
/// gbest, which scores 0.10 with an SD of 0.04.
#[test]
fn swarms_and_ep_beat_random_search_at_backgammon() {
    for learner in [
        "Ep(size: 10)",
        "Pso(size: 10, max_velocity: 0.5, topology: Star)",
        "Pso(size: 10, max_velocity: 0.5, topology: Ring(width: 5))",
        "Pso(size: 10, max_velocity: 0.5, topology: Ring(width: 5), guarantee: Guarantee())",
    ] {
        let desk = Desk::with(&format!(
            "game: Backgammon, player: Network(hidden: 0), learner: {learner}, measure: Strength(panel: [\"pubeval\"]), task: Train(games: 30000, runs: 5, final_games: 2000)"
        ));
        let score = number(&desk.json("run x.ron"), "final.mean");
        assert!(score > 0.05, "{learner}: {score}");
    }
}

/// Over 20 runs, the binary GA loses 96 games, the real one 108 and random search 181. No SD between
/// runs is above 16. Three standard errors of a difference are 39 losses, about half the lesser lead.
#[test]
fn both_genetic_algorithms_beat_random_search_with_as_many_evaluations() {
    const RUNS: f64 = 3.0;
    const SD: f64 = 16.0;
    let losses = |name: &str, settings: &str| {
        let desk = Desk::with_example(&format!("tictactoe-{name}"));
        number(&desk.json(&format!("run x.ron --set task.runs={RUNS} {settings}")), "final.mean")
    };
    // A GA evaluates 40 networks, and then at most 20 in each of 200 generations. The champion of a
    // first generation of that many is the best of as many random networks.
    let random_search = losses("real-ga", "--set learner.size=4040 --set task.iterations=0");
    let standard_error = SD * (2.0 / RUNS).sqrt();
    for name in ["binary-ga", "real-ga"] {
        let evolved = losses(name, "--set learner.size=40 --set task.iterations=200");
        assert!(
            evolved < random_search - 3.0 * standard_error,
            "{name}: {evolved}, {random_search}"
        );
    }
}

#[test]
fn backpropagation_and_the_es_make_a_player_that_never_loses() {
    for (name, runs) in [("backprop", 20), ("es", 1)] {
        let desk = Desk::with_example(&format!("tictactoe-{name}"));
        assert_near(
            &desk.json(&format!("run x.ron --out a --set task.runs={runs}")),
            "final.mean",
            0.0,
            0.0,
        );
        for opponent in ["perfect", "random"] {
            assert_near(
                &desk
                    .json(&format!("match tictactoe a/players/best.json {opponent} --games 20000")),
                "losses",
                0.0,
                0.0,
            );
        }
    }
}

#[test]
fn self_play_and_coevolution_learn_backgammon() {
    // Each threshold is midway between the learner and random search (`Scsa`) with as many games.
    // For TD those score 0.52 and 0.01. For round robin they score 0.15 and 0.05, with an SD of 0.023
    // between runs, so it takes two runs to put both three standard errors away.
    for (name, games, runs, threshold) in
        [("td", 15_000, 1, 0.26), ("round-robin", 150_000, 2, 0.1)]
    {
        let summary = Desk::with_example(&format!("backgammon-{name}")).json(&format!(
            "run x.ron --set task.runs={runs} --set task.games={games} --set task.final_games=2000"
        ));
        assert!(number(&summary, "final.mean") > threshold, "{summary}");
    }
}

#[test]
fn every_learner_that_plays_works_on_every_game() {
    let schemes = [
        "RoundRobin",
        "FixedOpponent(opponent: \"random\")",
        "FitnessSharing",
        "HallOfFame(every: 1)",
        "BinaryPlacement",
        "SingleEvaluator",
        "LosersFirst",
    ];
    let schemes =
        schemes.map(|scheme| format!("Coevolution(size: 3, games: 2, scheme: {scheme})")).join(",");
    let learners = format!(
        "Scsa, HillClimber, Ep(size: 3, mutation: SelfAdaptive(deviation: 0.1)), Pso(size: 3, topology: VonNeumann), Td(exploration: 0.1), Ga(size: 4, fitness: Pool), {schemes}"
    );
    for game in [
        "ModNim",
        "TicTacToe",
        "Checkers(draw: NoProgress(plies: 40))",
        "Backgammon(opening: Standard)",
    ] {
        let desk = Desk::with(&format!(
            "game: {game}, player: Network, learner: Scsa, measure: Strength(games: 4), task: Train(iterations: 3), sweep: [Axis(field: \"learner\", values: [{learners}])]"
        ));
        let summary = desk.json("run x.ron --out a");
        assert!(
            (0..13)
                .all(|cell| number(&summary, &format!("sweep.cells.{cell}.games_played")) > 16.0)
        );
        assert_eq!(desk.read("a/table.csv").lines().count(), 14);
    }
}

#[test]
fn a_sweeps_cell_is_the_experiment_alone_and_differences_are_tested() {
    let desk = Desk::with(
        "game: ModNim, learner: Scsa, task: Train(runs: 200), sweep: [Axis(field: \"task.iterations\", values: [0, 100, 101])]",
    );
    let sweep = &desk.json("run x.ron --out a")["sweep"];
    assert_eq!(
        sweep["cells"][1]["final"],
        desk.json("run x.ron --out b --set sweep=[] --set task.iterations=100")["final"]
    );
    assert_eq!(
        [0, 1, 2].map(|pair| sweep["comparisons"][pair]["significant"].as_bool()),
        [Some(true), Some(true), Some(false)]
    );
    desk.text("report a b");
    assert!(desk.read("a-vs-b/report.html").contains("a: iterations 101"));
}

#[test]
fn a_tournament_rates_saved_and_built_in_players() {
    let desk = Desk::with("game: TicTacToe, learner: Ep(size: 10), task: Train(iterations: 20)");
    desk.text("run x.ron --out trained");
    desk.write("t.ron", "Experiment(game: TicTacToe, task: Tournament(players: [\"random\", \"perfect\", \"trained/players/best.json\", \"six-rules\"]))");
    let summary = desk.json("run t.ron --out a");
    assert!(
        number(&summary, "tournament.players.0.interval.1")
            < number(&summary, "tournament.players.1.interval.0")
    );
    assert_eq!(
        (&summary["tournament"]["grids"][2]["cycles"], &summary["warning_kinds"][0]),
        (&serde_json::json!([]), &"repeated-games".into())
    );

    // The folder has its own copy of the player.
    std::fs::remove_dir_all(desk.path("trained")).unwrap();
    desk.text("run a/experiment.ron --out b");
    desk.same_results("a", "b");
}

#[test]
fn gradient_descent_records_an_error_that_only_falls() {
    let desk = Desk::with_example("tictactoe-gradient-descent");
    let short = "--set task.iterations=20 --set task.measure_every=1 --set task.runs=1";
    desk.text(&format!("run x.ron --out a --set sweep=[] {short}"));
    let errors = column(&desk.read("a/curve.csv"), "squared_error");
    assert_eq!(errors.len(), 21);
    assert!(errors.is_sorted_by(|earlier, later| earlier > later), "{errors:?}");
    assert!(desk.read("a/error.svg").contains("sum of squared errors"));
}

#[test]
fn backpropagation_can_go_on_past_zero_losses() {
    let desk = Desk::with_example("tictactoe-backprop");
    let stopped = desk.json("run x.ron --out a --set task.runs=1");
    let longer = number(&stopped, "final.stopped_at") as u64 + 5;
    let gone_on = desk.json(&format!(
        "run x.ron --out b --set task.runs=1 --set task.iterations={longer} --set learner.stop_at_zero=false"
    ));
    assert_near(&gone_on, "final.stopped_runs", 0.0, 0.0);
    let last_weights =
        |folder| column(&desk.read(&format!("{folder}/curve.csv")), "weight_mean_square").pop();
    assert_ne!(last_weights("a"), last_weights("b"));
}

#[test]
fn a_climbers_step_follows_its_annealing() {
    // From zero, with every challenger taking over, a step of s adds s² to the weights' mean square,
    // and a cross term.
    let desk = Desk::with(
        "game: TicTacToe, player: Network(hidden: 100), learner: HillClimber(step: 1.0, inheritance: 0.0, rule: \"always\"), task: Train(iterations: 3, measure_every: 1)",
    );
    let stages = "Stepwise(stages:[Scaled(after:1,factor:2.0),Scaled(after:2,factor:0.0)])";
    let cases = [
        ("Constant", [1.0, 1.0, 1.0]),
        ("Geometric(half_life:1.0)", [1.0, 0.5, 0.25]),
        (stages, [1.0, 2.0, 0.0]),
    ];
    for (case, (annealing, steps)) in cases.into_iter().enumerate() {
        desk.text(&format!("run x.ron --out {case} --set learner.annealing={annealing}"));
        let squares = column(&desk.read(&format!("{case}/curve.csv")), "weight_mean_square");
        for (pair, step) in squares.windows(2).zip(steps) {
            // Of the cross term, over 1,200 weights.
            let error = 2.0 * step * (pair[0] / 1200.0).sqrt();
            assert_abs_diff_eq!(pair[1] - pair[0], step * step, epsilon = 4.0 * error + 1e-6);
        }
    }
    desk.fails(
        "check x.ron --set learner.annealing=Stepwise(stages:[Scaled(after:5),Scaled(after:5)])",
        2,
        &["annealing.stages.1.after", "later than the one before"],
    );
}

/// The numbers of one column of a CSV file.
fn column(csv: &str, name: &str) -> Vec<f64> {
    let mut rows = csv.lines().map(|line| Vec::from_iter(line.split(',')));
    let index = rows.next().unwrap().iter().position(|title| *title == name).unwrap();
    rows.map(|row| row[index].parse().unwrap()).collect()
}

#[test]
fn disengagement_is_warned_of_and_balancing_makes_up_for_it() {
    // Between deterministic players of nim, a small lead wins every match.
    let desk = Desk::with(
        "game: ModNim(sticks: 20), player: Network(hidden: 0), learner: Coevolution(size: 6, games: 2, scheme: FitnessSharing), task: Train(iterations: 1000, runs: 8)",
    );
    let in_turn = desk.json("run x.ron --out a --set learner.balanced=false");
    assert_eq!(in_turn["warning_kinds"], serde_json::json!(["disengaged"]));
    let balanced = desk.json("run x.ron --out b");
    assert!(number(&balanced, "final.mean") > number(&in_turn, "final.interval.1"));
}

#[test]
fn populations_that_stay_engaged_get_no_warning() {
    let desk = Desk::with(
        "game: ModNim(sticks: 20), player: Network(hidden: 0, temperature: 0.3), learner: Coevolution(size: 8, games: 5, scheme: FitnessSharing), task: Train(iterations: 600, runs: 2)",
    );
    let summary = desk.json("run x.ron --out a");
    assert_eq!(summary["warning_kinds"], serde_json::json!([]));
    assert_eq!(summary["species"].as_array().unwrap().len(), 2);
}

#[test]
fn a_plain_search_on_checkers_is_warned_of() {
    let desk = Desk::with("game: Checkers, learner: Pso, task: Train");
    let warns = |settings: &str| desk.notes(&format!("check x.ron {settings}")).contains("depth 2");
    let deeper = "--set player.search.depth=2";
    assert!(warns(deeper));
    assert!(warns("--set sweep=[Axis(field:\"player.search.depth\",values:[1,2])]"));
    assert!(!warns(""));
    assert!(!warns(&format!("{deeper} --set game=TicTacToe")));
    assert!(!warns("--set player.search=Search(depth:2,captures:true,endings:true)"));
}
