//! The Bradley-Terry likelihood, its maximum, and the covariance there.
//!
//! The expected score of i, sitting first, against j is 1 / (1 + exp(−(sᵢ − sⱼ + h))). The
//! parameters are the skills s and then, if the seats are fitted, the advantage h.

use super::fit::Fit;
use super::sparse::{Factors, transposed_product};

const MOST_STEPS: usize = 200;
/// A step that moves no term's log-odds by more than this is sure to gain.
const SAFE_MOVE: f64 = 1.0;
/// So many steps are safe ones. A bolder step may gain on the long matches while it throws a short
/// one far out, so it waits until even a sweep of 10¹⁰ games has settled.
const SAFE_STEPS: usize = 30;
/// The fit ends with a step that moves none by more than this.
const LEAST_MOVE: f64 = 1e-7;

/// Games with one expected score: a term of the log-likelihood.
pub(super) struct Term {
    pub(super) player: usize,
    pub(super) opponent: usize,
    /// Whether the player has the first seat's advantage.
    pub(super) sits_first: bool,
    pub(super) points: f64,
    pub(super) points_against: f64,
    /// How many of its games are the prior's, and were not played.
    pub(super) prior_games: f64,
}

impl Term {
    /// So many drawn `games` of the prior.
    pub(super) fn of_prior(player: usize, opponent: usize, games: f64) -> Self {
        Self {
            player,
            opponent,
            sits_first: false,
            points: games / 2.0,
            points_against: games / 2.0,
            prior_games: games,
        }
    }

    pub(super) fn games(&self) -> f64 {
        self.points + self.points_against
    }

    /// The log-odds of the player's expected score.
    fn lead(&self, parameters: &[f64]) -> f64 {
        let seat = if self.sits_first { parameters[parameters.len() - 1] } else { 0.0 };
        parameters[self.player] - parameters[self.opponent] + seat
    }

    /// Of the player and the opponent. The smaller keeps its precision.
    fn expected_scores(&self, parameters: &[f64]) -> [f64; 2] {
        let lead = self.lead(parameters);
        let odds = libm::exp(-lead.abs());
        let larger = 1.0 / (1.0 + odds);
        if lead < 0.0 { [odds * larger, larger] } else { [larger, odds * larger] }
    }

    /// Of one game's score, if it cannot be drawn.
    pub(super) fn game_variance(&self, parameters: &[f64]) -> f64 {
        let [expected, expected_against] = self.expected_scores(parameters);
        expected * expected_against
    }

    /// The derivative of the log-likelihood by the lead.
    fn residual(&self, parameters: &[f64]) -> f64 {
        let [expected, expected_against] = self.expected_scores(parameters);
        self.points * expected_against - self.points_against * expected
    }

    fn log_likelihood(&self, parameters: &[f64]) -> f64 {
        let lead = self.lead(parameters);
        let upsets = if lead < 0.0 { self.points } else { self.points_against };
        -upsets * lead.abs() - self.games() * libm::log1p(libm::exp(-lead.abs()))
    }

    /// The derivatives of the lead by the parameters, of which there are so many.
    fn signs(&self, size: usize) -> impl Iterator<Item = (usize, f64)> {
        let seat = self.sits_first.then_some((size - 1, 1.0));
        [(self.player, 1.0), (self.opponent, -1.0)].into_iter().chain(seat)
    }
}

pub(super) struct Likelihood {
    pub(super) players: usize,
    pub(super) fits_seats: bool,
    pub(super) terms: Vec<Term>,
}

impl Likelihood {
    fn size(&self) -> usize {
        self.players + usize::from(self.fits_seats)
    }

    /// Newton's method in a trust region. That doubles once the fit proves slow, since the two ends
    /// of a long ladder have hundreds of log-odds to move apart.
    pub(super) fn maximum(&self) -> Vec<f64> {
        let mut parameters = vec![0.0; self.size()];
        let mut radius = SAFE_MOVE;
        for taken in 0..MOST_STEPS {
            let steps = self.information(&parameters).solve(self.gradient(&parameters));
            let longest = self.terms.iter().map(|term| term.lead(&steps).abs()).fold(0.0, f64::max);
            let moved_within = |radius: f64| -> Vec<f64> {
                let share = (radius / longest).min(1.0);
                parameters.iter().zip(&steps).map(|(value, step)| value + share * step).collect()
            };
            radius = radius.min(longest).max(SAFE_MOVE);
            if radius > SAFE_MOVE {
                let before = self.logarithm(&parameters);
                while radius > SAFE_MOVE && self.logarithm(&moved_within(radius)) < before {
                    radius /= 2.0;
                }
            }
            parameters = moved_within(radius);
            if taken >= SAFE_STEPS {
                radius *= 2.0;
            }
            if longest < LEAST_MOVE {
                break;
            }
        }
        parameters
    }

    /// The fit with these `parameters`. `variance_of` gives that of a term's points.
    pub(super) fn fit(&self, parameters: Vec<f64>, variance_of: impl Fn(&Term) -> f64) -> Fit {
        let inverse = self.information(&parameters).inverse();
        let weighted = transposed_product(&self.outer_products(variance_of), &inverse);
        Fit { parameters, inverse, weighted }
    }

    fn logarithm(&self, parameters: &[f64]) -> f64 {
        self.terms.iter().map(|term| term.log_likelihood(parameters)).sum()
    }

    fn gradient(&self, parameters: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; self.size()];
        for term in &self.terms {
            let residual = term.residual(parameters);
            term.signs(self.size()).for_each(|(index, sign)| gradient[index] += sign * residual);
        }
        gradient
    }

    /// Games fix only the differences in skill, so the Fisher information is singular. Pinning the
    /// best known skill changes no difference, and keeps the matrix as sparse as the games are.
    fn information(&self, parameters: &[f64]) -> Factors {
        let mut matrix = self.outer_products(|term| term.games() * term.game_variance(parameters));
        let best_known = (0..self.players).max_by(|&a, &b| matrix[a][a].total_cmp(&matrix[b][b]));
        if let Some(pinned) = best_known {
            matrix[pinned][pinned] = 2.0 * matrix[pinned][pinned] + 1.0;
        }
        Factors::of(matrix)
    }

    /// The sum over the terms of their weight times x xᵀ, for their signs x.
    fn outer_products(&self, weight_of: impl Fn(&Term) -> f64) -> Vec<Vec<f64>> {
        let size = self.size();
        let mut matrix = vec![vec![0.0; size]; size];
        for term in &self.terms {
            let weight = weight_of(term);
            term.signs(size).for_each(|(row, sign)| {
                let row = &mut matrix[row];
                term.signs(size).for_each(|(column, other)| row[column] += sign * other * weight);
            });
        }
        matrix
    }
}
