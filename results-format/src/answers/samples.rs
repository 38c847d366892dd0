//! What stored samples say of other rules.

use serde::{Serialize, Serializer};

use crate::curve::Row;
use crate::figures::Figures;
use crate::summary::Summary;
use crate::warning::{WarningKind, Warnings};

/// The forecast under another schedule of match rules.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WhatIfAnswer {
    /// That schedule, as it is written.
    pub schedule: String,
    /// The forecast's figures and warnings.
    #[serde(flatten)]
    pub figures: Figures,
    /// The forecast over time.
    #[serde(serialize_with = "forecast_columns")]
    pub curve: Vec<Row>,
    /// The schedule that the experiment ran under.
    pub original_schedule: String,
    /// What came of that. It is not in the JSON.
    #[serde(skip)]
    pub original: Summary,
}

impl WhatIfAnswer {
    /// With no figures yet, for an experiment that ran under `original_schedule`.
    pub fn new(schedule: String, original_schedule: String, original: Summary) -> Self {
        Self {
            schedule,
            figures: Figures::default(),
            curve: Vec::new(),
            original_schedule,
            original,
        }
    }
}

fn forecast_columns<S: Serializer>(curve: &[Row], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Columns {
        iteration: u64,
        forecast_mean: Option<f64>,
        forecast_sd: Option<f64>,
        forecast_low: Option<f64>,
        forecast_high: Option<f64>,
    }
    serializer.collect_seq(curve.iter().map(|row| Columns {
        iteration: row.iteration,
        forecast_mean: row.forecast_mean,
        forecast_sd: row.forecast_sd,
        forecast_low: row.forecast_low,
        forecast_high: row.forecast_high,
    }))
}

/// The best schedule of match rules for a budget of games.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanAnswer {
    /// The budget of one run.
    pub games: u64,
    /// The strength that the schedule is expected to reach.
    pub strength: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
    /// About how many iterations the budget lasts.
    pub iterations: u64,
    /// The schedule, as it is written.
    pub schedule: String,
    /// Its stages, in order.
    pub stages: Vec<PlannedStage>,
    /// Each rule by itself, the best first.
    pub single_rules: Vec<SingleRule>,
    /// Those that the samples cannot tell from the best.
    pub tied: Vec<String>,
    /// The overrides, each `PATH=VALUE`, that give the experiment this schedule.
    pub set: Vec<String>,
    /// A shell command that checks it on real runs, in parts. In JSON they are one string.
    #[serde(serialize_with = "joined")]
    pub check: Vec<String>,
    /// The kinds of those warnings that are reasons not to rely on it at all.
    pub distrust: Vec<WarningKind>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// Reasons for doubt.
    #[serde(flatten)]
    pub warnings: Warnings,
}

fn joined<S: Serializer>(parts: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&parts.join(" "))
}

/// One stage of a schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct PlannedStage {
    /// The iteration after which it applies.
    pub after: u64,
    /// Its rule.
    pub rule: String,
}

/// What one rule reaches with the whole budget.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SingleRule {
    /// The rule.
    pub rule: String,
    /// The expected strength.
    pub strength: f64,
}
