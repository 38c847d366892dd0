//! What a whole experiment will take.

use std::sync::Arc;

use m2ical_files::{Error, Result};
use m2ical_results::ExpectedCost;
use serde::Serialize;

use super::grid::Experiment;
use super::needs::needs;
use crate::setup::Setup;
use crate::syntax::Registry;
use crate::task::Needs;
use crate::work::memory::{self, Ceiling};
use crate::work::{Job, Observer, Role};

/// The memory of the program itself.
const BASE_BYTES: f64 = 2e7;
/// The variable that turns off the comparison of the reckoned memory with the process's ceiling.
const ANY_MEMORY: &str = "M2ICAL_ANY_MEMORY";

/// A rough reckoning of an experiment.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The experiment's name.
    pub name: String,
    /// Cells in its sweep; 1 without one.
    pub cells: usize,
    /// What the first cell does, a line for each step.
    pub plan: Vec<String>,
    /// The programs that running it would start, each with its arguments.
    pub commands: Vec<Vec<String>>,
    /// Games in all.
    pub games: f64,
    /// Seconds, on the threads asked for.
    pub seconds: f64,
    /// Whether runs may stop long before their end, so that the games and seconds are upper limits.
    pub may_stop_early: bool,
    /// Bytes of memory.
    pub memory_bytes: f64,
    /// What the first cell's forecast takes, beside real runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<ExpectedCost>,
}

impl Estimate {
    fn add(&mut self, needs: &Needs, setup: &Setup, threads: usize) {
        let seconds =
            needs.games / setup.games_a_second() + needs.counts / setup.game.counts_a_second();
        self.may_stop_early |= needs.may_stop_early;
        self.games += needs.games.round();
        self.seconds += (seconds + needs.fitting_seconds) / threads.max(1) as f64;
    }
}

/// The memory of a whole experiment.
#[derive(Default)]
struct Footprint {
    /// Results, which are held until the end.
    kept_bytes: f64,
    /// What the largest unit takes while a thread works on it.
    working_bytes: f64,
    /// The most units that could be worked on at once.
    units: u64,
}

impl Footprint {
    fn add(&mut self, cell: &Needs) {
        self.kept_bytes += cell.kept_bytes;
        self.working_bytes = self.working_bytes.max(cell.working_bytes);
        self.units += cell.runs.max(1);
    }

    fn bytes(&self, threads: usize) -> f64 {
        let busy_threads = self.units.min(threads as u64);
        BASE_BYTES + self.kept_bytes + self.working_bytes * busy_threads as f64
    }

    /// The most threads, up to `wanted`, on which it stays under the ceiling.
    fn threads_under(&self, ceiling: Ceiling, wanted: usize) -> Result<usize> {
        let fits = |threads: &usize| self.bytes(*threads) <= ceiling.bytes;
        (1..=wanted.max(1)).rfind(fits).ok_or_else(|| {
            Error::Input(format!(
                "even on one thread, {}. Make the experiment smaller, allow more memory, or set \
                 {ANY_MEMORY}=1 to try all the same",
                self.shortfall(ceiling, 1)
            ))
        })
    }

    fn shortfall(&self, ceiling: Ceiling, threads: usize) -> String {
        format!(
            "the experiment would need about {} of memory, and {} allows {}",
            in_words(self.bytes(threads)),
            ceiling.source,
            in_words(ceiling.bytes)
        )
    }
}

fn in_words(bytes: f64) -> String {
    if bytes < 1e9 { format!("{:.0} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / 1e9) }
}

impl Experiment {
    /// Reckons the work, for this many threads. The time can be off by a factor of three.
    pub fn estimate(&self, threads: usize) -> Estimate {
        let mut estimate = Estimate {
            name: self.name(),
            cells: self.cells.len(),
            plan: Vec::new(),
            commands: Vec::new(),
            games: 0.0,
            seconds: 0.0,
            may_stop_early: false,
            memory_bytes: self.footprint().bytes(threads),
            cost: None,
        };
        for (index, cell) in self.cells.iter().enumerate() {
            let setup = self.setup(index);
            let Ok(problem) = setup.problem(&Arc::default()) else { continue };
            let needs = needs(cell.spec.task.entry(), &setup, &problem);
            estimate.add(&needs, &setup, threads);
            if estimate.plan.is_empty() {
                estimate.plan = needs.steps;
                estimate.cost = needs.cost;
            }
            if let Some(command) = setup.game.command().map(<[String]>::to_vec)
                && !estimate.commands.contains(&command)
            {
                estimate.commands.push(command);
            }
        }
        for (index, (setup, needs)) in self.ladder_needs().into_iter().enumerate() {
            estimate.add(&needs, &setup, threads);
            if index == 0 {
                estimate.plan.splice(..0, needs.steps);
            }
        }
        estimate
    }

    fn footprint(&self) -> Footprint {
        let mut footprint = Footprint::default();
        for (index, cell) in self.cells.iter().enumerate() {
            let setup = self.setup(index);
            if let Ok(problem) = setup.problem(&Arc::default()) {
                footprint.add(&needs(cell.spec.task.entry(), &setup, &problem));
            }
        }
        self.ladder_needs().iter().for_each(|(_, needs)| footprint.add(needs));
        footprint
    }

    /// The job, on fewer threads if this process may not have the memory for all of them.
    pub(super) fn fit_to_memory(
        &self,
        job: &Job,
        role: &Role,
        observer: &dyn Observer,
    ) -> Result<Job> {
        let is_checked = std::env::var_os(ANY_MEMORY).is_none();
        let Some(ceiling) = memory::ceiling().filter(|_| is_checked) else {
            return Ok(job.clone());
        };
        let mut footprint = self.footprint();
        if let Role::Shard(shard) = role {
            footprint.kept_bytes /= shard.count as f64;
        }
        let threads = footprint.threads_under(ceiling, job.threads)?;
        if threads < job.threads {
            observer.note(&format!(
                "on {} threads {}, so it runs on {threads}",
                job.threads,
                footprint.shortfall(ceiling, job.threads)
            ));
        }
        Ok(Job { threads, ..job.clone() })
    }

    /// Gives the note or the error that [`run`](Self::run) would give about this process's memory.
    ///
    /// # Errors
    /// If the experiment would not fit in it, even on one thread.
    pub fn check_memory(&self, job: &Job, observer: &dyn Observer) -> Result<()> {
        self.fit_to_memory(job, &Role::Whole, observer).map(|_| ())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_are_cut_only_where_they_would_take_the_memory() {
        let ceiling = Ceiling { bytes: 3.5e9, source: "the test" };
        let threads = |working_bytes, units| {
            Footprint { kept_bytes: 1e9, working_bytes, units }.threads_under(ceiling, 8)
        };
        assert_eq!(threads(1e9, 30), Ok(2));
        assert_eq!(threads(1e9, 2), Ok(8));
        let refusal = threads(3e9, 30).unwrap_err().to_string();
        assert!(refusal.contains("4.0 GB of memory, and the test allows 3.5 GB"), "{refusal}");
    }
}
