//! Questions to the samples that a forecast has stored. No game is played.

mod kinds;
mod plan;
mod samples;

pub use samples::StoredSamples;
