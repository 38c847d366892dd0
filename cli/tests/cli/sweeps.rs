//! Sweeps, tournaments and their intervals.

use serde_json::{Value, json};

use crate::{Desk, assert_near, number, succeeded};

/// A few short runs of nim, swept along these `axes`.
fn nim_sweep(axes: &str) -> Desk {
    Desk::with(&format!(
        "game: ModNim(sticks: 12), learner: Scsa, task: Train(iterations: 20, runs: 40), sweep: [{axes}]"
    ))
}

fn summary(desk: &Desk, folder: &str) -> Value {
    serde_json::from_str(&desk.read(&format!("{folder}/summary.json"))).unwrap()
}

/// Runs `x.ron` in `a`, and returns what the terminal says. The report must lead with the same.
fn run_and_read(desk: &Desk) -> String {
    let text = desk.text("run x.ron --out a");
    assert!(desk.read("a/report.html").contains(text.lines().next().unwrap()), "{text}");
    text
}

#[test]
fn cells_that_share_seeds_get_the_paired_test() {
    let desk = Desk::with_inputs(&["sweep-paired-runs.ron"]);
    let found = desk.json("run sweep-paired-runs.ron --set task.iterations=400");
    // scipy.stats.ttest_rel of the cells' values. Welch's test gives 0.137.
    assert_near(&found, "sweep.comparisons.0.p_value", 0.007_679_573, 1e-8);
    assert_eq!(found["sweep"]["comparisons"][0]["paired"], true);
    assert_eq!(found["ranking"]["contests"][0]["top"], json!([2]));
}

#[test]
fn cells_and_folders_on_different_seeds_get_welchs_test() {
    let desk = nim_sweep(r#"Axis(field: "seed", values: [1, 2])"#);
    assert!(run_and_read(&desk).contains("by Welch's test"));
    for (folder, seed) in [("b", 1), ("c", 1), ("d", 2)] {
        desk.text(&format!("run x.ron --set sweep=[] --seed {seed} --out {folder}"));
    }
    assert!(desk.text("report b c").contains("0 of 1, by the paired t-test"));
    assert!(desk.text("report b d").contains("by Welch's test"));
}

/// The cells share what is known of all the game's positions, which depends on the inputs.
#[test]
fn cells_with_other_inputs_train_as_they_do_alone() {
    let desk = Desk::with(
        r#"game: TicTacToe, player: Complete(inputs: "sensor"), learner: Es, measure: Losses,
        task: Train(iterations: 50), sweep: [Axis(field: "player.inputs", values: ["sensor", "sides"])]"#,
    );
    desk.text("run x.ron --out both");
    let weights =
        |file: String| serde_json::from_str::<Value>(&desk.read(&file)).unwrap()["weights"].take();
    for (cell, inputs) in [(1, "sensor"), (2, "sides")] {
        desk.text(&format!(
            r#"run x.ron --set sweep=[] --set player.inputs="{inputs}" --out {inputs}"#
        ));
        let alone = weights(format!("{inputs}/players/best.json"));
        assert!(alone.is_array());
        assert_eq!(weights(format!("both/players/cell-{cell}.json")), alone);
    }
}

#[test]
fn different_measures_are_not_ranked() {
    let desk = Desk::with_inputs(&["sweep-unlike-measures.ron"]);
    let text = desk.text("run sweep-unlike-measures.ron --out a");
    let report = desk.read("a/report.html");
    for said in [&text, &report] {
        assert!(said.contains("no ranking, because they have different measures"), "{text}");
        assert!(!said.contains("the best is"));
    }
    assert!(report.contains("By games lost") && report.contains("By S against"));
    assert_eq!(
        summary(&desk, "a")["ranking"],
        json!({ "mismatches": ["measure"], "contests": [] })
    );
    assert_eq!(desk.read("a/players/best.json"), desk.read("a/players/cell-1.json"));
}

#[test]
fn other_rules_and_other_opponents_are_neither_ranked_nor_tested() {
    for (field, values, mismatch) in [
        ("game.max_take", "2, 3", "game"),
        ("measure.panel", r#"["random"], ["perfect"]"#, "opponents"),
        ("player", "Table, Network", "opponents"),
    ] {
        let desk = nim_sweep(&format!(r#"Axis(field: "{field}", values: [{values}])"#));
        let found = desk.json("run x.ron --set task.runs=2");
        assert_eq!(found["ranking"], json!({ "mismatches": [mismatch], "contests": [] }));
        assert_eq!(found["sweep"]["comparisons"], json!([]));
    }
}

#[test]
fn the_number_of_measuring_games_is_no_mismatch() {
    let desk = nim_sweep(r#"Axis(field: "measure.games", values: [10, 20])"#);
    let ranking = &desk.json("run x.ron --set measure.exact=false")["ranking"];
    assert_eq!(ranking["mismatches"], json!([]));
    assert_eq!(ranking["contests"].as_array().unwrap().len(), 1);
}

#[test]
fn each_game_of_a_sweep_has_its_own_best() {
    let desk = nim_sweep(
        r#"Axis(field: "task.iterations", values: [0, 100]), Axis(field: "game.sticks", values: [8, 12])"#,
    );
    assert!(run_and_read(&desk).contains("no ranking overall"));
    assert_eq!(
        summary(&desk, "a")["ranking"]["contests"],
        json!([{ "cells": [3, 1], "top": [3] }, { "cells": [4, 2], "top": [4] }])
    );
}

#[test]
fn folders_of_different_games_are_not_ranked_even_if_they_do_not_state_the_game() {
    let desk = Desk::new();
    for (folder, game) in [("nim", "ModNim(sticks: 12)"), ("noughts", "TicTacToe")] {
        let fields = "learner: Scsa, measure: S, task: Train(iterations: 1, runs: 2)";
        desk.write("x.ron", format!("Experiment(game: {game}, {fields})"));
        desk.text(&format!("run x.ron --out {folder}"));
    }
    let stated = desk.text("report nim noughts");
    assert!(stated.contains("no ranking, because they are of different games"), "{stated}");
    assert!(!stated.contains("the best is") && !stated.contains("Significant"));

    let mut older = summary(&desk, "nim");
    older.as_object_mut().unwrap().remove("conditions").unwrap();
    desk.write("nim/summary.json", older.to_string());
    assert_eq!(desk.text("report nim noughts"), stated);
}

#[test]
fn cells_that_cannot_be_told_apart_are_named() {
    let desk = nim_sweep(r#"Axis(field: "task.iterations", values: [0, 100, 101])"#);
    let text = run_and_read(&desk);
    assert!(text.contains("cannot be told apart at the top: iterations 101 and iterations 100,"));
    assert!(!text.contains("the best is") && !text.contains("A single run"));
    assert_eq!(summary(&desk, "a")["ranking"]["contests"][0]["top"], json!([3, 2]));

    let clear = desk.text("run x.ron --out b --set sweep.0.values=[0,100]");
    assert!(clear.contains("the best is iterations 100") && !clear.contains("told apart"));
    let single = desk.text("run x.ron --out c --set task.runs=1");
    assert!(single.contains("3 cannot be told apart") && single.contains("A single run"));
}

/// The triples in which each scores over ½ against the next.
fn circular_triples(scores: &Value) -> usize {
    let players = scores.as_array().unwrap().len();
    let beats = |a: usize, b: usize| scores[a][b].as_f64().unwrap() > 0.5;
    let mut rotations = 0;
    for a in 0..players {
        for b in (0..players).filter(|&b| beats(a, b)) {
            rotations += (0..players).filter(|&c| beats(b, c) && beats(c, a)).count();
        }
    }
    rotations / 3
}

#[test]
fn a_deterministic_cycle_is_beyond_doubt_and_is_printed_with_the_ratings() {
    let desk = Desk::with_inputs(&["tournament-certain-cycles.ron"]);
    let text = desk.text("run tournament-certain-cycles.ron --out a");
    let standings = &summary(&desk, "a")["tournament"];
    let grid = &standings["grids"][2];
    assert_eq!(circular_triples(&grid["scores"]), 201);
    assert_eq!(grid["sure_triples"], 201);
    assert_eq!(grid["exact_matches"], 20 * 19 / 2);
    for said in [&text, &desk.read("a/report.html")] {
        assert!(said.contains("201 cycles") && !said.contains("1,000 games"), "{text}");
    }

    let players = standings["players"].as_array().unwrap();
    let name = |index: &Value| players[index.as_u64().unwrap() as usize]["name"].as_str().unwrap();
    let members: Vec<&str> = grid["cycles"][0].as_array().unwrap().iter().map(name).collect();
    assert!(text.contains(&members.join(" > ")), "{text}");
    for player in players {
        let rating = format!("{:+} ", number(player, "elo").round() as i64);
        let mut lines = text.lines().filter(|line| line.trim_start().starts_with(&rating));
        assert!(lines.any(|line| line.ends_with(player["name"].as_str().unwrap())), "{text}");
    }
}

#[test]
fn a_cycle_in_two_games_of_chance_or_from_one_seat_is_in_doubt() {
    for (settings, games) in [("random_plies: 2,", 2), ("", 1)] {
        let desk = Desk::with(&format!(
            "game: TicTacToe, {settings} learner: Ep(size: 6), measure: S(games: 2, exact: false), \
             task: Tournament(champions: 20, iterations: 40, match_games: [{games}], predecessor_games: 0)"
        ));
        let text = run_and_read(&desk);
        assert!(text.contains("show no cycle") && !text.contains(" > "), "{text}");
        let grid = &summary(&desk, "a")["tournament"]["grids"][0];
        assert!(circular_triples(&grid["scores"]) > 0);
        assert_eq!(grid["exact_matches"], 0);
    }
}

#[test]
fn only_the_matches_between_deterministic_players_are_exact() {
    let desk = Desk::with(
        r#"game: ModNim(sticks: 12), learner: Scsa,
           task: Tournament(champions: 3, iterations: 30, players: ["random"], match_games: [30])"#,
    );
    assert!(desk.notes("run x.ron --out a").contains("Those results are exact"));
    assert!(desk.read("a/report.html").contains("30 games a match (3 of 6 exact, in 2)"));
    assert_eq!(desk.notes("run x.ron --out b --set task.champions=1"), "");
}

#[test]
fn as_many_champions_play_as_check_says() {
    let desk = Desk::with_inputs(&["tournament-drops-champions.ron"]);
    assert!(desk.text("check tournament-drops-champions.ron").contains("30 players"));
    let players = &desk.json("run tournament-drops-champions.ron")["tournament"]["players"];
    assert_eq!(players.as_array().unwrap().len(), 30);
    assert_eq!(players[29]["name"], "champion at 100");
}

#[test]
fn stored_work_with_fewer_champions_is_not_taken_for_this() {
    let desk =
        Desk::with("game: ModNim, learner: Scsa, task: Tournament(champions: 6, iterations: 10)");
    desk.text("run x.ron --out five --set task.champions=5");
    desk.text("run x.ron --out fresh");
    succeeded(desk.shell("cp -R fresh resumed; rm -r resumed/work/{runs,matches}; cp -R five/work/{runs,matches} resumed/work"));
    desk.text("run x.ron --out resumed");
    desk.same_results("fresh", "resumed");
}

#[test]
fn a_single_run_gets_wilsons_interval() {
    let desk = Desk::with_inputs(&["single-run-interval.ron"]);
    // scipy.stats.binomtest(wins, 200).proportion_ci(method="wilson")
    for (seed, wins, [low, high]) in
        [(3, 0.0, [0.0, 0.018_845_326]), (2, 1.0, [0.000_883_169, 0.027_773_704])]
    {
        let found = desk.json(&format!("run single-run-interval.ron --seed {seed}"));
        assert_near(&found, "final.mean", wins / 200.0, 0.0);
        assert_near(&found, "final.interval.0", low, 1e-9);
        assert_near(&found, "final.interval.1", high, 1e-9);
    }
}

#[test]
fn a_sampled_s_gets_wilsons_interval_on_its_own_scale() {
    let desk = Desk::with(
        "game: ModNim(sticks: 12), learner: Scsa, measure: S(games: 20, exact: false), task: Train(iterations: 5)",
    );
    let found = desk.json("run x.ron");
    // Nim has no draws, so S is twice the share of wins, less 1.
    let share = |path| (number(&found, path) + 1.0) / 2.0;
    for end in ["final.interval.0", "final.interval.1"].map(share) {
        // Wilson's ends are where the score test gives exactly z.
        let z = (share("final.mean") - end).abs() / (end * (1.0 - end) / 20.0).sqrt();
        assert!((z - 1.959_964).abs() < 1e-6, "{z}");
    }
}

#[test]
fn intervals_over_runs_keep_within_the_measures_bounds() {
    let desk =
        Desk::with("game: ModNim(sticks: 12), learner: Scsa, task: Train(iterations: 0, runs: 2)");
    let found = desk.json("run x.ron --out a");
    // Student's t for one degree of freedom would take it past both.
    assert!(12.7 * number(&found, "final.sd") / 2.0_f64.sqrt() > 1.0, "{found}");
    assert_eq!(found["final"]["interval"], json!([0.0, 1.0]));
    assert!(desk.read("a/curve.csv").contains(",0,1,"));
}

#[test]
fn whatif_gives_one_limit_at_any_horizon() {
    let desk = Desk::with_inputs(&["dynamic-limit.ron"]);
    desk.text(
        "run dynamic-limit.ron --out a --set task.estimator.sample=200 \
         --set task.estimator.opponents=30 --set task.estimator.pair_games=50",
    );
    let last_rule = number(&desk.json("whatif a --rule 9/10"), "forecast.limit.mean");
    assert!(last_rule > number(&summary(&desk, "a"), "forecast.limit.mean") + 0.02);
    for horizon in [999, 1000] {
        let found = desk.json(&format!("whatif a --rule 1/1,9/10@1/1000 --iterations {horizon}"));
        assert_near(&found, "forecast.limit.mean", last_rule, 1e-9);
    }
}

#[test]
fn very_unequal_games_are_noted_before_the_ranking() {
    let sweep = |task: &str, learners: &str| {
        Desk::with(&format!(
            "game: TicTacToe, learner: Td, task: {task}, \
             sweep: [Axis(field: \"learner\", values: [{learners}])]"
        ))
    };
    let unequal = sweep("Train(iterations: 3, runs: 2)", "Pso, Td");
    let text = unequal.text("run x.ron --out a");
    let caution = text.find("very unequal numbers of games: from 3 (Td)").expect(&text);
    assert!(caution < text.find(" By ").unwrap(), "{text}");
    assert_eq!(unequal.json("report a")["warning_kinds"][0], "unequal-games");

    for (task, learners) in [
        ("Train(games: 2000, runs: 2)", "Pso, Td"),
        ("Train(iterations: 3, runs: 2)", "Td, Td(exploration: 0.2)"),
    ] {
        assert_eq!(sweep(task, learners).json("run x.ron")["warnings"], serde_json::json!([]));
    }
}

#[test]
fn forecasts_with_one_budget_of_games_are_compared_at_its_end() {
    let desk = Desk::with(
        "game: TicTacToe, learner: Pso, \
         task: Forecast(games: 1600, validation_runs: 2, \
             estimator: Lagged(pilots: 2, pilot_iterations: 4, lag: 1)), \
         sweep: [Axis(field: \"learner.size\", values: [8, 16])]",
    );
    let summary = desk.json("run x.ron --out a");
    assert_eq!(summary["by_games"], true);
    // A particle plays 10 games an iteration.
    assert_eq!(summary["sweep"]["cells"][0]["horizon"]["iteration"], 20);
    assert_eq!(summary["sweep"]["cells"][1]["horizon"]["iteration"], 10);
    assert_eq!(summary["groups"].as_array().unwrap().len(), 2);
    assert_eq!(summary["warnings"], serde_json::json!([]));
    desk.fails("check x.ron --set task.iterations=5", 2, &["task.games", "not both"]);
}

#[test]
fn a_forecast_whose_runs_miss_its_budget_says_so() {
    let desk = Desk::with(
        "game: ModNim(sticks: 12), \
         learner: Scsa(rule: \"1/1\", schedule: Fixed(stages: [(after: 5, rule: \"6/10\")])), \
         task: Forecast(games: 40, validation_runs: 0, \
             estimator: Lagged(pilots: 4, pilot_iterations: 40, lag: 2))",
    );
    let kinds = desk.json("run x.ron")["warning_kinds"].to_string();
    assert!(kinds.contains("missed-budget"), "{kinds}");
}

#[test]
fn a_sweep_of_tournaments_is_not_ranked_and_keeps_each_cells_table_and_champions() {
    let desk = Desk::with(
        r#"game: TicTacToe, random_plies: 2, learner: Pso(size: 10),
        task: Tournament(champions: 4, iterations: 20, match_games: [20], predecessor_games: 0),
        sweep: [Axis(field: "learner", values: [Pso(size: 10), Ep(size: 20)])]"#,
    );
    let text = desk.text("run x.ron --out a");
    assert!(text.contains("not ranked") && !text.contains("random mover"), "{text}");
    assert_eq!(text.matches("rates highest").count(), 2);
    assert_eq!(desk.read("a/report.html").matches("<th>rank</th>").count(), 2);
    assert!(desk.path("a/players/cell-2-champion-20.json").exists());
}

#[test]
fn a_tournaments_plot_numbers_its_players_by_rank() {
    let desk = Desk::with(
        r#"game: TicTacToe, task: Tournament(players: ["random", "perfect"], match_games: [20])"#,
    );
    desk.text("run x.ron --out a");
    assert!(desk.read("a/ratings.svg").contains("1. perfect"));
    assert!(desk.read("a/grid.svg").contains("opponent's rank"));
}
