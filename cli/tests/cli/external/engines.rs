//! Programs that behave as real engines do.

use std::time::{Duration, Instant};

use crate::{Desk, assert_near, repository, succeeded};

const RUN: &str = "run experiment.ron --threads 1";

/// With a copy of what is in `cli/tests/inputs/external-{name}`.
fn engine(name: &str) -> Desk {
    let desk = Desk::new();
    let folder = repository(&format!("cli/tests/inputs/external-{name}"));
    succeeded(desk.shell(&format!("cp -R '{}/.' .", folder.display())));
    desk
}

#[track_caller]
fn edit(desk: &Desk, file: &str, old: &str, new: &str) {
    let text = desk.read(file);
    assert!(text.contains(old), "{file} lacks {old}");
    desk.write(file, text.replace(old, new));
}

#[test]
fn a_line_too_many_fails_the_run_and_spoils_no_stored_work() {
    let desk = engine("answers-twice");
    let faulty = desk.read("program.py");
    let mended = faulty.replace("count == 10", "False");
    // The line comes at once, or only after the next request has been read.
    let late = mended.replace(
        "    request =",
        "    if count == 11:\n        print(answer, flush=True)\n    request =",
    );
    for (program, flags) in [
        (&faulty, "--out a"),
        (&late, "--out b"),
        (&late, "--out c --set game.batch=1"),
        (&late, "--out d --checkpoint-every 0"),
    ] {
        desk.write("program.py", program);
        desk.fails(&format!("{RUN} {flags}"), 1, &["a line that nobody asked for"]);
        desk.write("program.py", &mended);
        assert_near(&desk.json(&format!("{RUN} {flags}")), "final.mean", 5.159, 0.001);
    }
}

#[test]
fn a_run_carries_on_under_another_timeout_or_batch() {
    let desk = engine("raise-timeout");
    edit(&desk, "program.py", "time.sleep(1.5)", "time.sleep(3)");
    desk.fails(&format!("{RUN} --out o --set game.timeout=2"), 1, &["raise the timeout"]);
    let summary = desk.json(&format!("{RUN} --out o --set game.timeout=20 --set game.batch=7"));
    assert_near(&summary, "final.mean", 62.5, 0.05);
    desk.fails(&format!("{RUN} --out o --set game.deterministic=true"), 2, &["another experiment"]);
}

#[test]
fn batches_are_sized_by_their_time() {
    let desk = engine("slow-batch");
    assert_near(&desk.json(RUN), "final.mean", 0.510, 0.0005);
}

#[test]
fn a_batch_that_times_out_is_asked_for_singly() {
    let desk = engine("slow-batch");
    edit(&desk, "program.py", "time.sleep(0.02)", "time.sleep(60 * (len(request['items']) > 9))");
    let run = format!("{RUN} --out o --set game.timeout=2");
    assert!(desk.notes(&run).contains("one item at a time"));
    assert_near(&desk.json(&run), "final.mean", 0.510, 0.0005);
}

#[test]
fn a_program_has_time_to_save_its_files_and_a_bad_end_is_noted() {
    let desk = engine("slow-exit");
    assert!(!desk.notes(&format!("{RUN} --out a")).contains("input was closed"));
    assert!(desk.read("saved.txt").contains("requests"));

    edit(&desk, "program.py", "time.sleep(1)", "print('bye'); sys.exit(4)");
    assert!(desk.notes(&format!("{RUN} --out b")).contains("exit status: 4"));
    edit(&desk, "program.py", "sys.exit(4)", "time.sleep(600)");
    assert!(desk.notes(&format!("{RUN} --out c")).contains("killed, since it had not ended 10 s"));
    desk.same_results("a", "c");
}

#[test]
fn an_exit_is_seen_at_once_though_a_child_holds_the_pipe() {
    for status in ["3", "0"] {
        let desk = engine("dies-with-child");
        edit(&desk, "program.py", "sys.exit(3)", &format!("sys.exit({status})"));
        let start = Instant::now();
        let cause = format!("exit status: {status}");
        desk.fails(&format!("{RUN} --set game.timeout=600"), 1, &[&cause]);
        // The child lives for 30 s.
        assert!(start.elapsed() < Duration::from_secs(25));
    }
}

#[test]
fn a_launcher_may_end_and_leave_its_child_to_answer() {
    let desk = engine("bare-name");
    desk.write("launch.sh", "exec 3<&0\n(sleep 0.3; python3 tuner.py) <&3 &\n");
    let summary = desk.json(&format!("{RUN} --set game.command=[\"sh\",\"launch.sh\"]"));
    assert_eq!(summary["final"]["runs"], 1);
}

#[test]
fn a_run_in_which_every_game_is_drawn_gets_a_warning() {
    let desk = engine("whole-numbers");
    let summary = desk.json(&format!("{RUN} --out a"));
    assert_eq!(summary["warning_kinds"][0], "all-drawn");
    let words = "In 4 of 4 runs every game was drawn, and no challenger passed";
    assert!(summary["warnings"][0].as_str().unwrap().contains(words));
    assert_eq!(desk.json(&format!("{RUN} --out a")), summary);
    assert!(!desk.text(&format!("{RUN} --out b --set learner.step=2.0")).contains("was drawn"));
}

#[test]
fn the_ga_warns_that_it_ignores_draw() {
    let desk = engine("whole-numbers");
    let warning = "ignores the program's `draw`";
    let run = format!("{RUN} --set task=Train(iterations:1)");
    assert!(desk.notes(&format!("{run} --set learner=Ga(size:4)")).contains(warning));
    assert!(!desk.notes(&format!("{run} --set learner=Ep(size:4)")).contains(warning));
}

#[test]
fn a_stored_sweep_of_folders_runs_again_and_its_shards_merge() {
    let desk = engine("sweep-of-folders");
    let summary = desk.json(&format!("{RUN} --out o"));
    assert_near(&summary, "sweep.cells.0.final.mean", -15.5, 0.05);
    assert_near(&summary, "sweep.cells.1.final.mean", -5.654, 0.001);
    assert!(!desk.notes("run o/experiment.ron --out again").contains("no effect"));
    desk.same_results("o", "again");
    for shard in ["1/2", "2/2"] {
        desk.text(&format!("{RUN} --out shards --shard {shard}"));
    }
    desk.text("merge shards");
    desk.same_results("o", "shards");
}

#[test]
fn a_bare_name_gets_a_hint() {
    let desk = engine("bare-name");
    desk.fails(RUN, 1, &["write \"./tuner.py\""]);
    succeeded(desk.shell("chmod -x tuner.py"));
    desk.fails(&format!("{RUN} --set game.command=[\"./tuner.py\"]"), 1, &["chmod +x"]);
}

#[test]
fn a_programs_control_codes_are_escaped() {
    let desk = engine("whole-numbers");
    for (answer, shown) in [(r"\x1b[2J\x9b", r"\u{9b}"), (r#"["\x9b\x7f"]"#, r"\u009b")] {
        let program = format!(
            "import json, sys\nfor line in sys.stdin:\n    \
             print('\\x1b]0;title\\x07\\rred', file=sys.stderr, flush=True)\n    \
             answer = '{answer}'\n    count = len(json.loads(line)['items'])\n    \
             print(answer if count == 1 else [1] * count, flush=True)"
        );
        desk.write("program.py", program);
        let output = desk.command(RUN).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.contains(shown), "{message:?}");
        assert!(!message.contains(|letter: char| letter.is_control() && letter != '\n'));
    }
}
