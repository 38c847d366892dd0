//! How much to sample, and under which rules.

use super::samples::{FEWEST_PILOTS, passes_alike};
use crate::lagged::Scale;
use crate::{Arena, Climber, Invalid, Rule};

/// A pilot is measured this many times after its start, if it has that many iterations.
pub(super) const MEASUREMENTS: u64 = 24;
/// The most pilots under one rule.
pub(super) const MOST_PILOTS: usize = 10_000;
/// The shortest length that pilots may be given.
pub(super) const FEWEST_ITERATIONS: u64 = 10;
/// The fewest mutants of one parent.
pub(super) const FEWEST_MUTANTS: usize = 2;
/// Unless the settings say otherwise, a mutant plays the pairs of the longest rule, within these.
const USUAL_PAIRS: [f64; 2] = [8.0, 100.0];

/// How much to sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The rules that pilots run under. If there is none, they are the climber's own, a lax
    /// one (`1/1`), and a strict one (its last, passed twice).
    pub rules: Vec<Rule>,
    /// The pilots under each rule.
    pub pilots: usize,
    /// The length of each.
    pub pilot_iterations: u64,
    /// The mutants that are tested at each of a pilot's 25 measurements.
    pub challengers: usize,
    /// The seat-swapped pairs that a mutant plays against its parent; `None` to go by the rules.
    pub pairs: Option<u32>,
    /// The range of the gauge.
    pub scale: Scale,
    /// Says that the gauge measures a loss.
    pub lower_is_better: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            rules: Vec::new(),
            pilots: 100,
            pilot_iterations: 1000,
            challengers: 4,
            pairs: None,
            scale: Scale::Between(0.0, 1.0),
            lower_is_better: false,
        }
    }
}

/// [`Settings`] that are within their limits, and fit a climber.
#[derive(Clone, Debug)]
pub struct Checked {
    pub(super) given: Settings,
    pub(super) rules: Vec<Rule>,
    pub(super) pairs: u32,
    pub(super) share: f64,
}

impl Settings {
    /// Checks the settings, and fills in those that follow from the `climber`.
    ///
    /// # Errors
    /// Names the first setting that is out of range. It also fails if the climber's challengers are
    /// not mutants of one size, or it does not give its [`challengers_share`](Climber::challengers_share).
    pub fn checked<A: Arena + ?Sized>(
        self,
        arena: &A,
        climber: &(impl Climber<A> + ?Sized),
    ) -> Result<Checked, Invalid> {
        let cause =
            "Drift is for a climber whose challengers are mutants; use Classic for this one";
        Invalid::unless(!climber.draws_afresh(), "", cause)?;
        climber.schedule().check_constant_step("Drift")?;
        let share = climber.challengers_share().ok_or_else(|| {
            Invalid::new(
                "",
                "the climber does not say what share a descendant takes from the challenger",
            )
        })?;
        Invalid::outside("pilots", self.pilots, FEWEST_PILOTS..=MOST_PILOTS)?;
        let lengths = FEWEST_ITERATIONS..=1_000_000_000;
        Invalid::outside("pilot_iterations", self.pilot_iterations, lengths)?;
        Invalid::outside("challengers", self.challengers, FEWEST_MUTANTS..=1000)?;
        Invalid::outside("pairs", self.pairs.unwrap_or(2), 2..=1000)?;
        Invalid::outside("rules", self.rules.len(), 0..=10)?;
        let [low, high] = self.scale.bounds();
        Invalid::unless(low < high, "scale", "its low end must be below its high end")?;

        let own = climber.schedule().rules();
        let rules = self.pilot_rules(own, arena.deterministic());
        if arena.deterministic() {
            let is_piloted = |pilot: &Rule| own.iter().all(|rule| passes_alike(rule, pilot));
            let cause = "the players are deterministic, so Drift forecasts only rules that pass the \
                same challengers as one that pilots run under; use Lagged for this schedule";
            Invalid::unless(rules.iter().any(is_piloted), "", cause)?;
        }
        let longest = rules.iter().map(Rule::usual_games).fold(0.0, f64::max);
        let usual_pairs = (longest / 2.0).clamp(USUAL_PAIRS[0], USUAL_PAIRS[1]) as u32;
        let pairs = if arena.deterministic() { 1 } else { self.pairs.unwrap_or(usual_pairs) };
        Ok(Checked { given: self, rules, pairs, share })
    }

    /// Each once, and with draws and dice as in the climber's first rule.
    fn pilot_rules(&self, own: &[Rule], deterministic: bool) -> Vec<Rule> {
        let wanted = if self.rules.is_empty() { usual_rules(own) } else { self.rules.clone() };
        let mut rules: Vec<Rule> = Vec::new();
        for rule in wanted {
            let rule = rule.with_half_draws(own[0].half_draws());
            let rule = rule.with_paired_dice(own[0].paired_dice());
            let is_twin =
                |other: &Rule| *other == rule || deterministic && passes_alike(other, &rule);
            if !rules.iter().any(is_twin) {
                rules.push(rule);
            }
        }
        rules
    }
}

/// The climber's `own` rules, and one on either side of them in strictness.
fn usual_rules(own: &[Rule]) -> Vec<Rule> {
    let mut rules = own.to_vec();
    if own.iter().all(|rule| rule.games() <= 1) {
        rules.extend(Rule::new(3, 2, 2));
    }
    let last = rules[rules.len() - 1];
    rules.extend(Rule::new(1, 0, 1));
    // A rule of two stages cannot be doubled.
    rules.extend(format!("{last} then {last}").parse::<Rule>());
    rules
}

impl Checked {
    /// The rules that pilots will run under.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// About how many games the pilots and their mutants will play, without those of the gauge.
    pub fn games(&self) -> f64 {
        let Settings { pilots, pilot_iterations, challengers, .. } = self.given;
        let mutants = (MEASUREMENTS + 1) as f64 * challengers as f64;
        let of_pilot = |rule: &Rule| {
            pilot_iterations as f64 * rule.usual_games() + mutants * 2.0 * f64::from(self.pairs)
        };
        pilots as f64 * self.rules.iter().map(of_pilot).sum::<f64>()
    }
}
