//! What a release of format 1 stored must open in every later one. Never regenerate these fixtures.

mod release_70ed1fd;

use crate::{Desk, assert_near, number, succeeded};

fn fixtures() -> Desk {
    let desk = Desk::new();
    succeeded(desk.shell(&format!("cp -R '{}/tests/format-1/.' .", env!("CARGO_MANIFEST_DIR"))));
    desk
}

#[test]
fn a_results_folder_opens_and_its_experiment_gives_the_same_figures() {
    let desk = fixtures();
    let stored: serde_json::Value =
        serde_json::from_str(&desk.read("forecast/summary.json")).unwrap();
    assert_eq!(desk.json("whatif forecast --rule 1/1")["forecast"], stored["forecast"]);
    for command in ["report forecast", "merge forecast", "run experiment.ron"] {
        let found = desk.json(command);
        for path in [
            "games_played",
            "forecast.limit.mean",
            "forecast.limit.interval.0",
            "validation.max_gap",
            "final.mean",
        ] {
            assert_near(&found, path, number(&stored, path), 0.0);
        }
    }
}

#[test]
fn a_checkpoint_of_each_learner_is_carried_on() {
    let desk = fixtures();
    let longer = "--set task.iterations=6";
    let output = desk
        .command(&format!("run checkpoints/experiment.ron --out checkpoints {longer}"))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    desk.text(&format!("run checkpoints/experiment.ron --out fresh {longer}"));
    desk.same_results("checkpoints", "fresh");
}

#[test]
fn an_interrupted_run_is_finished() {
    let desk = fixtures();
    let output = desk.command("run interrupted/experiment.ron --out interrupted").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    desk.text("run interrupted/experiment.ron --out fresh");
    desk.same_results("interrupted", "fresh");
}

#[test]
fn players_play_as_they_did() {
    let desk = fixtures();
    assert_near(
        &desk.json("match tictactoe perfect-network.json random --games 2000"),
        "losses",
        0.0,
        0.0,
    );
    assert_near(
        &desk.json("match modnim forecast/players/best.json random --set sticks=12"),
        "games",
        1000.0,
        0.0,
    );
}

#[test]
fn a_released_folders_files_are_not_taken_for_the_users() {
    let desk = fixtures();
    desk.text("report forecast");
    desk.text("run forecast/experiment.ron --out forecast --set task.iterations=8");
    assert!(!desk.path("forecast/kept").exists());
}
