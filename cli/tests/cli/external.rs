//! A problem behind a command. These need `python3`.

use std::fs;

use crate::resume::wait_for;
use crate::{Desk, number, repository};

fn noisy_optimiser() -> Desk {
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
        for pid in desk.read("pids").split_whitespace() {
            wait_for(|| {
                fs::read_to_string(format!("/proc/{pid}/stat"))
                    .map_or(true, |status| status.contains(") Z "))
            });
        }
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
