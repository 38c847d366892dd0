//! Tables in which anyone may have met anyone, from either seat.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::fit::Prior;
use super::table::{Crosstable, Seated};
use crate::Invalid;

/// Some games of two players in the same seats. A score such as 0.7 is 0.7 wins and 0.3 losses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meeting {
    /// The player in the first seat, counted from 0.
    pub first: usize,
    /// The player in the second seat.
    pub second: usize,
    /// The games that the first won.
    pub wins: f64,
    /// The games that were drawn.
    pub draws: f64,
    /// The games that the second won.
    pub losses: f64,
}

impl Crosstable {
    /// The table of these `meetings` among so many `players`. A pair may have any number of them.
    ///
    /// # Errors
    /// If a meeting is not of two different players of the table, or has a count outside 0 to 10¹².
    ///
    /// # Example
    /// ```
    /// use m2ical_montecarlo::{Crosstable, Meeting};
    ///
    /// // Whoever sits first scores 64%, which is a lead of 100 Elo.
    /// let home = Meeting { first: 0, second: 1, wins: 540.0, draws: 200.0, losses: 260.0 };
    /// let away = Meeting { first: 1, second: 0, ..home };
    /// let table = Crosstable::of_meetings(2, [home, away])?;
    /// assert_eq!(table.first_seat().map(|seat| seat.elo.round()), Some(100.0));
    /// assert!(table.ratings()[0].elo.abs() < 1e-6);
    /// # Ok::<(), m2ical_montecarlo::Invalid>(())
    /// ```
    pub fn of_meetings(
        players: usize,
        meetings: impl IntoIterator<Item = Meeting>,
    ) -> Result<Self, Invalid> {
        let mut table = Self::empty(players);
        let mut as_first = vec![vec![Seated::default(); players]; players];
        for Meeting { first, second, wins, draws, losses } in meetings {
            Invalid::unless(
                first != second && first.max(second) < players,
                "meetings",
                format_args!("{first} and {second} are not two of the {players} players"),
            )?;
            Invalid::outside("wins", wins, 0.0..=1e12)?;
            Invalid::outside("draws", draws, 0.0..=1e12)?;
            Invalid::outside("losses", losses, 0.0..=1e12)?;
            table.wins[first][second] += wins;
            table.wins[second][first] += losses;
            table.draws[first][second] += draws;
            table.draws[second][first] += draws;
            as_first[first][second].first_points += wins + draws / 2.0;
            as_first[first][second].second_points += losses + draws / 2.0;
        }
        table.as_first = Some(as_first);
        if table.groups().len() == 1 {
            table.prior = Prior::AgainstOpponents;
        }
        Ok(table)
    }

    /// The same table, for results in which the order of the two players means nothing.
    pub fn without_seats(self) -> Self {
        Self { as_first: None, fit: OnceLock::new(), ..self }
    }

    /// The groups of players that are linked by games, the largest first. Ratings can be compared
    /// only within a group.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut unreached: Vec<usize> = (0..self.players()).rev().collect();
        let mut groups = Vec::new();
        while let Some(founder) = unreached.pop() {
            let mut group = vec![founder];
            let mut visited = 0;
            while let Some(&member) = group.get(visited) {
                group.extend(unreached.extract_if(.., |other| self.games(member, *other) > 0.0));
                visited += 1;
            }
            group.sort_unstable();
            groups.push(group);
        }
        groups.sort_by_key(|group| Reverse(group.len()));
        groups
    }

    /// Whether any two players have met from both seats. If none have, an advantage of the first
    /// seat cannot be told from a cycle.
    pub fn has_swapped_seats(&self) -> bool {
        self.met().any(|(i, j)| self.games_as_first(i, j) > 0.0 && self.games_as_first(j, i) > 0.0)
    }

    /// Whether the players cannot be put in a list in which the earlier one always sat first. If
    /// they can, the seats are probably only the order of such a list.
    pub(super) fn has_mixed_seats(&self) -> bool {
        let everyone = || 0..self.players();
        let sat_before = |i: usize, j: usize| self.games_as_first(i, j) > 0.0;
        // Kahn's topological sort.
        let mut unlisted_before: Vec<usize> =
            everyone().map(|j| everyone().filter(|&i| sat_before(i, j)).count()).collect();
        let mut ready: Vec<usize> = everyone().filter(|&j| unlisted_before[j] == 0).collect();
        while let Some(i) = ready.pop() {
            for j in everyone().filter(|&j| sat_before(i, j)) {
                unlisted_before[j] -= 1;
                if unlisted_before[j] == 0 {
                    ready.push(j);
                }
            }
        }
        unlisted_before.iter().any(|&count| count > 0)
    }

    /// How many more games `one` had in the first seat than the `other`, when they met.
    pub(super) fn extra_first_seats(&self, one: usize, other: usize) -> f64 {
        self.games_as_first(one, other) - self.games_as_first(other, one)
    }

    fn games_as_first(&self, first: usize, second: usize) -> f64 {
        self.as_first.as_ref().map_or(0.0, |seated| seated[first][second].games())
    }
}
