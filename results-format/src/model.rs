//! `model.json`: the chain behind a forecast, and what it takes to forecast again.

use m2ical_files::FORMAT;
use m2ical_montecarlo::{self as montecarlo, Rule, Schedule, classic, drift, rated};
use serde::{Deserialize, Serialize};

use crate::outlook::Point;

/// `model.json`
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Model {
    /// The file's format.
    pub format: u32,
    /// The chain behind the forecast.
    pub chain: Chain,
    #[doc(hidden)]
    pub classic: Option<StoredModel<classic::Samples>>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drift: Option<StoredModel<drift::Samples>>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rated: Option<StoredModel<rated::Samples>>,
    /// The curve of the lagged estimator's backtest: one for each group, and empty where there is none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub backtests: Vec<Vec<Point>>,
    /// The drift estimator's forecast under each rule that pilots ran under.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pilot_rules: Vec<PilotRule>,
}

/// With the chain and any backtest, and without samples.
impl From<&montecarlo::Forecast> for Model {
    fn from(forecast: &montecarlo::Forecast) -> Self {
        let backtests = forecast.outlook.iter().flat_map(|outlook| &outlook.backtest);
        Self {
            format: FORMAT,
            chain: Chain::from(&forecast.chain),
            classic: None,
            drift: None,
            rated: None,
            backtests: backtests.map(|test| test.curve.iter().map(Point::from).collect()).collect(),
            pilot_rules: Vec::new(),
        }
    }
}

/// A chain over classes of strength. Empty classes are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chain {
    /// The iterations that one step stands for.
    pub lag: u64,
    /// Each class's lower and upper edge.
    pub edges: Vec<[f64; 2]>,
    /// Each class's mean strength.
    pub values: Vec<f64>,
    /// The measurements that fell in each.
    pub sizes: Vec<u32>,
    /// One step, under the first rule.
    pub transitions: Vec<Vec<f64>>,
    /// The score of class i, from the first seat, against class j; empty for the lagged estimator.
    pub wins: Vec<Vec<f64>>,
}

impl From<&montecarlo::Chain> for Chain {
    fn from(chain: &montecarlo::Chain) -> Self {
        let montecarlo::Chain { lag, edges, values, sizes, transitions, wins, .. } = chain.clone();
        Self {
            lag,
            edges,
            values,
            sizes,
            transitions: transitions.rows().iter().map(|row| row.to_vec()).collect(),
            wins,
        }
    }
}

/// The drift forecast under one of the rules that pilots ran under.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PilotRule {
    /// The rule.
    pub rule: String,
    /// The forecast under it.
    pub curve: Vec<Point>,
}

impl PilotRule {
    /// Of the `forecast` under `rule`.
    pub fn new(rule: Rule, forecast: &montecarlo::Forecast) -> Self {
        Self { rule: rule.to_string(), curve: forecast.curve.iter().map(Point::from).collect() }
    }
}

/// What it takes to make a classic, drift or rated forecast again, under any rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct StoredModel<Samples> {
    pub schedule: String,
    pub half_draws: bool,
    pub paired_dice: bool,
    pub iterations: Vec<u64>,
    pub seed: u64,
    pub samples: Samples,
}

impl<Samples> StoredModel<Samples> {
    pub fn new(samples: Samples, schedule: &Schedule, iterations: Vec<u64>, seed: u64) -> Self {
        let first = schedule.rules()[0];
        Self {
            schedule: schedule.to_string(),
            half_draws: first.half_draws(),
            paired_dice: first.paired_dice(),
            iterations,
            seed,
            samples,
        }
    }

    pub fn map<T>(self, change: impl FnOnce(Samples) -> T) -> StoredModel<T> {
        let Self { schedule, half_draws, paired_dice, iterations, seed, samples } = self;
        StoredModel {
            schedule,
            half_draws,
            paired_dice,
            iterations,
            seed,
            samples: change(samples),
        }
    }
}
