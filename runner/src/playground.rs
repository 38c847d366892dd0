//! Games outside any experiment: moves, perft, matches, and play against a person.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use m2ical_files::{Error, Result, suggestion};
use m2ical_games::Search;
use m2ical_montecarlo::{Decision, Invalid, Outcome, Seed, Tally, elo};
use serde::Serialize;

use crate::game::{AnyGame, AnyPlayer, Human, Positions, paired};
use crate::games::Game;
use crate::limits;
use crate::saved::{Saved, is_file_name};
use crate::syntax::source;
use crate::work::{Job, Observer};

/// One of the built-in games, or one that the program has added.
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
    /// The interval likewise.
    pub elo_interval: [f64; 2],
    /// Games won, and lost, by a gammon.
    pub gammons: [u64; 2],
    /// By a backgammon.
    pub backgammons: [u64; 2],
    /// Draws that the cap on plies made.
    pub capped: u64,
    /// What the sequential test found: `stronger`, `weaker`, `level` or `undecided`.
    pub sprt: Option<&'static str>,
    /// Whether every pair was the same pair, so that the interval says nothing.
    pub repeated: bool,
}

impl Playground {
    /// The game called `name`, with overrides of its settings such as `sticks=37`.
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
    /// `start` is the first.
    pub fn moves(&self, position: &str, dice: Option<&str>) -> Result<Vec<(String, String)>> {
        self.positions()?.moves(position, dice).map_err(Error::Input)
    }

    /// The number of sequences of `depth` moves.
    pub fn perft(&self, position: &str, depth: u32) -> Result<u64> {
        Invalid::outside("depth", depth, 0..=Search::MOST_DEPTH)
            .map_err(|fault| Error::Input(fault.to_string()))?;
        self.positions()?.perft(position, depth).map_err(Error::Input)
    }

    /// One game between a person and `opponent`. Returns whether they saw it to its end.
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
            let margin =
                ["", " a gammon", " a backgammon"][usize::from(played.margin.clamp(1, 3)) - 1];
            human.show(
                &[format!("You lose{margin}."), "A draw.".into(), format!("You win{margin}.")]
                    [played.outcome.points() as usize],
            );
        }
        Ok(ended.is_some())
    }

    /// Plays `one` against `other`: built-in names, or paths of player files.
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
        let mut tally = Tally::default();
        // Gammons and backgammons, each as won and lost.
        let mut margins = [[0; 2]; 2];
        let mut capped = 0;
        let mut decision = None;
        // Batches grow, so that an early decision wastes little. Pairs are counted in order, so
        // the result does not depend on the batches.
        while tally.games() < rules.games && decision.is_none() {
            if job.stop.load(Ordering::Relaxed) {
                return Err(Error::Interrupted);
            }
            let batch =
                tally.games()..rules.games.min(tally.games() + tally.games().clamp(64, 8192));
            for pair in pool
                .install(|| {
                    pairing.play(&paired(batch.clone(), Seed::new(rules.seed)), rules.random_plies)
                })
                .chunks(2)
            {
                tally.add(&pair.iter().map(|game| game.outcome).collect::<Vec<_>>());
                for game in pair {
                    capped += u64::from(game.capped);
                    if game.margin > 1 {
                        margins[usize::from(game.margin > 2)]
                            [usize::from(game.outcome == Outcome::Loss)] += 1;
                    }
                }
                decision = rules.sprt_margin.and_then(|margin| tally.decision(margin));
                if decision.is_some() {
                    break;
                }
            }
            observer.advance(batch.end - batch.start);
        }
        let short = 0.25 / tally.games() as f64;
        let bounded_elo = |score: f64| elo(score.clamp(short, 1.0 - short));
        Ok(MatchResult {
            games: tally.games(),
            wins: tally.count(Outcome::Win),
            draws: tally.count(Outcome::Draw),
            losses: tally.count(Outcome::Loss),
            score: tally.score(),
            interval: tally.interval(),
            elo: bounded_elo(tally.score()),
            elo_interval: tally.interval().map(bounded_elo),
            gammons: margins[0],
            backgammons: margins[1],
            capped,
            sprt: rules.sprt_margin.map(|_| match decision {
                Some(Decision::Stronger) => "stronger",
                Some(Decision::Weaker) => "weaker",
                Some(Decision::Level) => "level",
                None => "undecided",
            }),
            repeated,
        })
    }
}
