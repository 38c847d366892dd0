//! `submit`, with a stand-in for `sbatch` that runs each script at once. `.ci/slurm` uses the real one.

use crate::{Desk, succeeded};

const SBATCH: &str = r#"#!/bin/bash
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
