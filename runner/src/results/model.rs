use m2ical_montecarlo::classic::Samples;
use m2ical_montecarlo::{self as montecarlo, Schedule};
use serde::{Deserialize, Serialize};

use super::Point;

/// `model.json`
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Model {
    /// The file's format.
    pub format: u32,
    /// The chain behind the forecast.
    pub chain: Chain,
    pub(crate) classic: Option<ClassicModel>,
    /// The curve of the lagged estimator's backtest: one for each group, and empty where there is none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub backtests: Vec<Vec<Point>>,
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

/// What it takes to make the classic forecast again, under any rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ClassicModel {
    pub(crate) schedule: String,
    pub(crate) half_draws: bool,
    pub(crate) paired_dice: bool,
    pub(crate) iterations: Vec<u64>,
    pub(crate) seed: u64,
    pub(crate) samples: Samples,
}

impl ClassicModel {
    pub(crate) fn new(
        samples: Samples,
        schedule: &Schedule,
        iterations: Vec<u64>,
        seed: u64,
    ) -> Self {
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
}
