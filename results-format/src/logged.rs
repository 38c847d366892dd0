//! `logs.json`: the logs that a forecast was made from, enough to draw them and to know them again.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::stored::stored;

stored! {
    /// `logs.json`
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Logged, built from LoggedParts {
        /// The file's format.
        pub format: u32,
        /// The name of the column that says when.
        pub time: String,
        /// The runs to draw: of many runs the first, and of many groups the likeliest leaders'.
        pub traces: Vec<Trace>,
        /// The options that were given, as text that is only compared.
        pub options: String,
        /// The rows that were used.
        pub rows: usize,
        /// For each run, a checksum of all its rows but the last, which may have been half written.
        pub checksums: Vec<u32>,
    }
}

stored! {
    /// One run, thinned for a plot.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Trace, built from TraceParts {
        /// The index of its group, or 0 without groups.
        pub group: usize,
        /// Its iterations and strengths.
        pub points: Vec<(u64, f64)>,
    }
}

impl Logged {
    /// Whether the same was asked of the `earlier` logs, and these carry on each of their runs.
    /// `prefixes` has a checksum of each number of first rows, for each of these runs.
    pub(crate) fn continues(&self, earlier: &Self, prefixes: &[u32]) -> bool {
        let mut missing = BTreeSet::from_iter(&earlier.checksums);
        for checksum in prefixes {
            missing.remove(checksum);
        }
        self.options == earlier.options && self.rows > earlier.rows && missing.is_empty()
    }
}
