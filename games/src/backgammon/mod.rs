//! Backgammon without the cube. A win is a win; gammons are reported as a [`Game::margin`].
//!
//! Positions are written as GNU Backgammon's Position IDs, and moves as `24/18 13/11*`. A Match ID
//! may follow, and XGIDs are read too. A game still going after 10,000 plies is stopped as a draw.
//!
//! Moves come in the order of Oon (2007, §10.1): the larger die first, each die from the
//! rearmost checker first, and then what only the smaller die first can reach.

mod dice;
mod id;
mod inputs;
mod notation;
mod pasted;
mod position;
mod pubeval;
mod walk;
mod xgid;

use arrayvec::ArrayVec;
pub use dice::Dice;
pub use inputs::Inputs;
pub use position::Position;
pub use pubeval::Pubeval;
use walk::{Masks, Path, Step, Visitor, Walk, slot_at};

use crate::{Chance, Game, Outcome, Roll};

/// How the first roll is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Opening {
    /// The first seat rolls both dice, and may roll doubles, as in the papers.
    #[default]
    AnyRoll,
    /// The first roll is never a double, as at the table.
    Standard,
}

/// The rules.
///
/// # Example
///
/// ```
/// use m2ical_games::backgammon::{Backgammon, Dice};
/// use m2ical_games::{Game, Notation};
///
/// let game = Backgammon::default();
/// let start = game.start();
/// let dice = Dice::new(6, 5)?;
/// let after = game.read_move(&start, dice, "24/13")?;
/// assert!(game.results(&start, dice).contains(&after));
/// assert!(game.read_move(&start, dice, "24/20").is_err());
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Backgammon {
    opening: Opening,
}

impl Backgammon {
    /// The game with this opening.
    pub fn new(opening: Opening) -> Self {
        Self { opening }
    }
}

impl Game for Backgammon {
    type Position = Position;
    type Roll = Dice;

    #[inline]
    fn start(&self) -> Position {
        Position::START
    }

    #[inline]
    fn outcome(&self, position: &Position) -> Option<Outcome> {
        position.outcome()
    }

    #[inline(always)]
    fn moves(&self, position: &Position, dice: Dice, visit: impl FnMut(Position)) {
        Walk::new(position).run(dice, *position, &mut Results(visit));
    }

    #[inline]
    fn pass(&self, position: &Position) -> Position {
        position.turned()
    }

    #[inline]
    fn roll(&self, ply: u32, dice: &mut Chance) -> Dice {
        loop {
            let roll = Dice::throw(dice);
            if ply > 0 || self.opening == Opening::AnyRoll || roll.high != roll.low {
                return roll;
            }
        }
    }

    fn margin(&self, finished: &Position) -> u8 {
        finished.margin()
    }

    #[inline]
    fn random_move(
        &self,
        position: &Position,
        dice: Dice,
        chance: &mut Chance,
    ) -> Option<Position> {
        let mut walk = Walk::new(position);
        let mut paths = Paths(ArrayVec::new_const());
        walk.run(dice, (), &mut paths);
        paths.0.get(chance.below(paths.0.len())).map(|&path| walk.result(position, path))
    }
}

/// Builds each result on the way down.
struct Results<F>(F);

impl<F: FnMut(Position)> Visitor for Results<F> {
    type Carried = Position;

    #[inline(always)]
    fn step(&self, position: Position, step: Step) -> Position {
        position.moved(slot_at(step.from), slot_at(step.to), step.hit)
    }

    #[inline(always)]
    fn arrive(&mut self, position: Position, _: Masks, _: Path) {
        (self.0)(position.turned());
    }
}

/// Lists the paths. Four moves of 15 checkers give at most C(18, 4) = 3,060.
struct Paths(ArrayVec<Path, 3060>);

impl Visitor for Paths {
    type Carried = ();

    #[inline(always)]
    fn step(&self, (): (), _: Step) {}

    #[inline(always)]
    fn arrive(&mut self, (): (), _: Masks, path: Path) {
        self.0.push(path);
    }
}
