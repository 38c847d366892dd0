//! The `submit` command, which runs an experiment on a cluster.

use std::path::PathBuf;

use m2ical_runner::{Error, Observer, Script, Slurm};
use serde::Serialize;

use crate::experiments::Source;
use crate::session::{Done, Session};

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

#[derive(Serialize)]
struct Submitted {
    folder: String,
    jobs: Vec<QueuedJob>,
}

#[derive(Serialize)]
struct QueuedJob {
    name: String,
    id: String,
}

#[derive(Serialize)]
struct DryRun {
    jobs: Vec<PlannedJob>,
}

#[derive(Serialize)]
struct PlannedJob {
    name: String,
    command: String,
    script: String,
}

impl Submit {
    /// The scripts call the `program`, or else this process's own.
    pub(crate) fn run(self, session: &Session, program: Option<PathBuf>) -> Done {
        let experiment = self.source.load(session)?;
        let folder = self.source.folder(self.out, &experiment);
        let mut slurm = Slurm::default();
        slurm.program = program.map_or_else(std::env::current_exe, Ok).map_err(|cause| {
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
        session.notes(&slurm.notes());
        if self.dry_run {
            return print_scripts(session, &scripts);
        }
        let jobs = slurm.submit_noting(&experiment, &folder, session)?;
        let submitted = Submitted {
            folder: folder.display().to_string(),
            jobs: jobs.into_iter().map(|(name, id)| QueuedJob { name, id }).collect(),
        };
        let lines = submitted.jobs.iter().map(|job| format!("job {}: {}", job.id, job.name));
        let whereabouts =
            format!("The results will be in {}, and the logs in its slurm/.", submitted.folder);
        session.result(&submitted, lines.chain([whereabouts]))
    }
}

/// Shows what `submit` would do.
fn print_scripts(session: &Session, scripts: &[Script]) -> Done {
    session.note(
        "each job after the first also gets --dependency=afterok on the one before, \
         and --kill-on-invalid-dep=yes",
    );
    let job = |script: &Script| PlannedJob {
        name: script.name.clone(),
        command: script.command_line(),
        script: script.text.clone(),
    };
    let dry_run = DryRun { jobs: scripts.iter().map(job).collect() };
    let listing =
        |job: &PlannedJob| format!("# {}\n{}", job.command.replace('\n', "\n# "), job.script);
    session.result(&dry_run, dry_run.jobs.iter().map(listing))
}
