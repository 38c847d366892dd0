use std::borrow::Borrow;

use m2ical_games::{Chance, Encoding, Evaluator, Game, Player};
use m2ical_montecarlo::Invalid;

use crate::compiled::Code;
use crate::style::Picker;
use crate::{Network, Style};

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
        let picker =
            Picker { network: self.network.borrow(), encoding: &self.encoding, style: self.style };
        (Code::get().choose)(&picker, game, position, roll, chance)
    }

    fn uses_chance(&self) -> bool {
        self.style.temperature > 0.0 || self.style.search.random_ties
    }

    fn goes_by_board_alone(&self) -> bool {
        self.style == Style::default()
    }
}
