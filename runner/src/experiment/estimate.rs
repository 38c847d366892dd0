//! What a whole experiment will take.

use std::sync::Arc;

use serde::Serialize;

use super::grid::Experiment;
use super::needs::needs;
use crate::syntax::Registry;

/// Counts of losses that one core makes in a second.
const COUNTS_A_SECOND: f64 = 8000.0;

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
    /// Bytes of memory.
    pub memory_bytes: f64,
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
            memory_bytes: 2e7,
        };
        let mut working = 0.0_f64;
        for (index, cell) in self.cells.iter().enumerate() {
            let setup = self.setup(index);
            let Ok(problem) = setup.problem(&Arc::default()) else { continue };
            let needs = needs(cell.spec.task.entry(), &setup, &problem);
            let seconds = needs.games / setup.games_a_second() + needs.counts / COUNTS_A_SECOND;
            estimate.games += needs.games.round();
            estimate.seconds += seconds / threads.max(1) as f64;
            estimate.memory_bytes += needs.kept_bytes;
            working = working.max(needs.working_bytes * threads as f64);
            if estimate.plan.is_empty() {
                estimate.plan = needs.steps;
            }
            if let Some(command) = setup.game.command().map(<[String]>::to_vec)
                && !estimate.commands.contains(&command)
            {
                estimate.commands.push(command);
            }
        }
        Estimate { memory_bytes: estimate.memory_bytes + working, ..estimate }
    }
}
