//! Tic-tac-toe. X moves first. Squares are numbered 1 to 9 by rows, and a position is written as
//! nine of `X`, `O` and `.`, such as `X...O....`.

mod inputs;

pub use inputs::Sensor;

use crate::{Chance, Error, Game, Notation, Outcome, Player, Seat, bits, require};

// Sets of squares, with square 1 as the lowest bit. Each octal digit is a row.
const BOARD: usize = 0o777;
const LINES: [usize; 8] = [0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124];
const CENTRE: usize = 0o020;
const CORNERS: usize = 0o505;
const SIDES: usize = 0o252;
const OPPOSITE_CORNERS: [usize; 2] = [0o401, 0o104];

/// What there is to know about each set of squares.
#[derive(Clone, Copy)]
struct SquareSet {
    has_line: bool,
    count: u8,
    /// Its squares, in ascending order.
    squares: [u8; 9],
    /// Its images under the board's symmetries.
    images: [u16; 8],
}

impl SquareSet {
    const EMPTY: Self = Self { has_line: false, count: 0, squares: [0; 9], images: [0; 8] };

    const fn new(mask: usize) -> Self {
        let mut set = Self::EMPTY;
        let mut line = 0;
        while line < LINES.len() {
            set.has_line |= mask & LINES[line] == LINES[line];
            line += 1;
        }
        let mut square = 0;
        while square < 9 {
            if mask >> square & 1 == 1 {
                set.insert(square);
            }
            square += 1;
        }
        set
    }

    const fn insert(&mut self, square: usize) {
        self.squares[self.count as usize] = square as u8;
        self.count += 1;
        let mut symmetry = 0;
        while symmetry < 8 {
            self.images[symmetry] |= 1 << image_of(square, symmetry);
            symmetry += 1;
        }
    }
}

/// Where a symmetry takes a square. Its bits, from the lowest, transpose the board, reverse the
/// rows and reverse the columns.
const fn image_of(square: usize, symmetry: usize) -> usize {
    let transposed = symmetry & 1 != 0;
    let row = if transposed { square % 3 } else { square / 3 };
    let column = if transposed { square / 3 } else { square % 3 };
    let row = if symmetry & 2 == 0 { row } else { 2 - row };
    let column = if symmetry & 4 == 0 { column } else { 2 - column };
    3 * row + column
}

static SETS: [SquareSet; 512] = {
    let mut sets = [SquareSet::EMPTY; 512];
    let mut mask = 0;
    while mask < sets.len() {
        sets[mask] = SquareSet::new(mask);
        mask += 1;
    }
    sets
};

#[inline(always)]
fn set(mask: usize) -> &'static SquareSet {
    &SETS[mask & BOARD]
}

/// The rules.
///
/// # Example
///
/// ```
/// use m2ical_games::tictactoe::TicTacToe;
/// use m2ical_games::{Game, Notation, Outcome};
///
/// let position = TicTacToe.read_position("XX.OO....")?;
/// let after = TicTacToe.read_move(&position, (), "3")?;
/// // The outcome is for the side to move, which is now O.
/// assert_eq!(TicTacToe.outcome(&after), Some(Outcome::Loss));
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct TicTacToe;

/// A board, and the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    own: u16,
    other: u16,
    seat: Seat,
}

impl Position {
    #[inline(always)]
    fn empty(&self) -> usize {
        BOARD & !usize::from(self.own | self.other)
    }

    /// The squares that may be played: none once the game is won.
    #[inline(always)]
    fn open(&self) -> usize {
        if set(self.other.into()).has_line { 0 } else { self.empty() }
    }

    #[inline(always)]
    fn marked(&self, square: usize) -> Self {
        Self { own: self.other, other: self.own | 1 << square, seat: self.seat.other() }
    }

    #[inline(always)]
    fn x_and_o(&self) -> (u16, u16) {
        if self.seat == Seat::First { (self.own, self.other) } else { (self.other, self.own) }
    }
}

impl Game for TicTacToe {
    type Position = Position;
    type Roll = ();

    #[inline]
    fn start(&self) -> Position {
        Position { own: 0, other: 0, seat: Seat::First }
    }

    #[inline]
    fn outcome(&self, position: &Position) -> Option<Outcome> {
        let lost = set(position.other.into()).has_line;
        (lost | (position.empty() == 0)).then_some(if lost { Outcome::Loss } else { Outcome::Draw })
    }

    #[inline(always)]
    fn moves(&self, position: &Position, (): (), mut visit: impl FnMut(Position)) {
        for square in bits(position.open() as u64) {
            visit(position.marked(square));
        }
    }

    #[inline]
    fn pass(&self, position: &Position) -> Position {
        Position { own: position.other, other: position.own, seat: position.seat.other() }
    }

    #[inline]
    fn random_move(&self, position: &Position, (): (), chance: &mut Chance) -> Option<Position> {
        let open = set(position.open());
        (open.count > 0)
            .then(|| position.marked(open.squares[chance.below(open.count.into())].into()))
    }
}

impl Notation for TicTacToe {
    fn read_position(&self, text: &str) -> Result<Position, Error> {
        let cells: Vec<char> =
            text.to_uppercase().chars().filter(|c| !c.is_whitespace() && *c != '/').collect();
        let well_formed = cells.len() == 9 && cells.iter().all(|&cell| "XO.-_".contains(cell));
        require!(
            well_formed,
            "a position is nine of X, O and '.', such as X...O...., not {text:?}"
        );
        let [x, o] = ['X', 'O']
            .map(|mark| (0..9).filter(|&i| cells[i] == mark).map(|i| 1 << i).sum::<u16>());
        let x_count = x.count_ones();
        let o_count = o.count_ones();
        require!(
            x_count == o_count || x_count == o_count + 1,
            "X moves first, so {x_count} of X and {o_count} of O cannot happen"
        );
        let x_to_move = Position { own: x, other: o, seat: Seat::First };
        let position = if x_count == o_count { x_to_move } else { self.pass(&x_to_move) };
        require!(!set(position.own.into()).has_line, "a move was made after the game was won");
        Ok(position)
    }

    fn write_position(&self, position: &Position) -> String {
        let (x, o) = position.x_and_o();
        (0..9).map(|i| ['.', 'X', 'O'][usize::from((x >> i & 1) + 2 * (o >> i & 1))]).collect()
    }

    fn board(&self, position: &Position) -> String {
        let marks = self.write_position(position);
        let cells: Vec<String> = marks
            .chars()
            .zip('1'..)
            .map(|(mark, number)| format!(" {} ", if mark == '.' { number } else { mark }))
            .collect();
        cells.chunks(3).map(|row| row.join("|")).collect::<Vec<_>>().join("\n---+---+---\n")
    }

    fn write_move(&self, position: &Position, (): (), after: &Position) -> String {
        let square = bits(position.open() as u64).find(|&square| position.marked(square) == *after);
        square.map(|square| (square + 1).to_string()).unwrap_or_default()
    }
}

/// The six rules of Messerschmidt (2005, §2.2), with ties to the lowest square. It is not perfect.
#[derive(Clone, Copy, Debug)]
pub struct SixRules;

impl Player<TicTacToe> for SixRules {
    fn choose(
        &self,
        _: &TicTacToe,
        position: &Position,
        (): (),
        _: &mut Chance,
    ) -> Option<Position> {
        let open = position.open();
        let own = usize::from(position.own);
        let other = usize::from(position.other);
        let completing = |marks: usize| {
            bits(open as u64).filter(|s| set(marks | 1 << s).has_line).map(|s| 1 << s).sum()
        };
        // Between two opposite corners, taking a third corner would let the opponent fork.
        let avoid_fork = if own == CENTRE && OPPOSITE_CORNERS.contains(&other) { SIDES } else { 0 };
        // Each rule is a set of squares. The first with an open square decides.
        let rules = [completing(own), completing(other), avoid_fork, CENTRE, CORNERS, SIDES];
        rules
            .iter()
            .find_map(|rule| bits((rule & open) as u64).next())
            .map(|square| position.marked(square))
    }
}
