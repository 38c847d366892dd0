//! The estimators that a file can name. A new one is a module here and its line in the registry.

mod auto;
mod classic;
mod drift;
mod lagged;

use crate::estimator::EstimatorEntry;
use crate::syntax::registry;

registry! {
    enum Estimator: EstimatorEntry {
        classic::Classic,
        lagged::Lagged,
        drift::Drift,
        auto::Auto,
    }
}

impl Default for Estimator {
    fn default() -> Self {
        Self::Lagged(Default::default())
    }
}

#[cfg(test)]
mod tests {
    use super::{classic, lagged};
    use crate::syntax::Convert;

    #[test]
    fn laggeds_defaults_are_the_librarys() {
        assert_eq!(lagged::Lagged::default().convert(), Default::default());
    }

    /// The library cannot know whether its caller's gauge plays random candidates.
    #[test]
    fn classics_defaults_differ_in_centring_alone() {
        assert!(classic::Classic::default().centred);
        let uncentred = classic::Classic { centred: false, ..Default::default() };
        assert_eq!(uncentred.convert(), Default::default());
    }
}
