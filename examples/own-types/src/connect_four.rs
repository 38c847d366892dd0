//! Connect four, on six rows.

use m2ical_games::{Encoding, Game, Outcome};
use m2ical_montecarlo::Invalid;
use m2ical_runner::GameSettings;
use serde::{Deserialize, Serialize};

const ROWS: u32 = 6;
/// The bits of a column. The spare one keeps a line from wrapping into the next column.
const HEIGHT: u32 = ROWS + 1;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ConnectFour {
    columns: u32,
}

impl Default for ConnectFour {
    fn default() -> Self {
        Self { columns: 7 }
    }
}

/// A bit for each disc, column by column from the bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Discs {
    to_move: u64,
    just_moved: u64,
}

impl GameSettings for ConnectFour {
    const NAME: &str = "ConnectFour";
    type Game = Self;
    type Encoding = Self;

    fn build(&self) -> Result<(Self, Self), Invalid> {
        Invalid::outside("columns", self.columns, 4..=8)?;
        Ok((*self, *self))
    }
}

impl Game for ConnectFour {
    type Position = Discs;
    type Roll = ();

    fn start(&self) -> Discs {
        Discs::default()
    }

    fn outcome(&self, discs: &Discs) -> Option<Outcome> {
        let has_four = [1, HEIGHT - 1, HEIGHT, HEIGHT + 1].into_iter().any(|step| {
            let pairs = discs.just_moved & (discs.just_moved >> step);
            pairs & (pairs >> (2 * step)) != 0
        });
        let is_full = (discs.to_move | discs.just_moved).count_ones() == ROWS * self.columns;
        if has_four { Some(Outcome::Loss) } else { is_full.then_some(Outcome::Draw) }
    }

    fn moves(&self, discs: &Discs, (): (), mut visit: impl FnMut(Discs)) {
        if self.outcome(discs).is_some() {
            return;
        }
        for bottom in (0..self.columns).map(|column| column * HEIGHT) {
            let row = ((discs.to_move | discs.just_moved) >> bottom).trailing_ones();
            if row < ROWS {
                let just_moved = discs.to_move | (1 << (bottom + row));
                visit(Discs { to_move: discs.just_moved, just_moved });
            }
        }
    }

    fn pass(&self, discs: &Discs) -> Discs {
        Discs { to_move: discs.just_moved, just_moved: discs.to_move }
    }
}

/// An input for each cell: 1 for a disc of the side that has just moved, and −1 for the other's.
impl Encoding<Self> for ConnectFour {
    fn inputs(&self) -> usize {
        (self.columns * HEIGHT) as usize
    }

    fn encode(&self, after: &Discs, mut emit: impl FnMut(usize, f32)) {
        for cell in 0..self.inputs() {
            if (after.just_moved >> cell) & 1 == 1 {
                emit(cell, 1.0);
            } else if (after.to_move >> cell) & 1 == 1 {
                emit(cell, -1.0);
            }
        }
    }
}

#[test]
fn it_keeps_the_contract_of_a_game() {
    let game = ConnectFour::default();
    m2ical_games::conformance::check(&game);
    m2ical_games::conformance::check_encoding(&game, &game);
    // The count of move sequences is 7⁷, less the seven that overfill a column.
    assert_eq!(m2ical_games::perft(&game, &game.start(), 7).unwrap(), 823_536);
}
