//! The generalised sequential probability ratio test on pairs of games (Van den Bergh).

use super::count::MOST_GAMES;
use super::pair::{Ending, MatchOdds};
use crate::{Invalid, Outcome};

/// A pair's score, by its points in halves.
const SCORES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
/// Stands for a count of 0, so that every score has some likelihood.
const EMPTY_COUNT: f64 = 0.001;
const LARGEST_BOUND: f64 = 1000.0;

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
        Invalid::outside("the lower bound", low, -LARGEST_BOUND..=LARGEST_BOUND)?;
        Invalid::outside("the upper bound", high, -LARGEST_BOUND..=LARGEST_BOUND)?;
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
        Invalid::outside("max", self.cap.unwrap_or(2), 2..=MOST_GAMES)?;
        Ok(self)
    }

    /// Wald's bounds: the log-likelihood ratios at which it fails, and passes.
    pub(crate) fn thresholds(&self) -> [f64; 2] {
        [libm::log(self.beta / (1.0 - self.alpha)), libm::log((1.0 - self.beta) / self.alpha)]
    }

    /// Without a cap, a test is still ended: twins who split every pair could keep it going for
    /// ever. That is at 20 times the mean length of the slowest test that the bounds allow.
    pub(super) fn most_games(&self) -> u32 {
        let [fail, pass] = self.thresholds();
        let [low, high] = self.bounds.map(|bound| self.hypothesis(bound));
        // A pair's score has a deviation of at most ½.
        let gap_in_deviations = if self.normalised { high - low } else { 2.0 * (high - low) };
        let slowest = (-fail * pass / (gap_in_deviations * gap_in_deviations)).max(50.0);
        let games = self.cap.unwrap_or((40.0 * slowest).min(MOST_GAMES.into()) as u32);
        games - games % 2
    }

    /// What a bound says of a pair's score: its mean, or (mean − ½) / deviation.
    fn hypothesis(&self, bound: f64) -> f64 {
        match self.normalised {
            true => bound * std::f64::consts::SQRT_2 * std::f64::consts::LN_10 / 800.0,
            false => 1.0 / (1.0 + libm::exp10(-bound / 400.0)),
        }
    }

    /// The log-likelihood ratio of the likeliest distributions of pairs under the two bounds.
    /// `counts` are by points: 0, ½, 1, 1½ and 2.
    pub(crate) fn ratio(&self, counts: [f64; 5]) -> f64 {
        let counts = counts.map(|count| if count > 0.0 { count } else { EMPTY_COUNT });
        let total: f64 = counts.iter().sum();
        let shares = counts.map(|count| count / total);
        let [low, high] = self.bounds.map(|bound| self.likeliest(&shares, bound));
        (0..5).map(|points| counts[points] * libm::log(high[points] / low[points])).sum()
    }

    fn likeliest(&self, shares: &[f64; 5], bound: f64) -> [f64; 5] {
        let hypothesis = self.hypothesis(bound);
        if !self.normalised {
            return likeliest_with_zero_mean(shares, &SCORES.map(|score| score - hypothesis));
        }
        // The constraint is not linear, so it is linearised at the latest estimate, again and again.
        let mut estimate = [0.2; 5];
        for _ in 0..10 {
            let (mean, deviation) = mean_and_deviation(&estimate);
            let excess = SCORES.map(|score| {
                let standardised = (score - mean) / deviation;
                score - 0.5 - hypothesis * deviation * (1.0 + standardised * standardised) / 2.0
            });
            let before =
                std::mem::replace(&mut estimate, likeliest_with_zero_mean(shares, &excess));
            if (0..5).all(|points| (before[points] - estimate[points]).abs() < 1e-9) {
                break;
            }
        }
        estimate
    }

    pub(super) fn decide(&self, mut game: impl FnMut(u32, bool) -> Outcome) -> (bool, u32) {
        let [fail, pass] = self.thresholds();
        let pairs = self.most_games() / 2;
        let mut counts = [0.0; 5];
        for round in 0..pairs {
            let points = game(round, true).points() + game(round, false).points();
            counts[points as usize] += 1.0;
            let ratio = self.ratio(counts);
            if ratio <= fail || ratio >= pass {
                return (ratio >= pass, 2 * (round + 1));
            }
        }
        (false, 2 * pairs)
    }

    /// By Brownian motion with the ratio's drift and variance.
    pub(super) fn odds(&self, endings: &[Ending]) -> MatchOdds {
        let mut shares = [1e-9; 5];
        for ending in endings {
            shares[(ending.as_first.points() + ending.as_second.points()) as usize] +=
                ending.chance;
        }
        let [low, high] = self.bounds.map(|bound| self.likeliest(&shares, bound));
        let steps: [f64; 5] = std::array::from_fn(|points| libm::log(high[points] / low[points]));
        let drift: f64 = (0..5).map(|points| shares[points] * steps[points]).sum();
        let variance: f64 =
            (0..5).map(|points| shares[points] * libm::pow(steps[points] - drift, 2.0)).sum();
        let [fail, pass] = self.thresholds();
        let slope = (-2.0 * drift / variance).clamp(-100.0, 100.0);
        if slope.abs() < 1e-6 {
            return MatchOdds {
                success: -fail / (pass - fail),
                games: -2.0 * fail * pass / variance,
            };
        }
        let success = libm::expm1(-slope * fail) / libm::expm1(slope * (pass - fail));
        MatchOdds { success, games: 2.0 * (success * pass + (1.0 - success) * fail) / drift }
    }
}

fn mean_and_deviation(shares: &[f64; 5]) -> (f64, f64) {
    let mean: f64 = (0..5).map(|points| shares[points] * SCORES[points]).sum();
    let squares = SCORES.map(|score| (score - mean) * (score - mean));
    let variance: f64 = (0..5).map(|points| shares[points] * squares[points]).sum();
    (mean, variance.sqrt())
}

/// The distribution under which `values` have mean 0 and the observed `shares` are likeliest. It is
/// share / (1 + λ value), where λ is found by Newton's method, kept inside a shrinking bracket.
fn likeliest_with_zero_mean(shares: &[f64; 5], values: &[f64; 5]) -> [f64; 5] {
    let [least, greatest] = crate::stats::extremes(values.iter().copied());
    if least >= 0.0 || greatest <= 0.0 {
        return *shares;
    }
    let mut low = -1.0 / greatest;
    let mut high = -1.0 / least;
    let mut lambda = 0.0;
    for _ in 0..100 {
        let terms = values.map(|value| value / (1.0 + lambda * value));
        let mean: f64 = (0..5).map(|index| shares[index] * terms[index]).sum();
        let slope: f64 = (0..5).map(|index| shares[index] * terms[index] * terms[index]).sum();
        if mean.abs() < 1e-13 {
            break;
        }
        *(if mean > 0.0 { &mut low } else { &mut high }) = lambda;
        let next = lambda + mean / slope;
        lambda = if low < next && next < high { next } else { (low + high) / 2.0 };
    }
    std::array::from_fn(|index| shares[index] / (1.0 + lambda * values[index]))
}
