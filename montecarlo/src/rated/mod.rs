//! The rated estimator, for a learner whose challengers are drawn afresh, as in [`Scsa`](crate::Scsa).
//!
//! [`sample`] lets many random candidates play a few games each, and the likeliest to be strong
//! play more. Each has a hidden rating. No single one need be known well: only their distribution
//! is fitted, with the chance of each result at each difference. The [`Samples`] are draws from the
//! posterior of those, and give a Markov chain on ratings for any match rule without another game.
//! Strength is the score against random candidates.
//!
//! # Example
//! ```
//! use m2ical_montecarlo::{Arena, Budget, InMemory, Outcome, Schedule, Seed, rated};
//!
//! // The larger number wins four games in five.
//! struct Numbers;
//!
//! impl Arena for Numbers {
//!     type Candidate = f64;
//!     fn draw(&self, seed: Seed) -> f64 {
//!         seed.stream().uniform()
//!     }
//!     fn duel(&self, first: &f64, second: &f64, seed: Seed) -> Outcome {
//!         let is_fair = seed.at(first.to_bits()).stream().chance(0.8);
//!         if (first > second) == is_fair { Outcome::Win } else { Outcome::Loss }
//!     }
//! }
//!
//! let schedule: Schedule = "3/4".parse()?;
//! let budget = Budget::Games(10_000);
//! rated::check(&schedule, budget)?;
//! let Ok(samples) = rated::sample(&Numbers, &schedule, 100, budget, Seed::new(1), &InMemory);
//! assert!(samples.games() <= 10_000);
//!
//! let lax = samples.forecast(&"1/1".parse()?, &[100], Seed::new(2))?;
//! let strict = samples.forecast(&schedule, &[100], Seed::new(2))?;
//! assert!(lax.curve[0].interval[1] < strict.curve[0].interval[0]);
//! # Ok::<(), m2ical_montecarlo::Invalid>(())
//! ```

mod chain;
mod design;
mod forecast;
mod grid;
mod law;
mod meeting;
mod misfit;
mod posterior;
mod prior;
mod regression;
mod samples;
mod sampling;
mod warnings;

pub use samples::Samples;
pub use sampling::{check, sample, usual_games, usual_precision};
