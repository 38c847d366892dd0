//! How variants that are forecast side by side stand now.

use serde::{Deserialize, Serialize};

use crate::stored::stored;

stored! {
    /// A variant's present level.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Now, built from NowParts {
        /// The mean of its runs.
        pub mean: f64,
        /// The 95% interval of that.
        pub interval: [f64; 2],
    }
}

stored! {
    /// How the variant that is likeliest to be the best at the horizon stands now.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Leader, built from LeaderParts {
        /// Its name.
        pub name: String,
        /// The best of the others now.
        pub runner_up: String,
        /// The chance that its mean is now better than every other's.
        pub chance_better_now: f64,
        /// Whether that is settled in its favour.
        pub is_better_now: bool,
        /// About how many more runs of it and of the runner-up, each, would settle which is better
        /// now; `None` if that is settled, or if no practical number would.
        pub runs_to_settle: Option<usize>,
    }
}
