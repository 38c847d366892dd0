//! Elo against stages of stronger opponents (Oon 2007, §13.2).
//!
//! A score against random candidates cannot tell apart those that nearly always beat them. A
//! [`Ladder`] has opponents at every level, and a reading plays those near the candidate's own.
//!
//! # Example
//! ```
//! use m2ical_montecarlo::ladder::Ladder;
//! use m2ical_montecarlo::{Arena, InMemory, Outcome, Seed};
//!
//! /// A candidate is its true Elo.
//! struct Rated;
//!
//! impl Arena for Rated {
//!     type Candidate = f64;
//!
//!     fn draw(&self, _: Seed) -> f64 {
//!         0.0
//!     }
//!
//!     fn duel(&self, first: &f64, second: &f64, seed: Seed) -> Outcome {
//!         let chance = 1.0 / (1.0 + libm::exp10((second - first) / 400.0));
//!         if seed.stream().chance(chance) { Outcome::Win } else { Outcome::Loss }
//!     }
//! }
//!
//! let opponents = Vec::from_iter((0..100).map(|step| 15.0 * f64::from(step)));
//! let Ok((ladder, _games)) = Ladder::build(&Rated, &opponents, Seed::new(1), &InMemory);
//!
//! // Both would win over 99.8% of their games against random play.
//! let [weaker, stronger] = [1100.0, 1300.0].map(|elo| ladder.read(&Rated, &elo, 400, Seed::new(2)));
//! assert!(stronger.value - weaker.value > 3.0 * stronger.error);
//! ```

mod building;
mod likelihood;
mod stages;

pub use stages::{Ladder, Stage};
