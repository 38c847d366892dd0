//! PDN's FEN, moves and a text board.

use super::{Checkers, Position, bit_of, square_at};
use crate::notation::illegal;
use crate::{Error, Game, Notation, Seat, bits, require};

fn number(bit: u64) -> usize {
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
        "square {square} is out of range: squares go from 1 to 32"
    );
    Ok(square)
}

impl Checkers {
    /// Every legal path, as the squares that it visits and its result.
    fn routes(&self, position: &Position) -> Vec<(Vec<usize>, Position)> {
        let legal = self.results(position, ());
        let mut routes = Vec::new();
        if self.capture_pending(position) {
            position.each_jump(&mut |capture, route| {
                let squares = [capture.from].into_iter().chain(route.iter().copied()).map(number);
                routes.push((squares.collect(), self.apply(position, capture)));
            });
        } else {
            let ends = |after: &Position| {
                [position.own & !after.other, after.other & !position.own].map(number)
            };
            routes.extend(legal.iter().map(|after| (ends(after).to_vec(), *after)));
        }
        routes.retain(|(_, after)| legal.contains(after));
        routes
    }
}

impl Notation for Checkers {
    fn read_position(&self, text: &str) -> Result<Position, Error> {
        let fen: String = text
            .to_uppercase()
            .chars()
            .filter(|c| !c.is_whitespace() && !"[]\"".contains(*c))
            .collect();
        let fields: Vec<&str> =
            fen.trim_start_matches("FEN").trim_end_matches('.').split(':').collect();
        let list =
            |colour: char| fields.iter().skip(1).find_map(|field| field.strip_prefix(colour));
        let (3, "B" | "W", Some(black), Some(white)) =
            (fields.len(), fields[0], list('B'), list('W'))
        else {
            return Err(Error::new(format!(
                "a FEN is the side to move and each side's squares, such as B:W21,K32:B1,2, not {text:?}"
            )));
        };
        let (mut sides, mut kings) = ([0u64; 2], 0);
        for (side, (name, list, far_row)) in
            [("Black", black, 29..=32), ("White", white, 1..=4)].into_iter().enumerate()
        {
            for item in list.split(',').filter(|item| !item.is_empty()) {
                let squares = item.strip_prefix('K').unwrap_or(item);
                let (low, high) = squares.split_once('-').unwrap_or((squares, squares));
                let (low, high, king) =
                    (read_square(low)?, read_square(high)?, item.starts_with('K'));
                require!(low <= high, "the range {squares} runs backward");
                for square in low..=high {
                    let bit = bit_of(square - 1);
                    require!((sides[0] | sides[1]) & bit == 0, "square {square} is used twice");
                    require!(
                        king || !far_row.contains(&square),
                        "{name}'s man on square {square} would be a king"
                    );
                    sides[side] |= bit;
                    kings |= if king { bit } else { 0 };
                }
            }
            require!(
                sides[side].count_ones() <= 12,
                "{name} has {} pieces, and 12 is the most",
                sides[side].count_ones()
            );
        }
        let black_to_move =
            Position { own: sides[0], other: sides[1], kings, clock: 0, seat: Seat::First };
        Ok(if fields[0] == "B" { black_to_move } else { self.pass(&black_to_move) })
    }

    fn write_position(&self, position: &Position) -> String {
        let list = |side: u64| {
            let piece = |index: usize| {
                format!(
                    "{}{}",
                    if position.kings >> index & 1 == 1 { "K" } else { "" },
                    number(1 << index)
                )
            };
            bits(side).map(piece).collect::<Vec<_>>().join(",")
        };
        let (black, white) = black_and_white(position);
        format!(
            "{}:W{}:B{}",
            if position.seat == Seat::First { 'B' } else { 'W' },
            list(white),
            list(black)
        )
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
        let squares =
            self.routes(position).into_iter().find(|route| route.1 == *after).map(|route| route.0);
        let squares: Vec<String> = squares.iter().flatten().map(usize::to_string).collect();
        squares.join(if self.capture_pending(position) { "x" } else { "-" })
    }

    /// A jump may be given by its ends alone, where that is not ambiguous.
    fn read_move(&self, position: &Position, (): (), text: &str) -> Result<Position, Error> {
        let squares =
            text.split(['-', 'x', 'X', ' ']).map(str::trim).filter(|part| !part.is_empty());
        let squares: Vec<usize> = squares.map(read_square).collect::<Result<_, _>>()?;
        let routes = self.routes(position);
        if let Some(route) = routes.iter().find(|route| route.0 == squares) {
            return Ok(route.1);
        }
        let mut fitting =
            routes.iter().filter(|(route, _)| squares == [route[0], route[route.len() - 1]]);
        let after = fitting.next().ok_or_else(|| illegal(text))?.1;
        require!(
            fitting.all(|route| route.1 == after),
            "{text:?} could be more than one jump: give every square"
        );
        Ok(after)
    }
}
