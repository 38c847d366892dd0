//! How games are spread over the copies of a program.

use std::collections::BTreeSet;
use std::fs;

use crate::{Desk, number};

/// What the copies of `counted.py` have logged.
#[derive(Default)]
struct Log {
    games: usize,
    /// The copies that have played.
    players: BTreeSet<String>,
    starts: usize,
    most_alive: usize,
}

fn take_log(desk: &Desk) -> Log {
    let mut log = Log::default();
    let mut alive = 0;
    for line in desk.read("log").lines() {
        match line.split_once(' ').unwrap() {
            ("start", _) => {
                alive += 1;
                log.starts += 1;
            }
            ("end", _) => alive -= 1,
            (_, process) => {
                log.games += 1;
                log.players.insert(process.into());
            }
        }
        log.most_alive = log.most_alive.max(alive);
    }
    fs::remove_file(desk.path("log")).unwrap();
    log
}

fn counted(fields: &str) -> Desk {
    let desk = Desk::with_inputs(&["counted.py"]);
    let game = "External(command: [\"python3\", \"counted.py\"], vector: 2)";
    desk.write("x.ron", format!("Experiment(game: {game}, measure: Own(name: \"sum\"), {fields})"));
    desk
}

#[test]
fn one_run_uses_several_copies_and_wastes_no_game() {
    for (learner, batch) in [
        ("HillClimber(start: Random, rule: \"55/100\")", 1000),
        ("HillClimber(start: Random, rule: \"sprt(0,30,max=100)\")", 1),
        ("Pso(size: 10)", 1000),
    ] {
        let desk = counted(&format!("learner: {learner}, task: Train(iterations: 2)"));
        let run = format!("run x.ron --set game.batch={batch}");
        let games = number(&desk.json(&format!("{run} --out one --threads 1")), "games_played");
        assert_eq!(take_log(&desk).starts, 1);
        desk.text(&format!("{run} --out three --threads 3"));
        desk.same_results("one", "three");
        let log = take_log(&desk);
        assert_eq!(log.games as f64, games, "{learner}");
        assert!(log.players.len() > 1 && log.starts <= 3, "{learner}");
    }
}

#[test]
fn a_sweep_of_programs_never_has_more_copies_than_threads() {
    let command = |name: &str| format!("[\"python3\", \"counted.py\", \"{name}\"]");
    let desk = counted(&format!(
        "learner: HillClimber(start: Random, rule: \"11/20\"), task: Train(iterations: 1, runs: 2), \
         sweep: [Axis(field: \"game.command\", values: [{}])]",
        ["a", "b", "c"].map(command).join(", ")
    ));
    desk.text("run x.ron --threads 2");
    let log = take_log(&desk);
    assert!(log.starts >= 3 && log.most_alive <= 2, "{} at once", log.most_alive);
}
