//! Bradley-Terry ratings, with an advantage for the first seat.

use super::draws::Draws;
use super::fit::{Fit, Prior, Rating};
use super::likelihood::{Likelihood, Term};
use super::table::{Crosstable, pairs};
use crate::Lead;

impl Crosstable {
    /// The ratings that fit best. Each player is given one drawn game, spread over its opponents,
    /// which keeps the rating of an unbeaten player finite. The intervals allow for draws.
    pub fn ratings(&self) -> Vec<Rating> {
        self.ratings_relative_to(&Vec::from_iter(0..self.players()))
    }

    /// Everyone's rating, less the mean rating of some players: the `anchors`.
    ///
    /// # Panics
    /// If one of those is not in the table.
    pub fn ratings_relative_to(&self, anchors: &[usize]) -> Vec<Rating> {
        assert!(anchors.iter().all(|&anchor| anchor < self.players()), "no such player");
        let fit = self.fit();
        let zero = fit.mean_of(anchors);
        (0..self.players()).map(|player| fit.mean_of(&[player]).less(&zero).rating()).collect()
    }

    /// The rating of `one` player less that of the `other`, allowing for their covariance.
    ///
    /// # Panics
    /// If either is not in the table.
    pub fn lead(&self, one: usize, other: usize) -> Lead {
        assert!(one.max(other) < self.players(), "no such player");
        let fit = self.fit();
        fit.mean_of(&[one]).less(&fit.mean_of(&[other])).lead()
    }

    /// What the first seat is worth, fitted together with the ratings. It is given one drawn game
    /// between equals.
    ///
    /// `None` if the seats are not known, or if they follow one order of the players, as when each
    /// pair is listed once and alphabetically.
    pub fn first_seat(&self) -> Option<Rating> {
        let fit = self.fit();
        let seat = self.players();
        (seat < fit.parameters.len()).then(|| fit.mean_of(&[seat]).rating())
    }

    /// The first seat's advantage, unless it might be a cycle in disguise.
    pub(super) fn seat_to_allow_for(&self) -> Option<Rating> {
        if self.has_swapped_seats() { self.first_seat() } else { None }
    }

    fn fit(&self) -> &Fit {
        self.fit.get_or_init(|| {
            let likelihood = self.likelihood();
            let parameters = likelihood.maximum();
            let draws = Draws::of(self, &likelihood.terms, &parameters);
            likelihood.fit(parameters.clone(), |term| draws.variance(term))
        })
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
            let mut neutral = Term::of_prior(i, j, drawn);
            if let Some(seats) = seats {
                for (player, opponent) in [(i, j), (j, i)] {
                    let seated = seats[player][opponent];
                    terms.extend((seated.games() > 0.0).then_some(Term {
                        player,
                        opponent,
                        sits_first: true,
                        points: seated.first_points,
                        points_against: seated.second_points,
                        prior_games: 0.0,
                    }));
                }
            } else {
                neutral.points += self.points(i, j);
                neutral.points_against += self.points_against(i, j);
            }
            terms.push(neutral);
        }
        // A player is its own equal, so this game bears on the seat alone.
        terms.extend(seats.map(|_| Term { sits_first: true, ..Term::of_prior(0, 0, 1.0) }));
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
