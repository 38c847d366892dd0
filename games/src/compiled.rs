//! A way to compile a network's code for this crate's encodings only once.
//!
//! That code is generic, and large: it has a version for each width of network and each kind of CPU.
//! Left to itself, every crate that plays a game would compile it again.

use crate::backgammon::{self, Backgammon};
use crate::checkers::Checkers;
use crate::modnim::ModNim;
use crate::tictactoe::{Sensor, TicTacToe};
use crate::{Encoding, Game, Marks};

/// Has code for any encoding. That for this crate's own is ready.
#[doc(hidden)]
pub trait Compiler {
    type Code<G: Game, E: Encoding<G>>;

    fn compile<G: Game, E: Encoding<G>>() -> Self::Code<G, E>;
    fn backgammon() -> Self::Code<Backgammon, backgammon::Inputs>;
    fn checkers() -> Self::Code<Checkers, Marks>;
    fn modnim() -> Self::Code<ModNim, ModNim>;
    fn tictactoe() -> Self::Code<TicTacToe, Marks>;
    fn tictactoe_sensor() -> Self::Code<TicTacToe, Sensor>;
}
