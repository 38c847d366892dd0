//! Bradley-Terry ratings, with an advantage for the first seat.
//!
//! The expected score of i, sitting first, against j is 1 / (1 + exp(−(sᵢ − sⱼ + h))). The
//! parameters are the skills s and then, if the seats are fitted, the advantage h.

use super::fit::{Fit, Prior, Rating};
use super::table::{Crosstable, pairs};
use crate::linear::{inverse, solve};

const MOST_STEPS: usize = 100;

/// Games with one expected score: a term of the log-likelihood.
struct Term {
    player: usize,
    opponent: usize,
    /// Whether the player has the first seat's advantage.
    sits_first: bool,
    points: f64,
    points_against: f64,
}

struct Likelihood {
    players: usize,
    fits_seats: bool,
    terms: Vec<Term>,
}

struct Derivatives {
    gradient: Vec<f64>,
    /// The Fisher information.
    information: Vec<Vec<f64>>,
}

impl Crosstable {
    /// The ratings that fit best. Each player is given one drawn game, spread over its opponents,
    /// which keeps the rating of an unbeaten player finite.
    pub fn ratings(&self) -> Vec<Rating> {
        self.fit().ratings.clone()
    }

    /// What the first seat is worth, fitted together with the ratings. It is given one drawn game
    /// between equals.
    ///
    /// `None` if the seats are not known, or if they follow one order of the players, as when each
    /// pair is listed once and alphabetically.
    pub fn first_seat(&self) -> Option<Rating> {
        self.fit().first_seat
    }

    /// The first seat's advantage, unless it might be a cycle in disguise.
    pub(super) fn seat_to_allow_for(&self) -> Option<Rating> {
        if self.has_swapped_seats() { self.first_seat() } else { None }
    }

    fn fit(&self) -> &Fit {
        self.fit.get_or_init(|| self.likelihood().maximise())
    }

    fn likelihood(&self) -> Likelihood {
        let players = self.players();
        let seats = self.as_first.as_ref().filter(|_| self.has_mixed_seats());
        let mut terms = Vec::new();
        let shares = self.prior_shares();
        for (i, j) in pairs(players) {
            if matches!(self.prior, Prior::AgainstOpponents) && self.games(i, j) == 0.0 {
                continue;
            }
            let drawn = (shares[i] + shares[j]) / 2.0;
            let mut neutral = Term::drawn(i, j, drawn);
            if let Some(seats) = seats {
                for (player, opponent) in [(i, j), (j, i)] {
                    let seated = seats[player][opponent];
                    terms.extend((seated.games() > 0.0).then_some(Term {
                        player,
                        opponent,
                        sits_first: true,
                        points: seated.first_points,
                        points_against: seated.second_points,
                    }));
                }
            } else {
                neutral.points += self.points(i, j);
                neutral.points_against += self.points(j, i);
            }
            terms.push(neutral);
        }
        // A player is its own equal, so this game bears on the seat alone.
        terms.extend(seats.map(|_| Term { sits_first: true, ..Term::drawn(0, 0, 1.0) }));
        Likelihood { players, fits_seats: seats.is_some(), terms }
    }

    /// For each player, 1 / (1 + the number of players that its drawn game is spread over).
    fn prior_shares(&self) -> Vec<f64> {
        let everyone = 0..self.players();
        let others = |i: usize| match self.prior {
            Prior::AgainstEveryone => self.players() - 1,
            Prior::AgainstOpponents => everyone.clone().filter(|&j| self.games(i, j) > 0.0).count(),
        };
        everyone.clone().map(|i| 1.0 / (1 + others(i)) as f64).collect()
    }
}

impl Term {
    fn drawn(player: usize, opponent: usize, games: f64) -> Self {
        let points = games / 2.0;
        Self { player, opponent, sits_first: false, points, points_against: points }
    }

    /// The log-odds of the player's expected score.
    fn lead(&self, parameters: &[f64]) -> f64 {
        let seat = if self.sits_first { parameters[parameters.len() - 1] } else { 0.0 };
        parameters[self.player] - parameters[self.opponent] + seat
    }
}

impl Likelihood {
    /// Newton's method, with no term's log-odds moving by more than 1 in a step.
    fn maximise(&self) -> Fit {
        let mut parameters = vec![0.0; self.players + usize::from(self.fits_seats)];
        for _ in 0..MOST_STEPS {
            let Derivatives { gradient, information } = self.derivatives(&parameters);
            let steps = solve(information, &gradient);
            let longest = self.terms.iter().map(|term| term.lead(&steps).abs()).fold(0.0, f64::max);
            for (parameter, step) in parameters.iter_mut().zip(steps) {
                *parameter += step / longest.max(1.0);
            }
            if longest < 1e-7 {
                break;
            }
        }
        let covariance = inverse(self.derivatives(&parameters).information);
        let rating = |index: usize, from_pinning: f64| {
            Rating::of_log_odds(parameters[index], covariance[index][index] - from_pinning)
        };
        Fit {
            ratings: (0..self.players).map(|player| rating(player, self.pinning())).collect(),
            first_seat: self.fits_seats.then(|| rating(self.players, 0.0)),
        }
    }

    /// Games fix only the differences in skill. This constant, in every entry of the skills'
    /// information, pins their mean at 0; it adds the same to every entry of their covariance.
    fn pinning(&self) -> f64 {
        1.0 / self.players as f64
    }

    fn derivatives(&self, parameters: &[f64]) -> Derivatives {
        let size = parameters.len();
        let mut gradient = vec![0.0; size];
        let mut information = vec![vec![0.0; size]; size];
        for row in &mut information[..self.players] {
            row[..self.players].fill(self.pinning());
        }
        for term in &self.terms {
            let lead = term.lead(parameters);
            let expected = 1.0 / (1.0 + libm::exp(-lead));
            let expected_against = 1.0 / (1.0 + libm::exp(lead));
            let residual = term.points * expected_against - term.points_against * expected;
            let variance = (term.points + term.points_against) * expected * expected_against;
            let signs = [(term.player, 1.0), (term.opponent, -1.0), (self.players, 1.0)];
            let signs = &signs[..if term.sits_first { 3 } else { 2 }];
            for &(row, row_sign) in signs {
                gradient[row] += row_sign * residual;
                for &(column, column_sign) in signs {
                    information[row][column] += row_sign * column_sign * variance;
                }
            }
        }
        Derivatives { gradient, information }
    }
}
