use crate::{Distribution, Error, TransitionMatrix};

/// A chain that changes its matrix at fixed times.
///
/// # Example
///
/// ```
/// use m2ical_markov::{Distribution, Schedule, TransitionMatrix};
///
/// let swap = TransitionMatrix::new(vec![vec![0.0, 1.0], vec![1.0, 0.0]])?;
/// let stay = TransitionMatrix::new(vec![vec![1.0, 0.0], vec![0.0, 1.0]])?;
/// let schedule = Schedule::new(swap).switch_after(3, stay)?;
///
/// // Three swaps, and then nothing moves.
/// let start = Distribution::point(2, 0);
/// assert_eq!(*schedule.advance(&start, 0, 10), [0.0, 1.0]);
/// # Ok::<(), m2ical_markov::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    /// In order of time, and never empty.
    stages: Vec<Stage>,
}

#[derive(Clone, Debug, PartialEq)]
struct Stage {
    /// The number of steps before this stage.
    start: u64,
    matrix: TransitionMatrix,
}

impl Schedule {
    /// A schedule that starts with `first`.
    pub fn new(first: TransitionMatrix) -> Self {
        Self { stages: vec![Stage { start: 0, matrix: first }] }
    }

    /// Adds a stage: `matrix` governs every step after the first `steps`.
    ///
    /// # Errors
    ///
    /// [`Error::Schedule`] if the stage does not start after the last one, or has a different number
    /// of states.
    pub fn switch_after(mut self, steps: u64, matrix: TransitionMatrix) -> Result<Self, Error> {
        let (last_start, last) = self.last_stage();
        if steps <= last_start || matrix.states() != last.states() {
            return Err(Error::Schedule);
        }
        self.stages.push(Stage { start: steps, matrix });
        Ok(self)
    }

    /// The matrix that holds for ever, and the number of steps before it.
    pub fn last_stage(&self) -> (u64, &TransitionMatrix) {
        let last = &self.stages[self.stages.len() - 1];
        (last.start, &last.matrix)
    }

    /// The distribution at time `to`, given that it is `now` at time `from`.
    ///
    /// # Panics
    ///
    /// If `to` is after `from` and `now` is not over the schedule's states.
    pub fn advance(&self, now: &Distribution, from: u64, to: u64) -> Distribution {
        let ends = self.stages.iter().skip(1).map(|next| next.start).chain([u64::MAX]);
        let mut now = now.clone();
        for (stage, end) in self.stages.iter().zip(ends) {
            let steps_in_stage = to.min(end).saturating_sub(from.max(stage.start));
            now = stage.matrix.after(&now, steps_in_stage);
        }
        now
    }

    /// The long-run distribution, given that it is `now` at time `from`.
    ///
    /// # Panics
    ///
    /// If `now` is not over the schedule's states.
    pub fn limit(&self, now: &Distribution, from: u64) -> Distribution {
        let (last_start, last) = self.last_stage();
        last.limit(&self.advance(now, from, last_start))
    }
}
