//! Users' files and finished work are never lost.

use std::fs;
use std::process::{Command, Stdio};

use crate::resume::{start, wait_for};
use crate::{Desk, succeeded};

const SMALL: &str = "game: ModNim(sticks: 12), learner: Scsa, task: Train(iterations: 10, runs: 2)";

/// With a small experiment in `x.ron`, and its results in `a`.
fn finished() -> Desk {
    let desk = Desk::with(SMALL);
    desk.text("run x.ron --out a");
    desk
}

/// Replaces `old` by `new` in a file, and gives the new text.
fn edit(desk: &Desk, name: &str, old: &str, new: &str) -> String {
    let text = desk.read(name);
    assert!(text.contains(old), "{name} has no {old}");
    let edited = text.replacen(old, new, 1);
    desk.write(name, &edited);
    edited
}

#[test]
fn a_report_is_refused_where_it_would_overwrite_a_users_file() {
    let desk = finished();
    desk.text("run x.ron --out b --seed 2");
    for (command, folder, name) in [
        ("report a --out page", "page", "report.html"),
        ("report a --out plot", "plot", "curve.svg"),
        ("report a b", "a-vs-b", "report.html"),
    ] {
        desk.write(&format!("{folder}/{name}"), "mine");
        desk.fails(command, 2, &[name, "left as it is"]);
        assert_eq!(desk.read(&format!("{folder}/{name}")), "mine");
        assert_eq!(fs::read_dir(desk.path(folder)).unwrap().count(), 1);
    }
    desk.fails("report a --out x.ron", 2, &["x.ron", "is a file"]);
}

#[test]
fn a_report_replaces_an_earlier_one_until_that_is_edited() {
    let desk = finished();
    desk.text("run x.ron --out b --seed 2");
    desk.write("out/notes.txt", "mine");
    desk.text("report a --out out");
    desk.text("report b --out out");
    assert_eq!(desk.read("out/report.html"), desk.read("b/report.html"));

    // A report without its record is known by its outline.
    fs::remove_file(desk.path("out/.m2ical-report.json")).unwrap();
    desk.text("report a --out out");
    assert_eq!(desk.read("out/curve.svg"), desk.read("a/curve.svg"));

    let edited = edit(&desk, "out/report.html", "Settings", "My settings");
    desk.fails("report a --out out", 2, &["report.html", "edited"]);
    assert_eq!(desk.read("out/report.html"), edited);
}

#[test]
fn a_users_version_of_any_result_is_kept() {
    let desk = finished();
    desk.text("run x.ron --out fresh --set task.runs=200");
    let files = ["report.html", "curve.svg", "curve.csv", "runs.csv", "summary.json", "best.json"];
    for name in files {
        let folder = if name == "best.json" { "a/players" } else { "a" };
        desk.write(&format!("{folder}/{name}"), name);
    }
    let notes = desk.notes("run x.ron --out a --set task.runs=200");
    for name in files {
        assert!(notes.contains(&format!("kept as a/kept/{name}")), "{notes}");
        assert_eq!(desk.read(&format!("a/kept/{name}")), name);
    }
    assert_eq!(desk.read("a/report.html"), desk.read("fresh/report.html"));

    desk.write("a/report.html", "again");
    desk.text("report a");
    assert_eq!(desk.read("a/kept/report.html"), "report.html");
    assert_eq!(desk.read("a/kept/report-2.html"), "again");
}

#[test]
fn a_merge_keeps_what_was_put_in_the_unfinished_folder() {
    let desk = Desk::with(SMALL);
    desk.text("run x.ron --out a --shard 1/1");
    desk.write("a/curve.csv", "mine");
    desk.text("merge a");
    assert_eq!(desk.read("a/kept/curve.csv"), "mine");
}

#[test]
fn a_forecast_from_logs_leaves_an_edited_folder_alone() {
    let desk = Desk::with_inputs(&["forecast-clean.csv"]);
    let forecast = "forecast forecast-clean.csv --out a";
    desk.text(forecast);
    desk.text(forecast);
    desk.write("a/curve.csv", "mine");
    desk.fails(forecast, 2, &["left as it is"]);
    assert_eq!(desk.read("a/curve.csv"), "mine");
}

#[test]
fn a_comment_in_the_folders_experiment_stays_where_it_is() {
    let desk = finished();
    let report = desk.read("a/report.html");
    let edited = edit(&desk, "a/experiment.ron", "seed: 1,", "seed: 1, // lucky");
    for command in ["run x.ron --out a", "run a/experiment.ron --out a", "merge a", "report a"] {
        desk.text(command);
        assert_eq!(desk.read("a/experiment.ron"), edited, "{command}");
        assert_eq!(desk.read("a/report.html"), report, "{command}");
    }
    let raised = edit(&desk, "a/experiment.ron", "runs: 2", "runs: 3");
    assert_eq!(desk.json("run a/experiment.ron --out a")["final"]["runs"], 3);
    assert_eq!(desk.read("a/experiment.ron"), raised);
}

#[test]
fn an_edit_that_says_another_experiment_is_kept_aside() {
    for (command, new) in [
        ("merge a", "seed: 7,"),
        ("run x.ron --out a", "seed: ((("),
        ("run x.ron --out a --shard 1/2", "seed: 7,"),
        ("run x.ron --out a --set task.runs=3", "seed: 1, // lucky"),
    ] {
        let desk = finished();
        let edited = edit(&desk, "a/experiment.ron", "seed: 1,", new);
        assert!(desk.notes(command).contains("kept as a/kept/experiment.ron"), "{command}");
        assert_eq!(desk.read("a/kept/experiment.ron"), edited);
        assert_eq!(desk.read("a/experiment.ron"), desk.read("a/work/experiment.ron"));
    }
}

#[test]
fn results_outlast_an_edit_after_the_work_is_deleted() {
    let desk = finished();
    let report = desk.read("a/report.html");
    fs::remove_dir_all(desk.path("a/work")).unwrap();
    edit(&desk, "a/experiment.ron", "seed: 1,", "seed: 7,");
    desk.fails("run a/experiment.ron --out a", 2, &["another experiment"]);
    desk.text("report a");
    assert_eq!(desk.read("a/report.html"), report);
}

#[cfg(unix)]
#[test]
fn an_interrupted_extension_leaves_the_old_results_under_the_old_settings() {
    let desk = Desk::with_inputs(&["interrupted-extension.ron"]);
    let run = "run interrupted-extension.ron --out a";
    desk.text(run);
    let report = desk.read("a/report.html");
    for (runs, signal) in [(5, "INT"), (6, "KILL")] {
        let more = format!("--set task.runs={runs} --set task.iterations=100000000");
        let mut extension = start(&desk, &format!("{run} {more}"));
        wait_for(|| desk.read("a/work/experiment.ron").contains(&format!("runs: {runs}")));
        succeeded(desk.shell(&format!("kill -{signal} {}", extension.id())));
        assert!(!extension.wait().unwrap().success());
        assert!(desk.notes("report a").contains("not finished; these are the earlier results"));
        assert_eq!(desk.read("a/report.html"), report);
    }
}

#[test]
fn a_finished_extension_leaves_nothing_of_the_smaller_run() {
    let desk = finished();
    desk.text("run x.ron --out a --set task.runs=3 --shard 1/1");
    assert!(desk.notes("report a").contains("not finished"));
    desk.text("merge a");
    assert_eq!(desk.notes("report a"), "");
    desk.text("run x.ron --out fresh --set task.runs=3");
    desk.same_results("fresh", "a");
    assert!(!desk.path("a/kept").exists());
}

/// File systems that lack a call, by a library that is loaded into `m2ical` alone.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod file_systems {
    use super::*;

    const NO_LOCKS: &str = "int flock(int file, int how) { errno = FAULT; return -1; }";
    const NO_SYNC: &str = "int fsync(int file) { errno = FAULT; return -1; }";
    /// Every other temporary file is removed just before it is renamed.
    const VANISHING: &str = "
        int rename(const char *from, const char *to) {
            static __thread int calls;
            if (calls++ % 2 == 0) unlink(from);
            return renameat(AT_FDCWD, from, AT_FDCWD, to);
        }";

    fn compile(desk: &Desk, function: &str, fault: &str) {
        let includes =
            ["errno", "fcntl", "stdio", "unistd"].map(|name| format!("#include <{name}.h>\n"));
        desk.write("shim.c", includes.concat() + function);
        succeeded(desk.shell(&format!("cc -shared -fPIC -DFAULT={fault} -o shim.so shim.c")));
    }

    fn with_shim(desk: &Desk, arguments: &str) -> Command {
        let mut command = desk.command(arguments);
        command
            .env("LD_PRELOAD", desk.path("shim.so"))
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        command
    }

    #[track_caller]
    fn notes(output: std::process::Output) -> String {
        let notes = String::from_utf8_lossy(&output.stderr).into_owned();
        succeeded(output);
        notes
    }

    #[test]
    fn shards_without_locks_leave_each_others_files_alone() {
        let desk = Desk::with(&SMALL.replace("runs: 2", "runs: 1000"));
        desk.text("run x.ron --out whole");
        for fault in ["ENOSYS", "ENOLCK", "EOPNOTSUPP", "EINVAL"] {
            compile(&desk, NO_LOCKS, fault);
            let being_written = format!("{fault}/work/experiment.1-0.m2ical-tmp");
            desk.write(&being_written, "");
            let shards = [1, 2, 3, 4].map(|shard| {
                let arguments = format!("run x.ron --out {fault} --shard {shard}/4");
                with_shim(&desk, &arguments).spawn().unwrap()
            });
            for shard in shards {
                assert!(notes(shard.wait_with_output().unwrap()).contains("cannot be locked"));
            }
            assert!(desk.path(&being_written).exists());
            desk.text(&format!("merge {fault}"));
            assert!(!desk.path(&being_written).exists());
            desk.same_results("whole", fault);
        }
    }

    #[test]
    fn a_temporary_file_that_vanishes_is_written_again() {
        let desk = finished();
        compile(&desk, VANISHING, "0");
        succeeded(with_shim(&desk, "run x.ron --out b").output().unwrap());
        desk.same_results("a", "b");
    }

    #[test]
    fn without_fsync_the_work_goes_on_with_one_note() {
        let desk = finished();
        for fault in ["ENOSYS", "EOPNOTSUPP", "EINVAL"] {
            compile(&desk, NO_SYNC, fault);
            for command in [format!("run x.ron --out {fault}"), format!("report {fault}")] {
                let notes = notes(with_shim(&desk, &command).output().unwrap());
                assert_eq!(notes.matches("cannot sync").count(), 1, "{fault}: {notes}");
            }
            desk.same_results("a", fault);
        }
    }

    #[test]
    fn an_fsync_that_may_have_lost_data_ends_the_run() {
        let desk = Desk::with(SMALL);
        for fault in ["EIO", "ENOSPC"] {
            compile(&desk, NO_SYNC, fault);
            let output = with_shim(&desk, "run x.ron --out a").output().unwrap();
            assert_eq!(output.status.code(), Some(1));
            assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write a/"));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_experiment_over_the_processs_memory_is_refused_before_it_starts() {
    let desk = Desk::with(
        "game: Checkers, player: Network(hidden: 500), learner: Scsa, task: Train(iterations: 1, runs: 100000)",
    );
    for limit in ["-v", "-d"] {
        let capped =
            |command: &str| desk.shell(&format!("ulimit {limit} 2000000; m2ical {command}"));
        for (command, code) in [("run x.ron --out a", 2), ("check x.ron", 0)] {
            let output = capped(command);
            let message = String::from_utf8_lossy(&output.stderr);
            assert_eq!(output.status.code(), Some(code), "{message}");
            assert!(message.contains(&format!("`ulimit {limit}` allows 2.0 GB")), "{message}");
        }
        assert!(!desk.path("a").exists());
    }
}
