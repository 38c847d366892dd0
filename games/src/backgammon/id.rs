//! GNU Backgammon's Position ID: for each of 25 slots a 1 for each checker and then a 0, the side
//! not on roll first, as 80 bits in base 64. Its Match ID is coded likewise.

use super::{Dice, Position};
use crate::{Error, require};

pub(super) const POSITION_ID_LENGTH: usize = 14;
pub(super) const MATCH_ID_LENGTH: usize = 12;

const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// Where in the bit string the `index`th bit of the text lies: bytes are read from their low end,
/// and digits written from their high end.
fn place(index: usize) -> usize {
    index ^ 7
}

pub(super) fn write(position: &Position) -> String {
    let [own, other] = position.checkers();
    let mut key = 0u128;
    let mut length = 0;
    for count in other.into_iter().chain(own) {
        key |= ((1 << count) - 1) << length;
        length += count + 1;
    }
    let digit = |at: usize| {
        (6 * at..6 * at + 6).fold(0, |digit, index| digit << 1 | (key >> place(index) & 1) as usize)
    };
    (0..POSITION_ID_LENGTH).map(|at| char::from(DIGITS.as_bytes()[digit(at)])).collect()
}

impl std::fmt::Debug for Position {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&write(self))
    }
}

pub(super) fn read(text: &str) -> Result<Position, Error> {
    let mut key = decode(text, "Position ID", POSITION_ID_LENGTH)?;
    let other = take_side(&mut key);
    let own = take_side(&mut key);
    let position = Position::new(own, other)?;
    require!(key == 0, "the Position ID {text:?} has bits left over after both sides' checkers");
    Ok(position)
}

/// The dice of a Match ID, if they have been rolled. The cube and the score do not bear on a move.
pub(super) fn read_match_dice(text: &str) -> Result<Option<Dice>, Error> {
    let key = decode(text, "Match ID", MATCH_ID_LENGTH)?;
    match [15, 18].map(|first_bit| (key >> first_bit & 7) as u8) {
        [0, 0] => Ok(None),
        [one, other] => Dice::new(one, other)
            .map(Some)
            .map_err(|cause| Error::new(format!("in the Match ID {text:?}, {cause}"))),
    }
}

/// The bit string that `text` stands for, which is a `kind` of ID of `digits` digits in base 64.
fn decode(text: &str, kind: &str, digits: usize) -> Result<u128, Error> {
    let length = text.chars().count();
    require!(length == digits, "a {kind} has {digits} characters, and {text:?} has {length}");
    let mut key = 0u128;
    for (at, character) in text.chars().enumerate() {
        let digit = DIGITS.find(character).ok_or_else(|| {
            Error::new(format!("character {} of the {kind}, {character:?}, is not base 64", at + 1))
        })?;
        (0..6).for_each(|bit| key |= (digit as u128 >> (5 - bit) & 1) << place(6 * at + bit));
    }
    Ok(key)
}

/// Removes one side's 25 counts from the low end of `key`.
fn take_side(key: &mut u128) -> [u8; 25] {
    std::array::from_fn(|_| {
        let count = key.trailing_ones();
        *key >>= count + 1;
        count as u8
    })
}
