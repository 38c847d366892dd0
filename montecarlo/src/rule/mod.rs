//! Match rules: what a challenger must do to succeed.

mod batches;
mod brownian;
mod count;
mod count_odds;
mod likelihood;
mod long_count;
mod pair;
mod short_sprt;
mod sprt;
mod sprt_odds;
#[cfg(test)]
mod tests;
mod text;

use count::Count;
pub(crate) use pair::{Effort, MatchOdds, PairOdds, Prospect};
use pair::{Ending, endings};
pub(crate) use sprt::Sprt;
pub(crate) use text::split_list;

use crate::{Arena, Invalid, Outcome, Seed};

/// What a challenger must do to succeed.
///
/// | written | succeeds |
/// |---|---|
/// | `3/4` | with 3 wins in 4 games, half from each seat; `2/3+0` has 3 as first and none as second |
/// | `sprt(0,5)` | if a sequential test on pairs accepts a lead of 5 Elo against one of 0 |
/// | `nsprt(0,2)` | likewise, in normalised Elo |
/// | `sprt(0,5,alpha=0.1,beta=0.2,max=4000)` | with these error rates, not 0.05; it fails if 4,000 games do not decide |
/// | `6/10 then 220/400` | if it passes both stages; the second is played only after the first is passed |
/// | `always` | without a game |
///
/// Games are played in seat-swapped pairs while both seats have one left, and the match stops as
/// soon as it is decided. By default a pair shares its dice, and in a count of wins a draw is none.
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
/// assert!("6/10 then sprt(0,5)".parse::<Rule>().is_ok());
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    first: Stage,
    second: Option<Stage>,
    half_draws: bool,
    paired: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Always,
    Count(Count),
    Sequential(Sprt),
}

impl Rule {
    /// At least `wins` wins in `as_first` + `as_second` games.
    ///
    /// # Errors
    /// Unless there are 1 to 10,000,000 games, and `wins` is from 1 to their number.
    pub fn new(wins: u32, as_first: u32, as_second: u32) -> Result<Self, Invalid> {
        Ok(Self::of_stages(Stage::Count(Count::new(wins, as_first, as_second)?), None))
    }

    fn of_stages(first: Stage, second: Option<Stage>) -> Self {
        Self { first, second, half_draws: false, paired: true }
    }

    fn stages(&self) -> impl Iterator<Item = Stage> {
        [self.first].into_iter().chain(self.second)
    }

    /// The same rule, with a draw counting as half a win or not. In a sequential test it always does.
    pub fn with_half_draws(self, half_draws: bool) -> Self {
        let changed = |stage: Stage| match stage {
            Stage::Count(count) => Stage::Count(Count { half_draws, ..count }),
            other => other,
        };
        Self { first: changed(self.first), second: self.second.map(changed), half_draws, ..self }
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

    /// The wins needed, the games as first, and the games as second. All are 0 unless the rule
    /// [is a count](Self::is_count).
    pub fn terms(&self) -> (u32, u32, u32) {
        match (self.first, self.second) {
            (Stage::Count(count), None) => (count.wins, count.as_first, count.as_second),
            _ => (0, 0, 0),
        }
    }

    /// Whether it is one count of wins, such as `3/4`.
    pub fn is_count(&self) -> bool {
        matches!((self.first, self.second), (Stage::Count(_), None))
    }

    /// The test, if the rule is one sequential test.
    pub(crate) fn as_sprt(&self) -> Option<Sprt> {
        match (self.first, self.second) {
            (Stage::Sequential(test), None) => Some(test),
            _ => None,
        }
    }

    /// The most games that a match can take.
    pub fn games(&self) -> u32 {
        self.stages().map(|stage| stage.most_games()).sum()
    }

    /// The expected games of a match between equals who never draw.
    pub fn usual_games(&self) -> f64 {
        self.odds(&[[0.25, 0.0, 0.25], [0.0; 3], [0.25, 0.0, 0.25]], false).games
    }

    /// Whether it plays from one seat more than once.
    pub(crate) fn repeats_a_seat(&self) -> bool {
        match (self.first, self.second) {
            (Stage::Always, None) => false,
            (Stage::Count(count), None) => count.as_first.max(count.as_second) > 1,
            _ => true,
        }
    }

    /// Plays a match; returns whether the challenger succeeded, and the games played.
    pub fn play<A: Arena + ?Sized>(
        &self,
        arena: &A,
        challenger: &A::Candidate,
        incumbent: &A::Candidate,
        seed: Seed,
    ) -> (bool, u32) {
        let duel = |round: u32, as_first: bool| {
            // On paired dice, a round's second game takes the seed of its first.
            let own_dice = !as_first && !self.paired;
            let seed = seed.at((2 * round + u32::from(own_dice)).into());
            if as_first { (challenger, incumbent, seed) } else { (incumbent, challenger, seed) }
        };
        let for_challenger =
            |outcome: Outcome, as_first: bool| if as_first { outcome } else { outcome.reversed() };
        if arena.parallel_duels() > 1 {
            return self.decide_in_batches(&mut |games| {
                let duels =
                    Vec::from_iter(games.iter().map(|game| duel(game.round, game.as_first)));
                let outcomes = arena.duels(&duels).into_iter().zip(games);
                outcomes.map(|(outcome, game)| for_challenger(outcome, game.as_first)).collect()
            });
        }
        self.decide(|round, as_first| {
            let (first, second, seed) = duel(round, as_first);
            for_challenger(arena.duel(first, second, seed), as_first)
        })
    }

    /// Calls `game(round, as_first)` for the challenger's outcome in each game, until there is a
    /// verdict. Returns whether it succeeded, and the games played. No two pairs have one round.
    pub fn decide(&self, mut game: impl FnMut(u32, bool) -> Outcome) -> (bool, u32) {
        let (passed, games) = self.first.decide(&mut game);
        match self.second {
            Some(second) if passed => {
                let (passed, more) = second.decide(|round, as_first| game(games + round, as_first));
                (passed, games + more)
            }
            _ => (passed, games),
        }
    }

    /// The chance of success and the expected number of games. Pairs are independent, unless the
    /// arena is `deterministic` and so repeats the first.
    pub(crate) fn odds(&self, pair: &PairOdds, deterministic: bool) -> MatchOdds {
        let endings = endings(pair, self.paired || deterministic);
        if deterministic {
            return self.odds_of_repeated_pair(&endings);
        }
        let Prospect { success, games, .. } = self.prospect_of(&endings, Effort::Full);
        MatchOdds { success, games }
    }

    /// Likewise for independent pairs, with the score that a successful challenger shows.
    pub(crate) fn prospect(&self, pair: &PairOdds, effort: Effort) -> Prospect {
        self.prospect_of(&endings(pair, self.paired), effort)
    }

    fn prospect_of(&self, endings: &[Ending], effort: Effort) -> Prospect {
        let mut whole = Prospect { success: 1.0, ..Prospect::default() };
        for stage in self.stages() {
            let of_stage = match stage {
                Stage::Always => continue,
                Stage::Count(count) => count_odds::prospect(&count, endings, effort),
                Stage::Sequential(test) => sprt_odds::prospect(&test, endings, effort),
            };
            whole.games += whole.success * of_stage.games;
            whole.passing_score = whole.success * of_stage.passing_score;
            whole.success *= of_stage.success;
        }
        whole
    }

    fn odds_of_repeated_pair(&self, endings: &[Ending]) -> MatchOdds {
        let mut odds = MatchOdds::default();
        for &ending in endings {
            let repeated = if self.games() <= count_odds::SHORT_GAMES {
                let (succeeded, played) = self.decide(|_, as_first| match as_first {
                    true => ending.as_first,
                    false => ending.as_second,
                });
                Prospect { success: succeeded.into(), games: played.into(), ..Prospect::default() }
            } else {
                self.prospect_of(&[Ending { chance: 1.0, ..ending }], Effort::Full)
            };
            odds.success += ending.chance * repeated.success;
            odds.games += ending.chance * repeated.games;
        }
        odds
    }
}

impl Stage {
    fn most_games(&self) -> u32 {
        match self {
            Self::Always => 0,
            Self::Count(count) => count.games(),
            Self::Sequential(test) => test.most_games(),
        }
    }

    fn decide(&self, game: impl FnMut(u32, bool) -> Outcome) -> (bool, u32) {
        match self {
            Self::Always => (true, 0),
            Self::Count(count) => count.decide(game),
            Self::Sequential(test) => test.decide(game),
        }
    }
}
