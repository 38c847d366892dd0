//! `submit`, with a stand-in for `sbatch` that runs each script at once. `.ci/slurm` uses the real one.

use crate::{Desk, succeeded};

pub(crate) const SBATCH: &str = r#"#!/bin/bash
echo "$@" >> calls
last=0
for word; do [[ $word == --array=* ]] && last=${word##*-}; done
for task in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$task bash "${!#}" >&2 || exit 1; done
wc -l < calls
"#;

#[test]
fn the_scripts_give_a_local_runs_bytes_in_a_folder_of_any_name() {
    let desk = Desk::with(
        "game: TicTacToe, learner: HillClimber(start: Random, step: 1.0), task: Forecast(iterations: 50, validation_runs: 5, estimator: Classic(sample: 50, class_size: 5, fill: 10, lag_successes: 1, challengers: 10, descendants: 5))",
    );
    desk.write("bin/sbatch", SBATCH);
    desk.text("run x.ron --out local");
    let (folder, submit) = (
        "my $(touch hacked) \"y\" 'z'",
        r#"m2ical submit x.ron --slurm --tasks 3 --partition long --out 'my $(touch hacked) "y" '\''z'\''' "#,
    );

    let printed = succeeded(desk.shell(&format!("{submit} --dry-run")));
    assert_eq!(printed.matches("#!/bin/bash").count(), 8);
    assert!(!desk.path(folder).exists());

    succeeded(
        desk.shell(&format!("chmod +x bin/sbatch; PATH=$PWD/bin:$PATH {submit} -- --mem=1G")),
    );
    desk.same_results("local", folder);
    assert!(!desk.path("hacked").exists());
    for (index, call) in desk.read("calls").lines().enumerate() {
        assert!(call.contains("--partition=long --mem=1G"));
        assert_eq!(
            call.contains(&format!("--dependency=afterok:{index} --kill-on-invalid-dep=yes")),
            index > 0
        );
    }
}

const SUBMIT: &str = "submit x.ron --slurm --out a";

/// With stand-ins that note their arguments in `calls`, and then do as these scripts say.
fn with_slurm(sbatch: &str, scancel: &str) -> Desk {
    let desk = Desk::with("game: ModNim, learner: Scsa, task: Train(runs: 2)");
    for (name, script) in [("sbatch", sbatch), ("scancel", scancel)] {
        desk.write(
            &format!("bin/{name}"),
            format!("#!/bin/bash\necho {name} \"$@\" >> calls\n{script}\n"),
        );
    }
    succeeded(desk.shell("chmod +x bin/*"));
    desk
}

/// Standard error of a `submit` that must exit with `code`.
#[track_caller]
fn submit(desk: &Desk, options: &str, code: i32) -> String {
    let output = desk.shell(&format!("PATH=$PWD/bin:$PATH m2ical {SUBMIT} {options}"));
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(code), "{options}: {message}");
    message
}

const REFUSES_THE_SECOND: &str =
    "[[ $* == *--dependency* ]] && { echo 'over quota' >&2; exit 1; }; echo '101;gpu'";

#[test]
fn later_jobs_and_scancel_go_to_the_first_jobs_cluster() {
    let desk = with_slurm(REFUSES_THE_SECOND, "");
    let message = submit(&desk, "-- --clusters=cpu,gpu", 1);
    assert!(message.contains("over quota") && message.contains("Job 101 (`runs`) is cancelled"));
    let calls = desk.read("calls");
    assert!(calls.contains("afterok:101 --kill-on-invalid-dep=yes --clusters=gpu "), "{calls}");
    assert!(calls.ends_with("scancel --clusters=gpu 101\n"), "{calls}");
}

#[test]
fn a_job_that_could_not_be_cancelled_is_named() {
    let desk = with_slurm(REFUSES_THE_SECOND, "exit 1");
    assert!(submit(&desk, "", 1).contains("still queued: `scancel --clusters=gpu 101` failed"));
}

#[test]
fn quiet_does_not_hide_the_jobs_numbers() {
    let desk = with_slurm("[[ $* == *' --quiet '* || $* == *' -Q '* ]] || echo 7", "");
    for quiet in ["--quiet", "-Q"] {
        assert!(submit(&desk, &format!("-- {quiet}"), 0).contains("not given --quiet"));
    }
    assert_eq!(desk.read("calls").matches("afterok:7").count(), 2);
}

#[test]
fn a_job_without_a_number_is_not_called_refused() {
    let message = submit(&with_slurm("", ""), "", 1);
    assert!(
        message.contains("may be queued: look for m2ical-runs") && !message.contains("refused")
    );
}

#[test]
fn the_warning_must_fit_slurm_and_the_wall_time() {
    let desk = with_slurm("echo 7", "");
    for options in ["--time 1", "-- -t 0:59", "--time 1:00:00 --requeue-before 3600 --dry-run"] {
        assert!(submit(&desk, options, 2).contains("lower --requeue-before"));
    }
    assert!(submit(&desk, "--requeue-before 65536", 2).contains("65535"));
    assert!(!desk.path("calls").exists() && !desk.path("a").exists());

    assert!(submit(&desk, "--time 2", 0).contains("may signal 60 s early"));
    for options in ["--time 3", "--time 0", "--time 1-0 --requeue-before 65535"] {
        assert_eq!(submit(&desk, options, 0), "");
    }
}

#[test]
fn an_edited_script_is_kept() {
    let desk = with_slurm("echo 7", "");
    submit(&desk, "", 0);
    let edited = desk.read("a/slurm/runs.sh").replace("worker=$!", "worker=$! # mine");
    desk.write("a/slurm/runs.sh", &edited);
    assert!(submit(&desk, "", 0).contains("kept as a/kept/runs.sh"));
    assert_eq!(desk.read("a/kept/runs.sh"), edited);
}

#[test]
fn a_users_array_gives_only_its_limit_and_a_warning_at_0_is_sent_at_1() {
    let desk = Desk::with("game: ModNim, learner: Scsa, task: Train(iterations: 5, runs: 3)");
    let arguments = "submit x.ron --slurm --requeue-before 0 --dry-run --json -- --array=0-15%4";
    let jobs: serde_json::Value = serde_json::from_str(&desk.text(arguments)).unwrap();
    let [runs, merge] = [0, 1].map(|job| jobs["jobs"][job]["command"].as_str().unwrap());
    assert!(runs.contains("--array=0-0%4") && !runs.contains("0-15"), "{runs}");
    assert!(runs.contains("USR1@1") && !merge.contains("--array"), "{merge}");
    let notes = desk.notes(arguments);
    assert!(notes.contains("only a limit") && notes.contains("taken as 1"), "{notes}");
}
