//! Columns that are not read, and might change what the result means.

use std::collections::HashSet;

use super::columns::{Columns, Form, GROUP_SIZES, WIN_RATE};
use super::score;
use crate::Fault;
use crate::sheet::Record;

const COLOUR: &str = "color colour side playercolor playercolour";
/// pandas' name for the shares of `value_counts`.
const SHARE: &str = "proportion";

/// Why the only column of results may not be the first player's score, if a `sample` shows that.
pub(super) fn doubt_of_score(columns: &Columns, sample: &[Record]) -> Option<Fault> {
    let [Form::Score(result)] = columns.forms[..] else { return None };
    let headings = &columns.headings;
    if headings.all(WIN_RATE).contains(&result)
        && let Some(draws) = headings.like_draws(&columns.used())
    {
        return Some(format!(
            "the column {draws:?} may tell of draws, which a rate of wins counts as losses. If so, \
             list wins, draws and losses"
        ));
    }
    if let Some(&share) = headings.all(SHARE).first().filter(|_| columns.games.is_none()) {
        return Some(format!(
            "the column {:?} may be each row's share of the games. If so, list their counts",
            columns.heading(share)
        ));
    }
    let colour = *headings.all(COLOUR).first()?;
    let is_decided_as_black = |row: &Record| {
        ["b", "black"].iter().any(|word| row.cell(colour).eq_ignore_ascii_case(word))
            && score::of_pgn_result(row.cell(result)).is_some_and(|score| score != 0.5)
    };
    let is_doubtful =
        columns.sides.seat_of("opponent").is_some() && sample.iter().any(is_decided_as_black);
    is_doubtful.then(|| {
        format!(
            "beside the column {:?}, 1-0 may be White's win and not the player's. If so, list the \
             players as white and black",
            columns.heading(colour)
        )
    })
}

/// The column that counts games, if the `sample` is of distinct results and their tallies alone.
pub(super) fn group_size(columns: &Columns, sample: &[Record]) -> Option<usize> {
    let [Form::Score(result) | Form::Winner(result)] = columns.forms[..] else { return None };
    let size = *columns.headings.all(GROUP_SIZES).first()?;
    let names = columns.headings.plain();
    let [first, second] = columns.sides.players;
    let keys = [first, second, result];
    let is_key = |column: usize| keys.contains(&column) || names[column].is_empty();
    let mut groups = HashSet::new();
    let is_group = |row: &Record| {
        groups.insert(keys.map(|column| row.cell(column).to_string()))
            && row.cell(size).parse::<u64>().is_ok()
    };
    let is_tally = size + 1 == names.len() && (0..size).all(is_key) && sample.iter().all(is_group);
    is_tally.then_some(size)
}
