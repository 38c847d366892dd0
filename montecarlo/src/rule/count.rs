//! The rule that counts wins.

use super::pair::Ending;
use crate::{Invalid, Outcome};

/// The most games in one stage of a match.
pub(super) const MOST_GAMES: u32 = 10_000_000;

/// At least `wins` wins in `as_first` + `as_second` games.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Count {
    pub(super) wins: u32,
    pub(super) as_first: u32,
    pub(super) as_second: u32,
    pub(super) half_draws: bool,
}

impl Count {
    pub(super) fn new(wins: u32, as_first: u32, as_second: u32) -> Result<Self, Invalid> {
        let games = u64::from(as_first) + u64::from(as_second);
        Invalid::unless(
            (1..=u64::from(MOST_GAMES)).contains(&games),
            "as_second",
            format!("a match has 1 to {MOST_GAMES} games, not {games}"),
        )?;
        Invalid::unless(
            wins > 0,
            "wins",
            "a rule needs at least 1 win; the rule `always` needs none",
        )?;
        Invalid::unless(
            u64::from(wins) <= games,
            "wins",
            format!("the rule needs more wins ({wins}) than it has games ({games})"),
        )?;
        Ok(Self { wins, as_first, as_second, half_draws: false })
    }

    pub(super) fn games(&self) -> u32 {
        self.as_first + self.as_second
    }

    /// Each game's round, and whether the challenger is first in it.
    pub(super) fn order(&self) -> impl Iterator<Item = (u32, bool)> {
        let rounds = (0..self.as_first.max(self.as_second))
            .flat_map(|round| [(round, true), (round, false)]);
        rounds.filter(|&(round, as_first)| {
            round < if as_first { self.as_first } else { self.as_second }
        })
    }

    /// What a game is worth, in half wins.
    pub(super) fn points(&self, outcome: Outcome) -> u32 {
        if outcome == Outcome::Draw && !self.half_draws { 0 } else { outcome.points() }
    }

    /// The games in the rounds before this one.
    pub(super) fn played_before(&self, round: u32) -> u32 {
        round.min(self.as_first) + round.min(self.as_second)
    }

    /// The games of a pair that are played in this `round`.
    pub(super) fn outcomes(&self, ending: &Ending, round: u32) -> impl Iterator<Item = Outcome> {
        let as_first = (round < self.as_first).then_some(ending.as_first);
        let as_second = (round < self.as_second).then_some(ending.as_second);
        as_first.into_iter().chain(as_second)
    }

    /// The chance that this `round` brings 0 to 4 points.
    pub(super) fn gains(&self, endings: &[Ending], round: u32) -> [f64; 5] {
        let mut gains = [0.0; 5];
        for ending in endings {
            let points: u32 = self.outcomes(ending, round).map(|game| self.points(game)).sum();
            gains[points as usize] += ending.chance;
        }
        gains
    }

    /// Whether the challenger has succeeded, or `None` while the match is open.
    pub(super) fn verdict(&self, points: u32, played: u32) -> Option<bool> {
        let reached = points >= 2 * self.wins;
        let out_of_reach = points + 2 * (self.games() - played) < 2 * self.wins;
        (reached || out_of_reach).then_some(reached)
    }

    /// Calls `game(round, as_first)` until there is a verdict; returns it, and the games played.
    pub(super) fn decide(&self, mut game: impl FnMut(u32, bool) -> Outcome) -> (bool, u32) {
        let mut points = 0;
        for ((round, as_first), played) in self.order().zip(1..) {
            points += self.points(game(round, as_first));
            if let Some(success) = self.verdict(points, played) {
                return (success, played);
            }
        }
        (false, self.games())
    }
}
