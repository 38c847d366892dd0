//! PDN's FEN, moves and a text board.

use std::ops::RangeInclusive;

use super::{Checkers, Position, bit_of, square_at};
use crate::notation::illegal;
use crate::{Error, Game, Notation, Seat, bits, require};

/// The number, from 1 to 32, of the square at `bit`.
fn square_number(bit: u64) -> usize {
    square_at(bit.trailing_zeros() as usize) + 1
}

fn black_and_white(position: &Position) -> (u64, u64) {
    if position.seat == Seat::First {
        (position.own, position.other)
    } else {
        (position.other, position.own)
    }
}

fn read_square(text: &str) -> Result<usize, Error> {
    let square =
        text.parse().map_err(|_| Error::new(format!("{text:?} is not a square's number")))?;
    require!(
        (1..=32).contains(&square),
        "square {square} is out of range: English draughts has squares 1 to 32"
    );
    Ok(square)
}

/// The fields of a FEN, in upper case and without spaces.
struct Fen {
    black_to_move: bool,
    black: String,
    white: String,
}

impl Fen {
    /// Splits a FEN, bare or in its PDN tag, such as `[FEN "B:W21:B1"]`.
    fn split(text: &str) -> Option<Self> {
        let text = text.to_uppercase();
        let is_wrapping = |c: char| c.is_whitespace() || "[]\"".contains(c);
        let tag = text.trim_matches(is_wrapping);
        let fen = without_spaces(tag.strip_prefix("FEN").unwrap_or(tag).trim_matches(is_wrapping));
        let fields: Vec<&str> = fen.trim_end_matches('.').split(':').collect();
        let [to_move @ ("B" | "W"), one, other, ref counters @ ..] = fields[..] else {
            return None;
        };
        if !counters.iter().all(|field| is_move_counter(field)) {
            return None;
        }
        let list = |colour: char| one.strip_prefix(colour).or(other.strip_prefix(colour));
        Some(Self {
            black_to_move: to_move == "B",
            black: list('B')?.to_string(),
            white: list('W')?.to_string(),
        })
    }
}

/// `fen` without its spaces. One between two squares divides them, as a comma does.
fn without_spaces(fen: &str) -> String {
    let mut joined = String::new();
    for word in fen.split_whitespace() {
        let follows_square = joined.ends_with(|c: char| c.is_ascii_digit());
        if follows_square && word.starts_with(|c: char| c.is_ascii_digit() || c == 'K') {
            joined.push(',');
        }
        joined += word;
    }
    joined
}

/// Whether `field` is a half-move clock or a move number, such as `H0` or `F1`. Neither counts
/// toward a draw here.
fn is_move_counter(field: &str) -> bool {
    field.strip_prefix(['H', 'F']).is_some_and(|count| count.parse::<u32>().is_ok())
}

/// One side's bitboards.
struct Side {
    pieces: u64,
    kings: u64,
}

/// Reads one side's list of squares, such as `1-4,K9`. The other side is on `occupied`.
fn read_side(
    name: &str,
    list: &str,
    crowning_row: RangeInclusive<usize>,
    occupied: u64,
) -> Result<Side, Error> {
    let mut side = Side { pieces: 0, kings: 0 };
    for item in list.split(',').filter(|item| !item.is_empty()) {
        let king = item.starts_with('K');
        let squares = item.strip_prefix('K').unwrap_or(item);
        let (low, high) = squares.split_once('-').unwrap_or((squares, squares));
        let low = read_square(low)?;
        let high = read_square(high.strip_prefix('K').filter(|_| king).unwrap_or(high))?;
        require!(low <= high, "the range {squares} runs backward");
        for square in low..=high {
            let bit = bit_of(square - 1);
            require!((occupied | side.pieces) & bit == 0, "square {square} is used twice");
            require!(
                king || !crowning_row.contains(&square),
                "{name}'s man on square {square} would be a king"
            );
            side.pieces |= bit;
            if king {
                side.kings |= bit;
            }
        }
    }
    let count = side.pieces.count_ones();
    require!(count <= 12, "{name} has {count} pieces, and 12 is the most");
    Ok(side)
}

/// One way to make a move.
struct Path {
    /// The numbers of the start square and of each square landed on.
    squares: Vec<usize>,
    after: Position,
}

impl Path {
    fn ends(&self) -> [usize; 2] {
        [self.squares[0], self.squares[self.squares.len() - 1]]
    }
}

impl Checkers {
    fn legal_paths(&self, position: &Position) -> Vec<Path> {
        let legal = self.results(position, ());
        let mut paths = Vec::new();
        if self.capture_pending(position) {
            position.each_jump(&mut |capture, route| {
                let visited = [capture.from].into_iter().chain(route.iter().copied());
                let squares = visited.map(square_number).collect();
                paths.push(Path { squares, after: self.apply(position, capture) });
            });
        } else {
            for &after in &legal {
                let from = square_number(position.own & !after.other);
                let to = square_number(after.other & !position.own);
                paths.push(Path { squares: vec![from, to], after });
            }
        }
        // `each_jump` does not know the draw rule, and a drawn game has no moves.
        paths.retain(|path| legal.contains(&path.after));
        paths
    }
}

impl Notation for Checkers {
    fn read_position(&self, text: &str) -> Result<Position, Error> {
        let Some(fen) = Fen::split(text) else {
            return Err(Error::new(format!(
                "a FEN is the side to move and each side's squares, such as B:W21,K32:B1,2, not {text:?}"
            )));
        };
        let black = read_side("Black", &fen.black, 29..=32, 0)?;
        let white = read_side("White", &fen.white, 1..=4, black.pieces)?;
        let position = Position {
            own: black.pieces,
            other: white.pieces,
            kings: black.kings | white.kings,
            clock: 0,
            seat: Seat::First,
        };
        Ok(if fen.black_to_move { position } else { self.pass(&position) })
    }

    fn write_position(&self, position: &Position) -> String {
        let list = |side: u64| {
            let piece = |index: usize| {
                let crown = if position.kings >> index & 1 == 1 { "K" } else { "" };
                format!("{crown}{}", square_number(1 << index))
            };
            bits(side).map(piece).collect::<Vec<_>>().join(",")
        };
        let (black, white) = black_and_white(position);
        let to_move = if position.seat == Seat::First { 'B' } else { 'W' };
        format!("{to_move}:W{}:B{}", list(white), list(black))
    }

    fn board(&self, position: &Position) -> String {
        let (black, white) = black_and_white(position);
        let mut text = String::new();
        for row in 0..8 {
            let squares = || 4 * row..4 * row + 4;
            let piece = |square: usize| {
                let on = |board: u64| usize::from(board & bit_of(square) != 0);
                [" .", " b", " w", " B", " W"][on(black) + 2 * on(white) + 2 * on(position.kings)]
            };
            let pieces = squares().map(piece).collect::<Vec<_>>().join("  ");
            let numbers =
                squares().map(|square| format!("{:2}", square + 1)).collect::<Vec<_>>().join("  ");
            let indent = if row % 2 == 0 { "  " } else { "" };
            text += &format!("{indent}{pieces}        {numbers}\n");
        }
        text + if position.seat == Seat::First {
            "Black (b) to move, downward."
        } else {
            "White (w) to move, upward."
        }
    }

    fn write_move(&self, position: &Position, (): (), after: &Position) -> String {
        let Some(path) = self.legal_paths(position).into_iter().find(|path| path.after == *after)
        else {
            return String::new();
        };
        let squares: Vec<String> = path.squares.iter().map(usize::to_string).collect();
        squares.join(if self.capture_pending(position) { "x" } else { "-" })
    }

    /// A jump may be given by its ends alone, where that is not ambiguous.
    fn read_move(&self, position: &Position, (): (), text: &str) -> Result<Position, Error> {
        let squares =
            text.split(['-', 'x', 'X', ' ']).map(str::trim).filter(|part| !part.is_empty());
        let squares: Vec<usize> = squares.map(read_square).collect::<Result<_, _>>()?;
        let paths = self.legal_paths(position);
        if let Some(path) = paths.iter().find(|path| path.squares == squares) {
            return Ok(path.after);
        }
        let mut same_ends = paths.iter().filter(|path| squares == path.ends());
        let after = same_ends.next().ok_or_else(|| illegal(text))?.after;
        require!(
            same_ends.all(|path| path.after == after),
            "{text:?} could be more than one jump: give every square"
        );
        Ok(after)
    }
}
