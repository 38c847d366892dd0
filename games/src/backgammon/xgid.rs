//! eXtreme Gammon's XGID: the board, the cube's value and owner, the turn, the dice, both scores,
//! the Crawford or Jacoby rule, the match's length and the cube's limit, with colons between them.
//!
//! The board is the top player's bar, the bottom player's points 1 to 24, and that player's bar.
//! `A` is one of the bottom player's checkers, `B` two, and so on; the top player's are `a`, `b`, ….

use super::position::BAR;
use super::{Dice, Position};
use crate::{Error, Roll, require};

const BOARD_LENGTH: usize = 26;
const TURN: usize = 3;
const DICE: usize = 4;

/// The fields of `text`, if it is meant as an XGID.
pub(super) fn fields(text: &str) -> Option<Vec<&str>> {
    let text = text.trim();
    let named =
        text.split_once(['=', ':']).filter(|(name, _)| name.trim().eq_ignore_ascii_case("XGID"));
    let fields: Vec<&str> =
        named.map_or(text, |(_, rest)| rest).split(':').map(str::trim).collect();
    (named.is_some() || fields[0].len() == BOARD_LENGTH && fields[0].contains('-'))
        .then_some(fields)
}

/// Checks that all fields are there. Older programs leave out the cube's limit.
fn check(fields: &[&str]) -> Result<(), Error> {
    let count = fields.len();
    require!((9..=10).contains(&count), "an XGID has 10 fields, and this one has {count}");
    for (index, field) in fields.iter().enumerate().skip(1) {
        let is_valid = index == DICE || field.parse::<i32>().is_ok();
        require!(is_valid, "field {} of the XGID, {field:?}, is not a whole number", index + 1);
    }
    Ok(())
}

pub(super) fn position(fields: &[&str]) -> Result<Position, Error> {
    check(fields)?;
    let length = fields[0].chars().count();
    require!(
        length == BOARD_LENGTH,
        "an XGID's board has 26 characters, and this one has {length}"
    );
    let mut bottom = [0; 25];
    let mut top = [0; 25];
    for (slot, character) in fields[0].chars().enumerate() {
        match character {
            '-' => {}
            'A'..='P' if slot > 0 => bottom[slot - 1] = character as u8 - b'A' + 1,
            'a'..='p' if slot < BAR => top[BAR - slot - 1] = character as u8 - b'a' + 1,
            _ => {
                let at = slot + 1;
                return Err(Error::new(format!(
                    "character {at} of an XGID's board cannot be {character:?}"
                )));
            }
        }
    }
    match fields[TURN] {
        "1" => Position::new(bottom, top),
        "-1" => Position::new(top, bottom),
        turn => Err(Error::new(format!("an XGID's turn is 1 or -1, not {turn}"))),
    }
}

pub(super) fn dice(fields: &[&str]) -> Result<Option<Dice>, Error> {
    check(fields)?;
    match fields[DICE] {
        // Not yet rolled, or after a double, a beaver or a raccoon.
        "00" | "D" | "B" | "R" => Ok(None),
        dice => Dice::read(dice).map(Some),
    }
}
