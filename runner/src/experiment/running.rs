//! Running an experiment: whole, as a shard, or as the merge of shards.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use m2ical_files::{Error, Result, suggestion, take_sync_note};
use m2ical_results::Results;

use super::grid::Experiment;
use super::ladders::add_ladder_warnings;
use super::outputs::Outputs;
use crate::external::Copies;
use crate::findings::Findings;
use crate::run_plan::{PILOTS, RUNS};
use crate::runs::{Request, run_all};
use crate::syntax::Registry;
use crate::task::{RunningCell, Runs};
use crate::tasks::all_phases;
use crate::work::{Folder, Holding, Job, Observer, Role, Scheduler, Shard, gather};

impl Shard {
    /// The same share of one phase alone.
    ///
    /// # Errors
    /// If no task has a phase of this name.
    pub fn of_phase(mut self, name: &str) -> Result<Self> {
        let phases = all_phases();
        self.phase = phases.iter().position(|phase| *phase == name);
        match self.phase {
            Some(_) => Ok(self),
            None => Err(Error::Input(format!(
                "there is no phase `{name}`{}",
                suggestion(name, &phases)
            ))),
        }
    }
}

impl Experiment {
    /// Runs it in `folder`, carrying on from whatever is there, and writes the results.
    ///
    /// # Errors
    /// [`Error::Input`] if the folder holds something else or the process may not have the memory,
    /// [`Error::Interrupted`] once the job is told to stop, and [`Error::Failure`] if a file cannot
    /// be written or an external program fails.
    pub fn run(&self, folder: &Path, job: &Job, observer: &dyn Observer) -> Result<Results> {
        self.work(folder, Role::Whole, job, observer, |outputs| outputs.write())
    }

    /// Does one shard's units, for [`merge`](Self::merge) to finish.
    pub fn run_shard(
        &self,
        folder: &Path,
        shard: &Shard,
        job: &Job,
        observer: &dyn Observer,
    ) -> Result<()> {
        match self.work(folder, Role::Shard(shard.clone()), job, observer, |_| Ok(())) {
            Err(Error::Missing(_)) => Ok(()),
            other => other,
        }
    }

    /// Writes the results from the units in `folder`. It computes none, and names any that are missing.
    pub fn merge(&self, folder: &Path, job: &Job, observer: &dyn Observer) -> Result<Results> {
        self.work(folder, Role::Merge, job, observer, |outputs| outputs.write())
    }

    fn work<T>(
        &self,
        path: &Path,
        role: Role,
        job: &Job,
        observer: &dyn Observer,
        finish: fn(Outputs) -> Result<T>,
    ) -> Result<T> {
        let started = Instant::now();
        let holding = if matches!(role, Role::Shard(_)) { Holding::Shared } else { Holding::Alone };
        let job = &self.fit_to_memory(job, &role, observer)?;
        let folder = Folder::open(path, self, holding, observer)?;
        let scheduler = Scheduler {
            folder: &folder,
            role,
            job,
            observer,
            seed: self.spec.seed,
            phases: all_phases(),
            failure: Default::default(),
            saving: Default::default(),
        };
        let copies = Arc::new(Copies::new(job.threads, job.stand_in.clone()));
        let running = Self { copies: Some(copies.clone()), ..self.clone() };
        let done = job.install(|| {
            let experiment = running.with_ladders(&scheduler)?;
            let findings = experiment.findings(&scheduler)?;
            Ok((experiment, findings))
        });
        if let Some(note) = take_sync_note() {
            observer.note(note);
        }
        let ended = copies.end();
        for note in &ended.notes {
            observer.note(note);
        }
        let (experiment, findings) = done?;
        if let Some(cause) = ended.stray_line {
            return Err(Error::Failure(cause));
        }
        finish(Outputs { experiment: &experiment, scheduler: &scheduler, findings, started })
    }

    /// Makes the runs of all cells together, and then asks each cell's task what it has found.
    fn findings(&self, scheduler: &Scheduler) -> Result<Vec<Findings>> {
        let running = |index: usize| RunningCell {
            index,
            is_in_sweep: !self.spec.sweep.is_empty(),
            setup: self.setup(index),
            scheduler,
            finished: Vec::new(),
        };
        let mut cells: Vec<RunningCell> = (0..self.cells.len()).map(running).collect();
        let mut missing = Vec::new();
        for phase in [PILOTS, RUNS] {
            let requests = self.requests(phase);
            match run_all(scheduler, &requests) {
                Ok(all) => {
                    for (request, histories) in requests.into_iter().zip(all) {
                        cells[request.cell].finished.push(Runs { plan: request.plan, histories });
                    }
                }
                Err(error @ Error::Missing(_)) => missing.push(Err(error)),
                Err(error) => return Err(error),
            }
        }
        let found = cells.into_iter().map(|cell| {
            let mut findings = self.cells[cell.index].spec.task.entry().findings(&cell)?;
            add_ladder_warnings(&mut findings, &cell)?;
            Ok(findings)
        });
        gather(found.chain(missing))
    }

    /// The runs that the cells want in one phase.
    pub(super) fn requests(&self, phase: &str) -> Vec<Request<'_>> {
        let of_cell = |cell: usize| {
            let plans = self.cells[cell].spec.run_plans();
            let plan = plans.into_iter().find(|plan| plan.phase == phase)?;
            Some(Request { cell, setup: self.setup(cell), plan })
        };
        (0..self.cells.len()).filter_map(of_cell).collect()
    }
}
