//! Any game of the `games` crate as a [`Board`].

use std::sync::{Arc, OnceLock};

use m2ical_games::{
    self as games, Chance, Encoding, Game, Notation, Odds, RandomMover, Roll, Seat, Solved,
};
use m2ical_learners::{
    Design, Network, NetworkArena, NetworkPlayer, Networks, Style, Tables, for_first_seat,
};
use m2ical_montecarlo::{Invalid, Outcome, Seed};
use rayon::prelude::*;

use super::{Board, Exactly, Field, Human, Pairing, Played, Positions, Who};
use crate::error::suggestion;
use crate::file::player::Player;
use crate::saved::{Body, Saved};

pub(super) type Seated<G> = Arc<dyn games::Player<G>>;

/// What the runner needs to know of a game, beyond its rules and notation.
pub(super) trait Hosted: Notation {
    const NAME: &str;
    /// Its own players. Every game also has `random`, and a small one `perfect`.
    const BUILT_IN: &[&str];
    /// Whether it can be enumerated.
    const SMALL: bool = false;
    /// See [`Board::random_wins`].
    const RANDOM_WINS: f64 = 1.0;

    /// Its encodings, by name.
    fn wirings(&self) -> Vec<(&'static str, Box<dyn Wiring<Self>>)>;

    /// `None` if it has no player of this name.
    fn built_in(&self, name: &str) -> Option<Result<Seated<Self>, String>>;

    fn tables(&self) -> Option<Tables> {
        None
    }

    fn table(&self, _takes: &[u8]) -> Result<Seated<Self>, String> {
        Err("only modnim has table players".into())
    }
}

/// An encoding without its type.
pub(super) trait Wiring<G> {
    fn arena(&self, game: G, design: Design) -> Result<Box<dyn NetworkArena>, Invalid>;

    fn player(&self, network: Network, style: Style) -> Result<Seated<G>, Invalid>;
}

impl<G: Game, E: Encoding<G>> Wiring<G> for E {
    fn arena(&self, game: G, design: Design) -> Result<Box<dyn NetworkArena>, Invalid> {
        Ok(Box::new(Networks::new(game, self.clone(), design)?))
    }

    fn player(&self, network: Network, style: Style) -> Result<Seated<G>, Invalid> {
        Ok(Arc::new(NetworkPlayer::new::<G>(network, self.clone(), style)?))
    }
}

pub(super) fn host<G: Hosted>(game: G) -> Box<dyn Board> {
    Box::new(Host { game, solved: OnceLock::new() })
}

struct Host<G: Game> {
    game: G,
    solved: OnceLock<Result<Arc<Solved<G>>, String>>,
}

fn wiring<G: Hosted>(game: &G, inputs: &str) -> Result<Box<dyn Wiring<G>>, Invalid> {
    let names: Vec<&str> = game.wirings().iter().map(|wiring| wiring.0).collect();
    let found = game.wirings().into_iter().find(|wiring| wiring.0.eq_ignore_ascii_case(inputs));
    found.map(|wiring| wiring.1).ok_or_else(|| {
        Invalid::new(
            "inputs",
            format!("{} has no inputs called {inputs:?}{}", G::NAME, suggestion(inputs, &names)),
        )
    })
}

pub(super) fn seat_saved<G: Hosted>(game: &G, saved: &Saved) -> Result<Seated<G>, String> {
    match &saved.body {
        _ if !saved.game.eq_ignore_ascii_case(G::NAME) => {
            Err(format!("it is a player of {}, not of {}", saved.game, G::NAME))
        }
        Body::Table(takes) => game.table(takes),
        Body::Network { network, inputs, search, temperature } => wiring(game, inputs)
            .and_then(|wiring| wiring.player(network.clone(), search.style(*temperature)))
            .map_err(|fault| fault.to_string()),
        Body::Opaque(_) => Err("it is an external program's candidate".into()),
    }
}

impl<G: Hosted> Host<G> {
    fn solved(&self) -> Result<Arc<Solved<G>>, String> {
        if !G::SMALL {
            return Err(format!("{} is too large to enumerate", G::NAME));
        }
        self.solved
            .get_or_init(|| {
                Solved::new(&self.game).map(Arc::new).map_err(|cause| cause.to_string())
            })
            .clone()
    }

    fn seat(&self, who: &Who) -> Result<Seated<G>, String> {
        match who {
            Who::Saved(saved) => seat_saved(&self.game, saved),
            Who::BuiltIn(name) => self.game.built_in(name).unwrap_or_else(|| match &name[..] {
                "random" => Ok(Arc::new(RandomMover)),
                "perfect" => Ok(self
                    .solved()
                    .map_err(|cause| format!("there is no perfect player: {cause}"))?),
                _ => Err(format!(
                    "{} has no such player{}",
                    G::NAME,
                    suggestion(name, &Board::built_in(self))
                )),
            }),
        }
    }

    fn position(&self, text: &str) -> Result<G::Position, String> {
        if text == "start" {
            Ok(self.game.start())
        } else {
            self.game.read_position(text).map_err(|cause| format!("position: {cause}"))
        }
    }

    /// Asks until the person gives a legal move, or leaves.
    fn ask_move(
        &self,
        position: &G::Position,
        roll: G::Roll,
        human: &mut dyn Human,
    ) -> Option<G::Position> {
        let prompt = if G::Roll::ONLY.is_some() {
            "Your move: ".into()
        } else {
            format!("You roll {}. Your move: ", roll.write())
        };
        loop {
            let answer = human
                .ask(&prompt)
                .filter(|answer| !["q", "quit", "exit"].contains(&answer.trim()))?;
            match self.game.read_move(position, roll, &answer) {
                Ok(after) => return Some(after),
                Err(cause) => {
                    let legal: Vec<String> = self
                        .game
                        .results(position, roll)
                        .iter()
                        .map(|after| self.game.write_move(position, roll, after))
                        .collect();
                    let shown = if answer.trim() == "?" { legal.len() } else { legal.len().min(9) };
                    let cause =
                        if answer.trim() == "?" { String::new() } else { format!("{cause}. ") };
                    let more = if shown < legal.len() { ", … (? lists all)" } else { "" };
                    human.show(&format!(
                        "{cause}You can play {}{more}, or quit.",
                        legal[..shown].join(", ")
                    ));
                }
            }
        }
    }
}

struct Pair<'a, G>(&'a G, [Seated<G>; 2]);

impl<G: Game> Pairing for Pair<'_, G> {
    fn play(&self, games: &[(Seed, bool)], random_plies: u32) -> Vec<Played> {
        let Self(game, players) = self;
        let played = games.par_iter().with_max_len(8).map(|&(seed, swapped)| {
            let [first, second] = [swapped, !swapped].map(|index| &*players[usize::from(index)]);
            let record = games::play_opened(*game, first, second, seed.get(), random_plies);
            let outcome = for_first_seat(&record);
            Played {
                outcome: if swapped { outcome.reversed() } else { outcome },
                margin: record.margin,
                capped: record.capped,
            }
        });
        played.collect()
    }

    fn deterministic(&self) -> bool {
        G::Roll::ONLY.is_some() && !self.1.iter().any(|player| player.uses_chance())
    }
}

impl<G: Hosted> Board for Host<G> {
    fn name(&self) -> &'static str {
        G::NAME
    }

    fn field(&self, player: &Player, random_plies: u32) -> Result<Field, Invalid> {
        if let Some(mut parts) = player.blueprint() {
            Invalid::outside("random_plies", random_plies, 0..=1000)?;
            parts.design.random_plies = random_plies;
            let arena = wiring(&self.game, parts.inputs)
                .and_then(|wiring| wiring.arena(self.game.clone(), parts.design));
            return arena.map(Field::Networks).map_err(|fault| fault.within("player"));
        }
        let tables = self.game.tables().filter(|_| *player == Player::Table);
        let tables = tables.ok_or_else(|| {
            Invalid::new("player", format!("{} has no {player:?} players; use Network", G::NAME))
        })?;
        Invalid::unless(random_plies == 0, "random_plies", "table players take no random opening")
            .map(|()| Field::Tables(tables))
    }

    fn built_in(&self) -> Vec<&'static str> {
        ["random"]
            .into_iter()
            .chain(G::SMALL.then_some("perfect"))
            .chain(G::BUILT_IN.iter().copied())
            .collect()
    }

    fn pairing<'a>(&'a self, one: &Who, other: &Who) -> Result<Box<dyn Pairing + 'a>, String> {
        Ok(Box::new(Pair(&self.game, [self.seat(one)?, self.seat(other)?])))
    }

    fn exactly(&self, who: &Who, what: Exactly) -> Result<[Odds; 2], String> {
        let (solved, player) = (self.solved()?, self.seat(who)?);
        if player.uses_chance() {
            return Err("a player that moves by chance cannot be enumerated".into());
        }
        Ok([Seat::First, Seat::Second].map(|seat| match what {
            Exactly::AgainstRandom => {
                solved.graph().against_random(seat, solved.choices(&self.game, &*player))
            }
            Exactly::AgainstEveryReply => {
                solved.graph().against_every_reply(&[seat], solved.choices(&self.game, &*player))
            }
        }))
    }

    fn random_wins(&self) -> f64 {
        G::RANDOM_WINS
    }

    fn positions(&self) -> Option<&dyn Positions> {
        Some(self)
    }
}

impl<G: Hosted> Positions for Host<G> {
    fn moves(&self, position: &str, dice: Option<&str>) -> Result<Vec<(String, String)>, String> {
        let (game, position) = (&self.game, self.position(position)?);
        let roll = match dice {
            Some(dice) => G::Roll::read(dice).map_err(|cause| format!("--dice: {cause}"))?,
            None => G::Roll::ONLY
                .ok_or_else(|| format!("{} needs a roll, such as --dice 31", G::NAME))?,
        };
        Ok(game
            .results(&position, roll)
            .iter()
            .map(|after| (game.write_position(after), game.write_move(&position, roll, after)))
            .collect())
    }

    fn perft(&self, position: &str, depth: u32) -> Result<u64, String> {
        games::perft(&self.game, &self.position(position)?, depth)
            .map_err(|cause| cause.to_string())
    }

    fn sit(
        &self,
        opponent: &Who,
        first: bool,
        seed: Seed,
        human: &mut dyn Human,
    ) -> Result<Option<Played>, String> {
        let (game, opponent) = (&self.game, self.seat(opponent)?);
        let (mut position, mut dice, mut choices) =
            (game.start(), Chance::new(seed.at(0).get()), Chance::new(seed.at(1).get()));
        for ply in 0..game.ply_cap() {
            let own_turn = (ply % 2 == 0) == first;
            if let Some(outcome) = game.outcome(&position) {
                human.show(&format!(
                    "\n{}",
                    game.board(&if own_turn { position } else { game.pass(&position) })
                ));
                let outcome = [Outcome::Loss, Outcome::Draw, Outcome::Win]
                    [if own_turn { outcome } else { outcome.reversed() } as usize];
                return Ok(Some(Played { outcome, margin: game.margin(&position), capped: false }));
            }
            let (roll, who) = (game.roll(ply, &mut dice), if own_turn { "You" } else { "They" });
            let rolled = if G::Roll::ONLY.is_some() {
                String::new()
            } else {
                format!(" roll {} and", roll.write())
            };
            position = if own_turn && !game.results(&position, roll).is_empty() {
                human.show(&format!("\n{}", game.board(&position)));
                let Some(after) = self.ask_move(&position, roll, human) else { return Ok(None) };
                after
            } else {
                let after = opponent.choose(game, &position, roll, &mut choices);
                let action = after.map_or("cannot move".into(), |after| {
                    format!("play {}", game.write_move(&position, roll, &after))
                });
                human.show(&format!("{who}{rolled} {action}."));
                after.unwrap_or_else(|| game.pass(&position))
            };
        }
        Ok(Some(Played { outcome: Outcome::Draw, margin: 1, capped: true }))
    }
}
