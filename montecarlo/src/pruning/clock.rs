//! How far a trial has come, and at which steps it is compared with its rivals.

use super::curve::Curve;

/// The weights were fitted on trials of about so many reports. Denser reports are averaged down to as many.
pub(super) const CHECKPOINTS: usize = 50;

/// Measures steps alike whether they are counted from 0 or from 1.
pub(super) struct Clock {
    /// The work that was done by step 0: one interval between reports if they start there, and otherwise none.
    offset: u64,
    steps: u64,
}

impl Clock {
    pub(super) fn new(points: &[(u64, f64)], steps: u64) -> Self {
        let offset = match points {
            [(0, _), (second, _), ..] => *second,
            _ => 0,
        };
        Self { offset, steps }
    }

    fn elapsed(&self, step: u64) -> u64 {
        step.saturating_add(self.offset)
    }

    /// The share of a full trial's work that is done by `step`.
    pub(super) fn progress(&self, step: u64) -> f64 {
        self.elapsed(step.min(self.steps)) as f64 / self.elapsed(self.steps) as f64
    }

    /// The steps at which trials are compared: those of `curve`, thinned from its latest backwards.
    pub(super) fn checkpoints(&self, curve: &Curve) -> Vec<u64> {
        let spacing = (self.elapsed(self.steps) / CHECKPOINTS as u64).max(1);
        let mut checkpoints: Vec<u64> = Vec::new();
        for step in curve.steps().rev().take_while(|&step| self.elapsed(step) >= spacing) {
            if checkpoints.last().is_none_or(|later| later - step >= spacing) {
                checkpoints.push(step);
            }
        }
        checkpoints.reverse();
        checkpoints
    }
}
