//! Nash averaging (Balduzzi, Tuyls, Pérolat and Graepel 2018).

use super::equilibrium::maximum_entropy;
use super::fit::ELO_PER_LOGIT;
use super::table::{Crosstable, pairs};
use crate::linear::dot;
use crate::tally::{elo, expected_score};

/// A player's standing against the mixture of players that nobody beats.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NashAverage {
    /// Its share of that mixture. The weights of a table add up to 1.
    pub weight: f64,
    /// Its mean lead over the mixture: 0 if it has any weight, and never more if it could have.
    pub elo: f64,
}

impl Crosstable {
    /// Each player's standing against the Nash equilibrium of greatest entropy, in the game where
    /// two sides each choose a player and are paid the log-odds of its score.
    ///
    /// Results are taken at face value, but a clean sweep of n games counts as n + ½ out of n + 1.
    /// Two players who never met get the difference of their ratings.
    ///
    /// # Example
    /// ```
    /// use m2ical_montecarlo::{Crosstable, Meeting};
    ///
    /// // Rock, paper, and two copies of scissors, which share one third.
    /// let beats = |(first, second)| Meeting { first, second, wins: 9.0, draws: 0.0, losses: 1.0 };
    /// let meetings = [(1, 0), (2, 1), (3, 1), (0, 2), (0, 3)].map(beats);
    /// let table = Crosstable::of_meetings(4, meetings)?.without_seats();
    /// let sixths = table.nash_averages().into_iter().map(|player| (6.0 * player.weight).round());
    /// assert_eq!(Vec::from_iter(sixths), [2.0, 2.0, 1.0, 1.0]);
    /// # Ok::<(), m2ical_montecarlo::Invalid>(())
    /// ```
    pub fn nash_averages(&self) -> Vec<NashAverage> {
        self.nash_averages_among(&Vec::from_iter(0..self.players()))
    }

    /// Likewise, where the sides may choose only these `candidates`. Any other player has no
    /// weight, and may lead the mixture.
    ///
    /// # Panics
    /// If a candidate is not in the table.
    pub fn nash_averages_among(&self, candidates: &[usize]) -> Vec<NashAverage> {
        let against_candidates =
            |row: Vec<f64>| candidates.iter().map(|&candidate| row[candidate]).collect();
        let leads: Vec<Vec<f64>> = self.leads().into_iter().map(against_candidates).collect();
        let game: Vec<Vec<f64>> = candidates.iter().map(|&player| leads[player].clone()).collect();
        let weights = maximum_entropy(&game);

        let without_weight = |row: &Vec<f64>| NashAverage { weight: 0.0, elo: dot(row, &weights) };
        let mut averages: Vec<NashAverage> = leads.iter().map(without_weight).collect();
        for (&candidate, &weight) in candidates.iter().zip(&weights) {
            let elo = if weight > 0.0 { 0.0 } else { averages[candidate].elo.min(0.0) };
            averages[candidate] = NashAverage { weight, elo };
        }
        averages
    }

    /// The lead in Elo of each row's player over each column's, without what the seats gave.
    fn leads(&self) -> Vec<Vec<f64>> {
        let ratings = self.ratings();
        let seat_gain = self.seat_to_allow_for().map_or(0.0, |seat| expected_score(seat.elo) - 0.5);
        let mut leads = vec![vec![0.0; self.players()]; self.players()];
        for (i, j) in pairs(self.players()) {
            let games = self.games(i, j);
            let lead = if games > 0.0 {
                let most = libm::log(2.0 * games + 1.0);
                let log_odds = libm::log(self.points(i, j)) - libm::log(self.points_against(i, j));
                let score_if_equal = 0.5 + seat_gain * self.extra_first_seats(i, j) / games;
                ELO_PER_LOGIT * log_odds.clamp(-most, most) - elo(score_if_equal)
            } else {
                ratings[i].elo - ratings[j].elo
            };
            leads[i][j] = lead;
            leads[j][i] = -lead;
        }
        leads
    }
}
