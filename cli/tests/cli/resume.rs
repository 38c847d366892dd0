//! The same bytes, whatever the threads, instructions, shards or interruptions.

use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use m2ical_montecarlo::Seed;

use crate::{Desk, succeeded};

/// Each task, and each family of learner.
const EXPERIMENTS: [&str; 10] = [
    "game: ModNim, learner: Scsa, task: Forecast(iterations: 300, validation_runs: 600, estimator: Classic(classes: 12, sample: 6000, opponents: 200))",
    "game: Backgammon, player: Network(hidden: 3), learner: HillClimber(schedule: Dynamic(window: 10)), measure: Strength(games: 10), task: Forecast(iterations: 40, validation_runs: 4, estimator: Classic(classes: 4, sample: 8, class_size: 3, fill: 6, pair_games: 10, challengers: 6, descendants: 4, opponents: 10, lag_successes: 2))",
    "game: TicTacToe, learner: Pso(size: 10, guarantee: Guarantee()), task: Forecast(iterations: 150, validation_runs: 4, estimator: Lagged(pilots: 5, pilot_iterations: 100))",
    "game: Checkers, learner: Ep(size: 6, mutation: SelfAdaptive(deviation: 0.1)), measure: S(games: 20), task: Train(iterations: 40, runs: 2), sweep: [Axis(field: \"player.hidden\", values: [2, 9])]",
    "game: Backgammon, player: Network(hidden: 0), learner: Coevolution(size: 4, games: 3, scheme: HallOfFame(every: 5)), measure: Strength(games: 10), task: Train(games: 2000, runs: 3)",
    "game: Backgammon, player: Network(hidden: 0), learner: Coevolution(size: 6, scheme: LosersFirst), measure: Strength(games: 10), task: Tournament(champions: 4, iterations: 80, players: [\"pubeval\"], match_games: [10, 100], predecessor_games: 100)",
    "game: Backgammon, learner: Td, measure: Strength(games: 10), task: Train(games: 500, runs: 3)",
    "game: TicTacToe, learner: Ga(size: 10), task: Train(iterations: 30, runs: 3)",
    "game: TicTacToe, learner: Backprop(loss: Squared), task: Train(iterations: 20, runs: 3)",
    "game: TicTacToe, learner: Es(restart_after: 50), task: Train(iterations: 200, runs: 3)",
];

pub(crate) fn start(desk: &Desk, arguments: &str) -> Child {
    desk.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

pub(crate) fn wait_for(mut happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !happened() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        sleep(Duration::from_millis(5));
    }
}

#[test]
fn threads_instructions_kills_and_shards_change_nothing() {
    let mut stream = Seed::new(1).stream();
    for fields in EXPERIMENTS {
        let (desk, started) = (Desk::with(fields), Instant::now());
        desk.text("run x.ron --out whole --threads 1");
        let length = started.elapsed();

        succeeded(
            desk.command("run whole/experiment.ron --out portable --threads 2")
                .env("M2ICAL_PORTABLE", "1")
                .output()
                .unwrap(),
        );
        desk.same_results("whole", "portable");

        for _ in 0..5 {
            let mut run = start(&desk, "run x.ron --out killed --checkpoint-every 0");
            sleep(length.mul_f64(stream.uniform() / 2.0));
            run.kill().and_then(|()| run.wait()).unwrap();
        }
        desk.text("run x.ron --out killed");
        desk.same_results("whole", "killed");

        let shards = [1, 2, 3]
            .map(|shard| start(&desk, &format!("run x.ron --out together --shard {shard}/3")));
        shards.into_iter().for_each(|shard| _ = succeeded(shard.wait_with_output().unwrap()));
        (0..3)
            .for_each(|shard| _ = desk.text(&format!("run x.ron --out in-turn --shard {shard}/3")));
        for folder in ["together", "in-turn"] {
            desk.text(&format!("merge {folder}"));
            desk.same_results("whole", folder);
        }
    }
}

#[test]
fn raising_runs_or_iterations_reuses_what_is_done() {
    for (index, more) in [
        (0, "task.iterations=450 --set task.validation_runs=900"),
        (2, "task.estimator.pilots=7 --set task.estimator.pilot_iterations=130"),
        (4, "task.games=3500 --set task.runs=4"),
        (7, "task.iterations=44"),
    ] {
        let desk = Desk::with(EXPERIMENTS[index]);
        desk.text("run x.ron --out raised");
        let sampled = |folder| {
            fs::metadata(desk.path(folder).join("work/sample/cell1-1"))
                .and_then(|file| file.modified())
                .ok()
        };
        let before = sampled("raised");
        ["raised", "fresh"]
            .into_iter()
            .for_each(|folder| _ = desk.text(&format!("run x.ron --out {folder} --set {more}")));
        desk.same_results("fresh", "raised");
        assert_eq!(sampled("raised"), before);
    }
}

#[test]
fn merge_names_what_is_missing() {
    let desk = Desk::with(EXPERIMENTS[7]);
    desk.text("run x.ron --out a --shard 2/3");
    desk.fails("merge a", 1, &["missing units (2)", "runs/cell1-1, runs/cell1-3"]);
    desk.fails("report a", 2, &["not finished"]);
}

#[test]
fn a_damaged_unit_or_a_full_disk_costs_that_unit_alone() {
    let desk = Desk::with(EXPERIMENTS[6]);
    desk.text("run x.ron --out whole");
    // No file may grow past 8 kB, and a unit is larger.
    let full = desk.shell("ulimit -f 8; m2ical run x.ron --out a");
    assert_eq!(full.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&full.stderr).contains("cannot write a/work/runs/cell1-"));
    desk.text("run x.ron --out a");

    let unit = |number: u32| format!("a/work/runs/cell1-{number}");
    let [mut flipped, intact] = [1, 2].map(|number| fs::read(desk.path(&unit(number))).unwrap());
    flipped[5000] ^= 1;
    for damage in [&flipped, &intact[..100], &intact, &[]] {
        desk.write(&unit(1), damage);
        desk.fails("merge a", 1, &["cell1-1 is damaged", "missing units (1)"]);
        let output = desk.command("run x.ron --out a").output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr).matches("is damaged").count(), 1);
        desk.same_results("whole", "a");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_saves_and_a_second_process_is_turned_away() {
    for signal in ["INT", "TERM"] {
        let desk = Desk::with(
            "game: TicTacToe, learner: Td(exploration: 0.1), task: Train(games: 100000000000)",
        );
        let run = start(&desk, "run x.ron --out a --checkpoint-every 1000");
        wait_for(|| desk.path("a/experiment.ron").exists());
        desk.fails("run x.ron --out a", 1, &["another m2ical"]);
        desk.fails("run x.ron --out a --shard 1/2", 1, &["another m2ical"]);
        succeeded(desk.shell(&format!("sleep 0.3; kill -{signal} {}", run.id())));
        let output = run.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(
            String::from_utf8_lossy(&output.stderr).contains("interrupted")
                && desk.path("a/work/runs/cell1-1").exists()
        );
    }
}
