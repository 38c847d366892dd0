//! The classic estimator (Oon 2007, ch. 4 and 8), for a [`Climber`](crate::Climber).
//!
//! [`sample`] bins candidates into classes of strength, and samples who beats whom and where
//! challengers and descendants land. The [`Samples`] then give a forecast for any match rule
//! without another game.

mod forecast;
mod model;
mod plan;
mod population;
mod samples;
mod sampling;
mod warnings;

pub use crate::model::{LONGEST_DYNAMIC, Plan};
pub use samples::Samples;
pub use sampling::sample;

use crate::forecast::USUAL_DECIMALS;
use crate::model::printed;
use crate::{Invalid, Schedule};

/// How much to sample. The defaults are those of Oon (2007, §8.1).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Classes of equal width between strengths 0 and 1 (N).
    pub classes: usize,
    /// First candidates to measure (M_sample).
    pub sample: usize,
    /// The most members that a class keeps (γ̂), or `None` for all.
    pub class_size: Option<usize>,
    /// Climbing steps tried in each round of filling the classes (M_pop); 0 skips the filling.
    pub fill: usize,
    /// Seat-swapped pairs of games between each two classes (M_wpm).
    pub pair_games: usize,
    /// Challengers drawn from each class (M_cha).
    pub challengers: usize,
    /// Descendants measured for each class of incumbent and class of challenger (M_des).
    pub descendants: usize,
    /// The time lag of §10.2: the model starts once half the runs have had this many successes.
    pub lag_successes: u64,
    /// Takes the odds of a match from challengers' games against their own parents, and not from
    /// games between any members of their classes.
    pub relatives: bool,
    /// Set this if the gauge plays the arena's own random candidates. Each game between two of them
    /// hands out one point, so their true mean strength is exactly ½, which a sample misses by
    /// chance. Where challengers are drawn afresh, the classes' shares are then reweighted to have
    /// that mean, which lowers their sampling error.
    pub centred: bool,
    /// The decimals of a probability in the test of convergence (k in alg. 5.2). The thesis counts
    /// those of a percentage, so its "3 decimal places" in chapters 6 and 7 are 5 here.
    pub decimals: u32,
    /// Takes a challenger's chance of success from eq. 8.2 as printed, which lacks its binomial
    /// coefficients: between equals, 3 of 4 is then 3/16 and not 5/16. This serves only to
    /// reproduce the thesis, and only for counts of wins in up to 100 games.
    pub printed_odds: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            classes: 10,
            sample: 200,
            class_size: None,
            fill: 0,
            pair_games: 200,
            challengers: 200,
            descendants: 200,
            lag_successes: 0,
            relatives: false,
            centred: false,
            decimals: USUAL_DECIMALS,
            printed_odds: false,
        }
    }
}

/// [`Settings`] that are within their limits.
#[derive(Clone, Debug)]
pub struct Checked(Settings);

impl Checked {
    /// Checks, before any game is played, what [`Samples::forecast`] would refuse in `schedule`.
    ///
    /// # Errors
    /// If it anneals the step, or has a rule that [`Settings::printed_odds`] does not cover.
    pub fn can_forecast(&self, schedule: &Schedule) -> Result<(), Invalid> {
        check_schedule(schedule, self.0.printed_odds)
    }
}

fn check_schedule(schedule: &Schedule, printed_odds: bool) -> Result<(), Invalid> {
    schedule.check_constant_step("Classic")?;
    if printed_odds {
        schedule.rules().iter().try_for_each(printed::check)?;
    }
    Ok(())
}

impl Settings {
    /// Checks the settings.
    ///
    /// # Errors
    /// Names the first setting that is out of range, or `fill` if it is set without a `class_size`.
    pub fn checked(self) -> Result<Checked, Invalid> {
        Invalid::outside("classes", self.classes, 1..=500)?;
        Invalid::outside("sample", self.sample, 1..=10_000_000)?;
        Invalid::outside("class_size", self.class_size.unwrap_or(1), 1..=10_000_000)?;
        Invalid::outside("fill", self.fill, 0..=100_000)?;
        Invalid::unless(
            self.fill == 0 || self.class_size.is_some(),
            "fill",
            "filling the classes needs a class_size",
        )?;
        Invalid::outside("pair_games", self.pair_games, 1..=1_000_000)?;
        Invalid::outside("challengers", self.challengers, 1..=100_000)?;
        Invalid::outside("descendants", self.descendants, 1..=100_000)?;
        Invalid::outside("lag_successes", self.lag_successes, 0..=1000)?;
        Invalid::outside("decimals", self.decimals, 1..=12)?;
        Ok(Checked(self))
    }

    fn class_of(&self, strength: f64) -> usize {
        // 0.29 × 100 rounds to just under 29, so without the 1e-9 it would land a class too low.
        ((strength * self.classes as f64 + 1e-9) as usize).min(self.classes - 1)
    }
}
