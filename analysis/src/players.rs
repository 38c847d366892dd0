//! Players by their names, in options and in messages.

use m2ical_files::Spelling;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, ErrorKind};

/// An error lists no more names than these.
const MOST_NAMES: usize = 20;

/// The place among the `players` of the `name` that the option `field` gives.
pub(crate) fn find(
    name: &str,
    players: &[String],
    field: &str,
    spelling: Spelling,
) -> Result<usize, Error> {
    let composed: String = name.trim().nfc().collect();
    players.iter().position(|player| *player == composed).ok_or_else(|| {
        // In a long list, those that the name may have meant must not be cut off.
        let wanted = name.trim().to_lowercase();
        let mut listed: Vec<&String> = players.iter().collect();
        listed.sort_by_key(|player| !player.to_lowercase().contains(&wanted));
        let names = abridged(listed.iter().map(|player| format!("{player:?}")), MOST_NAMES);
        let cause = format!("{}: there is no player {name:?}, only {names}", spelling.of(field));
        Error::new(ErrorKind::Choice, field, cause)
    })
}

/// With commas between. Past the `most`, the others are counted.
pub(crate) fn abridged(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let shown = items.take(most).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}
