//! A match's result, as a lead in Elo with a standard error.

use std::f64::consts::LN_10;

use crate::Fault;

const LARGEST_ELO: f64 = 4000.0;
/// Every count of games or pairs is below this.
pub(super) const MOST_COUNT: f64 = 1e12;

/// One challenger's match.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PastTest {
    /// The games played.
    pub games: f64,
    /// The lead that they measured.
    pub elo: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// Whether it passed, if the file says.
    pub passed: Option<bool>,
}

/// The derivative of Elo by the score.
fn elo_per_score(score: f64) -> f64 {
    400.0 / (LN_10 * score * (1.0 - score))
}

impl PastTest {
    pub(super) fn of_estimate(games: f64, elo: f64, standard_error: f64) -> Result<Self, Fault> {
        if !(-LARGEST_ELO..=LARGEST_ELO).contains(&elo) {
            return Err(format!("a lead must be within {LARGEST_ELO} Elo, not {elo}"));
        }
        if !(1e-9..=1e9).contains(&standard_error) {
            return Err("an error must be above 0, and below 10⁹".into());
        }
        Ok(Self { games, elo, standard_error, passed: None })
    }

    /// `counts` are of groups of so many `games`, from all lost to all won in even steps. `None` if
    /// they are all 0.
    pub(super) fn of_counts(counts: &[f64], games: f64) -> Option<Self> {
        let played = games * counts.iter().sum::<f64>();
        let last = counts.len() - 1;
        let mut counts = counts.to_vec();
        match counts.iter().filter(|&&count| count > 0.0).count() {
            0 => return None,
            // Results that are all alike show no spread, and a sweep has no finite Elo.
            1 => [0, last].into_iter().for_each(|end| counts[end] += 0.5),
            _ => {}
        }
        let groups: f64 = counts.iter().sum();
        let mean_of = |value: &dyn Fn(f64) -> f64| {
            let terms = (0..=last).map(|step| counts[step] * value(step as f64 / last as f64));
            terms.sum::<f64>() / groups
        };
        let score = mean_of(&|score| score);
        let variance = mean_of(&|own| (own - score) * (own - score));
        Some(Self {
            games: played,
            elo: 400.0 * libm::log10(score / (1.0 - score)),
            standard_error: elo_per_score(score) * (variance / groups).sqrt(),
            passed: None,
        })
    }

    /// The share of draws d at which independent games have this error: a game's variance is
    /// score (1 − score) − d / 4.
    pub(super) fn draws(&self) -> f64 {
        let score = 1.0 / (1.0 + libm::exp10(-self.elo / 400.0));
        let error = self.standard_error / elo_per_score(score);
        4.0 * (score * (1.0 - score) - error * error * self.games)
    }
}
