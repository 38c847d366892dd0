//! A problem behind a command. These need `python3`.

mod engines;
mod threads;
mod vectors;

use std::fs;

use crate::resume::wait_for;
use crate::{Desk, number, repository, succeeded};

fn wait_until_ended(pids: &str) {
    for pid in pids.split_whitespace() {
        wait_for(|| {
            fs::read_to_string(format!("/proc/{pid}/stat"))
                .map_or(true, |status| status.contains(") Z "))
        });
    }
}

pub(crate) fn noisy_optimiser() -> Desk {
    let desk = Desk::new();
    for (from, to) in
        [("noisy-optimiser.ron", "x.ron"), ("noisy_optimiser.py", "noisy_optimiser.py")]
    {
        desk.write(to, fs::read(repository("examples/external").join(from)).unwrap());
    }
    desk
}

#[test]
fn the_noisy_optimiser_matches_the_closed_form_of_appendix_b() {
    let desk = noisy_optimiser();
    let summary = desk.json("run x.ron --out a");
    let strength = |rank: f64| 0.2 + 0.6 * (rank - 0.5) / 10.0;
    let interval = number(&summary, "forecast.limit.interval.0")
        ..number(&summary, "forecast.limit.interval.1");
    assert!(
        interval.contains(&strength(7.6410620895)) && interval.end - interval.start < 0.03,
        "{summary}"
    );
    assert_eq!(summary["validation"]["verdict"], "agrees");
    assert!(number(&desk.json("whatif a --rule 3/4"), "forecast.limit.mean") > interval.end);
    assert!(number(&desk.json("plan a --games 100"), "strength") > interval.end);
}

const CLIMB: &str = "run x.ron --set learner=HillClimber(step:3.0,inheritance:0.5) --set task=Train(iterations:30,runs:6) --set game.timeout=3";

#[test]
fn a_child_that_misbehaves_is_reported_and_the_run_can_go_on() {
    let desk = noisy_optimiser();
    let script = desk.read("noisy_optimiser.py");
    desk.text(&format!("{CLIMB} --out whole --set game.batch=1 --threads 1"));
    for (folder, fault, cause) in [
        ("crash", "raise SystemExit(3)", "exit status: 3"),
        ("hang", "import time; time.sleep(600)", "no answer within 3 s"),
        ("nonsense", "print('banana', flush=True)", "\"banana\""),
    ] {
        // It starts a process of its own, too.
        let faulty = format!(
            "    if (count := count + 1) == 250:\n        import os, subprocess\n        print(os.getpid(), subprocess.Popen(['sleep', '600'], stdout=subprocess.DEVNULL).pid, file=open('pids', 'w'), flush=True)\n        print('out of coffee', file=sys.stderr, flush=True)\n        {fault}\n    request = "
        );
        desk.write(
            "noisy_optimiser.py",
            format!("count = 0\n{}", script.replace("    request = ", &faulty)),
        );
        desk.fails(&format!("{CLIMB} --out {folder} --threads 1"), 1, &[cause, "out of coffee"]);
        wait_until_ended(&desk.read("pids"));
        desk.write("noisy_optimiser.py", &script);
        desk.text(&format!("{CLIMB} --out {folder}"));
        assert_eq!(desk.read(&format!("{folder}/summary.json")), desk.read("whole/summary.json"));
    }
}

#[test]
fn check_shows_the_command_and_does_not_run_it() {
    let desk =
        Desk::with("game: External(command: [\"touch\", \"ran\"]), learner: Scsa, task: Train");
    assert!(
        desk.text("check x.ron").contains("[\"touch\", \"ran\"]") && !desk.path("ran").exists()
    );
    desk.fails("run x.ron --set game.command=[\"./absent\"]", 1, &["could not be started"]);
}

#[test]
fn an_answer_that_is_too_long_is_asked_for_in_smaller_batches() {
    let desk = Desk::with_inputs(&["external-large-answer.ron", "wide.py"]);
    let run = "run external-large-answer.ron --threads 1";
    desk.text(&format!("{run} --out shrunk"));
    desk.text(&format!("{run} --out small --set game.batch=100"));
    assert_eq!(desk.read("shrunk/summary.json"), desk.read("small/summary.json"));

    desk.write("wide.py", "input()\nwhile True: print('1' * 65536, end='')");
    desk.fails(&format!("{run} --out endless"), 1, &["for one item", "limit of 64 MiB"]);
}

/// It starts a process of its own, and neither answers nor reads again.
#[cfg(target_os = "linux")]
const BUSY: &str = "read -r request; sleep 600 & echo $$ $! > new; mv new pids; wait";

#[cfg(target_os = "linux")]
#[test]
fn no_signal_leaves_a_busy_program_or_its_children_alive() {
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    for (signal, whole_group) in [("HUP", false), ("KILL", false), ("KILL", true), ("TERM", true)] {
        let desk = Desk::with(&format!(
            "game: External(command: [\"sh\", \"-c\", {BUSY:?}], timeout: 600.0), learner: Scsa, task: Train"
        ));
        // The tests themselves may be under `nohup`.
        let mut run = Command::new("env")
            .args(["--default-signal=HUP", env!("CARGO_BIN_EXE_m2ical")])
            .args(["run", "x.ron", "--threads", "1"])
            .current_dir(desk.path("."))
            .process_group(0)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_for(|| desk.path("pids").exists());
        let sign = if whole_group { "-" } else { "" };
        succeeded(desk.shell(&format!("kill -{signal} -- {sign}{}", run.id())));
        assert!(!run.wait().unwrap().success());
        wait_until_ended(&desk.read("pids"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_stops_a_run_unless_it_is_under_nohup() {
    let desk = Desk::with(
        "game: External(command: [\"python3\", \"hang_up.py\"]), learner: Scsa, measure: Strength(games: 10), task: Train(iterations: 20)",
    );
    desk.write(
        "hang_up.py",
        "import json, os, signal, sys\nfor line in sys.stdin:\n    os.kill(os.getppid(), signal.SIGHUP)\n    print([1] * len(json.loads(line)['items']), flush=True)",
    );
    let stopped = desk.shell("env --default-signal=HUP m2ical run x.ron --out a");
    assert_eq!(stopped.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&stopped.stderr).contains("interrupted"));
    succeeded(desk.shell("nohup m2ical run x.ron --out a"));
    assert!(desk.path("a/summary.json").exists());
}
