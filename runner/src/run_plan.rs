//! How far runs go, and when they are measured.

use m2ical_montecarlo::Invalid;

use crate::learner::Cost;
use crate::limits;

/// The phase of an estimator's own runs.
pub(crate) const PILOTS: &str = "pilots";
/// The phase of the real runs.
pub(crate) const RUNS: &str = "runs";

/// A set of runs of one learner.
#[derive(Clone, Debug, Default)]
pub(crate) struct RunPlan {
    /// Names the phase, and the runs' random streams.
    pub(crate) phase: &'static str,
    pub(crate) runs: u64,
    /// In iterations, or in games played if `by_games`.
    pub(crate) end: u64,
    pub(crate) by_games: bool,
    /// Measure at every multiple of this.
    pub(crate) every: Option<u64>,
    /// Measure at the ends of this many equal parts, each rounded up. Such a run cannot be extended.
    pub(crate) parts: Option<u64>,
    /// Measure at 1, 2, 3, 5, 7, 10, 15, 20, 30, …, from this on.
    pub(crate) ladder_from: Option<u64>,
    pub(crate) final_games: Option<u64>,
    pub(crate) keep_champions: bool,
    /// Whether later phases are built on these runs.
    pub(crate) feeds_others: bool,
    pub(crate) stage: Option<Stage>,
}

/// What sets apart the runs of one stage, of pilots that are sized for a budget.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    /// What they were sized for. Pilots for another horizon are measured otherwise.
    pub(crate) horizon: u64,
    /// The number of its first run, from 0.
    pub(crate) first_run: u64,
    /// Of each measurement but the last, unless the measure is exact.
    pub(crate) reading_games: Option<u64>,
    /// A run that has trained with more games than this starts no further iteration.
    pub(crate) allowance: u64,
}

impl RunPlan {
    /// Real runs of a budget of `games`, or else of `iterations`.
    pub(crate) fn real(runs: u64, iterations: Option<u64>, games: Option<u64>) -> Self {
        let end = games.or(iterations).unwrap_or(0);
        Self { phase: RUNS, runs, end, by_games: games.is_some(), ..Self::default() }
    }

    /// When to measure, before the end. But for its `parts`, a longer plan has the same marks and
    /// more, which is what lets a run be extended.
    pub(crate) fn marks(&self) -> Vec<u64> {
        let multiples =
            self.every.into_iter().flat_map(|every| (0..self.end).step_by(every as usize));
        let rungs = self.ladder().filter(|rung| self.ladder_from.is_some_and(|from| *rung >= from));
        let parts = self.parts.unwrap_or(1);
        let cuts = (0..parts).map(|part| (part * self.end).div_ceil(parts));
        let mut marks: Vec<u64> =
            cuts.chain(multiples).chain(rungs).filter(|&mark| mark < self.end).collect();
        marks.sort_unstable();
        marks.dedup();
        marks
    }

    /// 1, 1.5, 2, 3, 5 and 7 times each power of ten up to the end, rounded down: roughly even
    /// steps on a logarithmic axis.
    fn ladder(&self) -> impl Iterator<Item = u64> {
        let decades = std::iter::successors(Some(1), |decade: &u64| {
            Some(10 * decade).filter(|&next| next <= self.end)
        });
        decades.flat_map(|decade| [10, 15, 20, 30, 50, 70].map(|tenths| decade * tenths / 10))
    }

    /// This plan, measured exactly `count` times after the start: at the multiples of a whole step
    /// where there are that many, and else at the ends of equal parts.
    pub(crate) fn measured_evenly(self, count: u64) -> Self {
        let step = self.end.div_ceil(count).max(1);
        if self.end.div_ceil(step) == count {
            Self { every: Some(step), ..self }
        } else {
            Self { parts: Some(count), ..self }
        }
    }

    /// Goes into the names of the units that rest on these runs. A stored folder can hold units of the
    /// same experiment that were measured at a whole step, and they must not be taken for these.
    pub(crate) fn unit_tag(&self) -> String {
        match self.stage {
            Some(Stage { horizon, first_run, .. }) => format!("to{horizon}-after{first_run}-"),
            None if self.parts.is_some() => "parts-".into(),
            None => String::new(),
        }
    }

    /// The marks and the end.
    pub(crate) fn times(&self) -> Vec<u64> {
        [self.marks(), vec![self.end]].concat()
    }

    /// This plan, measured at multiples of `every`, or else on the logarithmic ladder.
    pub(crate) fn measured(self, every: Option<u64>) -> Self {
        Self {
            every,
            ladder_from: every.is_none().then_some(if self.by_games { 1000 } else { 1 }),
            ..self
        }
    }

    /// Checks the limits. The argument names the fields that set the runs, the end and the
    /// spacing, for the messages.
    pub(crate) fn check(&self, [runs, end, every]: [&str; 3]) -> Result<(), Invalid> {
        Invalid::outside(runs, self.runs, 0..=limits::RUNS)?;
        Invalid::outside(end, self.end, 0..=limits::DURATION)?;
        Invalid::outside(every, self.every.unwrap_or(1), 1..=limits::DURATION)?;
        let marks = self.every.map_or(0, |every| self.end / every);
        Invalid::unless(
            marks <= limits::MARKS,
            every,
            format_args!(
                "that makes {marks} measurements of a run, and the limit is {}",
                limits::MARKS
            ),
        )
    }
}

/// Checks a task's fields `iterations` and `games`, for a learner of this `cost`.
pub(crate) fn check_budget(
    iterations: Option<u64>,
    games: Option<u64>,
    cost: Option<Cost>,
) -> Result<(), Invalid> {
    let (Some(games), Some(cost)) = (games, cost) else { return Ok(()) };
    Invalid::unless(
        iterations.is_none(),
        "games",
        "give iterations or games, not both; the other can be set to None",
    )?;
    Invalid::outside("games", games, 1..=limits::DURATION)?;
    Invalid::unless(cost.games > 0.0, "games", "this learner plays no games; give iterations")?;
    Invalid::unless(
        games >= cost.first_games,
        "games",
        format_args!(
            "a budget of {games} is smaller than the first tournament, which takes {}",
            cost.first_games
        ),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times(end: u64, count: u64) -> Vec<u64> {
        RunPlan::real(1, Some(end), None).measured_evenly(count).times()
    }

    #[test]
    fn an_even_plan_has_as_many_measurements_as_were_asked_for() {
        for end in 1..=120 {
            for count in 1..=end {
                assert_eq!(times(end, count).len() as u64, 1 + count, "{count} in {end}");
            }
        }
        assert_eq!(times(10, 4), [0, 3, 6, 9, 10]);
        assert_eq!(times(10, 6), [0, 2, 4, 5, 7, 9, 10]);
    }
}
