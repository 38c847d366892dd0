//! A tuner with no settings.
//!
//! A [`Search`] tunes named parameters by a Bayesian model of each, and says what it has found out.
//! The learner [`Tuner`] uses that for a short vector, and gradient ascent for a network.

mod ascent;
mod assessment;
mod bowl;
mod centre;
mod interaction;
mod joint;
mod learner;
mod likelihood;
mod parameter;
mod posterior;
mod round;
mod search;

pub use assessment::{Assessment, Estimate};
pub use learner::{State, Tuner};
pub use parameter::Parameter;
pub use search::Search;

/// The pairs in an iteration of the learner.
const PAIRS: usize = 25;
