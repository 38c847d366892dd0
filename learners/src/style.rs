use m2ical_games::{Chance, Encoding, Evaluator, Game, Player, Search, best_move};
use m2ical_montecarlo::Invalid;

use crate::Network;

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

/// A player's parts, borrowed, so that owners and borrowers of a network share one compiled move.
pub(crate) struct Picker<'a, E> {
    pub(crate) network: &'a Network,
    pub(crate) encoding: &'a E,
    pub(crate) style: Style,
}

impl<E> Picker<'_, E> {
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
