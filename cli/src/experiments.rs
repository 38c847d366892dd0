//! The commands that take an experiment: `run`, `check`, `submit` and `merge`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use m2ical_runner::{Error, Experiment, Observer, Script, Shard, Slurm};
use serde_json::json;

use crate::results::{default_folder, publish};
use crate::session::{Done, Session, assignment, pretty};

#[derive(clap::Args)]
struct Source {
    /// The experiment file
    file: PathBuf,
    /// Use this seed, and not the file's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Change one field; the value is RON
    #[arg(long, value_name = "PATH=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

impl Source {
    fn load(&self, session: &Session) -> Result<Experiment, Error> {
        let overrides: Vec<_> = self
            .set
            .iter()
            .cloned()
            .chain(self.seed.map(|seed| ("seed".into(), seed.to_string())))
            .collect();
        let experiment = Experiment::load(&self.file, &overrides)?;
        for warning in experiment.warnings() {
            session.warn(warning);
        }
        Ok(experiment)
    }

    fn folder(&self, out: Option<PathBuf>, experiment: &Experiment) -> PathBuf {
        out.unwrap_or_else(|| experiment.choose_folder(&default_folder(&self.file)))
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .filter(|seconds| *seconds <= 1e9)
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "give a number of seconds".into())
}

#[derive(clap::Args)]
pub(crate) struct Run {
    #[command(flatten)]
    source: Source,
    /// The results folder [default: results/NAME, or the first of results/NAME-2, … that is free]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Do only share I of N, for `merge` to finish; I runs from 1 to N, or from 0 to N-1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Do that share of one phase alone
    #[arg(long, value_name = "NAME", requires = "shard")]
    phase: Option<String>,
    /// The least time between two checkpoints of a long unit
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    checkpoint_every: Duration,
}

impl Run {
    pub(crate) fn run(self, session: &Session) -> Done {
        let experiment = self.source.load(session)?;
        let folder = self.source.folder(self.out, &experiment);
        let mut job = session.stoppable_job();
        job.checkpoint_every = self.checkpoint_every;
        let Some(mut shard) = self.shard else {
            return publish(session, &experiment.run(&folder, &job, session)?, &folder);
        };
        if let Some(phase) = &self.phase {
            shard = shard.of_phase(phase)?;
        }
        experiment.run_shard(&folder, &shard, &job, session)?;
        session.result(
            || pretty(json!({ "folder": folder.to_string_lossy() })),
            [format!("This shard is done. When all are: m2ical merge {}", folder.display())],
        )
    }
}

#[derive(clap::Args)]
pub(crate) struct Check {
    #[command(flatten)]
    source: Source,
}

/// `amount` to two figures, in the largest of `units` that it fills.
fn roughly(amount: f64, units: &[(f64, &str)]) -> String {
    let (size, name) = units.iter().rfind(|(size, _)| amount >= *size).unwrap_or(&units[0]);
    let rounded: f64 = format!("{:.1e}", amount / size).parse().unwrap_or(amount);
    format!("{rounded} {name}").trim().into()
}

impl Check {
    pub(crate) fn run(self, session: &Session) -> Done {
        let threads = session.job().threads;
        let experiment = self.source.load(session)?;
        // The file is valid all the same, and may be meant for another machine.
        if let Err(refusal) = experiment.check_memory(&session.job(), session) {
            session.warn(&format!("`run` would refuse it here: {refusal}"));
        }
        let estimate = experiment.estimate(threads);
        let mut lines =
            vec![format!("{} is valid: {}.", self.source.file.display(), estimate.name)];
        lines.extend(estimate.commands.iter().map(|command| {
            format!("Running it starts this program, which has not been started now: {command:?}")
        }));
        lines.push(if estimate.cells > 1 {
            format!("A sweep of {} cells. The plan of the first:", estimate.cells)
        } else {
            "The plan:".into()
        });
        lines.extend(estimate.plan.iter().map(|step| format!("  {step}")));
        lines.push(format!(
            "Roughly {} games, {} on {threads} thread{}, and {} of memory.",
            roughly(
                estimate.games,
                &[(1.0, ""), (1e3, "thousand"), (1e6, "million"), (1e9, "billion")]
            ),
            roughly(
                estimate.seconds.max(0.1),
                &[(1.0, "s"), (60.0, "min"), (3600.0, "h"), (86_400.0, "days")]
            ),
            if threads == 1 { "" } else { "s" },
            roughly(estimate.memory_bytes, &[(1e6, "MB"), (1e9, "GB")]),
        ));
        session.result(|| pretty(json!(estimate)), lines)
    }
}

#[derive(clap::Args)]
pub(crate) struct Submit {
    #[command(flatten)]
    source: Source,
    /// Submit to Slurm, with `sbatch`
    #[arg(long, required = true)]
    slurm: bool,
    /// The results folder, which every node must see [default: as for `run`]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The most tasks in each phase's array
    #[arg(long, value_name = "N", default_value_t = 16)]
    tasks: usize,
    /// CPUs for each task
    #[arg(long, value_name = "N", default_value_t = 1)]
    cpus: usize,
    /// The partition
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// Each task's wall time, as sbatch takes it
    #[arg(long, value_name = "TIME")]
    time: Option<String>,
    /// A task saves and requeues itself this long before its wall time, or up to 60 s sooner
    #[arg(long, value_name = "SECONDS", default_value_t = 90)]
    requeue_before: u32,
    /// Print the commands and scripts, and do nothing
    #[arg(long)]
    dry_run: bool,
    /// Further options for sbatch
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    options: Vec<String>,
}

impl Submit {
    pub(crate) fn run(self, session: &Session) -> Done {
        let experiment = self.source.load(session)?;
        let folder = self.source.folder(self.out, &experiment);
        let mut slurm = Slurm::default();
        slurm.program = std::env::current_exe().map_err(|cause| {
            Error::Failure(format!("cannot find this program's own path: {cause}"))
        })?;
        slurm.tasks = self.tasks;
        slurm.cpus = self.cpus;
        slurm.warning_seconds = self.requeue_before;
        let named = [("partition", self.partition), ("time", self.time)]
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
        slurm.options = named.chain(self.options).collect();
        let scripts = slurm.scripts(&experiment, &folder)?;
        slurm.notes().iter().for_each(|note| session.note(note));
        if self.dry_run {
            return print_scripts(session, &scripts);
        }
        let jobs = slurm.submit_noting(&experiment, &folder, session)?;
        let list: Vec<_> =
            jobs.iter().map(|(name, id)| json!({ "name": name, "id": id })).collect();
        let lines = jobs.iter().map(|(name, id)| format!("job {id}: {name}")).chain([format!(
            "The results will be in {}, and the logs in its slurm/.",
            folder.display()
        )]);
        session
            .result(|| pretty(json!({ "folder": folder.to_string_lossy(), "jobs": list })), lines)
    }
}

/// Shows what `submit` would do.
fn print_scripts(session: &Session, scripts: &[Script]) -> Done {
    session.note(
        "each job after the first also gets --dependency=afterok on the one before, \
         and --kill-on-invalid-dep=yes",
    );
    let job = |script: &Script| {
        let command = script.command_line();
        json!({ "name": script.name, "command": command, "script": script.text })
    };
    let jobs: Vec<_> = scripts.iter().map(job).collect();
    let lines = scripts.iter().map(|script| {
        format!("# {}\n{}", script.command_line().replace('\n', "\n# "), script.text)
    });
    session.result(|| pretty(json!({ "jobs": jobs })), lines)
}

#[derive(clap::Args)]
pub(crate) struct Merge {
    /// The results folder
    dir: PathBuf,
}

impl Merge {
    pub(crate) fn run(self, session: &Session) -> Done {
        let folder: &Path = &self.dir;
        publish(
            session,
            &Experiment::in_folder(folder)?.merge(folder, &session.stoppable_job(), session)?,
            folder,
        )
    }
}
