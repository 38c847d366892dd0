use std::convert::Infallible;

use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A list of independent pieces of work.
#[derive(Clone, Copy, Debug)]
pub struct Phase {
    /// What they are.
    pub name: &'static str,
    /// Counts the rounds of a phase that repeats until it is done.
    pub round: Option<usize>,
    /// How many there are.
    pub items: usize,
    /// About how many games each plays.
    pub games_each: u64,
    /// Whether later phases are built on the results.
    pub feeds_others: bool,
}

/// Whatever gets an estimator's work done: threads, files, a cluster.
pub trait Executor {
    /// Why there may be no results yet.
    type Error;

    /// The result of `work` for each index of the phase, in order.
    ///
    /// # Errors
    /// If the executor cannot give every result now.
    fn map<T>(&self, phase: Phase, work: impl Fn(usize) -> T + Sync) -> Result<Vec<T>, Self::Error>
    where
        T: Serialize + DeserializeOwned + Send;
}

/// Does the work on rayon's threads, and stores nothing.
#[derive(Clone, Copy, Debug)]
pub struct InMemory;

impl Executor for InMemory {
    type Error = Infallible;

    fn map<T: Send>(
        &self,
        phase: Phase,
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, Infallible> {
        Ok((0..phase.items).into_par_iter().map(&work).collect())
    }
}
