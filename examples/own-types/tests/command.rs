//! A user's own game and learner get all that the built-in ones do.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use m2ical_runner::results::Results;
use m2ical_runner::{Experiment, Job, Silent};

fn folder_with_sweep() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("x.ron"), include_str!("../sweep.ron")).unwrap();
    folder
}

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_own-types"));
    command.current_dir(folder).args(arguments.split_whitespace());
    command
}

#[track_caller]
fn succeeds(folder: &Path, arguments: &str) -> String {
    let output = command(folder, arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_sweep_learns_and_gives_the_same_bytes_when_killed_or_sharded() {
    let folder = folder_with_sweep();
    let here = folder.path();
    succeeds(here, "run x.ron --out whole");

    let mut killed = command(here, "run x.ron --out killed --threads 1 --checkpoint-every 0");
    let mut killed = killed.stdout(Stdio::null()).spawn().unwrap();
    while !here.join("killed/work/runs/cell2-1").exists() {
        assert!(killed.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    killed.kill().unwrap();
    killed.wait().unwrap();
    assert!(!here.join("killed/summary.json").exists());
    succeeds(here, "run x.ron --out killed");

    succeeds(here, "run x.ron --out shards --shard 2/2");
    succeeds(here, "run x.ron --out shards --shard 1/2");
    succeeds(here, "merge shards");
    for name in ["summary.json", "curve.csv", "players/best.json", "report.html"] {
        let read = |run: &str| fs::read_to_string(here.join(run).join(name)).unwrap();
        assert!(read("whole") == read("killed") && read("whole") == read("shards"), "{name}");
    }

    let results = Results::open(&here.join("whole")).unwrap();
    // Before any learning, the score against random candidates averages ½.
    let brood = &results.summary.sweep.unwrap().cells[1].figures;
    assert!(brood.outcome.as_ref().unwrap().interval[0] > 0.5);
    let answer = succeeds(here, "match connectfour whole/players/best.json random --set columns=6");
    assert!(answer.contains("1000 games"), "{answer}");
}

#[test]
fn own_types_mix_with_built_in_ones_and_are_forecast() {
    let folder = folder_with_sweep();
    let forecast = "task=Forecast(iterations:30,validation_runs:0,estimator:Lagged(pilots:3,pilot_iterations:10,lag:2))";
    for change in ["game=TicTacToe", "learner=HillClimber", "game.columns=5"] {
        let arguments = format!("run x.ron --set sweep=[] --set {change} --set {forecast} --json");
        assert!(succeeds(folder.path(), &arguments).contains("\"horizon\""), "{change}");
    }
}

#[test]
fn bad_settings_are_refused_with_their_place() {
    let folder = folder_with_sweep();
    for (from, to, expected) in [
        ("columns: 6", "columns: 60", "line 3: game.columns: must be from 4 to 8"),
        ("columns: 6", "colums: 6", "line 3: game.colums"),
        ("Brood", "Brod", "did you mean `Brood`?"),
        ("[1, 8]", "[1, 0]", "learner.challengers: must be from 1 to 1000"),
    ] {
        let text = include_str!("../sweep.ron").replace(from, to);
        fs::write(folder.path().join("x.ron"), text).unwrap();
        let output = command(folder.path(), "check x.ron").output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(expected), "{message}");
    }
}

/// This process has added no types.
#[test]
fn a_program_without_the_types_refuses_their_folder_and_leaves_it() {
    let folder = folder_with_sweep();
    succeeds(folder.path(), "run x.ron --out own --set task.iterations=1");
    let own = folder.path().join("own");
    let before = Results::open(&own).unwrap();

    let refusal = Experiment::in_folder(&own).unwrap_err().to_string();
    assert!(refusal.contains("unknown name `ConnectFour`"), "{refusal}");
    let text = "Experiment(game: ModNim, learner: Scsa, task: Train)";
    let other = Experiment::parse(text, "y.ron".as_ref(), &[]).unwrap();
    let refusal = other.run(&own, &Job::default(), &Silent).unwrap_err().to_string();
    assert!(refusal.contains("ConnectFour") && refusal.contains("left as it is"), "{refusal}");
    assert_eq!(Results::open(&own).unwrap(), before);
}
