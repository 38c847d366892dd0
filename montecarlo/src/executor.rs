use std::convert::Infallible;
use std::sync::Mutex;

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
        Ok(in_parallel(phase.items, work))
    }
}

/// The result of `work` for each index below `count`, in order, from rayon's threads.
///
/// A parallel iterator is compiled anew for each closure, which is slow. This shares one, at the
/// cost of a lock for each item.
///
/// # Example
/// ```
/// use m2ical_montecarlo::{Seed, in_parallel};
///
/// // Each item has its own seed, so the results do not depend on the threads.
/// let draw = |run: usize| Seed::new(1).at(run as u64).stream().normal();
/// assert_eq!(in_parallel(100, draw), Vec::from_iter((0..100).map(draw)));
/// ```
///
/// # Panics
/// If `work` does.
pub fn in_parallel<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let results: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    for_each_index(count, &|index| {
        let result = work(index);
        *results[index].lock().expect("nothing else takes this lock") = Some(result);
    });
    let unwrapped = |result: Mutex<Option<T>>| result.into_inner().ok().flatten();
    results.into_iter().map(|result| unwrapped(result).expect("each index was done")).collect()
}

/// [`in_parallel`], for work that is numbered like the streams of a seed.
pub(crate) fn numbered_in_parallel<T: Send>(count: u64, work: impl Fn(u64) -> T + Sync) -> Vec<T> {
    in_parallel(count as usize, |index| work(index as u64))
}

/// [`in_parallel`], for each of `items`.
pub(crate) fn each_in_parallel<Item: Sync, T: Send>(
    items: &[Item],
    work: impl Fn(&Item) -> T + Sync,
) -> Vec<T> {
    in_parallel(items.len(), |index| work(&items[index]))
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(work);
}
