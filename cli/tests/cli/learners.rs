//! Each learner learns, on each game.

use crate::{Desk, assert_near, number};

#[test]
fn swarms_and_ep_beat_the_thesiss_cells() {
    for (name, cell) in [("ep", 0.096), ("gbest", 0.102), ("lbest", 0.106), ("gcpso", 0.190)] {
        let summary = Desk::with_example(&format!("tictactoe-{name}"))
            .json("run x.ron --set learner.size=25");
        assert!(number(&summary, "final.mean") >= cell, "{name}: {summary}");
    }
}

#[test]
fn both_genetic_algorithms_pass_the_thesiss_plateau() {
    for name in ["binary-ga", "real-ga"] {
        assert!(
            number(
                &Desk::with_example(&format!("tictactoe-{name}"))
                    .json("run x.ron --set task.runs=3"),
                "final.mean"
            ) <= 250.0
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
    // Random networks win 0.005 against pubeval.
    for (name, games) in [("td", 15_000), ("round-robin", 150_000)] {
        let summary = Desk::with_example(&format!("backgammon-{name}")).json(&format!(
            "run x.ron --set task.runs=1 --set task.games={games} --set task.final_games=2000"
        ));
        assert!(number(&summary, "final.interval.0") > 0.05, "{summary}");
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
