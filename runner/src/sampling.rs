//! Independent items of games as units of work.

use std::sync::Mutex;

use m2ical_files::{Error, Result};
use m2ical_montecarlo::{Executor, Phase, in_parallel};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::problem::Problem;
use crate::work::{PhaseKind, Scheduler, Unit, UnitHandle};

/// Sampling is cut into units of about this long.
const UNIT_SECONDS: f64 = 0.5;

/// The scheduler, as an estimator's executor.
pub(crate) struct Sampling<'a> {
    pub(crate) scheduler: &'a Scheduler<'a>,
    pub(crate) problem: &'a Problem,
    pub(crate) cell: usize,
    /// Goes into the units' names.
    pub(crate) unit_tag: &'a str,
    pub(crate) games_a_second: f64,
}

impl Executor for Sampling<'_> {
    type Error = Error;

    fn map<T: Serialize + DeserializeOwned + Send>(
        &self,
        phase: Phase,
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.map_items(phase, &work)
    }
}

impl Sampling<'_> {
    /// Behind `dyn`, this and the scheduler are compiled once for each type of result.
    fn map_items<T: Serialize + DeserializeOwned + Send>(
        &self,
        phase: Phase,
        work: &(dyn Fn(usize) -> T + Sync),
    ) -> Result<Vec<T>> {
        let each =
            ((UNIT_SECONDS * self.games_a_second / phase.games_each.max(1) as f64) as usize).max(1);
        let items = |unit: usize| unit * each..phase.items.min((unit + 1) * each);
        let round = phase.round.map_or(String::new(), |round| format!("round{}-", round + 1));
        let units: Vec<Unit> = (0..phase.items.div_ceil(each))
            .map(|unit| Unit {
                name: format!("cell{}-{}{round}{}", self.cell + 1, self.unit_tag, unit + 1),
                goal: format!("items {:?}", items(unit)),
                weight: items(unit).len() as u64,
            })
            .collect();
        let kind = PhaseKind {
            name: phase.name,
            feeds_others: phase.feeds_others,
            repeats: phase.round.is_some(),
        };
        let compute = |unit: usize, _, _: &UnitHandle| {
            let items = items(unit);
            let result = |index| (!self.scheduler.stopping()).then(|| work(items.start + index));
            let results: Option<Vec<T>> = in_parallel(items.len(), result).into_iter().collect();
            self.problem.vouch().and(results.ok_or(Error::Interrupted))
        };
        let results = self.scheduler.run(kind, &units, self.cell, compute, Mutex::new)?;
        Ok(results.into_iter().flat_map(Mutex::into_inner).flatten().collect())
    }
}
