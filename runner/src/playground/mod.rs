//! Games outside any experiment: moves, perft, matches, and play against a person.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use m2ical_files::{Error, Result, suggestion};
use m2ical_games::Search;
use m2ical_montecarlo::{Decision, Invalid, Outcome, Seed, Tally, elo};
use serde::Serialize;

use crate::game::{AnyGame, AnyPlayer, Human, Played, Positions, paired};
use crate::games::Game;
use crate::limits;
use crate::saved::{Saved, is_file_name};
use crate::syntax::source;
use crate::work::{Job, Observer, Silent};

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
    /// Opening plies played at random, the same in both games of a pair.
    pub random_plies: u32,
}

/// A match's result, for the first player.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MatchResult {
    /// Games played.
    pub games: u64,
    /// Of those, won.
    pub wins: u64,
    /// Drawn.
    pub draws: u64,
    /// Lost.
    pub losses: u64,
    /// The share won, with a draw as a half.
    pub score: f64,
    /// Its 95% interval, from the spread between pairs.
    pub interval: [f64; 2],
    /// The score as a difference in Elo. A clean sweep is taken as half a game short of one.
    pub elo: f64,
    /// The interval in Elo. After a clean sweep one end is infinite, which JSON gives as `null`.
    pub elo_interval: [f64; 2],
    /// Games won, and lost, by a gammon.
    pub gammons: [u64; 2],
    /// By a backgammon.
    pub backgammons: [u64; 2],
    /// Draws that the cap on plies made.
    pub capped: u64,
    /// Games that the random opening ended, before either player had moved.
    pub ended_in_opening: u64,
    /// What the sequential test found: `stronger`, `weaker`, `level` or `undecided`.
    pub sprt: Option<&'static str>,
    /// Whether every pair was the same pair, so that the interval says nothing.
    pub repeated: bool,
}

impl Playground {
    /// The game called `name`, with overrides of its settings such as `sticks=37`.
    ///
    /// # Errors
    /// If there is no such game, or an override names no setting or gives it a bad value.
    pub fn new(name: &str, overrides: &[(String, String)]) -> Result<Self> {
        let known: Vec<&str> =
            Game::names().iter().copied().filter(|name| *name != "External").collect();
        let found = known.iter().find(|known| known.eq_ignore_ascii_case(&name.replace('-', "")));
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
        let ended = self
            .positions()?
            .sit(&self.player_named(opponent)?, first, Seed::new(seed), human)
            .map_err(Error::Input)?;
        if let Some(played) = ended {
            human.show(&announcement(&played));
        }
        Ok(ended.is_some())
    }

    /// Plays `one` against `other`: built-in names, or paths of player files.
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
        observer.begin("games", rules.games);
        let mut standing = Standing::default();
        // Batches grow, so that an early decision wastes little. Pairs are counted in order, so
        // the result does not depend on the batches.
        while standing.tally.games() < rules.games && standing.decision.is_none() {
            if job.stop.load(Ordering::Relaxed) {
                return Err(Error::Interrupted);
            }
            let done = standing.tally.games();
            let batch = done..rules.games.min(done + done.clamp(64, 8192));
            let played = pool.install(|| {
                pairing.play(&paired(batch.clone(), Seed::new(rules.seed)), rules.random_plies)
            });
            for pair in played.chunks(2) {
                standing.add_pair(pair, rules.sprt_margin);
                if standing.decision.is_some() {
                    break;
                }
            }
            observer.advance(batch.end - batch.start);
        }
        Ok(standing.into_result(rules, repeated))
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

/// A match so far, for the first player.
#[derive(Default)]
struct Standing {
    tally: Tally,
    /// Won, and lost.
    gammons: [u64; 2],
    /// Won, and lost.
    backgammons: [u64; 2],
    capped: u64,
    ended_in_opening: u64,
    /// Of the sequential test, once it has one.
    decision: Option<Decision>,
}

impl Standing {
    fn add_pair(&mut self, pair: &[Played], sprt_margin: Option<f64>) {
        self.tally.add(&pair.iter().map(|game| game.outcome).collect::<Vec<_>>());
        for game in pair {
            self.capped += u64::from(game.capped);
            self.ended_in_opening += u64::from(game.in_opening);
            let side = usize::from(game.outcome == Outcome::Loss);
            match game.margin {
                0 | 1 => {}
                2 => self.gammons[side] += 1,
                _ => self.backgammons[side] += 1,
            }
        }
        self.decision = sprt_margin.and_then(|margin| self.tally.decision(margin));
    }

    fn into_result(self, rules: &Match, repeated: bool) -> MatchResult {
        let Self { tally, gammons, backgammons, capped, ended_in_opening, decision } = self;
        // A score of 0 or 1 would be an infinite difference in Elo.
        let least_score = 0.25 / tally.games() as f64;
        MatchResult {
            games: tally.games(),
            wins: tally.count(Outcome::Win),
            draws: tally.count(Outcome::Draw),
            losses: tally.count(Outcome::Loss),
            score: tally.score(),
            interval: tally.interval(),
            elo: elo(tally.score().clamp(least_score, 1.0 - least_score)),
            elo_interval: tally.interval().map(elo),
            gammons,
            backgammons,
            capped,
            ended_in_opening,
            sprt: rules.sprt_margin.map(|_| match decision {
                Some(Decision::Stronger) => "stronger",
                Some(Decision::Weaker) => "weaker",
                Some(Decision::Level) => "level",
                None => "undecided",
            }),
            repeated,
        }
    }
}
