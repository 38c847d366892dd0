use std::fmt;
use std::str::FromStr;

use crate::{Arena, Invalid, Outcome, Seed};

/// The chance of each ending of a seat-swapped pair, for the challenger: by its outcome as first,
/// then as second, in the order loss, draw, win.
pub(crate) type PairOdds = [[f64; 3]; 3];

/// What a challenger must do to succeed: win x of y₁ games as first and y₂ as second.
///
/// Games are played in seat-swapped pairs while both seats have one left, and the match stops as
/// soon as it is decided. By default a draw is no win, and a pair shares its dice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    wins: u32,
    as_first: u32,
    as_second: u32,
    half_draws: bool,
    paired: bool,
}

impl Rule {
    /// At least `wins` wins in `as_first` + `as_second` games, which are at most 100.
    pub fn new(wins: u32, as_first: u32, as_second: u32) -> Result<Self, Invalid> {
        let games = u64::from(as_first) + u64::from(as_second);
        Invalid::unless(
            (1..=100).contains(&games),
            "as_second",
            format!("a match has 1 to 100 games, not {games}"),
        )?;
        Invalid::unless(wins > 0, "wins", "a rule needs at least 1 win")?;
        Invalid::unless(
            u64::from(wins) <= games,
            "wins",
            format!("the rule needs more wins ({wins}) than it has games ({games})"),
        )?;
        Ok(Self { wins, as_first, as_second, half_draws: false, paired: true })
    }

    /// The same rule, with a draw counting as half a win or not.
    pub fn with_half_draws(self, half_draws: bool) -> Self {
        Self { half_draws, ..self }
    }

    /// The same rule, with the games of a pair sharing their dice or not.
    pub fn with_paired_dice(self, paired: bool) -> Self {
        Self { paired, ..self }
    }

    /// Whether a draw counts as half a win.
    pub fn half_draws(&self) -> bool {
        self.half_draws
    }

    /// Whether the games of a pair share their dice.
    pub fn paired_dice(&self) -> bool {
        self.paired
    }

    /// The wins needed, the games as first, and the games as second.
    pub fn terms(&self) -> (u32, u32, u32) {
        (self.wins, self.as_first, self.as_second)
    }

    /// The most games that a match can take.
    pub fn games(&self) -> u32 {
        self.as_first + self.as_second
    }

    /// Whether it plays from one seat more than once.
    pub(crate) fn repeats_a_seat(&self) -> bool {
        self.as_first.max(self.as_second) > 1
    }

    /// Plays a match; returns whether the challenger succeeded, and the games played.
    pub fn play<A: Arena + ?Sized>(
        &self,
        arena: &A,
        challenger: &A::Candidate,
        incumbent: &A::Candidate,
        seed: Seed,
    ) -> (bool, u32) {
        self.decide(|round, as_first| {
            let seed = seed.at((2 * round + u32::from(!as_first && !self.paired)).into());
            if as_first {
                arena.duel(challenger, incumbent, seed)
            } else {
                arena.duel(incumbent, challenger, seed).reversed()
            }
        })
    }

    /// Each game's round, and whether the challenger is first in it.
    fn order(&self) -> impl Iterator<Item = (u32, bool)> {
        let rounds = (0..self.as_first.max(self.as_second))
            .flat_map(|round| [(round, true), (round, false)]);
        rounds.filter(|&(round, as_first)| {
            round < if as_first { self.as_first } else { self.as_second }
        })
    }

    fn points(&self, outcome: Outcome) -> u32 {
        if outcome == Outcome::Draw && !self.half_draws { 0 } else { outcome.points() }
    }

    fn verdict(&self, points: u32, played: u32) -> Option<bool> {
        let reached = points >= 2 * self.wins;
        (reached || points + 2 * (self.games() - played) < 2 * self.wins).then_some(reached)
    }

    fn decide(&self, mut game: impl FnMut(u32, bool) -> Outcome) -> (bool, u32) {
        let mut points = 0;
        let decided = self.order().zip(1..).find_map(|((round, as_first), played)| {
            points += self.points(game(round, as_first));
            self.verdict(points, played).map(|success| (success, played))
        });
        decided.unwrap_or((false, self.games()))
    }

    /// The chance of success and the expected number of games. Pairs are independent, unless the
    /// arena is `deterministic` and so repeats the first.
    pub(crate) fn odds(&self, pair: &PairOdds, deterministic: bool) -> (f64, f64) {
        let (mut success, mut games) = (0.0, 0.0);
        let mut settle = |chance: f64, (succeeded, played): (bool, u32)| {
            success += if succeeded { chance } else { 0.0 };
            games += chance * f64::from(played);
        };
        let endings =
            Outcome::ALL.into_iter().flat_map(|first| Outcome::ALL.map(|second| (first, second)));
        let endings = endings.map(|(first, second)| {
            let (a, b) = (first as usize, second as usize);
            let apart = || pair[a].iter().sum::<f64>() * pair.iter().map(|row| row[b]).sum::<f64>();
            (first, second, if self.paired || deterministic { pair[a][b] } else { apart() })
        });
        let endings: Vec<_> = endings.filter(|ending| ending.2 > 0.0).collect();
        if deterministic {
            for &(first, second, chance) in &endings {
                settle(chance, self.decide(|_, as_first| if as_first { first } else { second }));
            }
            return (success, games);
        }
        // The chance of each total of points among the matches still undecided.
        let mut open = vec![1.0];
        for round in 0..self.as_first.max(self.as_second) {
            let before = round.min(self.as_first) + round.min(self.as_second);
            let mut next = vec![0.0; open.len() + 4];
            for (points, &reached) in (0..).zip(&open).filter(|(_, reached)| **reached > 0.0) {
                for &(first, second, chance) in &endings {
                    let (mut points, mut played) = (points, before);
                    let games = [(first, self.as_first), (second, self.as_second)];
                    let decided =
                        games.into_iter().filter(|game| round < game.1).find_map(|(outcome, _)| {
                            (points, played) = (points + self.points(outcome), played + 1);
                            self.verdict(points, played)
                        });
                    match decided {
                        Some(succeeded) => settle(reached * chance, (succeeded, played)),
                        None => next[points as usize] += reached * chance,
                    }
                }
            }
            open = next;
        }
        (success, games)
    }
}

/// `3/4` when the games are split evenly, with the odd one as second; else `2/3+0`.
impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.as_first == self.games() / 2 {
            true => write!(formatter, "{}/{}", self.wins, self.games()),
            false => write!(formatter, "{}/{}+{}", self.wins, self.as_first, self.as_second),
        }
    }
}

impl FromStr for Rule {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let number = |text: &str| text.trim().parse::<u32>().ok();
        let terms = text.split_once('/').and_then(|(wins, games)| match games.split_once('+') {
            Some((first, second)) => Some((number(wins)?, number(first)?, number(second)?)),
            None => Some((number(wins)?, number(games)? / 2, number(games)?.div_ceil(2))),
        });
        let (wins, first, second) = terms.ok_or_else(|| {
            Invalid::new("rule", format!("{text:?} is not wins/games, such as 5/6"))
        })?;
        Self::new(wins, first, second)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::stats::Moments;

    const EQUALS: PairOdds = [[0.25, 0.0, 0.25], [0.0; 3], [0.25, 0.0, 0.25]];

    fn rule(text: &str) -> Rule {
        text.parse().unwrap()
    }

    #[test]
    fn between_equals_the_chances_are_those_of_oon_9_3() {
        assert_abs_diff_eq!(rule("3/4").odds(&EQUALS, false).0, 5.0 / 16.0);
        assert_abs_diff_eq!(rule("5/6").odds(&EQUALS, false).0, 7.0 / 64.0);
        assert_eq!(rule("2/2").odds(&EQUALS, false), (0.25, 1.5));
    }

    #[test]
    fn deterministic_players_repeat_their_first_pair() {
        assert_abs_diff_eq!(rule("5/6").odds(&EQUALS, true).0, 0.25);
    }

    #[test]
    fn twins_on_shared_dice_split_every_pair() {
        let twins = [[0.0, 0.0, 0.5], [0.0; 3], [0.5, 0.0, 0.0]];
        assert_eq!(rule("3/4").odds(&twins, false).0, 0.0);
        assert_abs_diff_eq!(rule("3/4").with_paired_dice(false).odds(&twins, false).0, 5.0 / 16.0);
    }

    #[test]
    fn odds_agree_with_played_matches() {
        let pair = [[0.1, 0.05, 0.25], [0.05, 0.1, 0.05], [0.15, 0.05, 0.2]];
        let mut stream = Seed::new(1).stream();
        for rule in [
            rule("1/1"),
            rule("3/4"),
            rule("3/4").with_half_draws(true),
            rule("3/4+1"),
            rule("4/7"),
        ] {
            let matches: Vec<(bool, u32)> = (0..40_000)
                .map(|_| {
                    let pairs: Vec<usize> =
                        (0..4).map(|_| stream.weighted(pair.as_flattened())).collect();
                    rule.decide(|round, first| {
                        Outcome::ALL[pairs[round as usize] / if first { 3 } else { 1 } % 3]
                    })
                })
                .collect();
            let (success, games) = rule.odds(&pair, false);
            let seen = [
                Moments::of(matches.iter().map(|m| f64::from(m.0))),
                Moments::of(matches.iter().map(|m| f64::from(m.1))),
            ];
            for (seen, expected) in seen.iter().zip([success, games]) {
                assert!((seen.mean() - expected).abs() <= 4.0 * seen.error() + 1e-12, "{rule}");
            }
            assert_eq!(rule.to_string().parse::<Rule>().unwrap().terms(), rule.terms());
        }
    }
}
