//! The analysis of a transition matrix.

use serde::Serialize;

use crate::warning::Warnings;

/// What a Markov chain does. States are counted from 0, and each vector has one entry for each.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChainAnswer {
    /// The states' labels.
    pub states: Vec<String>,
    /// The classes of states that are never left.
    pub closed_classes: Vec<Vec<usize>>,
    /// The period of each.
    pub periods: Vec<usize>,
    /// The stationary distribution of each.
    pub stationary: Vec<Vec<f64>>,
    /// The states outside them.
    pub transient: Vec<usize>,
    /// If a start was given, where the chain goes from there.
    #[serde(flatten)]
    pub from_start: Option<FromStart>,
    /// If targets were given, how the chain gets to them.
    #[serde(flatten)]
    pub passage: Option<Passage>,
    /// What was assumed or corrected in the matrix.
    pub notes: Vec<String>,
    /// Reasons for doubt.
    #[serde(flatten)]
    pub warnings: Warnings,
}

/// Where a chain goes from one state.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FromStart {
    /// Its distribution in the long run; if it never settles, the average over time.
    pub limit: Vec<f64>,
    /// Whether it comes within [`NEAR`](Self::NEAR) of that limit for good.
    pub settles: bool,
    /// After how many steps; `None` also if they are too many to count.
    pub settled_at: Option<u64>,
    /// The steps that were asked about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<u64>,
    /// Its distribution after them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Vec<f64>>,
}

impl FromStart {
    /// A chain has settled once it stays this near its limit, in total variation.
    pub const NEAR: f64 = 0.001;
}

/// How a chain gets to any of some states.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Passage {
    /// Those states.
    pub targets: Vec<usize>,
    /// The expected steps. They are infinite, which is `null` in JSON, where it may never arrive, and
    /// where it is certain to but takes over 10³⁰⁸ steps.
    pub passage_times: Vec<f64>,
    /// The chance of ever arriving.
    pub arrival_chances: Vec<f64>,
}
