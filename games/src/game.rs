use std::fmt::Debug;
use std::hash::Hash;

use crate::{Chance, Error, require};

/// Who moves first, and who second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Seat {
    /// Makes the first move.
    First,
    /// Makes the second.
    Second,
}

impl Seat {
    /// The opponent's seat.
    #[inline]
    pub fn other(self) -> Self {
        if self == Self::First { Self::Second } else { Self::First }
    }
}

/// How a game ended for one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Outcome {
    /// That side lost.
    Loss,
    /// Nobody won.
    Draw,
    /// That side won.
    Win,
}

impl Outcome {
    /// The same ending, for the other side.
    #[inline]
    pub fn reversed(self) -> Self {
        match self {
            Self::Loss => Self::Win,
            Self::Draw => Self::Draw,
            Self::Win => Self::Loss,
        }
    }

    /// 0, ½ or 1.
    pub fn score(self) -> f64 {
        f64::from(self as u8) / 2.0
    }
}

/// What chance decides before a move: dice, or `()` in a game without.
pub trait Roll: Copy + Debug + Send + Sync {
    /// The only possible roll, if there is no chance.
    const ONLY: Option<Self>;

    /// Throws the dice.
    fn throw(chance: &mut Chance) -> Self;

    /// Reads a roll, such as `31`.
    ///
    /// # Errors
    ///
    /// If `text` is not a possible roll.
    fn read(text: &str) -> Result<Self, Error>;

    /// Writes what [`read`](Self::read) reads.
    fn write(self) -> String;
}

impl Roll for () {
    const ONLY: Option<Self> = Some(());

    #[inline]
    fn throw(_: &mut Chance) {}

    fn read(text: &str) -> Result<(), Error> {
        require!(text.trim().is_empty(), "this game has no dice");
        Ok(())
    }

    fn write(self) -> String {
        String::new()
    }
}

/// The rules of a game for two seats that take turns.
///
/// A move is a whole turn, and is given by its *result*: the position that it leaves, with the
/// opponent to move.
///
/// # Example
///
/// A game in which each side takes one or two sticks, and whoever takes the last one wins:
///
/// ```
/// use m2ical_games::{Game, Outcome, conformance};
///
/// #[derive(Clone)]
/// struct Sticks;
///
/// impl Game for Sticks {
///     type Position = u32;
///     type Roll = ();
///
///     fn start(&self) -> u32 {
///         7
///     }
///
///     fn outcome(&self, left: &u32) -> Option<Outcome> {
///         (*left == 0).then_some(Outcome::Loss)
///     }
///
///     fn moves(&self, left: &u32, _roll: (), visit: impl FnMut(u32)) {
///         (1..=2).filter_map(|take| left.checked_sub(take)).for_each(visit);
///     }
///
///     fn pass(&self, left: &u32) -> u32 {
///         *left
///     }
/// }
///
/// assert_eq!(Sticks.results(&7, ()), [6, 5]);
/// conformance::check(&Sticks);
/// ```
pub trait Game: Clone + Send + Sync + 'static {
    /// The board, and whatever else the rules look at.
    type Position: Copy + Eq + Hash + Debug + Send + Sync;
    /// The dice, or `()`.
    type Roll: Roll;

    /// The position before the first move.
    fn start(&self) -> Self::Position;

    /// How the game has ended for the side to move, if it has.
    fn outcome(&self, position: &Self::Position) -> Option<Outcome>;

    /// Visits each distinct result of a move once, in a fixed order; ties between moves go to the
    /// first. A blocked side has none, and passes.
    fn moves(&self, position: &Self::Position, roll: Self::Roll, visit: impl FnMut(Self::Position));

    /// Like [`moves`](Self::moves), from the result of index `first` until `visit` gives `false`.
    ///
    /// A search calls this for its cut-offs. By default every result is still generated, so
    /// override it if the generator can stop early.
    #[inline(always)]
    fn moves_while(
        &self,
        position: &Self::Position,
        roll: Self::Roll,
        mut first: u32,
        mut visit: impl FnMut(Self::Position) -> bool,
    ) {
        let mut goes_on = true;
        self.moves(position, roll, |after| {
            if first > 0 {
                first -= 1;
            } else if goes_on {
                goes_on = visit(after);
            }
        });
    }

    /// The same board with the other side to move.
    fn pass(&self, position: &Self::Position) -> Self::Position;

    /// The roll for move number `ply`, counted from 0.
    #[inline]
    fn roll(&self, _ply: u32, dice: &mut Chance) -> Self::Roll {
        Roll::throw(dice)
    }

    /// A game still going after this many plies is stopped as a draw.
    fn ply_cap(&self) -> u32 {
        10_000
    }

    /// What a finished game is worth to its winner: 2 for a gammon, 3 for a backgammon, else 1.
    fn margin(&self, _finished: &Self::Position) -> u8 {
        1
    }

    /// If the unfinished game is `now` where it was `earlier`, but for a count of plies: how many
    /// more it takes to be drawn by going round that circle.
    ///
    /// [`play`](crate::play) then skips to that draw, if both players go
    /// [by the board alone](crate::Player::goes_by_board_alone). `None` is always right, and a game
    /// with dice must give it.
    #[inline]
    fn plies_to_draw_in_circle(
        &self,
        _earlier: &Self::Position,
        _now: &Self::Position,
    ) -> Option<u32> {
        None
    }

    /// Whether the side to move must capture, so that a search should not stop here.
    fn capture_pending(&self, _position: &Self::Position) -> bool {
        false
    }

    /// Like [`moves`](Self::moves), but once for each way of getting there. [`perft`] counts these.
    fn paths(
        &self,
        position: &Self::Position,
        roll: Self::Roll,
        visit: impl FnMut(Self::Position),
    ) {
        self.moves(position, roll, visit);
    }

    /// One of the distinct results, each as likely as any other.
    fn random_move(
        &self,
        position: &Self::Position,
        roll: Self::Roll,
        chance: &mut Chance,
    ) -> Option<Self::Position> {
        // Reservoir sampling: the nth result replaces the choice with chance 1/n.
        let mut chosen = None;
        let mut seen = 0;
        self.moves(position, roll, |after| {
            seen += 1;
            if chance.below(seen) == 0 {
                chosen = Some(after);
            }
        });
        chosen
    }

    /// The results of [`moves`](Self::moves), in a new list.
    fn results(&self, position: &Self::Position, roll: Self::Roll) -> Vec<Self::Position> {
        let mut results = Vec::with_capacity(32);
        self.moves(position, roll, |after| results.push(after));
        results
    }
}

/// The number of sequences of exactly `depth` moves, in a game without dice.
///
/// # Errors
///
/// If the game has dice.
///
/// # Example
///
/// ```
/// use m2ical_games::checkers::Checkers;
/// use m2ical_games::{Game, perft};
///
/// let game = Checkers::default();
/// assert_eq!(perft(&game, &game.start(), 3), Ok(302));
/// ```
pub fn perft<G: Game>(game: &G, position: &G::Position, depth: u32) -> Result<u64, Error> {
    fn count<G: Game>(game: &G, position: &G::Position, roll: G::Roll, depth: u32) -> u64 {
        let mut total = 0;
        match depth {
            0 => total = 1,
            1 => game.paths(position, roll, |_| total += 1),
            _ => game.paths(position, roll, |after| total += count(game, &after, roll, depth - 1)),
        }
        total
    }
    let roll = G::Roll::ONLY.ok_or_else(|| Error::new("perft needs a game without dice"))?;
    Ok(count(game, position, roll, depth))
}
