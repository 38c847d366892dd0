//! Measuring a champion.

use m2ical_learners::NetworkArena;
use m2ical_montecarlo::lagged::Scale;
use m2ical_montecarlo::{Gauge, Invalid, Outcome, Reading, Seed};

use crate::external::ExternalArena;
use crate::game::{AnyArena, AnyPlayer, Exactly, Played, paired};
use crate::ladder::LadderGauge;
use crate::limits;
use crate::measure::{Ladder, Measure, Own, RANDOM_CANDIDATES, S, Strength};
use crate::problem::Problem;
use crate::saved::{Candidate, Opaque};

const OWN_ARENA: &str = "a candidate comes from its own arena";

/// How a reading is taken.
enum Method<'a> {
    /// `None` stands for the arena's random candidates.
    Panel(Vec<Option<AnyPlayer>>),
    SampledS,
    ExactScore,
    ExactS,
    Losses,
    Exploitability(&'a dyn NetworkArena),
    Own {
        program: &'a ExternalArena,
        own: Own,
    },
    /// `None` while the settings are checked, before the ladder is built.
    Ladder(Option<LadderGauge<'a>>),
}

impl<'a> Method<'a> {
    fn for_strength(
        problem: &Problem,
        strength: &Strength,
        may_be_exact: bool,
    ) -> Result<Self, Invalid> {
        let Strength { panel, exact, .. } = strength;
        Invalid::outside("panel", panel.len(), 1..=limits::ENTRANTS)?;
        // A random table plays like a random mover.
        let against_random = panel == &["random"]
            || (panel == &[RANDOM_CANDIDATES] && matches!(problem.arena, AnyArena::Tables(_)));
        if *exact && may_be_exact && against_random && check_enumerable(problem).is_ok() {
            return Ok(Self::ExactScore);
        }
        let members = panel.iter().enumerate().map(|(index, name)| {
            (name != RANDOM_CANDIDATES)
                .then(|| problem.named(name))
                .transpose()
                .map_err(|cause| Invalid::new(format!("panel.{index}"), cause))
        });
        Ok(Self::Panel(members.collect::<Result<_, _>>()?))
    }

    fn for_s(problem: &Problem, exact: bool) -> Result<Self, Invalid> {
        problem
            .named("random")
            .map_err(|_| Invalid::new("", "S needs a random mover, and this problem has none"))?;
        Ok(if exact && check_enumerable(problem).is_ok() { Self::ExactS } else { Self::SampledS })
    }

    fn for_losses(problem: &Problem) -> Result<Self, Invalid> {
        check_enumerable(problem).map_err(|cause| {
            Invalid::new("", format!("losses are counted over every game, but {cause}"))
        })?;
        Ok(Self::Losses)
    }

    fn for_exploitability(problem: &'a Problem) -> Result<Self, Invalid> {
        let (AnyArena::Networks(arena), Some(Candidate::Network(specimen))) =
            (&problem.arena, problem.specimen())
        else {
            return Err(Invalid::new("", "exploitability is for networks at Kuhn or SealedBid"));
        };
        arena.exploitability(&specimen)?;
        Ok(Self::Exploitability(&**arena))
    }

    fn for_own(problem: &'a Problem, own: &Own) -> Result<Self, Invalid> {
        own.check()?;
        let program = problem.game.program().ok_or_else(|| {
            Invalid::new("", "Own is a figure that an external program gives, and there is none")
        })?;
        Ok(Self::Own { program, own: own.clone() })
    }

    fn for_ladder(problem: &'a Problem, ladder: &Ladder, games: u64) -> Result<Self, Invalid> {
        ladder.check()?;
        let gauge = problem.ladder.as_ref().map(|stored| LadderGauge::new(problem, stored, games));
        let unfit = |cause| Invalid::new("file", format!("a player on it does not fit: {cause}"));
        Ok(Self::Ladder(gauge.transpose().map_err(unfit)?))
    }
}

/// Says why, if a candidate's games cannot all be enumerated.
fn check_enumerable(problem: &Problem) -> Result<(), String> {
    let specimen = problem.specimen().ok_or("an external problem cannot be enumerated")?;
    problem.game.check_enumerable(&problem.player_of(&specimen))
}

/// A measure, made ready for one problem.
pub(crate) struct Measurer<'a> {
    problem: &'a Problem,
    method: Method<'a>,
    scale: Scale,
    games: u64,
}

impl<'a> Measurer<'a> {
    /// With `games`, it plays that many even where the measure could be exact.
    pub(crate) fn new(
        problem: &'a Problem,
        measure: &Measure,
        games: Option<u64>,
    ) -> Result<Self, Invalid> {
        let may_be_exact = games.is_none();
        let method = match measure {
            Measure::Strength(strength) => Method::for_strength(problem, strength, may_be_exact)?,
            Measure::S(S { exact, .. }) => Method::for_s(problem, *exact && may_be_exact)?,
            Measure::Losses => Method::for_losses(problem)?,
            Measure::Exploitability => Method::for_exploitability(problem)?,
            Measure::Own(own) => Method::for_own(problem, own)?,
            Measure::Ladder(ladder) => {
                Method::for_ladder(problem, ladder, games.unwrap_or(ladder.games))?
            }
        };
        let own_games = match measure {
            Measure::Strength(Strength { games, .. })
            | Measure::S(S { games, .. })
            | Measure::Ladder(Ladder { games, .. }) => *games,
            Measure::Losses | Measure::Exploitability | Measure::Own(_) => 1,
        };
        Invalid::outside("games", own_games, 1..=limits::GAMES)?;
        let scale = measure.scale(problem.game.random_wins());
        Ok(Self { problem, method, scale, games: games.unwrap_or(own_games) })
    }

    /// The games in one reading: whole pairs, the same number against each member of a panel.
    pub(crate) fn games(&self) -> u64 {
        match &self.method {
            Method::Panel(members) => self.games.next_multiple_of(2 * members.len() as u64),
            Method::Ladder(Some(gauge)) => {
                gauge.shortened_to().unwrap_or(self.games.next_multiple_of(2))
            }
            Method::SampledS | Method::Ladder(None) => self.games.next_multiple_of(2),
            _ => 0,
        }
    }

    pub(crate) fn scale(&self) -> Scale {
        self.scale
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

    /// The mean score against the members of a panel.
    fn read_panel(
        &self,
        members: &[Option<AnyPlayer>],
        candidate: &Candidate,
        seed: Seed,
    ) -> Reading {
        let games = self.games();
        let games_each = games / members.len() as u64;
        let scores = members.iter().zip(0..).map(|(member, index)| match member {
            None => self.problem.strength(candidate, games_each as usize / 2, seed.at(index)),
            Some(opponent) => {
                let played = self.play(candidate, opponent, games_each, seed.at(index));
                // A win is two points.
                let points: f64 = played.iter().map(|game| f64::from(game.outcome.points())).sum();
                points / (2 * games_each) as f64
            }
        });
        Reading::share(scores.sum::<f64>() / members.len() as f64, games)
    }

    /// S: the win rates against a random mover from both seats, less a random mover's own.
    fn read_sampled_s(&self, candidate: &Candidate, seed: Seed) -> Reading {
        let games = self.games();
        let played = self.play(candidate, &AnyPlayer::BuiltIn("random".into()), games, seed);
        let win_rate = |seat: usize| {
            let from_seat = played.iter().skip(seat).step_by(2);
            let wins = from_seat.filter(|game| game.outcome == Outcome::Win).count();
            Reading::share(wins as f64 / (games / 2) as f64, games / 2)
        };
        let first = win_rate(0);
        let second = win_rate(1);
        Reading {
            value: first.value + second.value - self.problem.game.random_wins(),
            error: libm::hypot(first.error, second.error),
            games,
        }
    }
}

impl Gauge<Candidate> for Measurer<'_> {
    fn read(&self, candidate: &Candidate, seed: Seed) -> Reading {
        let problem = self.problem;
        let exactly = |what| {
            problem
                .game
                .exactly(&problem.player_of(candidate), what)
                .expect("a specimen was enumerated")
        };
        match &self.method {
            Method::Panel(members) => self.read_panel(members, candidate, seed),
            Method::SampledS => self.read_sampled_s(candidate, seed),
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
            Method::Exploitability(arena) => {
                let Candidate::Network(network) = candidate else { unreachable!("{OWN_ARENA}") };
                Reading::exact(arena.exploitability(network).expect("a specimen was measured"))
            }
            Method::Own { program, own } => Reading::exact(match candidate {
                Candidate::Opaque(opaque) => program.measure(opaque, own, seed),
                Candidate::Network(vector) => program.measure(&Opaque::vector(vector), own, seed),
                Candidate::Table(_) => unreachable!("{OWN_ARENA}"),
            }),
            Method::Ladder(gauge) => {
                gauge.as_ref().expect("the ladder is built first").read(candidate, seed)
            }
        }
    }
}
