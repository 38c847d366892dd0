//! The code by which networks play each game. For the built-in games it is compiled here, once.

use m2ical_games::backgammon::{Backgammon, Inputs};
use m2ical_games::checkers::Checkers;
use m2ical_games::modnim::ModNim;
use m2ical_games::tictactoe::{Sensor, TicTacToe};
use m2ical_games::{Chance, Compiler, Encoding, Game, Marks};

use crate::{Network, NetworkPlayer};

type Choose<G, E> = fn(
    &NetworkPlayer<&Network, &E>,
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
        choose: |player, game, position, roll, chance| player.pick(game, position, roll, chance),
    };

    #[inline(always)]
    pub(crate) fn get() -> Self {
        E::code::<Precompiled>()
    }
}

struct Precompiled;

/// A static's functions are compiled in the crate that holds it.
macro_rules! ready {
    ($($name:ident: $game:ty, $encoding:ty;)*) => {$(
        #[inline(always)]
        fn $name() -> Code<$game, $encoding> {
            static CODE: Code<$game, $encoding> = Code::GENERIC;
            Code { score: CODE.score, choose: CODE.choose }
        }
    )*};
}

impl Compiler for Precompiled {
    type Code<G: Game, E: Encoding<G>> = Code<G, E>;

    #[inline(always)]
    fn compile<G: Game, E: Encoding<G>>() -> Code<G, E> {
        Code::GENERIC
    }

    ready! {
        backgammon: Backgammon, Inputs;
        checkers: Checkers, Marks;
        modnim: ModNim, ModNim;
        tictactoe: TicTacToe, Marks;
        tictactoe_sensor: TicTacToe, Sensor;
    }
}
