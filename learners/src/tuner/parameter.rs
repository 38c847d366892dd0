//! A parameter's range, and the units in which the model sees it.

use m2ical_montecarlo::{Invalid, Stream};
use serde::{Deserialize, Serialize};

/// How far a parameter without bounds may go, in units.
const FARTHEST: f64 = 1000.0;

/// One number to tune. The model's unit is half of its range, and its origin is the start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    start: f64,
    low: f64,
    high: f64,
    unit: f64,
    is_whole: bool,
}

impl Parameter {
    /// A real number from `low` to `high`.
    ///
    /// # Errors
    /// If the range is empty or not finite, or the `start` is outside it.
    pub fn new(start: f64, low: f64, high: f64) -> Result<Self, Invalid> {
        let unit = (high - low) / 2.0;
        let cause = format_args!("the range from {low} to {high} is empty or not finite");
        Invalid::unless(unit.is_normal() && unit > 0.0, "high", cause)?;
        Invalid::outside("start", start, low..=high)?;
        Ok(Self { start, low, high, unit, is_whole: false })
    }

    /// A whole number from `low` to `high`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn whole(start: i64, low: i64, high: i64) -> Result<Self, Invalid> {
        Ok(Self { is_whole: true, ..Self::new(start as f64, low as f64, high as f64)? })
    }

    /// A number whose usual values have this `width`, but which may leave them.
    pub(super) fn unbounded(start: f64, width: f64) -> Self {
        let unit = width / 2.0;
        let reach = FARTHEST * unit;
        Self { start, low: start - reach, high: start + reach, unit, is_whole: false }
    }

    /// In units.
    pub(super) fn bounds(&self) -> [f64; 2] {
        [self.low, self.high].map(|bound| self.place_of(bound))
    }

    pub(super) fn place_of(&self, value: f64) -> f64 {
        (value - self.start) / self.unit
    }

    /// The least step, in units, at which the two sides of a pair mostly differ.
    pub(super) fn least_step(&self) -> f64 {
        if self.is_whole { 0.5 / self.unit } else { 0.0 }
    }

    /// The value at this `place` in units, before any rounding.
    pub(super) fn exact_value(&self, place: f64) -> f64 {
        match self.bounds() {
            [low, _] if place <= low => self.low,
            [_, high] if place >= high => self.high,
            _ => (self.start + place * self.unit).clamp(self.low, self.high),
        }
    }

    pub(super) fn nearest_value(&self, place: f64) -> f64 {
        let value = self.exact_value(place);
        // Adding 0 turns -0 into 0.
        if self.is_whole { value.round() + 0.0 } else { value }
    }

    /// A whole number is rounded up or down at random, so that its mean is the exact value.
    pub(super) fn played_value(&self, place: f64, stream: &mut Stream) -> f64 {
        let value = self.exact_value(place);
        if !self.is_whole {
            return value;
        }
        let below = value.floor();
        below + f64::from(stream.chance(value - below))
    }
}
