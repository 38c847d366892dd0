//! Getting a phase's units done: from the store, by this process, or by other shards.

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use m2ical_files::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::folder::{Folder, acquired, lock_file};
use super::job::{Job, Observer, Shard};
use super::store::{Found, Stored, read_unit, write_unit};

pub(crate) enum Role {
    /// Does every unit.
    Whole,
    /// Does its own units. It also finishes any phase that its later units are built on, so that
    /// shards can run one after another as well as side by side.
    Shard(Shard),
    /// Computes nothing.
    Merge,
}

#[derive(Clone, Copy)]
pub(crate) struct PhaseKind {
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
    /// Every phase there is. Each is built only on those before it.
    pub(crate) phases: Vec<&'static str>,
    /// The first thing that went wrong. The other workers then save and stop.
    pub(crate) failure: OnceLock<Error>,
    /// The time that all threads have spent on writing units and checkpoints.
    pub(crate) saving: Mutex<Duration>,
}

/// What the work on one unit can ask for.
pub(crate) struct UnitHandle<'a> {
    scheduler: &'a Scheduler<'a>,
    path: PathBuf,
    identity: String,
    next_checkpoint: Cell<Instant>,
    reported: Cell<u64>,
}

impl UnitHandle<'_> {
    /// Reports how much of the unit's weight is done in all.
    pub(crate) fn progress(&self, done: u64) {
        let before = self.reported.get();
        self.reported.set(done.max(before));
        self.scheduler.observer.advance(done.saturating_sub(before));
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
        // Checkpoints take at most 1% of the time.
        self.next_checkpoint
            .set(Instant::now() + self.scheduler.job.checkpoint_every.max(100 * cost));
        if let Ok(mut total) = self.scheduler.saving.lock() {
            *total += cost;
        }
        Ok(())
    }
}

/// One process's part in a phase.
struct Assignment {
    /// The units that it must get done, its own first.
    units: Vec<usize>,
    /// Whether it goes on to use their results.
    uses_results: bool,
}

impl Scheduler<'_> {
    pub(crate) fn stopping(&self) -> bool {
        self.job.stop.load(Ordering::Relaxed) || self.failure.get().is_some()
    }

    /// Fails if the work is to stop, with the reason.
    fn check_running(&self) -> Result<()> {
        match self.failure.get() {
            Some(failure) => Err(failure.clone()),
            None if self.job.stop.load(Ordering::Relaxed) => Err(Error::Interrupted),
            None => Ok(()),
        }
    }

    fn assignment(&self, kind: PhaseKind, units: usize, rotation: usize) -> Assignment {
        let Role::Shard(Shard { index, count, phase }) = self.role else {
            return Assignment { units: (0..units).collect(), uses_results: true };
        };
        let (mut own, others): (Vec<usize>, Vec<usize>) =
            (0..units).partition(|unit| (unit + rotation + 1) % count == index);
        let rank = self.phases.iter().position(|name| *name == kind.name);
        let builds_on_it = kind.feeds_others
            && (phase.is_none() || rank < phase || (rank == phase && kind.repeats));
        if builds_on_it {
            own.extend(others);
        } else if phase.is_some() && rank != phase {
            own.clear();
        }
        Assignment { units: own, uses_results: builds_on_it }
    }

    /// What `keep` makes of each unit's result, in order. `work` gets the unit's index and
    /// whatever was stored for it. `rotation` rotates which shard gets which unit.
    pub(crate) fn run<T, R>(
        &self,
        kind: PhaseKind,
        units: &[Unit],
        rotation: usize,
        work: impl Fn(usize, Option<T>, &UnitHandle) -> Result<T> + Sync,
        keep: impl Fn(T) -> R + Sync,
    ) -> Result<Vec<R>>
    where
        T: Serialize + DeserializeOwned,
        R: Send + Sync,
    {
        self.check_running()?;
        let Assignment { units: mut queue, uses_results } =
            self.assignment(kind, units.len(), rotation);
        if !queue.is_empty() {
            let total = queue.iter().map(|&unit| units[unit].weight).fold(0, u64::saturating_add);
            self.observer.begin(kind.name, total);
        }
        let results: Vec<OnceLock<R>> = units.iter().map(|_| OnceLock::new()).collect();
        while !queue.is_empty() {
            let busy = self.attempt_each(&queue, &|index| {
                let body = self.obtain(kind.name, &units[index], |earlier, handle| {
                    work(index, earlier, handle)
                })?;
                let Some(body) = body else { return Ok(false) };
                if uses_results {
                    let _ = results[index].set(keep(body));
                }
                Ok(true)
            });
            self.check_running()?;
            // A shard waits for the units that other shards are working on. A merge waits for none.
            queue = if matches!(self.role, Role::Merge) { Vec::new() } else { busy };
            if !queue.is_empty() {
                std::thread::sleep(Duration::from_millis(100));
            }
        }
        all_or_missing(kind.name, units, results)
    }

    /// Calls `attempt` on the queued units, on all threads, until the work is to stop. `attempt`
    /// says whether it obtained its unit; those that it did not are returned.
    fn attempt_each(
        &self,
        queue: &[usize],
        attempt: &(dyn Fn(usize) -> Result<bool> + Sync),
    ) -> Vec<usize> {
        let next = AtomicUsize::new(0);
        let left = Mutex::new(Vec::new());
        // One loop on each thread, and not a task for each unit: a thread that waits for games
        // within its unit could otherwise steal a whole other unit. An idle one helps with games.
        rayon::broadcast(|_| {
            while let Some(&index) = queue.get(next.fetch_add(1, Ordering::Relaxed)) {
                if self.stopping() {
                    break;
                }
                match attempt(index) {
                    Ok(true) | Err(Error::Interrupted) => {}
                    Ok(false) => {
                        if let Ok(mut left) = left.lock() {
                            left.push(index);
                        }
                    }
                    Err(failure) => _ = self.failure.set(failure),
                }
            }
        });
        left.into_inner().unwrap_or_default()
    }

    /// The unit's result; `None` if it is not this process's to compute just now.
    fn obtain<T: Serialize + DeserializeOwned>(
        &self,
        phase: &str,
        unit: &Unit,
        work: impl FnOnce(Option<T>, &UnitHandle) -> Result<T>,
    ) -> Result<Option<T>> {
        let path = self.folder.path.join("work").join(phase).join(&unit.name);
        let identity = format!("{phase}/{} of seed {}", unit.name, self.seed);
        let done = |found: &Found<T>| match found {
            Found::Unit(stored) => stored.reached.as_ref() == Some(&unit.goal),
            Found::Nothing | Found::Damaged => false,
        };
        let mut found = read_unit::<T>(&path, &identity)?;
        // Held until the unit is done.
        let mut _lock = None;
        if !done(&found) && matches!(self.role, Role::Shard(_)) {
            let lock = _lock.insert(lock_file(&path.with_extension("lock"))?);
            if !acquired(lock.try_lock()) {
                return Ok(None);
            }
            // Another shard may have finished it between the first read and the lock.
            found = read_unit(&path, &identity)?;
        }
        let finished = done(&found);
        let merging = matches!(self.role, Role::Merge);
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
        let handle =
            UnitHandle { scheduler: self, path, identity, next_checkpoint, reported: Cell::new(0) };
        let body = work(earlier, &handle)?;
        handle.save(Some(unit.goal.clone()), &body)?;
        handle.progress(unit.weight);
        Ok(Some(body))
    }
}

/// Every unit's result, or else an error that names the units without one.
fn all_or_missing<R>(phase: &str, units: &[Unit], results: Vec<OnceLock<R>>) -> Result<Vec<R>> {
    let missing: Vec<String> = units
        .iter()
        .zip(&results)
        .filter(|(_, result)| result.get().is_none())
        .map(|(unit, _)| format!("{phase}/{}", unit.name))
        .collect();
    if missing.is_empty() {
        Ok(results.into_iter().filter_map(OnceLock::into_inner).collect())
    } else {
        Err(Error::Missing(missing))
    }
}

/// The results of several independent jobs. Missing units are gathered, so that all get named.
pub(crate) fn gather<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut done = Vec::new();
    let mut missing: Option<Vec<String>> = None;
    for result in results {
        match result {
            Ok(value) => done.push(value),
            Err(Error::Missing(units)) => missing.get_or_insert_default().extend(units),
            Err(other) => return Err(other),
        }
    }
    missing.map_or(Ok(done), |units| Err(Error::Missing(units)))
}
