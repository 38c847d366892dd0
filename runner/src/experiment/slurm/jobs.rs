//! An experiment as Slurm jobs: an array of shards for each phase, each after the one before, and
//! then the merge. Slurm does the scheduling.

use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result, quoted};
use m2ical_montecarlo::Invalid;
use m2ical_results::folder::Ledger;

use super::options::{seconds_in, wall_time, without_array, without_quiet};
use super::queue::{Queued, sbatch};
use crate::experiment::grid::Experiment;
use crate::syntax::Registry;
use crate::tasks::all_phases;
use crate::work::{Folder, Holding, Observer, Silent};

/// The longest notice that `sbatch --signal` takes.
const LONGEST_WARNING_SECONDS: u32 = 65_535;
/// Slurm may send the signal this much sooner than it was asked to.
const EARLY_SECONDS: u64 = 60;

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
    /// A task saves and requeues itself this many seconds before its wall time; at most 65,535.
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
    of_runs.chain(others).fold(experiment.ladder_units(phase), u64::saturating_add)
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

/// Whether these bytes have the outline of a [`script_text`].
fn looks_like_script(bytes: &[u8]) -> bool {
    bytes.starts_with(b"#!/bin/bash\ntrap 'late=1;") && bytes.ends_with(b"exit \"$status\"\n")
}

fn write_scripts(scripts: &[Script], folder: &Path, observer: &dyn Observer) -> Result<()> {
    let mut ledger = Ledger::open(folder, "scripts", looks_like_script);
    for script in scripts {
        ledger.write(&script_file(&script.name), script.text.as_bytes())?;
    }
    ledger.close()?.iter().for_each(|note| observer.note(note));
    Ok(())
}

/// Where the script of the job `name` goes in the results folder.
fn script_file(name: &str) -> String {
    format!("slurm/{name}.sh")
}

/// `error`, with what came of cancelling the jobs that were `queued` before it.
fn cancel_all(queued: &[Queued], error: &Error) -> Error {
    let lines = [error.to_string()].into_iter().chain(queued.iter().map(Queued::cancel));
    Error::Failure(lines.collect::<Vec<_>>().join("\n"))
}

impl Slurm {
    /// Each task's wall time, if the options or `sbatch`'s own variable set one.
    fn wall_seconds(&self) -> Option<u64> {
        let inherited = std::env::var("SBATCH_TIMELIMIT").ok();
        seconds_in(wall_time(&self.options).or(inherited.as_deref())?)
    }

    fn check(&self) -> std::result::Result<(), Invalid> {
        let warning = self.warning_seconds;
        Invalid::outside("--tasks", self.tasks, 1..=100_000)?;
        Invalid::outside("--cpus", self.cpus, 1..=4096)?;
        Invalid::outside("--requeue-before", warning, 0..=LONGEST_WARNING_SECONDS)?;
        match self.wall_seconds() {
            Some(wall) if wall <= u64::from(warning) => Err(Invalid::new(
                "--time",
                format!(
                    "a task of {wall} s that requeues itself {warning} s before its end has no \
                     time to work; raise --time, or lower --requeue-before"
                ),
            )),
            _ => Ok(()),
        }
    }

    /// What the user should know about these settings.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if without_quiet(&self.options) != self.options {
            notes.push("sbatch is not given --quiet, which would hide the jobs' numbers".into());
        }
        if without_array(&self.options).1.is_some() {
            notes.push(
                "of --array, only a limit such as %4 is used, and not for the merge; --tasks sets \
                 the arrays' size"
                    .into(),
            );
        }
        if self.warning_seconds == 0 {
            notes.push("Slurm sends no warning at 0 s, so --requeue-before is taken as 1".into());
        }
        let earliest_warning = u64::from(self.warning_seconds) + EARLY_SECONDS;
        if self.wall_seconds().is_some_and(|wall| wall <= earliest_warning) {
            notes.push(format!(
                "Slurm may signal {EARLY_SECONDS} s early, so a task may be requeued as soon as it \
                 starts; raise --time above {earliest_warning} s, or lower --requeue-before"
            ));
        }
        notes
    }

    /// The jobs, in order. Nothing is written.
    ///
    /// # Errors
    /// If `tasks`, `cpus` or `warning_seconds` is out of range, the wall time is no longer than the
    /// warning, or a path is not UTF-8.
    pub fn scripts(&self, experiment: &Experiment, folder: &Path) -> Result<Vec<Script>> {
        self.check().map_err(|fault| Error::Input(fault.to_string()))?;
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
            format!("--signal=B:USR1@{}", self.warning_seconds.max(1)),
            format!("--cpus-per-task={}", self.cpus),
        ];
        let (options, array) = without_array(&self.options);
        if let Some(tasks) = tasks {
            let at_once = array.and_then(|array| Some(&array[array.find('%')?..]));
            arguments.push(format!("--array=0-{}{}", tasks - 1, at_once.unwrap_or_default()));
        }
        arguments.extend(without_quiet(&options));
        // The last task of an array has the array's own number, which would requeue them all.
        let job = if tasks.is_some() {
            "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
        } else {
            "$SLURM_JOB_ID"
        };
        Script {
            name: name.into(),
            arguments,
            path: Path::new(folder).join(script_file(name)),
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
        self.submit_noting(experiment, folder, &Silent)
    }

    /// Likewise, and gives `observer` the notes on the folder.
    ///
    /// # Errors
    /// As for [`submit`](Self::submit).
    pub fn submit_noting(
        &self,
        experiment: &Experiment,
        folder: &Path,
        observer: &dyn Observer,
    ) -> Result<Vec<(String, String)>> {
        let scripts = self.scripts(experiment, folder)?;
        drop(Folder::open(folder, experiment, Holding::Shared, observer)?);
        write_scripts(&scripts, folder, observer)?;
        let mut queued = Vec::new();
        for script in scripts {
            let job = sbatch(&script.name, &script.arguments, &script.path, queued.last());
            queued.push(job.map_err(|error| cancel_all(&queued, &error))?);
        }
        Ok(queued.into_iter().map(|job| (job.name, job.number)).collect())
    }
}
