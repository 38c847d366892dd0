//! The measure `Ladder`.

use serde_json::Value;

use crate::{Desk, number, repository, succeeded};

const SMALL: &str = "measure: Ladder(games: 40, runs: 3, training_games: 300)";

fn stored(desk: &Desk, name: &str) -> Value {
    serde_json::from_str(&desk.read(name)).unwrap()
}

fn list<'a>(json: &'a Value, pointer: &str) -> &'a [Value] {
    json.pointer(pointer).and_then(Value::as_array).unwrap()
}

fn warns(summary: &Value, kind: &str) -> bool {
    list(summary, "/warning_kinds").contains(&kind.into())
}

/// The last column of `runs.csv`.
fn readings(desk: &Desk, folder: &str) -> Vec<f64> {
    let value = |line: &str| line.rsplit(',').next().unwrap().parse().unwrap();
    desk.read(&format!("{folder}/runs.csv")).lines().skip(1).map(value).collect()
}

/// A climber whose candidates are their true Elo.
fn elo_climber(fields: &str) -> Desk {
    let directory = repository("examples/external");
    Desk::with(&format!(
        "game: External(command: [\"python3\", \"elo_climber.py\"], directory: {directory:?}), \
         learner: HillClimber(step: 100.0, inheritance: 0.0, rule: \"15/20\"), {fields}"
    ))
}

#[test]
fn it_needs_no_setting_and_counts_its_games() {
    let desk = Desk::with(
        "game: ModNim, learner: Scsa, measure: Ladder, task: Train(iterations: 1, runs: 1)",
    );
    let summary = desk.json("run x.ron --out a");
    let ladder = stored(&desk, "a/ladder.json");
    assert_eq!(ladder["format"], 1);
    let stages = list(&ladder, "/stages");
    assert!(stages.is_sorted_by_key(|stage| number(stage, "elo")));
    let random = stages.iter().find(|stage| list(stage, "/players").is_empty());
    assert_eq!(number(random.unwrap(), "elo"), 0.0);

    // One game of training, and two readings.
    let games = number(&summary, "games_played");
    assert_eq!(games, number(&ladder, "games") + 401.0);
    let reckoned = number(&desk.json("check x.ron"), "games");
    assert!((reckoned / games - 1.0).abs() < 0.1, "{reckoned} for {games}");
    let mean = number(&summary, "final.mean");
    assert!(
        number(&summary, "final.interval.0") < mean && mean < number(&summary, "final.interval.1")
    );
}

#[test]
fn it_reads_an_external_programs_true_elo() {
    /// Of the top stages. montecarlo's tests bound it on a taller ladder.
    const LADDERS_ERROR: f64 = 30.0;
    let desk = elo_climber(
        "measure: Ladder(runs: 3, training_games: 1000), task: Train(iterations: 50, final_games: 1000)",
    );
    let summary = desk.json("run x.ron --out a");
    let truth = number(&stored(&desk, "a/players/best.json"), "candidate");
    let mean = number(&summary, "final.mean");
    let error = (number(&summary, "final.games_interval.1") - mean) / 1.96;
    assert!(truth > 400.0, "{truth}");
    assert!((mean - truth).abs() < 3.0 * libm::hypot(error, LADDERS_ERROR), "{mean} for {truth}");
    assert!(!warns(&summary, "ceiling"));
}

#[test]
fn a_run_that_outgrows_the_ladder_reads_finite_and_is_warned_of() {
    let desk = elo_climber(
        "measure: Ladder(games: 40, runs: 1, training_games: 20), task: Train(iterations: 200)",
    );
    let summary = desk.json("run x.ron --out a");
    assert!(warns(&summary, "ceiling"), "{summary}");
    assert!(readings(&desk, "a").iter().all(|elo| elo.abs() < 2000.0));
}

#[test]
fn it_orders_checkpoints_as_a_round_robin_does() {
    const READING_GAMES: f64 = 400.0;
    let desk = Desk::with(&format!(
        "game: Backgammon, player: Network(hidden: 8), learner: Td, \
         measure: Ladder(games: {READING_GAMES}, runs: 2, training_games: 3000), \
         task: Tournament(champions: 6, games: 3000, match_games: [400], predecessor_games: 0)"
    ));
    let summary = desk.json("run x.ron --out a");
    let rated = list(&summary, "/tournament/players");
    let read = &readings(&desk, "a")[1..];
    // A game near an even score has a standard error of 400 Elo or less.
    let error_of_a_difference = 400.0 * (2.0 / READING_GAMES).sqrt();
    let mut clear_pairs = 0;
    for (one, other) in (0..6).flat_map(|one| (0..6).map(move |other| (one, other))) {
        if number(&rated[one], "elo") - number(&rated[other], "elo") > 3.0 * error_of_a_difference {
            assert!(read[one] > read[other], "{read:?} for {rated:?}");
            clear_pairs += 1;
        }
    }
    assert!(clear_pairs >= 5, "{rated:?}");
}

#[test]
fn deterministic_players_repeat_no_game_unless_the_opening_varies() {
    let desk = Desk::with(&format!(
        "game: TicTacToe, learner: Ep(size: 6), {SMALL}, task: Train(iterations: 1)"
    ));
    let measuring = |options: &str, folder: &str| {
        let summary =
            desk.json(&format!("run x.ron --set measure.games=2000 --out {folder} {options}"));
        let ladder = stored(&desk, &format!("{folder}/ladder.json"));
        (
            number(&summary, "games_played") - number(&ladder, "games"),
            warns(&summary, "repeated-games"),
        )
    };
    let (games, is_warned) = measuring("", "plain");
    assert!(games < 1000.0 && is_warned, "{games}");
    let (games, is_warned) = measuring("--set random_plies=2", "opened");
    assert!(games > 4000.0 && !is_warned, "{games}");
}

#[test]
fn threads_shards_phases_and_raised_amounts_change_nothing() {
    let tasks = [
        "Train(iterations: 40, runs: 3)",
        "Forecast(iterations: 40, validation_runs: 3, estimator: Lagged(pilots: 3, pilot_iterations: 40, lag: 5))",
        "Forecast(iterations: 40, validation_runs: 3, estimator: Drift(pilots: 6, pilot_iterations: 40))",
    ];
    for task in tasks {
        let desk = Desk::with(&format!(
            "game: TicTacToe, learner: HillClimber(start: Random, step: 1.0, inheritance: 0.5), {SMALL}, task: {task}"
        ));
        desk.text("run x.ron --out whole --threads 1");

        desk.text("run x.ron --out raised --threads 2 --set task.iterations=20");
        assert!(desk.read("raised/ladder.json") == desk.read("whole/ladder.json"));
        desk.text("run x.ron --out raised --threads 2");
        desk.same_results("whole", "raised");

        desk.text("run x.ron --out shards --shard 1/2 --phase ladder-runs");
        desk.fails("merge shards", 1, &["ladder-runs/"]);
        desk.text("run x.ron --out shards --shard 1/2");
        desk.text("run x.ron --out shards --shard 2/2");
        desk.text("merge shards");
        desk.same_results("whole", "shards");
    }
}

#[test]
fn auto_forecasts_in_elo_and_the_ladder_is_no_part_of_its_budget() {
    for learner in ["Scsa", "HillClimber(start: Random, step: 1.0, inheritance: 0.5)"] {
        let desk = Desk::with(&format!(
            "game: TicTacToe, learner: {learner}, {SMALL}, \
             task: Forecast(iterations: 50, estimator: Auto(games: 50k))"
        ));
        let summary = desk.json("run x.ron --out a");
        let samples = number(&summary, "cost.games");
        let ladder = number(&stored(&desk, "a/ladder.json"), "games");
        assert!(samples <= 50_000.0, "{summary}");
        assert_eq!(number(&summary, "games_played"), samples + ladder);
        // No share of games could be this high.
        assert!(number(&summary, "horizon.interval.0") > 1.0, "{summary}");
    }
}

#[test]
fn submit_builds_the_ladder_first() {
    let desk = Desk::with(&format!("game: ModNim, learner: Scsa, {SMALL}, task: Train(runs: 2)"));
    let sbatch = "#!/bin/bash\necho \"$1 $2\" >> calls\nlast=0\n\
        for word; do [[ $word == --array=* ]] && last=${word##*-}; done\n\
        for task in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$task bash \"${!#}\" >&2 || exit 1; done\n\
        wc -l < calls\n";
    desk.write("bin/sbatch", sbatch);
    let submit = "m2ical submit x.ron --slurm --tasks 2 --out queued";
    let jobs = succeeded(desk.shell(&format!("chmod +x bin/sbatch; PATH=$PWD/bin:$PATH {submit}")));
    assert_eq!(desk.read("calls").lines().count(), 4, "{jobs}");
    desk.text("run x.ron --out local");
    desk.same_results("local", "queued");
}

#[test]
fn cells_share_a_ladder_unless_their_games_differ() {
    let desk = Desk::with(&format!(
        "game: ModNim, learner: Scsa, {SMALL}, task: Train(iterations: 20, runs: 3), sweep: [\
         Axis(field: \"game.sticks\", values: [21, 30]), \
         Axis(field: \"player\", values: [Table, Network]), \
         Axis(field: \"seed\", values: [5, 6])]"
    ));
    let summary = desk.json("run x.ron --out a");
    let sets = list(&summary, "/ranking/contests").iter().map(|set| list(set, "/cells").len());
    assert_eq!(Vec::from_iter(sets), [4, 4]);
    let second = desk.read("a/ladder-2.json");
    assert!(
        second.contains("sticks: 30")
            && second.contains("\"table\"")
            && second.contains("\"weights\"")
    );
    assert!(!desk.path("a/ladder-3.json").exists());
}

#[test]
fn folders_are_ranked_together_only_on_one_ladder() {
    let desk = Desk::with(&format!(
        "game: ModNim, learner: Scsa, {SMALL}, task: Train(iterations: 20, runs: 3)"
    ));
    let first = desk.json("run x.ron --out a");
    desk.text("run x.ron --out own --seed 2");
    let answer = desk.text("report a own --out one");
    assert!(answer.contains("no ranking") && answer.contains("opponents"), "{answer}");

    let named = "run x.ron --set measure.file=a";
    desk.text(&format!("{named} --out named --seed 2"));
    assert!(!desk.text("report a named --out two").contains("no ranking"));

    // It reads as the ladder did that it was stored from, and costs no games.
    let again = desk.json(&format!("{named} --out again"));
    assert_eq!(again["final"], first["final"]);
    let saved = number(&first, "games_played") - number(&again, "games_played");
    assert_eq!(saved, number(&stored(&desk, "a/ladder.json"), "games"));

    // The folder keeps its own copy, and refuses another ladder of that name.
    desk.write("a/ladder.json", desk.read("own/ladder.json"));
    desk.fails(&format!("{named} --out again"), 2, &["another experiment"]);
    assert_eq!(desk.json("run again/experiment.ron --out copy")["final"], first["final"]);
}

#[test]
fn bad_settings_are_refused_before_any_game() {
    let desk =
        Desk::with(&format!("game: ModNim, learner: Scsa, {SMALL}, task: Train(iterations: 5)"));
    desk.text("run x.ron --out a");
    let ladder = desk.read("a/ladder.json");
    desk.write("cut.json", &ladder[..ladder.len() / 2]);
    desk.write("later.json", ladder.replacen("\"format\": 1", "\"format\": 2", 1));
    desk.write("huge.json", ladder.replacen("\"elo\": 0.0", "\"elo\": 1e300", 1));
    desk.write("unfit.json", ladder.replacen("\"table\":[", "\"table\":[1,", 1));
    for (options, cause) in [
        ("measure.games=0", "measure.games"),
        ("measure.runs=0", "measure.runs"),
        ("measure.runs=33", "measure.runs"),
        ("measure.training_games=0", "measure.training_games"),
        ("measure.file=absent", "absent"),
        ("measure.file=cut.json", "cut short"),
        ("measure.file=later.json", "format"),
        ("measure.file=huge.json", "elo"),
        ("measure.file=unfit.json", "does not fit"),
        ("measure.file=a/players/best.json", "not a ladder"),
        ("measure.file=a --set game.sticks=21", "a ladder for ModNim(sticks: 100"),
        ("task=Forecast(estimator:Classic)", "needs the measure Strength"),
        ("learner=None --set task=Tournament(players:[\"random\",\"perfect\"])", "there is none"),
    ] {
        desk.fails(&format!("run x.ron --out b --set {options}"), 2, &[cause]);
        assert!(!desk.path("b").exists(), "{options}");
    }
}
