//! Groups of players that no game links, so that their ratings cannot be compared.

use m2ical_files::Spelling;
use m2ical_input::{MatchResults, PairTotal};

use crate::error::{Error, ErrorKind};
use crate::players::abridged;

/// A message names no more groups, and no more players of a group, than these.
const MOST_GROUPS: usize = 10;
const MOST_MEMBERS: usize = 8;

pub(super) fn never_met(
    groups: &[Vec<usize>],
    results: &MatchResults,
    spelling: Spelling,
) -> Error {
    let cause = format!(
        "the players form {} groups that never met, so their ratings cannot be compared: {}. Add \
         games between the groups, or give {}",
        groups.len(),
        describe(groups, &results.players),
        spelling.of("largest_group")
    );
    Error::new(ErrorKind::Choice, "largest_group", cause).noting(&results.notes)
}

/// Leaves only the players of the first group, whose numbers are in ascending order.
pub(super) fn keep_largest(groups: &[Vec<usize>], results: &mut MatchResults) {
    let kept = &groups[0];
    let left_out = describe(&groups[1..], &results.players);
    results.notes.push(format!("left out the players outside the largest group: {left_out}"));
    results.players = kept.iter().map(|&player| results.players[player].clone()).collect();
    let renumbered = |mut total: PairTotal| {
        total.first = kept.binary_search(&total.first).ok()?;
        total.second = kept.binary_search(&total.second).ok()?;
        Some(total)
    };
    results.totals = results.totals.iter().copied().filter_map(renumbered).collect();
}

/// `{"a", "b"}, {"c", "d"}`
fn describe(groups: &[Vec<usize>], names: &[String]) -> String {
    let describe_one = |group: &Vec<usize>| {
        let members = group.iter().map(|&player| format!("{:?}", names[player]));
        format!("{{{}}}", abridged(members, MOST_MEMBERS))
    };
    abridged(groups.iter().map(describe_one), MOST_GROUPS)
}
