//! Games outside any experiment: moves, perft, matches, and play against a person.

mod doubts;
mod returns;
mod standing;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use m2ical_files::{Error, Result, suggestion};
use m2ical_games::Search;
use m2ical_montecarlo::{Invalid, Outcome, Rule, Seed};
use m2ical_results::answers::{MatchAnswer, MatchOutcome, MatchResult, MeanReturn, SeatedPlayer};

use crate::game::{AnyGame, AnyPlayer, Human, Played, Positions, paired};
use crate::games::Game;
use crate::limits;
use crate::saved::{Saved, is_file_name};
use crate::syntax::source;
use crate::work::{Job, Observer, Silent};
use returns::FullTable;
use standing::Standing;

/// One of the built-in games, or one that the program has added.
///
/// # Example
/// ```
/// use m2ical_runner::{Job, Match, Playground, Silent};
///
/// let playground = Playground::new("tictactoe", &[])?;
/// assert_eq!(playground.perft("start", 2)?, 9 * 8);
///
/// let mut rules = Match::default();
/// rules.games = 100;
/// let result = playground.play("random", "random", &rules, &Job::default(), &Silent)?;
/// assert_eq!(result.wins + result.draws + result.losses, 100);
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
pub struct Playground {
    game: Box<dyn AnyGame>,
}

/// How to play a match.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Match {
    /// The games, in seat-swapped pairs on the same dice.
    pub games: u64,
    /// Their seed.
    pub seed: u64,
    /// Stops as soon as it is clear who leads, or that neither does by this many Elo.
    pub sprt_margin: Option<f64>,
    /// Stops as soon as this rule passes or fails the first player, with a draw as half a win. It
    /// takes the place of `sprt_margin`.
    pub rule: Option<Rule>,
    /// Opening plies played at random, the same in both games of a pair.
    pub random_plies: u32,
}

impl Playground {
    /// The game called `name`, with overrides of its settings such as `sticks=37`.
    ///
    /// # Errors
    /// If there is no such game, or an override names no setting or gives it a bad value.
    pub fn new(name: &str, overrides: &[(String, String)]) -> Result<Self> {
        let known: Vec<&str> =
            Game::names().iter().copied().filter(|name| *name != "External").collect();
        let found =
            known.iter().find(|known| known.eq_ignore_ascii_case(&name.replace(['-', '_'], "")));
        let unknown = || {
            Error::Input(format!(
                "there is no game {name:?}{}",
                suggestion(name, &known).to_lowercase()
            ))
        };
        let mut game: Game = source::parse(&format!("{}()", found.ok_or_else(unknown)?))
            .map_err(|fault| Error::Input(fault.cause))?;
        for (field, value) in overrides {
            game = source::set(&game, field.trim_start_matches("game."), value)
                .map_err(|cause| Error::Input(format!("--set {field}={value}: {cause}")))?;
        }
        game.entry()
            .game(&Arc::default())
            .map(|game| Self { game })
            .map_err(|fault| Error::Input(format!("--set {fault}")))
    }

    fn positions(&self) -> Result<&dyn Positions> {
        self.game.positions().ok_or_else(|| Error::Input("this game has no notation".into()))
    }

    fn seat_count(&self) -> usize {
        self.game.seats().map_or(2, |seats| seats.count())
    }

    fn player_named(&self, name: &str) -> Result<AnyPlayer> {
        let is_file = is_file_name(name, Path::new("")) && !self.game.built_in().contains(&name);
        let player = if is_file {
            AnyPlayer::Saved(Arc::new(Saved::read(Path::new(name))?))
        } else {
            AnyPlayer::BuiltIn(name.into())
        };
        self.game
            .pairing(&player, &player)
            .map_err(|cause| Error::Input(format!("{name}: {cause}")))?;
        Ok(player)
    }

    /// Each distinct result in the game's notation, with the move that leads to it. The position
    /// `start` is the game's opening position. Without `dice`, the roll is the one that the
    /// position holds, as an XGID may.
    ///
    /// # Errors
    /// If the game has no notation, the position or the dice cannot be read, or a roll is needed
    /// and none is given.
    pub fn moves(&self, position: &str, dice: Option<&str>) -> Result<Vec<(String, String)>> {
        self.positions()?.moves(position, dice).map_err(Error::Input)
    }

    /// The number of sequences of `depth` moves.
    ///
    /// # Errors
    /// If the game has no notation or cannot be counted, the position cannot be read, or `depth`
    /// or the estimated number of positions is over its limit.
    pub fn perft(&self, position: &str, depth: u32) -> Result<u64> {
        self.perft_observed(position, depth, &Silent)
    }

    /// Like [`perft`](Self::perft), and tells `observer` of its progress.
    ///
    /// # Errors
    /// As for [`perft`](Self::perft).
    pub fn perft_observed(
        &self,
        position: &str,
        depth: u32,
        observer: &dyn Observer,
    ) -> Result<u64> {
        Invalid::outside("depth", depth, 0..=Search::MOST_DEPTH)
            .map_err(|fault| Error::Input(fault.to_string()))?;
        self.positions()?.perft(position, depth, observer).map_err(Error::Input)
    }

    /// One game between a person and `opponent`. Returns whether they saw it to its end.
    ///
    /// # Errors
    /// If the game has no notation, or `opponent` is not a player of it.
    pub fn sit(
        &self,
        opponent: &str,
        first: bool,
        seed: u64,
        human: &mut dyn Human,
    ) -> Result<bool> {
        self.sit_in(if first { 1 } else { 2 }, opponent, seed, human)
    }

    /// Like [`sit`](Self::sit), in any `seat`, from 1. `opponent` takes all the others.
    ///
    /// # Errors
    /// As for [`sit`](Self::sit), or if the game has no such seat.
    pub fn sit_in(
        &self,
        seat: usize,
        opponent: &str,
        seed: u64,
        human: &mut dyn Human,
    ) -> Result<bool> {
        Invalid::outside("--seat", seat, 1..=self.seat_count())
            .map_err(|fault| Error::Input(fault.to_string()))?;
        let opponent = self.player_named(opponent)?;
        if let Some(seats) = self.game.seats() {
            return seats.sit(&opponent, seat - 1, Seed::new(seed), human).map_err(Error::Input);
        }
        let ended = self
            .positions()?
            .sit(&opponent, seat == 1, Seed::new(seed), human)
            .map_err(Error::Input)?;
        if let Some(played) = ended {
            human.show(&announcement(&played));
        }
        Ok(ended.is_some())
    }

    /// A match between two `players`, as by [`play`](Self::play), or among more, as by
    /// [`play_seats`](Self::play_seats), with its warnings.
    ///
    /// # Errors
    /// As for those.
    pub fn answer(
        &self,
        players: &[&str],
        rules: &Match,
        job: &Job,
        observer: &dyn Observer,
    ) -> Result<MatchAnswer> {
        let &[one, other] = players else {
            let returns = self.play_seats(players, rules, job, observer)?;
            let games = returns[0].games;
            let seated =
                |(&name, mean_return): (&&str, _)| SeatedPlayer { name: name.into(), mean_return };
            let players = players.iter().zip(returns).map(seated).collect();
            return Ok(MatchOutcome::Table { games, players }.into());
        };
        let result = Box::new(self.play(one, other, rules, job, observer)?);
        let warnings = doubts::of(&result);
        let names = [one, other].map(String::from);
        let mut answer = MatchAnswer::from(MatchOutcome::Pair { names, result });
        answer.rule = rules.rule.map(|rule| rule.to_string());
        answer.sprt_margin = rules.sprt_margin.filter(|_| rules.rule.is_none());
        answer.warnings = warnings;
        Ok(answer)
    }

    /// Seats one of the `players` in each seat, and moves them round the table on each deal. Gives
    /// each one's return. The games are rounded up to whole rounds.
    ///
    /// # Example
    /// ```
    /// use m2ical_runner::{Job, Match, Playground, Silent};
    ///
    /// let kuhn = Playground::new("kuhn", &[("seats".into(), "3".into())])?;
    /// let mut rules = Match::default();
    /// rules.games = 600;
    /// let players = ["always-bet", "random", "random"];
    /// let returns = kuhn.play_seats(&players, &rules, &Job::default(), &Silent)?;
    /// assert!(returns.iter().map(|each| each.mean).sum::<f64>().abs() < 1e-9);
    /// # Ok::<(), m2ical_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the game has no returns or another number of seats, a player does not fit it, or `rules`
    /// has a test or a number out of range. [`Error::Interrupted`] if the job is stopped.
    pub fn play_seats(
        &self,
        players: &[&str],
        rules: &Match,
        job: &Job,
        observer: &dyn Observer,
    ) -> Result<Vec<MeanReturn>> {
        let count = players.len();
        let Some(seats) = self.game.seats().filter(|seats| seats.count() == count) else {
            let hint = self.game.seats().map(|_| format!(", or add --set seats={count}"));
            return Err(Error::Input(format!(
                "there are {count} players, but {} has {} seats; name two{}",
                self.game.name(),
                self.seat_count(),
                hint.unwrap_or_default()
            )));
        };
        if rules.sprt_margin.is_some() || rules.rule.is_some() {
            return Err(Error::Input("--sprt and --rule decide between two players only".into()));
        }
        Invalid::outside("--games", rules.games, 1..=limits::DURATION)
            .map_err(|fault| Error::Input(fault.to_string()))?;
        let table = FullTable {
            seats,
            players: players.iter().map(|name| self.player_named(name)).collect::<Result<_>>()?,
            seed: Seed::new(rules.seed),
            random_plies: rules.random_plies,
        };
        table.play(rules.games, job, observer)
    }

    /// Plays `one` against `other`: built-in names, or paths of player files. Where there are more
    /// than two seats, they take every other one.
    ///
    /// # Errors
    /// If a player does not fit the game, a number in `rules` is out of range, or a sequential test
    /// is asked of games that are all the same. [`Error::Interrupted`] if the job is stopped.
    pub fn play(
        &self,
        one: &str,
        other: &str,
        rules: &Match,
        job: &Job,
        observer: &dyn Observer,
    ) -> Result<MatchResult> {
        let checks = Invalid::outside("--games", rules.games, 1..=limits::DURATION)
            .and(Invalid::outside("--sprt-margin", rules.sprt_margin.unwrap_or(1.0), 0.1..=1000.0));
        checks.map_err(|fault| Error::Input(fault.to_string()))?;
        let pairing = self
            .game
            .pairing(&self.player_named(one)?, &self.player_named(other)?)
            .map_err(Error::Input)?;
        let pool = job.pool()?;
        let repeated = pairing.deterministic() && rules.random_plies == 0;
        if repeated && rules.sprt_margin.is_some() {
            return Err(Error::Input("--sprt: both players are deterministic, so every pair of games is the same; add --random-plies".into()));
        }
        if repeated && rules.rule.is_some_and(|rule| rule.games() > 2) {
            return Err(Error::Input("--rule: both players are deterministic, so every pair of games is the same; add --random-plies".into()));
        }
        if let Some(note) = pairing.note() {
            observer.note(note);
        }
        observer.begin("games", rules.games);
        // Batches grow, so that an early decision wastes little. Pairs are counted in order, so
        // the result does not depend on the batches.
        let batch_from = |start: u64, end: u64| {
            if job.stop.load(Ordering::Relaxed) {
                return Err(Error::Interrupted);
            }
            let batch = start..end.min(start + start.clamp(64, 8192));
            let games = paired(batch, Seed::new(rules.seed));
            let played = pairing.play(&games, rules.random_plies);
            observer.advance(played.len() as u64);
            Ok(played)
        };
        let standing = pool.install(|| match rules.rule {
            Some(rule) => Standing::under_rule(rule, rules.games, batch_from),
            None => Standing::under_margin(rules.sprt_margin, rules.games, batch_from),
        })?;
        Ok(standing.into_result(repeated))
    }
}

/// What a person is told at the end of their game.
fn announcement(played: &Played) -> String {
    let margin = match played.margin {
        0 | 1 => "",
        2 => " a gammon",
        _ => " a backgammon",
    };
    match played.outcome {
        Outcome::Loss => format!("You lose{margin}."),
        Outcome::Draw => "A draw.".into(),
        Outcome::Win => format!("You win{margin}."),
    }
}
