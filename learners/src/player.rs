use std::borrow::Borrow;

use m2ical_games::{Chance, Encoding, Evaluator, Game, Player, Search, best_move};
use m2ical_montecarlo::Invalid;

use crate::Network;
use crate::compiled::Code;

/// How a network's scores become a move. The default takes the best result, at one ply.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The search; any but the default needs a game without dice.
    pub search: Search,
    /// Above 0, each result is drawn in proportion to its output to the power 1 / temperature.
    pub temperature: f32,
}

impl Style {
    pub(crate) fn check<G: Game>(&self) -> Result<(), Invalid> {
        Invalid::outside("temperature", self.temperature, 0.0..=1000.0)?;
        if self.search == Search::default() {
            return Ok(());
        }
        Invalid::unless(
            self.temperature == 0.0,
            "temperature",
            "a player that samples its moves cannot also search",
        )?;
        self.search.check::<G>().map_err(|cause| Invalid::new("search", cause))
    }
}

/// The logarithm of the output that a network with this `score` gives.
#[inline]
pub(crate) fn log_sigmoid(score: f32) -> f64 {
    let score = f64::from(score);
    score.min(0.0) - libm::log1p(libm::exp(-score.abs()))
}

/// A network, owned or borrowed, as a player.
#[derive(Clone, Debug)]
pub struct NetworkPlayer<N, E> {
    pub(crate) network: N,
    pub(crate) encoding: E,
    pub(crate) style: Style,
}

impl<N: Borrow<Network>, E> NetworkPlayer<N, E> {
    /// Checks that the parts fit each other and the game.
    ///
    /// # Errors
    /// If the network has another number of inputs than the encoding, or the style does not suit
    /// the game.
    pub fn new<G: Game>(network: N, encoding: E, style: Style) -> Result<Self, Invalid>
    where
        E: Encoding<G>,
    {
        let has = network.borrow().shape().inputs();
        let needs = encoding.inputs();
        Invalid::unless(
            has == needs,
            "inputs",
            format_args!("the network has {has} inputs, but this game gives it {needs}"),
        )?;
        style.check::<G>().map(|()| Self { network, encoding, style })
    }
}

/// A network that is known to fit its encoding.
struct Scores<'a, E> {
    network: &'a Network,
    encoding: &'a E,
}

impl<G: Game, E: Encoding<G>> Evaluator<G> for Scores<'_, E> {
    #[inline]
    fn value(&self, _: &G, after: &G::Position) -> f32 {
        self.network.score_position(self.encoding, after)
    }
}

impl<E> NetworkPlayer<&Network, &E> {
    #[inline]
    pub(crate) fn pick<G: Game>(
        &self,
        game: &G,
        position: &G::Position,
        roll: G::Roll,
        chance: &mut Chance,
    ) -> Option<G::Position>
    where
        E: Encoding<G>,
    {
        if self.style == Style::default() {
            self.network.best(game, self.encoding, position, roll)
        } else {
            self.pick_in_style(game, position, roll, chance)
        }
    }

    /// By a search, or else by sampling. It is kept apart, so that it does not slow the usual move.
    #[inline(never)]
    fn pick_in_style<G: Game>(
        &self,
        game: &G,
        position: &G::Position,
        roll: G::Roll,
        chance: &mut Chance,
    ) -> Option<G::Position>
    where
        E: Encoding<G>,
    {
        let Style { search, temperature } = self.style;
        let scores = Scores { network: self.network, encoding: self.encoding };
        if search != Search::default() {
            return search.over(scores).ok()?.choose(game, position, roll, chance);
        }
        // The largest of log-weight plus Gumbel noise is a draw in proportion to the weights.
        best_move(game, position, roll, |after| {
            let log_output = log_sigmoid(scores.value(game, after));
            let uniform = ((chance.bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
            (log_output / f64::from(temperature) - libm::log(-libm::log(uniform))) as f32
        })
    }
}

impl<G: Game, N: Borrow<Network> + Send + Sync, E: Encoding<G>> Evaluator<G>
    for &NetworkPlayer<N, E>
{
    #[inline]
    fn value(&self, _: &G, after: &G::Position) -> f32 {
        self.network.borrow().score(&self.encoding, after)
    }
}

impl<G: Game, N: Borrow<Network> + Send + Sync, E: Encoding<G>> Player<G> for NetworkPlayer<N, E> {
    #[inline]
    fn choose(
        &self,
        game: &G,
        position: &G::Position,
        roll: G::Roll,
        chance: &mut Chance,
    ) -> Option<G::Position> {
        let borrowed = NetworkPlayer {
            network: self.network.borrow(),
            encoding: &self.encoding,
            style: self.style,
        };
        (Code::get().choose)(&borrowed, game, position, roll, chance)
    }

    fn uses_chance(&self) -> bool {
        self.style.temperature > 0.0 || self.style.search.random_ties
    }

    fn goes_by_board_alone(&self) -> bool {
        self.style == Style::default()
    }
}
