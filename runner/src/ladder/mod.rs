//! The opponents of the measure `Ladder`. `m2ical_montecarlo::ladder` has the statistics.

mod arena;
mod stored;

pub(crate) use arena::{LadderArena, LadderGauge};
pub(crate) use stored::{FILE, StoredLadder};

/// The phase of the runs whose champions make a ladder.
pub(crate) const LADDER_RUNS: &str = "ladder-runs";
/// The phase of the games that sort and rate those.
pub(crate) const LADDER: &str = m2ical_montecarlo::ladder::Ladder::<()>::PHASE;
