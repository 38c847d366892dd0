//! Measuring a champion.

use m2ical_montecarlo::lagged::Scale;
use m2ical_montecarlo::{Gauge, Invalid, Outcome, Reading, Seed};

use crate::game::{AnyArena, AnyPlayer, Exactly, Played, paired};
use crate::limits;
use crate::measure::{Measure, RANDOM_CANDIDATES, S, Strength};
use crate::problem::Problem;
use crate::saved::Candidate;

enum Method {
    /// `None` stands for the arena's random candidates.
    Panel(Vec<Option<AnyPlayer>>),
    SampledS,
    ExactScore,
    ExactS,
    Losses,
}

/// A measure, made ready for one problem.
pub(crate) struct Measurer<'a> {
    problem: &'a Problem,
    method: Method,
    games: u64,
}

impl<'a> Measurer<'a> {
    /// With `games`, it plays that many even where the measure could be exact.
    pub(crate) fn new(
        problem: &'a Problem,
        measure: &Measure,
        games: Option<u64>,
    ) -> Result<Self, Invalid> {
        let enumerable = || {
            let specimen = problem.specimen().ok_or("an external problem cannot be enumerated")?;
            problem.game.exactly(&problem.player_of(&specimen), Exactly::AgainstRandom).map(|_| ())
        };
        let (method, own_games) = match measure {
            Measure::Strength(Strength { panel, games: own, exact }) => {
                Invalid::outside("panel", panel.len(), 1..=limits::ENTRANTS)?;
                let member = |(index, name): (usize, &String)| {
                    (name != RANDOM_CANDIDATES)
                        .then(|| problem.named(name))
                        .transpose()
                        .map_err(|cause| Invalid::new(format!("panel.{index}"), cause))
                };
                // A random table plays like a random mover.
                let random = panel == &["random"]
                    || (panel == &[RANDOM_CANDIDATES]
                        && matches!(problem.arena, AnyArena::Tables(_)));
                match *exact && games.is_none() && random && enumerable().is_ok() {
                    true => (Method::ExactScore, *own),
                    false => (
                        Method::Panel(
                            panel.iter().enumerate().map(member).collect::<Result<_, _>>()?,
                        ),
                        *own,
                    ),
                }
            }
            Measure::S(S { games: own, exact }) => {
                problem.named("random").map_err(|_| {
                    Invalid::new("", "S needs a random mover, and this problem has none")
                })?;
                (
                    if *exact && games.is_none() && enumerable().is_ok() {
                        Method::ExactS
                    } else {
                        Method::SampledS
                    },
                    *own,
                )
            }
            Measure::Losses => {
                enumerable().map_err(|cause: String| {
                    Invalid::new("", format!("losses are counted over every game, but {cause}"))
                })?;
                (Method::Losses, 1)
            }
        };
        Invalid::outside("games", own_games, 1..=limits::GAMES)?;
        Ok(Self { problem, method, games: games.unwrap_or(own_games) })
    }

    /// The games in one reading: whole pairs, the same number against each member of a panel.
    pub(crate) fn games(&self) -> u64 {
        match &self.method {
            Method::Panel(members) => self.games.next_multiple_of(2 * members.len() as u64),
            Method::SampledS => self.games.next_multiple_of(2),
            Method::ExactScore | Method::ExactS | Method::Losses => 0,
        }
    }

    pub(crate) fn scale(&self) -> Scale {
        let random_wins = self.problem.game.random_wins();
        match self.method {
            Method::Panel(_) | Method::ExactScore => Scale::Between(0.0, 1.0),
            Method::SampledS | Method::ExactS => Scale::Between(-random_wins, 2.0 - random_wins),
            Method::Losses => Scale::AtLeast(0.0),
        }
    }

    fn play(
        &self,
        candidate: &Candidate,
        opponent: &AnyPlayer,
        games: u64,
        seed: Seed,
    ) -> Vec<Played> {
        let pairing = self
            .problem
            .game
            .pairing(&self.problem.player_of(candidate), opponent)
            .expect("both were checked");
        pairing.play(&paired(0..games, seed), 0)
    }
}

impl Gauge<Candidate> for Measurer<'_> {
    fn read(&self, candidate: &Candidate, seed: Seed) -> Reading {
        let problem = self.problem;
        let games = self.games();
        let exactly = |what| {
            problem
                .game
                .exactly(&problem.player_of(candidate), what)
                .expect("a specimen was enumerated")
        };
        match &self.method {
            Method::Panel(members) => {
                let each = games / members.len() as u64;
                let scores = members.iter().zip(0..).map(|(member, index)| match member {
                    None => problem.strength(candidate, each as usize / 2, seed.at(index)),
                    Some(who) => {
                        self.play(candidate, who, each, seed.at(index))
                            .iter()
                            .map(|game| f64::from(game.outcome.points()))
                            .sum::<f64>()
                            / (2 * each) as f64
                    }
                });
                Reading::share(scores.sum::<f64>() / members.len() as f64, games)
            }
            Method::SampledS => {
                let played =
                    self.play(candidate, &AnyPlayer::BuiltIn("random".into()), games, seed);
                let [first, second] = [0, 1].map(|seat| {
                    let wins = played
                        .iter()
                        .skip(seat)
                        .step_by(2)
                        .filter(|game| game.outcome == Outcome::Win)
                        .count();
                    Reading::share(wins as f64 / (games / 2) as f64, games / 2)
                });
                Reading {
                    value: first.value + second.value - problem.game.random_wins(),
                    error: libm::hypot(first.error, second.error),
                    games,
                }
            }
            Method::ExactScore => Reading::exact(
                exactly(Exactly::AgainstRandom)
                    .iter()
                    .map(|odds| odds.wins / 2.0 + odds.draws / 4.0)
                    .sum(),
            ),
            Method::ExactS => Reading::exact(
                exactly(Exactly::AgainstRandom).iter().map(|odds| odds.wins).sum::<f64>()
                    - problem.game.random_wins(),
            ),
            Method::Losses => Reading::exact(
                exactly(Exactly::AgainstEveryReply).iter().map(|odds| odds.losses).sum(),
            ),
        }
    }
}
