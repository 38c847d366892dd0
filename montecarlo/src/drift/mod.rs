//! The drift estimator, for a [`Climber`](crate::Climber) whose challengers are mutants of the incumbent.
//!
//! [`sample`] runs *pilots* under a few match rules, and on the way lets mutants of each play their
//! parent. That shows how much any rule would gain in one iteration. The [`Samples`] then treat
//! another rule as another speed along the pilots' own paths, without another game.
//! [`sample_within`] sizes the samples itself, for a [`Goal`] of games or of precision.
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

mod allocation;
mod forecast;
mod goal;
mod layout;
mod model;
mod mutants;
mod path;
mod plan;
mod rounds;
mod samples;
mod sampling;
mod settings;
mod variances;
mod walk;
mod warnings;

pub use goal::{Goal, READING_GAMES};
pub use rounds::sample_within;
pub use samples::Samples;
pub use sampling::sample;
pub use settings::{Checked, Settings};
