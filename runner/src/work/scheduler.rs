//! Getting a phase's units done: from the store, by this process, or by other shards.

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use m2ical_montecarlo::{Executor, Phase};
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::folder::{got, lock_file};
use super::store::{Found, Stored, read_unit, write_unit};
use super::{Folder, Job, Observer, Shard};
use crate::Error;
use crate::error::Result;
use crate::problem::Problem;

/// Every phase there is. Each is built only on those before it.
pub(crate) const PHASES: [&str; 9] =
    ["pilots", "runs", "lag", "sample", "fill", "wins", "challengers", "descendants", "matches"];

/// Sampling is cut into units of about this long.
const UNIT_SECONDS: f64 = 0.5;

pub(crate) enum Role {
    Whole,
    /// Does its own units. It also finishes any phase that its later units are built on, so that
    /// shards can run one after another as well as side by side.
    Shard(Shard),
    /// Computes nothing.
    Merge,
}

#[derive(Clone, Copy)]
pub(crate) struct Stage {
    pub(crate) name: &'static str,
    pub(crate) feeds_others: bool,
    /// Whether more rounds of the same phase may follow.
    pub(crate) repeats: bool,
}

pub(crate) struct Unit {
    /// Its file's name, within its phase.
    pub(crate) name: String,
    /// What is asked of it. A stored result for another goal is only a place to start from.
    pub(crate) goal: String,
    /// Its part of the progress.
    pub(crate) weight: u64,
}

pub(crate) struct Scheduler<'a> {
    pub(crate) folder: &'a Folder,
    pub(crate) role: Role,
    pub(crate) job: &'a Job,
    pub(crate) observer: &'a dyn Observer,
    pub(crate) seed: u64,
    /// The first thing that went wrong. The other workers then save and stop.
    pub(crate) failure: OnceLock<Error>,
    /// The time that all threads have spent on writing units and checkpoints.
    pub(crate) saving: Mutex<Duration>,
}

/// What the work on one unit can ask for.
pub(crate) struct Workplace<'a> {
    scheduler: &'a Scheduler<'a>,
    path: PathBuf,
    identity: String,
    next_checkpoint: Cell<Instant>,
    reported: Cell<u64>,
}

impl Workplace<'_> {
    /// Reports that `done` of the unit's weight is.
    pub(crate) fn progress(&self, done: u64) {
        self.scheduler
            .observer
            .advance(done.saturating_sub(self.reported.replace(done.max(self.reported.get()))));
    }

    /// Whether to call [`checkpoint`](Self::checkpoint) now.
    pub(crate) fn checkpoint_due(&self) -> bool {
        self.scheduler.stopping() || Instant::now() >= self.next_checkpoint.get()
    }

    /// Saves unfinished work. It fails after saving if the run is to stop.
    pub(crate) fn checkpoint(&self, body: &impl Serialize) -> Result<()> {
        let stopping = self.scheduler.stopping();
        self.save(None, body)?;
        if stopping { Err(Error::Interrupted) } else { Ok(()) }
    }

    fn save(&self, reached: Option<String>, body: &impl Serialize) -> Result<()> {
        let start = Instant::now();
        write_unit(&self.path, &Stored { identity: self.identity.clone(), reached, body })?;
        let cost = start.elapsed();
        self.next_checkpoint
            .set(Instant::now() + self.scheduler.job.checkpoint_every.max(100 * cost));
        self.scheduler.saving.lock().map(|mut total| *total += cost).ok();
        Ok(())
    }
}

impl Scheduler<'_> {
    fn stopping(&self) -> bool {
        self.job.stop.load(Ordering::Relaxed) || self.failure.get().is_some()
    }

    fn halted(&self) -> Result<()> {
        match self.failure.get() {
            Some(failure) => Err(failure.clone()),
            None if self.job.stop.load(Ordering::Relaxed) => Err(Error::Interrupted),
            None => Ok(()),
        }
    }

    /// The units that this process sees to, its own first; and whether it goes on to use them.
    fn duty(&self, stage: Stage, units: usize, offset: usize) -> (Vec<usize>, bool) {
        let Role::Shard(Shard { index, count, phase }) = self.role else {
            return ((0..units).collect(), true);
        };
        let (mut own, others): (Vec<usize>, Vec<usize>) =
            (0..units).partition(|unit| (unit + offset + 1) % count == index);
        let rank = PHASES.iter().position(|name| *name == stage.name);
        let builds_on_it = stage.feeds_others
            && (phase.is_none() || rank < phase || (rank == phase && stage.repeats));
        if builds_on_it {
            own.extend(others);
        } else if phase.is_some() && rank != phase {
            own.clear();
        }
        (own, builds_on_it)
    }

    /// What `keep` makes of each unit's result, in order. `work` gets the unit's index and
    /// whatever was stored for it. `offset` turns the deal of units to shards.
    pub(crate) fn run<T, R>(
        &self,
        stage: Stage,
        units: &[Unit],
        offset: usize,
        work: impl Fn(usize, Option<T>, &Workplace) -> Result<T> + Sync,
        keep: impl Fn(T) -> R + Sync,
    ) -> Result<Vec<R>>
    where
        T: Serialize + DeserializeOwned,
        R: Send + Sync,
    {
        self.halted()?;
        let (mut queue, uses_them) = self.duty(stage, units.len(), offset);
        if !queue.is_empty() {
            self.observer.begin(
                stage.name,
                queue.iter().fold(0, |sum: u64, &unit| sum.saturating_add(units[unit].weight)),
            );
        }
        let results: Vec<OnceLock<R>> = units.iter().map(|_| OnceLock::new()).collect();
        while !queue.is_empty() {
            let (next, busy) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
            // One loop on each thread, and not a task for each unit: a thread that waits for games
            // within its unit could otherwise steal a whole other unit. An idle one helps with games.
            rayon::broadcast(|_| {
                while let Some(&index) =
                    queue.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !self.stopping())
                {
                    match self.see_to(stage.name, &units[index], |earlier, workplace| {
                        work(index, earlier, workplace)
                    }) {
                        Ok(Some(body)) => _ = uses_them.then(|| results[index].set(keep(body))),
                        Ok(None) => busy.lock().map(|mut busy| busy.push(index)).unwrap_or(()),
                        Err(Error::Interrupted) => {}
                        Err(failure) => _ = self.failure.set(failure),
                    }
                }
            });
            self.halted()?;
            queue = busy
                .into_inner()
                .ok()
                .filter(|_| !matches!(self.role, Role::Merge))
                .unwrap_or_default();
            if !queue.is_empty() {
                std::thread::sleep(Duration::from_millis(100));
            }
        }
        let missing = units.iter().zip(&results).filter(|(_, result)| result.get().is_none());
        let missing: Vec<String> =
            missing.map(|(unit, _)| format!("{}/{}", stage.name, unit.name)).collect();
        if missing.is_empty() {
            Ok(results.into_iter().filter_map(OnceLock::into_inner).collect())
        } else {
            Err(Error::Missing(missing))
        }
    }

    /// The unit's result; `None` if it is not this process's to compute just now.
    fn see_to<T: Serialize + DeserializeOwned>(
        &self,
        phase: &str,
        unit: &Unit,
        work: impl FnOnce(Option<T>, &Workplace) -> Result<T>,
    ) -> Result<Option<T>> {
        let path = self.folder.path.join("work").join(phase).join(&unit.name);
        let identity = format!("{phase}/{} of seed {}", unit.name, self.seed);
        let done = |found: &Found<T>| matches!(found, Found::Unit(stored) if stored.reached.as_ref() == Some(&unit.goal));
        let (mut found, mut _lock) = (read_unit::<T>(&path, &identity)?, None);
        if !done(&found) && matches!(self.role, Role::Shard(_)) {
            if !got(_lock.insert(lock_file(&path.with_extension("lock"))?).try_lock()) {
                return Ok(None);
            }
            found = read_unit(&path, &identity)?;
        }
        let (finished, merging) = (done(&found), matches!(self.role, Role::Merge));
        let earlier = match found {
            Found::Nothing => None,
            Found::Unit(stored) => Some(stored.body),
            Found::Damaged => {
                self.observer.note(&format!(
                    "{} is damaged, so that unit {} done again",
                    path.display(),
                    if merging { "must be" } else { "is" }
                ));
                None
            }
        };
        if finished || merging {
            self.observer.advance(unit.weight);
            return Ok(earlier.filter(|_| finished));
        }
        let next_checkpoint = Cell::new(Instant::now() + self.job.checkpoint_every);
        let workplace =
            Workplace { scheduler: self, path, identity, next_checkpoint, reported: Cell::new(0) };
        let body = work(earlier, &workplace)?;
        workplace.save(Some(unit.goal.clone()), &body)?;
        workplace.progress(unit.weight);
        Ok(Some(body))
    }
}

/// The scheduler, as an estimator's executor.
pub(crate) struct Sampling<'a> {
    pub(crate) scheduler: &'a Scheduler<'a>,
    pub(crate) problem: &'a Problem,
    pub(crate) cell: usize,
    pub(crate) games_a_second: f64,
}

impl Executor for Sampling<'_> {
    type Error = Error;

    fn map<T: Serialize + DeserializeOwned + Send>(
        &self,
        phase: Phase,
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>> {
        let each =
            ((UNIT_SECONDS * self.games_a_second / phase.games_each.max(1) as f64) as usize).max(1);
        let items = |unit: usize| unit * each..phase.items.min((unit + 1) * each);
        let round = phase.round.map_or(String::new(), |round| format!("round{}-", round + 1));
        let units: Vec<Unit> = (0..phase.items.div_ceil(each))
            .map(|unit| Unit {
                name: format!("cell{}-{round}{}", self.cell + 1, unit + 1),
                goal: format!("items {:?}", items(unit)),
                weight: items(unit).len() as u64,
            })
            .collect();
        let stage = Stage {
            name: phase.name,
            feeds_others: phase.feeds_others,
            repeats: phase.round.is_some(),
        };
        let compute = |unit: usize, _, _: &Workplace| {
            let results: Option<Vec<T>> = items(unit)
                .into_par_iter()
                .map(|item| (!self.scheduler.stopping()).then(|| work(item)))
                .collect();
            self.problem.health().and(results.ok_or(Error::Interrupted))
        };
        let results = self.scheduler.run(stage, &units, self.cell, compute, Mutex::new)?;
        Ok(results.into_iter().flat_map(Mutex::into_inner).flatten().collect())
    }
}
