//! What a match rule gains and costs, when each challenger leads by some Elo. No game is played.
//!
//! A rule passes a challenger of lead δ with chance A(δ), after G(δ) games. Each candidate then
//! brings E\[δ A(δ)\] Elo, for E\[G(δ)\] games and its own cost. This assumes that gains add up.
//!
//! # Example
//! ```
//! use m2ical_montecarlo::gate::{Challengers, Gate};
//!
//! let gate = Gate::new(Challengers::normal(-5.0, 20.0)?, 0.0, 0.0)?;
//! let found = gate.assess("220/400".parse()?);
//! assert!((found.pass_rate - 0.071).abs() < 0.001);
//! assert!((found.elo_per_candidate - 1.69).abs() < 0.01);
//! # Ok::<(), m2ical_montecarlo::Invalid>(())
//! ```

mod assessment;
mod challengers;
mod mixture;
mod progress;
mod search;

pub use assessment::{Assessment, Gate};
pub use challengers::Challengers;
pub use mixture::Measurement;
pub use progress::Progress;
pub use search::Search;
