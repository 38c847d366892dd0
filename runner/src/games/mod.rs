//! The games that a file can name. A new one is a module here and its line in the registry.

mod backgammon;
mod checkers;
mod external;
mod kuhn;
mod modnim;
mod sealed_bid;
mod tictactoe;

use crate::game::GameEntry;
use crate::syntax::{Additions, Extensible, Open, registry};

registry! {
    enum BuiltInGame: GameEntry {
        modnim::ModNim,
        tictactoe::TicTacToe,
        checkers::Checkers,
        backgammon::Backgammon,
        kuhn::Kuhn,
        sealed_bid::SealedBid,
        external::External,
    }
}

pub(crate) type Game = Open<BuiltInGame>;

impl Extensible for BuiltInGame {
    const KIND: &str = "game";

    fn additions() -> &'static Additions<dyn GameEntry> {
        static ADDITIONS: Additions<dyn GameEntry> = Additions::new();
        &ADDITIONS
    }
}
