use crate::{Distribution, Error, TransitionMatrix};

/// A chain that changes its matrix at fixed times.
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    stages: Vec<(u64, TransitionMatrix)>,
}

impl Schedule {
    /// A schedule that starts with `first`.
    pub fn new(first: TransitionMatrix) -> Self {
        Self { stages: vec![(0, first)] }
    }

    /// Adds a stage: `matrix` governs every step after the first `steps`.
    pub fn switch_after(mut self, steps: u64, matrix: TransitionMatrix) -> Result<Self, Error> {
        let (since, last) = self.last_stage();
        if steps <= since || matrix.states() != last.states() {
            return Err(Error::Schedule);
        }
        self.stages.push((steps, matrix));
        Ok(self)
    }

    /// The matrix that holds for ever, and the number of steps before it.
    pub fn last_stage(&self) -> (u64, &TransitionMatrix) {
        let (since, matrix) = &self.stages[self.stages.len() - 1];
        (*since, matrix)
    }

    /// The distribution at time `to`, given that it is `now` at time `from`.
    pub fn advance(&self, now: &Distribution, from: u64, to: u64) -> Distribution {
        let ends = self.stages.iter().skip(1).map(|stage| stage.0).chain([u64::MAX]);
        self.stages.iter().zip(ends).fold(now.clone(), |now, ((since, matrix), until)| {
            matrix.after(&now, to.min(until).saturating_sub(from.max(*since)))
        })
    }

    /// The long-run distribution, given that it is `now` at time `from`.
    pub fn limit(&self, now: &Distribution, from: u64) -> Distribution {
        let (since, last) = self.last_stage();
        last.limit(&self.advance(now, from, since))
    }
}
