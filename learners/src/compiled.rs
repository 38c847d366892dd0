//! The code by which networks play each game. For the built-in games it is compiled here, once.
//!
//! That code is generic, and large: it has a version for each width of network and each kind of CPU.
//! Left to itself, every crate that plays a game would compile it again.

use std::any::Any;

use m2ical_games::backgammon::{Backgammon, Inputs};
use m2ical_games::checkers::Checkers;
use m2ical_games::modnim::ModNim;
use m2ical_games::tictactoe::{Sensor, TicTacToe};
use m2ical_games::{Chance, Encoding, Game, Marks};

use crate::Network;
use crate::style::Picker;

type Choose<G, E> = fn(
    &Picker<E>,
    &G,
    &<G as Game>::Position,
    <G as Game>::Roll,
    &mut Chance,
) -> Option<<G as Game>::Position>;

pub(crate) struct Code<G: Game, E> {
    pub(crate) score: fn(&Network, &E, &G::Position) -> f32,
    pub(crate) choose: Choose<G, E>,
}

impl<G: Game, E: Encoding<G>> Code<G, E> {
    const GENERIC: Self = Self {
        score: Network::score_position::<G, E>,
        choose: |picker, game, position, roll, chance| picker.pick(game, position, roll, chance),
    };

    #[inline(always)]
    pub(crate) fn get() -> Self {
        // The branch that a constant rules out is not compiled.
        if const { E::PRECOMPILED } { Self::precompiled() } else { Self::GENERIC }
    }

    /// The types are compared by the optimiser, which leaves only the load from one static.
    #[inline(always)]
    fn precompiled() -> Self {
        macro_rules! ready {
            ($($game:ty, $encoding:ty;)*) => {$({
                // A static's functions are compiled in the crate that holds it.
                static CODE: Code<$game, $encoding> = Code::GENERIC;
                if let Some(code) = <dyn Any>::downcast_ref::<Self>(&CODE) {
                    return Self { score: code.score, choose: code.choose };
                }
            })*};
        }
        ready! {
            TicTacToe, Marks;
            TicTacToe, Sensor;
            ModNim, ModNim;
            Checkers, Marks;
            Backgammon, Inputs;
        }
        unreachable!("an encoding says that it is precompiled, and is not listed here")
    }
}
