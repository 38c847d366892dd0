//! The drift estimator, for a [`Climber`] whose challengers are mutants of the incumbent.
//!
//! [`sample`] runs *pilots* under a few match rules, and on the way lets mutants of each play their
//! parent. That shows how much any rule would gain in one iteration. The [`Samples`] then treat
//! another rule as another speed along the pilots' own paths, without another game.
//!
//! # Example
//! ```
//! use m2ical_montecarlo::{Arena, Climber, InMemory, Outcome, Reading, Schedule, Seed, drift};
//!
//! // A candidate is its rating, in natural log odds.
//! struct Ratings;
//! let score = |lead: f64| 1.0 / (1.0 + (-lead).exp());
//!
//! impl Arena for Ratings {
//!     type Candidate = f64;
//!     fn draw(&self, _: Seed) -> f64 {
//!         0.0
//!     }
//!     fn duel(&self, first: &f64, second: &f64, seed: Seed) -> Outcome {
//!         let luck = seed.at(first.to_bits()).stream().uniform();
//!         let odds = luck / (1.0 - luck);
//!         if odds.ln() < first - second { Outcome::Win } else { Outcome::Loss }
//!     }
//! }
//!
//! // A mutant is a little worse than its parent, on average.
//! struct Mutating(Schedule);
//!
//! impl Climber<Ratings> for Mutating {
//!     fn first(&self, _: &Ratings, _: Seed) -> f64 {
//!         0.0
//!     }
//!     fn challenger(&self, _: &Ratings, parent: &f64, seed: Seed) -> f64 {
//!         parent - 0.15 + 0.4 * seed.stream().normal()
//!     }
//!     fn schedule(&self) -> &Schedule {
//!         &self.0
//!     }
//! }
//!
//! let climber = Mutating("3/4".parse()?);
//! let mut settings = drift::Settings::default();
//! settings.pilot_iterations = 100;
//! let settings = settings.checked(&Ratings, &climber)?;
//! let gauge = |rating: &f64, _| Reading::exact(score(*rating));
//! let Ok(samples) = drift::sample(&Ratings, &climber, &gauge, &settings, Seed::new(1), &InMemory);
//!
//! // No pilot has run under these rules.
//! let lax = samples.forecast(&"1/2".parse()?, &[50], Seed::new(2))?;
//! let strict = samples.forecast(&"8/12".parse()?, &[50], Seed::new(2))?;
//! assert!(lax.limit.interval[1] < strict.limit.interval[0]);
//! # Ok::<(), m2ical_montecarlo::Invalid>(())
//! ```

mod forecast;
mod model;
mod mutants;
mod path;
mod plan;
mod samples;
mod sampling;
mod walk;
mod warnings;

pub use samples::Samples;
pub use sampling::sample;

use crate::lagged::Scale;
use crate::{Arena, Climber, Invalid, Outcome, Rule};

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
    given: Settings,
    rules: Vec<Rule>,
    pairs: u32,
    share: f64,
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
        Invalid::outside("pilots", self.pilots, 5..=10_000)?;
        Invalid::outside("pilot_iterations", self.pilot_iterations, 10..=1_000_000_000)?;
        Invalid::outside("challengers", self.challengers, 2..=1000)?;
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

/// Whether two rules pass the same challengers, among players who repeat their first pair of games.
fn passes_alike(one: &Rule, other: &Rule) -> bool {
    let passes = |rule: &Rule, as_first: Outcome, as_second: Outcome| {
        rule.decide(|_, is_first| if is_first { as_first } else { as_second }).0
    };
    Outcome::ALL.into_iter().all(|as_first| {
        let agree =
            |as_second| passes(one, as_first, as_second) == passes(other, as_first, as_second);
        Outcome::ALL.into_iter().all(agree)
    })
}

impl Checked {
    /// The rules that pilots will run under.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// About how many games the pilots and their mutants will play, without those of the gauge.
    pub fn games(&self) -> f64 {
        let Settings { pilots, pilot_iterations, challengers, .. } = self.given;
        let mutants = (sampling::MEASUREMENTS + 1) as f64 * challengers as f64;
        let of_pilot = |rule: &Rule| {
            pilot_iterations as f64 * rule.usual_games() + mutants * 2.0 * f64::from(self.pairs)
        };
        pilots as f64 * self.rules.iter().map(of_pilot).sum::<f64>()
    }
}
