//! The answer to each question. Each serialises as its command's `--json`, and may gain fields.

mod chain;
mod forecast;
pub(crate) mod games;
mod gate;
mod rate;
mod samples;
mod side_by_side;
mod tune;

pub use chain::{ChainAnswer, FromStart, Passage};
pub use forecast::ForecastAnswer;
pub use games::{MatchAnswer, MatchOutcome, MatchResult, MeanReturn, SeatedPlayer};
pub use gate::{AssessedRule, GateAnswer, GatePlots, PassingCurve, Premise, TestAnswer, TestState};
pub use rate::{RateAnswer, RatedPlayer, Versus};
pub use samples::{PlanAnswer, PlannedStage, SingleRule, WhatIfAnswer};
pub use side_by_side::SideBySide;
pub use tune::{Gain, More, PathPoint, TuneAnswer, TunedParameter};
