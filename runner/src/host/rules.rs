//! A game with its encodings and its own players.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use m2ical_files::suggestion;
use m2ical_games::{self as games, Encoding, Game, Odds, RandomMover, Seat, Solved};
use m2ical_learners::{
    Census, Design, Network, NetworkArena, NetworkPlayer, Networks, Style, Tables,
};
use m2ical_montecarlo::Invalid;

use super::pair::Pair;
use crate::game::{AnyArena, AnyGame, AnyPlayer, Exactly, Pairing, Positions};
use crate::player::Player;
use crate::saved::{Body, Saved};

/// A player that is ready to play `G`.
pub(crate) type Seated<G> = Arc<dyn games::Player<G>>;
type Seating<G> = Result<Seated<G>, String>;
/// A player as it plays from the first seat, and from the second.
pub(crate) type BySeat<G> = [Seated<G>; 2];
pub(crate) type SharedCensus = Arc<OnceLock<Census>>;

/// What is known of all the positions of a small game. Each part is worked out on first use.
pub(crate) struct Solution<G: Game> {
    solved: OnceLock<Result<Arc<Solved<G>>, String>>,
    /// By the name of the inputs.
    censuses: Mutex<BTreeMap<&'static str, SharedCensus>>,
}

impl<G: Game> Solution<G> {
    pub(crate) fn new() -> Arc<Self> {
        Arc::new(Self { solved: OnceLock::new(), censuses: Mutex::default() })
    }

    fn census(&self, inputs: &'static str) -> SharedCensus {
        let mut censuses = self.censuses.lock().unwrap_or_else(PoisonError::into_inner);
        censuses.entry(inputs).or_default().clone()
    }
}

/// What the runner knows of a game. Start from [`new`](Self::new), and set what the game has.
pub(crate) struct Host<G: Game> {
    pub(super) game: G,
    /// As in player files and on the command line.
    pub(super) name: String,
    encodings: Vec<(&'static str, Box<dyn AnyEncoding<G>>)>,
    /// Its own players. Every game also has `random`, and a small one `perfect`.
    pub(crate) player_names: &'static [&'static str],
    /// `None` if it has no player of this name.
    pub(crate) own_player: fn(&str) -> Option<Seating<G>>,
    /// Whether it can be enumerated.
    pub(crate) is_small: bool,
    /// See [`AnyGame::random_wins`].
    pub(crate) random_wins: f64,
    /// The arena of its table players, and how to seat one.
    pub(crate) tables: Option<Tables>,
    pub(crate) table_player: fn(&G, &[u8]) -> Seating<G>,
    pub(super) as_positions: fn(&Self) -> Option<&dyn Positions>,
    /// The hosts of a game without settings can share it.
    pub(crate) solution: Arc<Solution<G>>,
}

/// An encoding without its type.
pub(crate) trait AnyEncoding<G>: Send + Sync {
    fn arena(
        &self,
        game: G,
        design: Design,
        census: SharedCensus,
    ) -> Result<Box<dyn NetworkArena>, Invalid>;

    fn player(&self, network: Network, style: Style) -> Result<BySeat<G>, Invalid>;
}

impl<G: Game, E: Encoding<G>> AnyEncoding<G> for E {
    fn arena(
        &self,
        game: G,
        design: Design,
        census: SharedCensus,
    ) -> Result<Box<dyn NetworkArena>, Invalid> {
        Ok(Box::new(Networks::new(game, self.clone(), design)?.sharing(census)))
    }

    fn player(&self, network: Network, style: Style) -> Result<BySeat<G>, Invalid> {
        Ok(in_both_seats(Arc::new(NetworkPlayer::new::<G>(network, self.clone(), style)?)))
    }
}

fn in_both_seats<G>(player: Seated<G>) -> BySeat<G> {
    [player.clone(), player]
}

impl<G: Game> Host<G> {
    pub(crate) fn new(name: &str, game: G) -> Self {
        Self {
            game,
            name: name.into(),
            encodings: Vec::new(),
            player_names: &[],
            own_player: |_| None,
            is_small: false,
            random_wins: 1.0,
            tables: None,
            table_player: |_, _| Err("only modnim has table players".into()),
            as_positions: |_| None,
            solution: Solution::new(),
        }
    }

    /// With one more choice of `inputs` for its networks.
    pub(crate) fn with_inputs(
        mut self,
        name: &'static str,
        encoding: impl AnyEncoding<G> + 'static,
    ) -> Self {
        self.encodings.push((name, Box::new(encoding)));
        self
    }

    fn encoding(&self, inputs: &str) -> Result<(&'static str, &dyn AnyEncoding<G>), Invalid> {
        let found = self.encodings.iter().find(|(name, _)| name.eq_ignore_ascii_case(inputs));
        found.map(|(name, encoding)| (*name, &**encoding)).ok_or_else(|| {
            let names: Vec<&str> = self.encodings.iter().map(|(name, _)| *name).collect();
            let hint = suggestion(inputs, &names);
            Invalid::new("inputs", format!("{} has no inputs called {inputs:?}{hint}", self.name))
        })
    }

    pub(crate) fn seat_saved(&self, saved: &Saved) -> Result<BySeat<G>, String> {
        saved.check_game(&self.name)?;
        match &saved.body {
            Body::Table(takes) => (self.table_player)(&self.game, takes).map(in_both_seats),
            Body::Network { network, inputs, search, temperature } => self
                .encoding(inputs)
                .and_then(|(_, encoding)| {
                    encoding.player(network.clone(), search.style(*temperature))
                })
                .map_err(|fault| fault.to_string()),
            Body::Opaque(_) => Err("it is an external program's candidate".into()),
        }
    }

    pub(super) fn seat(&self, player: &AnyPlayer) -> Result<BySeat<G>, String> {
        match player {
            AnyPlayer::Saved(saved) => self.seat_saved(saved),
            AnyPlayer::BuiltIn(name) => self.seat_built_in(name).map(in_both_seats),
        }
    }

    fn seat_built_in(&self, name: &str) -> Seating<G> {
        if let Some(own) = (self.own_player)(name) {
            return own;
        }
        match name {
            "random" => Ok(Arc::new(RandomMover)),
            "perfect" => match self.solved() {
                Ok(solved) => Ok(solved),
                Err(cause) => Err(format!("there is no perfect player: {cause}")),
            },
            _ => Err(format!(
                "{} has no such player{}",
                self.name,
                suggestion(name, &self.built_in())
            )),
        }
    }

    fn solved(&self) -> Result<Arc<Solved<G>>, String> {
        if !self.is_small {
            return Err(format!("{} is too large to enumerate", self.name));
        }
        let solve = || Solved::new(&self.game).map(Arc::new).map_err(|cause| cause.to_string());
        self.solution.solved.get_or_init(solve).clone()
    }
}

impl<G: Game> AnyGame for Host<G> {
    fn name(&self) -> &str {
        &self.name
    }

    fn arena(&self, player: &Player, random_plies: u32) -> Result<AnyArena, Invalid> {
        if let Some(mut blueprint) = player.blueprint() {
            Invalid::outside("random_plies", random_plies, 0..=1000)?;
            blueprint.design.random_plies = random_plies;
            let arena = self.encoding(blueprint.inputs).and_then(|(name, encoding)| {
                encoding.arena(self.game.clone(), blueprint.design, self.solution.census(name))
            });
            return arena.map(AnyArena::Networks).map_err(|fault| fault.within("player"));
        }
        let Some(tables) = self.tables.filter(|_| *player == Player::Table) else {
            let cause = format!("{} has no {player:?} players; use Network", self.name);
            return Err(Invalid::new("player", cause));
        };
        Invalid::unless(random_plies == 0, "random_plies", "table players take no random opening")?;
        Ok(AnyArena::Tables(tables))
    }

    fn built_in(&self) -> Vec<&'static str> {
        let perfect = self.is_small.then_some("perfect");
        ["random"].into_iter().chain(perfect).chain(self.player_names.iter().copied()).collect()
    }

    fn pairing<'a>(
        &'a self,
        one: &AnyPlayer,
        other: &AnyPlayer,
    ) -> Result<Box<dyn Pairing + 'a>, String> {
        let game = &self.game;
        let is_random =
            |player: &AnyPlayer| matches!(player, AnyPlayer::BuiltIn(name) if name == "random");
        // A random move can take less time than a call through a pointer.
        if is_random(one) && is_random(other) && (self.own_player)("random").is_none() {
            return Ok(Box::new(Pair {
                game,
                players: [[RandomMover; 2]; 2].map(|seats| seats.map(Arc::new)),
            }));
        }
        Ok(Box::new(Pair { game, players: [self.seat(one)?, self.seat(other)?] }))
    }

    fn check_enumerable(&self, player: &AnyPlayer) -> Result<(), String> {
        self.solved()?;
        if self.seat(player)?.iter().any(|seated| seated.uses_chance()) {
            return Err("a player that moves by chance cannot be enumerated".into());
        }
        Ok(())
    }

    fn exactly(&self, player: &AnyPlayer, what: Exactly) -> Result<[Odds; 2], String> {
        self.check_enumerable(player)?;
        let solved = self.solved()?;
        let [as_first, as_second] = self.seat(player)?;
        Ok([(Seat::First, as_first), (Seat::Second, as_second)].map(|(seat, player)| {
            let choices = solved.choices(&self.game, &*player);
            match what {
                Exactly::AgainstRandom => solved.graph().against_random(seat, choices),
                Exactly::AgainstEveryReply => solved.graph().against_every_reply(&[seat], choices),
            }
        }))
    }

    fn random_wins(&self) -> f64 {
        self.random_wins
    }

    fn positions(&self) -> Option<&dyn Positions> {
        (self.as_positions)(self)
    }
}
