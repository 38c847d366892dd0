//! How a climber's step changes with time.

use crate::Invalid;

/// A factor on the size of a climber's mutations, by iteration (Oon 2007, §13.4).
///
/// # Example
/// ```
/// use m2ical_montecarlo::Annealing;
///
/// let smooth = Annealing::geometric(1000.0)?;
/// assert_eq!(smooth.factor(2000), 0.25);
///
/// let in_stages = Annealing::default().then(500, 0.5)?.then(800, 0.1)?;
/// assert_eq!([499, 500, 800].map(|done| in_stages.factor(done)), [1.0, 0.5, 0.1]);
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annealing {
    half_life: Option<f64>,
    stages: Vec<Stage>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Stage {
    after: u64,
    factor: f64,
}

impl Annealing {
    /// The factor 2^(−t / `half_life`) after t iterations. The default is a constant factor of 1.
    ///
    /// # Errors
    /// Unless `half_life` is from 1 to 10¹².
    pub fn geometric(half_life: f64) -> Result<Self, Invalid> {
        Invalid::outside("half_life", half_life, 1.0..=1e12)?;
        Ok(Self { half_life: Some(half_life), stages: Vec::new() })
    }

    /// The same until `after` iterations are done, and from then on a constant `factor`.
    ///
    /// # Errors
    /// Unless `after` is above 0 and above that of the stage before, and `factor` is from 0 to 1,000.
    pub fn then(mut self, after: u64, factor: f64) -> Result<Self, Invalid> {
        let before = self.stages.last().map_or(0, |stage| stage.after);
        Invalid::unless(
            after > before,
            "after",
            "each stage must start later than the one before",
        )?;
        Invalid::outside("factor", factor, 0.0..=1000.0)?;
        self.stages.push(Stage { after, factor });
        Ok(self)
    }

    /// The factor for the next challenger, once this many iterations are `done`.
    #[inline]
    pub fn factor(&self, done: u64) -> f64 {
        match self.stages.iter().rfind(|stage| stage.after <= done) {
            Some(stage) => stage.factor,
            None => self.half_life.map_or(1.0, |half_life| libm::exp2(-(done as f64) / half_life)),
        }
    }

    /// Whether the factor is always 1.
    pub(super) fn is_constant(&self) -> bool {
        self.half_life.is_none() && self.stages.iter().all(|stage| stage.factor == 1.0)
    }
}
