//! An experiment as Slurm jobs: an array of shards for each phase, each after the one before, and
//! then the merge. Slurm does the scheduling.

use std::path::{Path, PathBuf};
use std::process::Command;

use m2ical_files::{Error, Result, write_whole};
use m2ical_montecarlo::Invalid;

use super::grid::Experiment;
use crate::syntax::Registry;
use crate::tasks::all_phases;
use crate::work::{Folder, Holding};

/// How to submit an experiment to Slurm.
///
/// # Example
/// ```no_run
/// use m2ical_runner::{Experiment, Slurm};
///
/// let experiment = Experiment::load("nim.ron".as_ref(), &[])?;
/// let mut slurm = Slurm::default();
/// slurm.program = "m2ical".into();
/// slurm.tasks = 8;
/// slurm.cpus = 4;
/// slurm.warning_seconds = 120;
/// for script in slurm.scripts(&experiment, "results/nim".as_ref())? {
///     println!("{}", script.command_line());
/// }
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Slurm {
    /// The `m2ical` that the nodes run.
    pub program: PathBuf,
    /// The most tasks in an array.
    pub tasks: usize,
    /// CPUs for each task.
    pub cpus: usize,
    /// A task saves and requeues itself this many seconds before its wall time.
    pub warning_seconds: u32,
    /// Further options for every `sbatch`, such as `--partition=long`.
    pub options: Vec<String>,
}

/// One job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Script {
    /// The phase, or `merge`.
    pub name: String,
    /// What `sbatch` is given, but for the dependency on the job before.
    pub arguments: Vec<String>,
    /// Where the script goes.
    pub path: PathBuf,
    /// The script.
    pub text: String,
}

/// `word` as one word for a shell, whatever is in it.
fn quoted(word: &str) -> String {
    let plain = !word.is_empty()
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./:@%,".contains(c));
    if plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

impl Script {
    /// The command that submits it, for a shell.
    pub fn command_line(&self) -> String {
        let words =
            ["sbatch"].into_iter().chain(self.arguments.iter().map(String::as_str)).map(quoted);
        words.chain([quoted(&self.path.to_string_lossy())]).collect::<Vec<_>>().join(" ")
    }
}

/// The units that all cells have in `phase`; a very large number where that is not known beforehand.
fn units(experiment: &Experiment, phase: &str) -> u64 {
    let requests = experiment.requests(phase);
    let of_runs =
        requests.iter().map(|request| request.plan.runs.div_ceil(request.setup.runs_a_unit()));
    let cells = experiment.cells.iter().enumerate();
    let others =
        cells.map(|(index, cell)| cell.spec.task.entry().units(phase, &experiment.setup(index)));
    of_runs.chain(others).fold(0, u64::saturating_add)
}

/// USR1 reaches only this shell, which passes it on as TERM and requeues the task once the work is
/// saved. The task never exits 0 unfinished, or the next job would start on partial results.
fn script_text(command: &str, job: &str) -> String {
    format!(
        r#"#!/bin/bash
trap 'late=1; kill -TERM "$worker"' USR1
trap 'kill -TERM "$worker"' TERM
{command} --threads "${{SLURM_CPUS_PER_TASK:-1}}" &
worker=$!
# A trap ends the wait early, so wait again until the worker is gone.
while wait "$worker"; status=$?; kill -0 "$worker" 2>/dev/null; do :; done
if [ "$status" -ne 0 ] && [ -n "$late" ]; then
    echo "near the wall time: requeueing"
    scontrol requeue "{job}"
fi
exit "$status"
"#
    )
}

impl Slurm {
    /// The jobs, in order. Nothing is written.
    ///
    /// # Errors
    /// If `tasks` or `cpus` is out of range, or a path is not UTF-8.
    pub fn scripts(&self, experiment: &Experiment, folder: &Path) -> Result<Vec<Script>> {
        let bad_option = |fault: Invalid| Error::Input(fault.to_string());
        Invalid::outside("--tasks", self.tasks, 1..=100_000).map_err(bad_option)?;
        Invalid::outside("--cpus", self.cpus, 1..=4096).map_err(bad_option)?;
        let folder = std::path::absolute(folder).map_err(|cause| Error::in_file(folder, cause))?;
        let text_of = |path: &Path| {
            path.to_str()
                .map(String::from)
                .ok_or_else(|| Error::in_file(path, "a batch script needs a path in UTF-8"))
        };
        let program = quoted(&text_of(&self.program)?);
        let folder_text = text_of(&folder)?;

        let file = quoted(&format!("{folder_text}/experiment.ron"));
        let out = quoted(&folder_text);
        let mut scripts = Vec::new();
        for phase in all_phases() {
            let tasks = units(experiment, phase).min(self.tasks as u64);
            if tasks > 0 {
                let shard = format!("--phase {phase} --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"");
                let command = format!("{program} run {file} --out {out} {shard}");
                scripts.push(self.script(phase, Some(tasks), &command, &folder_text));
            }
        }
        scripts.push(self.script("merge", None, &format!("{program} merge {out}"), &folder_text));
        Ok(scripts)
    }

    /// The job that runs `command` in `folder`: an array of `tasks`, or else a single job.
    fn script(&self, name: &str, tasks: Option<u64>, command: &str, folder: &str) -> Script {
        let mut arguments = vec![
            format!("--job-name=m2ical-{name}"),
            format!("--chdir={folder}"),
            format!("--output=slurm/{name}-{}.log", if tasks.is_some() { "%a" } else { "%j" }),
            "--open-mode=append".into(),
            "--requeue".into(),
            format!("--signal=B:USR1@{}", self.warning_seconds),
            format!("--cpus-per-task={}", self.cpus),
        ];
        if let Some(tasks) = tasks {
            arguments.push(format!("--array=0-{}", tasks - 1));
        }
        arguments.extend(self.options.iter().cloned());
        // The last task of an array has the array's own number, which would requeue them all.
        let job = if tasks.is_some() {
            "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
        } else {
            "$SLURM_JOB_ID"
        };
        Script {
            name: name.into(),
            arguments,
            path: Path::new(folder).join(format!("slurm/{name}.sh")),
            text: script_text(command, job),
        }
    }

    /// Prepares the folder and calls `sbatch`; returns each job's name and number. If one is
    /// refused, those before it are cancelled.
    ///
    /// # Errors
    /// As for [`scripts`](Self::scripts); also if the folder is in use, holds other work or cannot
    /// be written, or if `sbatch` cannot be run or refuses a job.
    pub fn submit(&self, experiment: &Experiment, folder: &Path) -> Result<Vec<(String, String)>> {
        let scripts = self.scripts(experiment, folder)?;
        drop(Folder::open(folder, experiment, Holding::Shared)?);
        let mut jobs: Vec<(String, String)> = Vec::new();
        for script in scripts {
            let previous = jobs.last().map(|(_, number)| number.as_str());
            let submitted = write_whole(&script.path, script.text.as_bytes())
                .and_then(|()| sbatch(&script, previous));
            match submitted {
                Ok(number) => jobs.push((script.name, number)),
                Err(error) => {
                    for (_, number) in &jobs {
                        let _ = Command::new("scancel").arg(number).output();
                    }
                    return Err(error);
                }
            }
        }
        Ok(jobs)
    }
}

/// Submits `script`, to start once the job `after` has succeeded. Returns its job number.
fn sbatch(script: &Script, after: Option<&str>) -> Result<String> {
    // Without the second option, one failed task would leave the later jobs pending for ever.
    let dependency = after.into_iter().flat_map(|job| {
        [format!("--dependency=afterok:{job}"), "--kill-on-invalid-dep=yes".into()]
    });
    let output = Command::new("sbatch")
        .arg("--parsable")
        .args(&script.arguments)
        .args(dependency)
        .arg(&script.path)
        .output();
    let output = output.map_err(|cause| {
        Error::Failure(format!("cannot run sbatch: {cause}. Is this a Slurm login node?"))
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    // `--parsable` prints `number` or `number;cluster`.
    let number = answer
        .lines()
        .last()
        .and_then(|line| line.trim().split(';').next())
        .filter(|number| number.parse::<u64>().is_ok());
    match number {
        Some(number) if output.status.success() => Ok(number.into()),
        _ => Err(Error::Failure(format!(
            "sbatch refused the job `{}`: {}",
            script.name,
            String::from_utf8_lossy(&output.stderr).trim()
        ))),
    }
}
