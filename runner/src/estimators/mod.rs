//! The estimators that a file can name. A new one is a module here and its line in the registry.

mod classic;
mod lagged;

use crate::estimator::EstimatorEntry;
use crate::syntax::registry;

registry! {
    enum Estimator: EstimatorEntry {
        classic::Classic,
        lagged::Lagged,
    }
}

impl Default for Estimator {
    fn default() -> Self {
        Self::Lagged(Default::default())
    }
}
