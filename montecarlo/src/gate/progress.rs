//! Where a running sequential test stands.

use crate::rule::Sprt;
use crate::{Invalid, Lead, Rule};

const MOST_PAIRS: u64 = 1_000_000_000_000;

/// Where a sequential test stands after some games.
///
/// # Example
/// ```
/// use m2ical_montecarlo::gate::Progress;
///
/// let progress = Progress::of("nsprt(0,5)".parse()?, [3, 40, 110, 62, 9])?;
/// assert!((progress.llr - 0.80).abs() < 0.01);
/// assert_eq!(progress.passed, None);
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The games so far.
    pub games: u64,
    /// The log-likelihood ratio of the upper bound to the lower.
    pub llr: f64,
    /// The ratios at which the test fails, and passes.
    pub thresholds: [f64; 2],
    /// The verdict, or `None` if the test goes on. One that reaches its cap undecided fails.
    pub passed: Option<bool>,
    /// The challenger's lead; `None` before the first game.
    pub lead: Option<Lead>,
}

impl Progress {
    /// `pairs` are counted by the challenger's points: 0, ½, 1, 1½ and 2.
    ///
    /// # Errors
    /// Unless `rule` is one sequential test, and each count is at most 10¹².
    pub fn of(rule: Rule, pairs: [u64; 5]) -> Result<Self, Invalid> {
        let test = sequential(rule)?;
        pairs.iter().try_for_each(|&count| Invalid::outside("pairs", count, 0..=MOST_PAIRS))?;
        let games = 2 * pairs.iter().sum::<u64>();
        Ok(Self::of_scores(test, pairs.map(|count| count as f64), games, test.most_games()))
    }

    /// For independent games that are not in pairs. A score such as 0.7 is 0.7 wins and 0.3 losses.
    ///
    /// # Errors
    /// As for [`of`](Self::of).
    pub fn of_games(rule: Rule, wins: f64, draws: f64, losses: f64) -> Result<Self, Invalid> {
        let test = sequential(rule)?;
        for (name, count) in [("wins", wins), ("draws", draws), ("losses", losses)] {
            Invalid::outside(name, count, 0.0..=MOST_PAIRS as f64)?;
        }
        let games = (wins + draws + losses).round() as u64;
        let counts = [losses, 0.0, draws, 0.0, wins];
        Ok(Self::of_scores(test.game_by_game(), counts, games, test.most_games()))
    }

    /// `counts` are of the scores 0, ¼, ½, ¾ and 1.
    fn of_scores(test: Sprt, counts: [f64; 5], games: u64, cap: u32) -> Self {
        let at_the_cap = (games >= cap.into()).then_some(false);
        Self {
            games,
            llr: if games == 0 { 0.0 } else { test.ratio(counts) },
            thresholds: test.thresholds(),
            passed: test.judge()(counts).or(at_the_cap),
            lead: Lead::of_scores(counts),
        }
    }
}

fn sequential(rule: Rule) -> Result<Sprt, Invalid> {
    rule.as_sprt().ok_or_else(|| {
        let cause = format!("{rule} is not one sequential test, such as sprt(0,5) or nsprt(0,2)");
        Invalid::new("rule", cause)
    })
}
