//! Questions to the samples that a forecast has stored. No game is played.

mod plan;
mod samples;

pub use samples::StoredSamples;
