//! Where a round plays: part of the way toward the estimates.
//!
//! Each estimate assumes that the other parameters stay. Parameters that interact would overshoot
//! together, and oscillate ever more widely, if they all went the whole way.

use serde::{Deserialize, Serialize};

use super::likelihood::Guess;

const GREATEST_SHARE: f64 = 0.35;
const LEAST_SHARE: f64 = 0.01;
/// The share is halved when the cosine between two rounds' pulls is below this (after Kesten 1958).
const REVERSAL: f64 = -0.5;
/// Otherwise it grows by this factor.
const RECOVERY: f64 = 1.15;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Centre {
    pub(super) places: Vec<f64>,
    /// The estimates less the places, before the last move.
    pulls: Vec<f64>,
    /// The share of a pull that is followed.
    share: f64,
}

impl Centre {
    pub(super) fn new(parameters: usize) -> Self {
        Self { places: vec![0.0; parameters], pulls: vec![0.0; parameters], share: GREATEST_SHARE }
    }

    pub(super) fn move_toward(&mut self, guesses: &[Guess]) {
        let pulls: Vec<f64> =
            guesses.iter().zip(&self.places).map(|(guess, place)| guess.place - place).collect();
        let product = |one: &[f64], other: &[f64]| -> f64 {
            (0..guesses.len()).map(|at| guesses[at].curvature * one[at] * other[at]).sum()
        };
        let lengths = (product(&pulls, &pulls) * product(&self.pulls, &self.pulls)).sqrt();
        let has_reversed = product(&pulls, &self.pulls) < REVERSAL * lengths;
        let factor = if has_reversed { 0.5 } else { RECOVERY };
        self.share = (self.share * factor).clamp(LEAST_SHARE, GREATEST_SHARE);
        for (place, pull) in self.places.iter_mut().zip(&pulls) {
            *place += self.share * pull;
        }
        self.pulls = pulls;
    }
}
