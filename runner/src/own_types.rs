//! Users' own games and learners.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_files::Error;
use m2ical_games::Encoding;
use m2ical_learners::{Network, NetworkArena};
use m2ical_montecarlo::Invalid;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::games::Game;
use crate::host::Host;
use crate::learner::{Cost, LearnerEntry, MostGames};
use crate::learners::Learner;
use crate::measure::Measure;
use crate::player::{Player, UsualNetwork};
use crate::problem::Problem;
use crate::syntax::Added;
use crate::trainer::{self, Trainer};

/// The name of an added game's encoding, as in `player: Network(inputs: "own")`.
const INPUTS: &str = "own";

/// The settings of a game of your own, as an experiment file gives them. See [`add_game`].
///
/// It is a struct with named fields, or with none in braces. With `#[serde(default)]` a file may
/// leave fields out, and with `#[serde(deny_unknown_fields)]` a misspelt one is refused.
pub trait GameSettings: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// What files call it, such as `ConnectFour`.
    const NAME: &str;
    /// The hidden units of its networks, where a file gives none.
    const HIDDEN: usize = 10;
    /// Between two such networks, on one core. It sets the size of a unit of work and the time that
    /// `check` reckons, and no result. Stored samples are taken again if it changes.
    const GAMES_A_SECOND: f64 = 50_000.0;

    /// The rules.
    type Game: m2ical_games::Game;
    /// A position as a network's inputs.
    type Encoding: Encoding<Self::Game>;

    /// The game and its encoding.
    ///
    /// # Errors
    /// If a setting cannot work. The field that the error names gives the user its line.
    fn build(&self) -> Result<(Self::Game, Self::Encoding), Invalid>;
}

/// The settings of a learner of your own, in the same form as [`GameSettings`]. See [`add_learner`].
pub trait LearnerSettings: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// What files call it, such as `OnePlusLambda`.
    const NAME: &str;

    /// The learner. It trains networks, and so works on every game that has them.
    type Learner<'a>: m2ical_learners::Learner<Candidate = Network> + 'a;

    /// The learner on one arena. This is also called to check a file, so it should play no game.
    ///
    /// # Errors
    /// If a setting cannot work. The field that the error names gives the user its line.
    fn build<'a>(&self, arena: &'a dyn NetworkArena) -> Result<Self::Learner<'a>, Invalid>;

    /// About how many games an iteration plays. A learner that plays none says 0, and is then
    /// refused a budget of games.
    fn games_an_iteration(&self) -> f64;
}

/// Lets every experiment file that this process reads name a game of your own. It then has `--set`,
/// sweeps, forecasts, resuming, shards and reports, like a built-in one.
///
/// `examples/own-types` in the repository is a whole program.
///
/// # Example
/// ```
/// use m2ical_games::modnim::ModNim;
/// use m2ical_montecarlo::Invalid;
/// use m2ical_runner::{Experiment, GameSettings, add_game};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct TakeTwo {
///     sticks: usize,
/// }
///
/// impl GameSettings for TakeTwo {
///     const NAME: &str = "TakeTwo";
///     type Game = ModNim;
///     type Encoding = ModNim;
///
///     fn build(&self) -> Result<(ModNim, ModNim), Invalid> {
///         let game = ModNim::new(self.sticks, 2).map_err(|cause| Invalid::new("sticks", cause))?;
///         Ok((game, game))
///     }
/// }
///
/// add_game::<TakeTwo>()?;
/// let text = "Experiment(game: TakeTwo(sticks: 10), learner: Ep, task: Train)";
/// assert!(Experiment::parse(text, "x.ron".as_ref(), &[])?.name().ends_with("on TakeTwo"));
/// assert!(add_game::<TakeTwo>().is_err());
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
///
/// # Errors
/// If its name is taken, in any letter case, or is not letters and digits with a capital first.
pub fn add_game<S: GameSettings>() -> Result<(), Error> {
    let added = Game::add(S::NAME, |deserializer| {
        let settings: Arc<S> = Arc::new(erased_serde::deserialize(deserializer)?);
        Ok(Added { name: S::NAME, entry: Arc::new(OwnGame(settings.clone())), settings })
    });
    added.map_err(Error::Input)
}

/// Does for a learner what [`add_game`] does for a game.
///
/// # Errors
/// If its name is taken, in any letter case, or is not letters and digits with a capital first.
pub fn add_learner<S: LearnerSettings>() -> Result<(), Error> {
    let added = Learner::add(S::NAME, |deserializer| {
        let settings: Arc<S> = Arc::new(erased_serde::deserialize(deserializer)?);
        Ok(Added { name: S::NAME, entry: Arc::new(OwnLearner(settings.clone())), settings })
    });
    added.map_err(Error::Input)
}

struct OwnGame<S>(Arc<S>);

impl<S: GameSettings> GameEntry for OwnGame<S> {
    fn title(&self) -> String {
        S::NAME.into()
    }

    fn defaults(&self) -> Defaults {
        Defaults {
            player: Player::Network(Default::default()),
            network: Some(UsualNetwork::new(S::HIDDEN, INPUTS)),
            measure: Measure::Strength(Default::default()),
            games_a_second: S::GAMES_A_SECOND,
        }
    }

    fn game(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let (game, encoding) = self.0.build()?;
        Ok(Box::new(Host::new(&S::NAME.to_lowercase(), game).with_inputs(INPUTS, encoding)))
    }
}

struct OwnLearner<S>(Arc<S>);

impl<S: LearnerSettings> LearnerEntry for OwnLearner<S> {
    fn title(&self) -> String {
        S::NAME.into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        self.0.build(problem.networks()?).map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        Cost { games: self.0.games_an_iteration(), candidates: 1.0, ..Cost::default() }
    }

    /// Its own figure is only a rough one.
    fn most_games(&self) -> MostGames {
        MostGames::always(2.0 * self.cost().games)
    }
}

#[cfg(test)]
mod tests {
    use super::{Game, Learner};

    #[test]
    fn a_name_that_is_taken_or_is_no_name_is_refused() {
        for (name, expected) in
            [("Checkers", "is taken"), ("Modnim", "`ModNim`"), ("my game", "letters")]
        {
            let refusal = Game::add(name, |_| unreachable!()).unwrap_err();
            assert!(refusal.contains(expected), "{refusal}");
        }
        assert!(Learner::add("Pso", |_| unreachable!()).unwrap_err().contains("a learner"));
        assert!(!Game::names().contains(&"Modnim"));
    }
}
