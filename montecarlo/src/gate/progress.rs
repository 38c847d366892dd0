//! Where a running sequential test stands.

use crate::{Invalid, Rule};

const MOST_PAIRS: u64 = 1_000_000_000_000;

/// Where a sequential test stands after some pairs of games.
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
}

impl Progress {
    /// `pairs` are counted by the challenger's points: 0, ½, 1, 1½ and 2.
    ///
    /// # Errors
    /// Unless `rule` is one sequential test, and each count is at most 10¹².
    pub fn of(rule: Rule, pairs: [u64; 5]) -> Result<Self, Invalid> {
        let test = rule.as_sprt().ok_or_else(|| {
            let cause =
                format!("{rule} is not one sequential test, such as sprt(0,5) or nsprt(0,2)");
            Invalid::new("rule", cause)
        })?;
        pairs.iter().try_for_each(|&count| Invalid::outside("pairs", count, 0..=MOST_PAIRS))?;
        let games = 2 * pairs.iter().sum::<u64>();
        let counts = pairs.map(|count| count as f64);
        let at_the_cap = (games >= test.most_games().into()).then_some(false);
        Ok(Self {
            games,
            llr: if games == 0 { 0.0 } else { test.ratio(counts) },
            thresholds: test.thresholds(),
            passed: test.judge()(counts).or(at_the_cap),
        })
    }
}
