//! A position as it is copied out of GNU Backgammon or eXtreme Gammon.

use super::{Dice, Position, id, xgid};
use crate::Error;

/// The words that GNU Backgammon puts around its IDs.
const CAPTIONS: [&str; 6] = ["GNU", "Backgammon", "GNUbg", "Position", "Match", "ID"];

pub(super) struct Pasted {
    pub(super) position: Position,
    /// The roll, if the text has one.
    pub(super) dice: Option<Dice>,
}

/// Reads an XGID, or a Position ID with or without a Match ID.
pub(super) fn read(text: &str) -> Result<Pasted, Error> {
    if let Some(fields) = xgid::fields(text) {
        return Ok(Pasted { position: xgid::position(&fields)?, dice: xgid::dice(&fields)? });
    }
    let is_caption = |word: &str| CAPTIONS.iter().any(|caption| caption.eq_ignore_ascii_case(word));
    let mut ids: Vec<&str> = text
        .split(|c: char| c == ':' || c.is_whitespace())
        .filter(|word| !word.is_empty() && !is_caption(word))
        .collect();
    if ids.first().is_some_and(|first| first.len() == id::MATCH_ID_LENGTH) {
        ids.reverse();
    }
    match ids[..] {
        [position] => Ok(Pasted { position: id::read(position)?, dice: None }),
        [position, match_id] => {
            Ok(Pasted { position: id::read(position)?, dice: id::read_match_dice(match_id)? })
        }
        _ => Err(Error::new(format!(
            "give a Position ID of 14 characters, with or without its Match ID, or an XGID, not {text:?}"
        ))),
    }
}
