//! The commands that take an experiment: `run`, `check` and `merge`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use m2ical_report::Text;
use m2ical_runner::{Error, Estimate, Experiment, Shard};
use serde::Serialize;

use crate::results::{default_folder, publish};
use crate::session::{Done, Session, assignment};

#[derive(clap::Args)]
pub(crate) struct Source {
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
    pub(crate) fn load(&self, session: &Session) -> Result<Experiment, Error> {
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

    pub(crate) fn folder(&self, out: Option<PathBuf>, experiment: &Experiment) -> PathBuf {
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

#[derive(Serialize)]
struct FinishedShard {
    folder: String,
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
            &FinishedShard { folder: folder.display().to_string() },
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
        lines.extend(estimate.cost.iter().flat_map(|cost| Text::from(cost).lines));
        lines.push(reckoning(&estimate, threads));
        session.result(&estimate, lines)
    }
}

fn reckoning(estimate: &Estimate, threads: usize) -> String {
    let games = [(1.0, ""), (1e3, "thousand"), (1e6, "million"), (1e9, "billion")];
    let games = match estimate.games > 0.0 {
        true => format!("{} games, ", roughly(estimate.games, &games)),
        false => String::new(),
    };
    let times = [(1.0, "s"), (60.0, "min"), (3600.0, "h"), (86_400.0, "days")];
    let time = roughly(estimate.seconds.max(0.1), &times);
    let plural = if threads == 1 { "" } else { "s" };
    let work = format!("{games}{time} on {threads} thread{plural}");
    let memory = roughly(estimate.memory_bytes, &[(1e6, "MB"), (1e9, "GB")]);
    match estimate.may_stop_early {
        true => format!(
            "Roughly {memory} of memory. The time depends on when runs stop; only if none does is it {work}."
        ),
        false => format!("Roughly {work}, and {memory} of memory."),
    }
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
