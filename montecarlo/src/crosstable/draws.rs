//! How much of the variance of scores the draws remove.
//!
//! A game with expected score p and draw rate d has the variance p (1 − p) − d / 4. Draw rates
//! differ between pairs, so each pair has its own estimate of the share that is removed. That is
//! shrunk toward the mean share of its two players, which decides where they met only a few times.

use super::likelihood::Term;
use super::table::Crosstable;

/// The variance of a decisive game between equals, and what a draw takes from it.
const GAME_VARIANCE: f64 = 0.25;
/// A player is taken to have had this many more decisive games, so that no variance is 0.
const PLAYER_PRIOR_GAMES: f64 = 1.0;
/// In a pair's estimate, its players' share counts as this many games.
const PAIR_PRIOR_GAMES: f64 = 10.0;

pub(super) struct Draws<'a> {
    table: &'a Crosstable,
    parameters: &'a [f64],
    /// For each two players, the sum of p (1 − p) over their games.
    variances: Vec<Vec<f64>>,
    /// For each player, the share that draws remove in all its games.
    player_shares: Vec<f64>,
}

impl<'a> Draws<'a> {
    /// In the `table` whose `terms` were fitted with these `parameters`.
    pub(super) fn of(table: &'a Crosstable, terms: &[Term], parameters: &'a [f64]) -> Self {
        let mut variances = vec![vec![0.0; table.players()]; table.players()];
        for term in terms {
            let variance = (term.games() - term.prior_games) * term.game_variance(parameters);
            variances[term.player][term.opponent] += variance;
            variances[term.opponent][term.player] += variance;
        }
        let player_share = |(draws, variances): (&Vec<f64>, &Vec<f64>)| {
            removed_share(draws.iter().sum(), variances.iter().sum(), 0.0, PLAYER_PRIOR_GAMES)
        };
        let player_shares = table.draws.iter().zip(&variances).map(player_share).collect();
        Self { table, parameters, variances, player_shares }
    }

    /// Of the points of a `term`.
    pub(super) fn variance(&self, term: &Term) -> f64 {
        let share = self.pair_share(term.player.max(term.opponent), term.player.min(term.opponent));
        (1.0 - share) * term.games() * term.game_variance(self.parameters)
    }

    /// For i ≥ j. The first seat's prior is no pair's, and an exact result counts as decisive.
    fn pair_share(&self, i: usize, j: usize) -> f64 {
        if i == j || self.table.exact.contains(&(i, j)) {
            return 0.0;
        }
        let of_players = (self.player_shares[i] + self.player_shares[j]) / 2.0;
        removed_share(self.table.draws[i][j], self.variances[i][j], of_players, PAIR_PRIOR_GAMES)
    }
}

/// The share of a `variance` that so many `draws` remove, shrunk toward a `prior_share`.
fn removed_share(draws: f64, variance: f64, prior_share: f64, prior_games: f64) -> f64 {
    let removed = (GAME_VARIANCE * draws).min(variance);
    let prior_variance = GAME_VARIANCE * prior_games;
    (removed + prior_share * prior_variance) / (variance + prior_variance)
}
