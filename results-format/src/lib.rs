#![doc = include_str!("../README.md")]

pub mod answers;
mod comparison;
mod conditions;
mod cost;
mod curve;
mod figures;
#[doc(hidden)]
pub mod folder;
mod leaders;
mod logged;
mod model;
mod outlook;
mod passage;
mod ranking;
mod results;
mod rivals;
mod standings;
mod stored;
mod summary;
mod sweep;
mod table;
mod warning;

pub use comparison::{Comparison, compare};
pub use conditions::{Conditions, Mismatch};
pub use cost::{Cost, ExpectedCost};
pub use curve::Row;
pub use figures::{Figures, Final, Forecast, Group, Limit, Verdict};
pub use logged::{Logged, Trace};
pub use m2ical_montecarlo::lagged::Course;
pub use m2ical_montecarlo::{Agreement, Rating};
pub use model::{Chain, Model, PilotRule};
pub use outlook::{Backtest, CourseWeight, Outlook, Point, Reruns, Standing, Target};
pub use passage::Passage;
pub use ranking::{Contest, Ranking};
pub use results::Results;
pub use rivals::{Leader, Now};
pub use standings::{Grid, Predecessors, Rated, Standings};
pub use summary::Summary;
pub use sweep::{Cell, Sweep, SweepAxis};
pub use warning::{Warning, WarningKind, Warnings};

/// What the sibling crates build results from. Like every hidden item, these may change.
#[doc(hidden)]
pub mod parts {
    pub use crate::answers::games::MatchResultParts;
    pub use crate::conditions::ConditionsParts;
    pub use crate::figures::{FinalParts, GroupParts};
    pub use crate::logged::{LoggedParts, TraceParts};
    pub use crate::model::StoredModel;
    pub use crate::outlook::{RerunsParts, StandingParts, TargetParts};
    pub use crate::results::ResultsParts;
    pub use crate::rivals::{LeaderParts, NowParts};
    pub use crate::standings::{GridParts, PredecessorsParts, RatedParts, StandingsParts};
    pub use crate::summary::SummaryParts;
    pub use crate::sweep::{CellParts, SweepAxisParts, SweepParts};
}
