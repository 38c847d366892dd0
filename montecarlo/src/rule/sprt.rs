//! The generalised sequential probability ratio test on pairs of games (Van den Bergh).

use std::f64::consts::{LN_10, SQRT_2};

use super::count::MOST_GAMES;
use super::likelihood::{self, Hypothesis};
use crate::tally::expected_score;
use crate::{Invalid, Outcome};

const LARGEST_BOUND: f64 = 1000.0;
/// Further out, the search for the likeliest distribution of pairs is not reliable.
const LARGEST_NORMALISED_BOUND: f64 = 100.0;

/// A test of a lead of `bounds[1]` against one of `bounds[0]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sprt {
    pub(super) bounds: [f64; 2],
    /// Whether the bounds are in normalised Elo.
    pub(super) normalised: bool,
    /// The chance of passing at the lower bound.
    pub(super) alpha: f64,
    /// The chance of failing at the upper bound.
    pub(super) beta: f64,
    /// The games after which an undecided test fails.
    pub(super) cap: Option<u32>,
}

/// A checked test has no NaN.
impl Eq for Sprt {}

impl Sprt {
    pub(super) const USUAL_ERROR: f64 = 0.05;

    pub(super) fn checked(self) -> Result<Self, Invalid> {
        let [low, high] = self.bounds;
        let largest = if self.normalised { LARGEST_NORMALISED_BOUND } else { LARGEST_BOUND };
        Invalid::outside("the lower bound", low, -largest..=largest)?;
        Invalid::outside("the upper bound", high, -largest..=largest)?;
        let cause = format_args!(
            "the lower bound ({low}) must come first, and be below the upper ({high})"
        );
        Invalid::unless(low < high, "bounds", cause)?;
        for (name, rate) in [("alpha", self.alpha), ("beta", self.beta)] {
            let cause = format_args!("an error rate must be between 0 and 1, not {rate}");
            Invalid::unless(0.0 < rate && rate < 1.0, name, cause)?;
        }
        let cause = "the two error rates must add up to less than 1";
        Invalid::unless(self.alpha + self.beta < 1.0, "beta", cause)?;
        Ok(self)
    }

    /// Wald's bounds: the log-likelihood ratios at which it fails, and passes.
    pub(crate) fn thresholds(&self) -> [f64; 2] {
        let fail = libm::log(self.beta) - libm::log1p(-self.alpha);
        let pass = libm::log1p(-self.beta) - libm::log(self.alpha);
        [fail, pass]
    }

    /// Without a cap, a test is still ended: twins who split every pair could keep it going for
    /// ever. That is at 20 times the mean length of the slowest test that the bounds allow.
    pub(crate) fn most_games(&self) -> u32 {
        let [fail, pass] = self.thresholds();
        let [low, high] = self.hypotheses().map(Hypothesis::least_standardised_lead);
        let gap_in_deviations = high - low;
        let slowest = (-fail * pass / (gap_in_deviations * gap_in_deviations)).max(50.0);
        let games = self.cap.unwrap_or((40.0 * slowest).min(MOST_GAMES.into()) as u32);
        games - games % 2
    }

    fn hypotheses(&self) -> [Hypothesis; 2] {
        self.bounds.map(|bound| match self.normalised {
            true => Hypothesis::StandardisedLead(bound * SQRT_2 * LN_10 / 800.0),
            false => Hypothesis::Mean(expected_score(bound)),
        })
    }

    /// The log-likelihood ratio of the likeliest distributions of pairs under the two bounds.
    /// `counts` are by points: 0, ½, 1, 1½ and 2.
    pub(crate) fn ratio(&self, counts: [f64; 5]) -> f64 {
        likelihood::ratio(self.hypotheses(), counts)
    }

    /// The test to which one game is what a pair is to this. A game has twice the variance.
    pub(crate) fn game_by_game(&self) -> Self {
        let scale = if self.normalised { SQRT_2 } else { 1.0 };
        Self { bounds: self.bounds.map(|bound| bound / scale), ..*self }
    }

    /// What one more pair of each kind adds to the ratio, after many pairs in these `shares`.
    pub(super) fn steps(&self, shares: &[f64; 5]) -> [f64; 5] {
        likelihood::steps(self.hypotheses(), shares)
    }

    /// Gives, for counts of pairs, whether the test has passed, or `None` if it goes on. It knows
    /// nothing of the cap.
    pub(crate) fn judge(&self) -> impl Fn([f64; 5]) -> Option<bool> + use<> {
        let [fail, pass] = self.thresholds();
        let hypotheses = self.hypotheses();
        move |counts| {
            let ratio = likelihood::ratio(hypotheses, counts);
            (ratio <= fail || ratio >= pass).then_some(ratio >= pass)
        }
    }

    pub(super) fn decide(&self, mut game: impl FnMut(u32, bool) -> Outcome) -> (bool, u32) {
        let judge = self.judge();
        let pairs = self.most_games() / 2;
        let mut counts = [0.0; 5];
        for round in 0..pairs {
            let points = game(round, true).points() + game(round, false).points();
            counts[points as usize] += 1.0;
            if let Some(passed) = judge(counts) {
                return (passed, 2 * (round + 1));
            }
        }
        (false, 2 * pairs)
    }
}
