//! A climber as a Markov chain on classes of strength, however its probabilities were estimated:
//! its path under a schedule, its passage to a target, and its best plan.

mod dynamic;
mod iteration;
mod passage;
mod planning;
mod prediction;
pub(crate) mod printed;

pub use dynamic::LONGEST_DYNAMIC;
pub(crate) use iteration::{Challenge, Model, reversed, score_as_first};
pub(crate) use passage::Absorbing;
pub use planning::Plan;
pub(crate) use prediction::Prediction;
