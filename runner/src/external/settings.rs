//! What an experiment file says of an external program.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct External {
    pub(crate) command: Vec<String>,
    pub(crate) directory: String,
    pub(crate) batch: usize,
    pub(crate) timeout: f64,
    pub(crate) deterministic: bool,
    /// The length of its candidates, if they are lists of numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) vector: Option<usize>,
}

impl Default for External {
    fn default() -> Self {
        Self {
            command: Vec::new(),
            directory: ".".into(),
            batch: 1000,
            timeout: 60.0,
            deterministic: false,
            vector: None,
        }
    }
}
