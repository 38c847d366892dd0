use std::fmt;
use std::str::FromStr;

use crate::{Arena, Invalid, Outcome, Seed};

/// The chance of each ending of a seat-swapped pair, for the challenger: by its outcome as first,
/// then as second, in the order loss, draw, win.
pub(crate) type PairOdds = [[f64; 3]; 3];

/// What to expect of a match.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MatchOdds {
    /// The chance that the challenger succeeds.
    pub(crate) success: f64,
    /// The expected number of games.
    pub(crate) games: f64,
}

impl MatchOdds {
    /// Adds one way for the match to end, which has this `chance`.
    fn add(&mut self, chance: f64, succeeded: bool, played: u32) {
        self.success += if succeeded { chance } else { 0.0 };
        self.games += chance * f64::from(played);
    }
}

/// One way for a seat-swapped pair to end, for the challenger.
struct Ending {
    as_first: Outcome,
    as_second: Outcome,
    chance: f64,
}

/// What a challenger must do to succeed: win x of y₁ games as first and y₂ as second.
///
/// Games are played in seat-swapped pairs while both seats have one left, and the match stops as
/// soon as it is decided. By default a draw is no win, and a pair shares its dice.
///
/// # Example
/// ```
/// use m2ical_montecarlo::Rule;
///
/// // Three wins in four games, two from each seat.
/// let rule: Rule = "3/4".parse()?;
/// assert_eq!(rule, Rule::new(3, 2, 2)?);
/// assert_eq!(Rule::new(2, 3, 0)?.to_string(), "2/3+0");
/// assert!("5/4".parse::<Rule>().is_err());
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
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
    ///
    /// # Errors
    /// Unless there are 1 to 100 games, and `wins` is from 1 to their number.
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
            // On paired dice, a round's second game takes the seed of its first.
            let own_dice = !as_first && !self.paired;
            let seed = seed.at((2 * round + u32::from(own_dice)).into());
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

    /// What a game is worth, in half wins.
    fn points(&self, outcome: Outcome) -> u32 {
        if outcome == Outcome::Draw && !self.half_draws { 0 } else { outcome.points() }
    }

    /// Whether the challenger has succeeded, or `None` while the match is open.
    fn verdict(&self, points: u32, played: u32) -> Option<bool> {
        let reached = points >= 2 * self.wins;
        let out_of_reach = points + 2 * (self.games() - played) < 2 * self.wins;
        (reached || out_of_reach).then_some(reached)
    }

    /// Calls `game(round, as_first)` until there is a verdict; returns it, and the games played.
    fn decide(&self, mut game: impl FnMut(u32, bool) -> Outcome) -> (bool, u32) {
        let mut points = 0;
        for ((round, as_first), played) in self.order().zip(1..) {
            points += self.points(game(round, as_first));
            if let Some(success) = self.verdict(points, played) {
                return (success, played);
            }
        }
        (false, self.games())
    }

    /// The chance of success and the expected number of games. Pairs are independent, unless the
    /// arena is `deterministic` and so repeats the first.
    pub(crate) fn odds(&self, pair: &PairOdds, deterministic: bool) -> MatchOdds {
        let endings = endings(pair, self.paired || deterministic);
        if deterministic {
            self.odds_of_repeated_pair(&endings)
        } else {
            self.odds_of_independent_pairs(&endings)
        }
    }

    fn odds_of_repeated_pair(&self, endings: &[Ending]) -> MatchOdds {
        let mut odds = MatchOdds::default();
        for ending in endings {
            let (succeeded, played) = self
                .decide(|_, as_first| if as_first { ending.as_first } else { ending.as_second });
            odds.add(ending.chance, succeeded, played);
        }
        odds
    }

    /// Dynamic programming over the rounds.
    fn odds_of_independent_pairs(&self, endings: &[Ending]) -> MatchOdds {
        let mut odds = MatchOdds::default();
        // The chance of each total of points among the matches still undecided.
        let mut open = vec![1.0];
        for round in 0..self.as_first.max(self.as_second) {
            let played_before = round.min(self.as_first) + round.min(self.as_second);
            // A round adds at most 4 points.
            let mut next = vec![0.0; open.len() + 4];
            for (points_before, &reached) in (0..).zip(&open).filter(|(_, reached)| **reached > 0.0)
            {
                for ending in endings {
                    let mut points = points_before;
                    let mut played = played_before;
                    let games = [
                        (round < self.as_first).then_some(ending.as_first),
                        (round < self.as_second).then_some(ending.as_second),
                    ];
                    let verdict = games.into_iter().flatten().find_map(|outcome| {
                        points += self.points(outcome);
                        played += 1;
                        self.verdict(points, played)
                    });
                    match verdict {
                        Some(succeeded) => odds.add(reached * ending.chance, succeeded, played),
                        None => next[points as usize] += reached * ending.chance,
                    }
                }
            }
            open = next;
        }
        odds
    }
}

/// The endings that a pair can have. Unless its games are `dependent`, an ending's chance is the
/// product of the two marginal chances.
fn endings(pair: &PairOdds, dependent: bool) -> Vec<Ending> {
    let mut endings = Vec::new();
    for as_first in Outcome::ALL {
        for as_second in Outcome::ALL {
            let row = &pair[as_first as usize];
            let column = as_second as usize;
            let chance = if dependent {
                row[column]
            } else {
                row.iter().sum::<f64>() * pair.iter().map(|row| row[column]).sum::<f64>()
            };
            if chance > 0.0 {
                endings.push(Ending { as_first, as_second, chance });
            }
        }
    }
    endings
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
        assert_abs_diff_eq!(rule("3/4").odds(&EQUALS, false).success, 5.0 / 16.0);
        assert_abs_diff_eq!(rule("5/6").odds(&EQUALS, false).success, 7.0 / 64.0);
        assert_eq!(rule("2/2").odds(&EQUALS, false), MatchOdds { success: 0.25, games: 1.5 });
    }

    #[test]
    fn deterministic_players_repeat_their_first_pair() {
        assert_abs_diff_eq!(rule("5/6").odds(&EQUALS, true).success, 0.25);
    }

    #[test]
    fn twins_on_shared_dice_split_every_pair() {
        let twins = [[0.0, 0.0, 0.5], [0.0; 3], [0.5, 0.0, 0.0]];
        assert_eq!(rule("3/4").odds(&twins, false).success, 0.0);
        assert_abs_diff_eq!(
            rule("3/4").with_paired_dice(false).odds(&twins, false).success,
            5.0 / 16.0
        );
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
            let MatchOdds { success, games } = rule.odds(&pair, false);
            let seen = [
                Moments::of(matches.iter().map(|&(succeeded, _)| f64::from(succeeded))),
                Moments::of(matches.iter().map(|&(_, played)| f64::from(played))),
            ];
            for (seen, expected) in seen.iter().zip([success, games]) {
                assert!((seen.mean() - expected).abs() <= 4.0 * seen.error() + 1e-12, "{rule}");
            }
            assert_eq!(rule.to_string().parse::<Rule>().unwrap().terms(), rule.terms());
        }
    }
}
