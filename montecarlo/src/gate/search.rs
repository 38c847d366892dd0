//! The search for the rule that gains most for its games.

use std::f64::consts::LN_10;

use super::assessment::{Assessment, Gate};
use crate::rule::Effort;
use crate::{Invalid, Rule};

/// Round numbers from 10 to 100, each about √2 times the one before.
const ROUND_NUMBERS: [u32; 7] = [10, 14, 20, 30, 40, 50, 70];
const LONGEST_COUNT: u32 = 1_000_000;
/// The gaps between a sequential test's bounds, in tenths of an Elo.
const NARROWEST_TEST: u32 = 2;
const WIDEST_TEST: u32 = 1000;
/// Each test's α and β. A large β gives up on a challenger sooner.
const ERROR_RATES: [[f64; 2]; 4] = [[0.05, 0.05], [0.05, 0.2], [0.05, 0.5], [0.2, 0.05]];
/// A test's bounds move in steps of their gap divided by this.
const STEPS_IN_A_GAP: i64 = 20;
/// The search uses rough odds, so this many of its leaders are assessed again in full.
const FINALISTS: usize = 3;

/// The rules that gain most Elo for a million games.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The best of all; `None` if none gains anything within the cap on regressions.
    pub best: Option<Assessment>,
    /// The best count of wins of each length, from short to long, by rough odds.
    pub counts: Vec<Assessment>,
    /// The best sequential test with each gap between its bounds, likewise.
    pub tests: Vec<Assessment>,
}

/// Greater is better. The fields compare in this order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Merit {
    /// Minus the share of regressions over the cap, which leads a search toward stricter rules.
    compliance: f64,
    elo_per_million_games: f64,
}

struct Searcher<'a> {
    gate: &'a Gate,
    most_regressions: f64,
}

impl Gate {
    /// Searches `always`, counts of wins, sequential tests and these `others` for the most Elo in a
    /// million games, among rules whose share of regressions is at most `most_regressions`.
    ///
    /// # Errors
    /// Unless `most_regressions` is from 0 to 1.
    ///
    /// # Example
    /// ```no_run
    /// use m2ical_montecarlo::gate::{Challengers, Gate};
    ///
    /// let gate = Gate::new(Challengers::normal(-5.0, 20.0)?, 0.0, 2000.0)?;
    /// if let Some(best) = gate.search(0.05, &[])?.best {
    ///     println!("{} takes {:.0} games", best.rule, best.games);
    /// }
    /// # Ok::<(), m2ical_montecarlo::Invalid>(())
    /// ```
    pub fn search(&self, most_regressions: f64, others: &[Rule]) -> Result<Search, Invalid> {
        Invalid::outside("max-regressions", most_regressions, 0.0..=1.0)?;
        let searcher = Searcher { gate: self, most_regressions };
        let lengths = round_numbers(1, LONGEST_COUNT);
        let counts: Vec<_> = lengths.filter_map(|games| searcher.best_count(games)).collect();
        let gaps = round_numbers(NARROWEST_TEST, WIDEST_TEST).rev();
        let tests: Vec<_> = gaps.filter_map(|tenths| searcher.best_test(tenths)).collect();

        let mut ranked: Vec<&Assessment> = counts.iter().chain(&tests).collect();
        ranked.sort_by(|a, b| rate(b).total_cmp(&rate(a)));
        let in_full = ranked.iter().map(|rough| self.assess(rough.rule));
        let finalists = in_full.filter(|found| searcher.admits(found)).take(FINALISTS);
        let others = ["always".parse()?].into_iter().chain(others.iter().copied());
        let best = searcher.best_of(others.map(|rule| self.assess(rule)).chain(finalists));
        Ok(Search { best, counts, tests })
    }
}

/// 1, 2, 3, 4, 5, 7, 10, 14, 20, …
fn round_numbers(least: u32, most: u32) -> impl DoubleEndedIterator<Item = u32> {
    let decades = (0..7).flat_map(|power| ROUND_NUMBERS.map(|number| number * 10_u32.pow(power)));
    let whole = decades.filter(|tenths| tenths % 10 == 0).map(|tenths| tenths / 10);
    whole.filter(move |number| (least..=most).contains(number))
}

/// A gain for nothing is better than any other.
fn rate(found: &Assessment) -> f64 {
    found.elo_per_million_games.unwrap_or(f64::INFINITY.copysign(found.elo_per_candidate))
}

impl Searcher<'_> {
    fn admits(&self, found: &Assessment) -> bool {
        // Below this, a gain is only the rounding of the integral.
        found.elo_per_candidate > 1e-9
            && found.regressions.is_some_and(|share| share <= self.most_regressions)
    }

    fn merit(&self, found: &Assessment) -> Merit {
        let excess = found.regressions.map_or(0.0, |share| share - self.most_regressions);
        Merit { compliance: -excess.max(0.0), elo_per_million_games: rate(found) }
    }

    fn best_of(&self, all: impl Iterator<Item = Assessment>) -> Option<Assessment> {
        let admitted = all.filter(|found| self.admits(found));
        admitted.reduce(|best, next| if rate(&next) > rate(&best) { next } else { best })
    }

    fn best_count(&self, games: u32) -> Option<Assessment> {
        let deviation = (f64::from(games) * (1.0 - self.gate.draws)).sqrt() / 2.0;
        self.climb(deviation.ceil() as i64, |surplus| {
            let wins = u32::try_from(i64::from(games.div_ceil(2)) + surplus).ok()?;
            Rule::new(wins, games / 2, games.div_ceil(2)).ok()
        })
    }

    fn best_test(&self, tenths: u32) -> Option<Assessment> {
        // Rough odds are too poor for a test whose ratio moves by over ½ with each pair.
        let deviation_in_elo = 800.0 / LN_10 * ((1.0 - self.gate.draws) / 2.0).sqrt();
        if f64::from(tenths) / 10.0 > 0.5 * deviation_in_elo {
            return None;
        }
        let of_each = ERROR_RATES.into_iter().filter_map(|[alpha, beta]| {
            self.climb(STEPS_IN_A_GAP / 2, |shift| {
                let bound =
                    |steps: i64| (steps * i64::from(tenths)) as f64 / (10 * STEPS_IN_A_GAP) as f64;
                let low = bound(shift - STEPS_IN_A_GAP / 2);
                let high = bound(shift + STEPS_IN_A_GAP / 2);
                format!("sprt({low},{high},alpha={alpha},beta={beta})").parse().ok()
            })
        });
        self.best_of(of_each)
    }

    /// The best of a family of rules, which grow stricter with their index, by a pattern search from
    /// index 0. The stride doubles while moves succeed, and after the first failure only halves.
    fn climb(&self, stride: i64, rule_at: impl Fn(i64) -> Option<Rule>) -> Option<Assessment> {
        let assess = |index| rule_at(index).map(|rule| self.gate.assess_with(rule, Effort::Rough));
        let mut index = 0;
        let mut best = assess(index)?;
        let mut stride = stride.max(1);
        let mut is_bracketed = false;
        while stride > 0 {
            let better = [index + stride, index - stride].into_iter().find_map(|next| {
                let found = assess(next).filter(|found| self.merit(found) > self.merit(&best))?;
                Some((next, found))
            });
            match better {
                Some(moved) => {
                    (index, best) = moved;
                    stride *= if is_bracketed { 1 } else { 2 };
                }
                None => {
                    is_bracketed = true;
                    stride /= 2;
                }
            }
        }
        self.admits(&best).then_some(best)
    }
}
