//! A cross-table with both players' points in each cell, as in `2-1`.

use std::collections::BTreeMap;

use crate::Fault;
use crate::logs::plain;
use crate::matches::options::{ResultError, ResultOptions};
use crate::matches::pairing::Tags;
use crate::matches::score::Counts;
use crate::matches::totals::{Entry, Totals};
use crate::sheet::Record;

/// So many matches of one length show that points are games.
const TELLING_MATCHES: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Scoreline {
    pub(super) line: usize,
    /// The row's, and the column's.
    pub(super) points: [f64; 2],
}

impl Scoreline {
    pub(super) fn sum(self) -> f64 {
        self.points[0] + self.points[1]
    }

    /// What neither won of several `games` was drawn.
    fn counts(self, games: f64) -> Result<Counts, Fault> {
        let [own, other] = self.points;
        let draws = games - self.sum();
        match games == 1.0 {
            true if own == other => Ok(Counts::drawn(games)),
            true => Ok(Counts::of_points(f64::from(own > other), games)),
            false if draws >= 0.0 && games.fract() == 0.0 => {
                Ok(Counts { wins: own, draws, losses: other })
            }
            false => Err(format!("line {}: {own}-{other} cannot be of {games} games", self.line)),
        }
    }
}

/// By the places of the row's player and the column's.
pub(super) type Scorelines = BTreeMap<[usize; 2], Scoreline>;

/// Adds the `cells` of a table with this `header` to the `totals`, and says how they were read.
pub(super) fn read(
    cells: &Scorelines,
    names: &[String],
    header: &Record,
    options: &ResultOptions,
    totals: &mut Totals,
) -> Result<String, ResultError> {
    let is_at_home = plain(header.cell(0)).starts_with("home");
    let mirror = |[row, column]: [usize; 2]| cells.get(&[column, row]);
    let agrees = |(&players, cell): (&[usize; 2], &Scoreline)| {
        mirror(players).is_none_or(|other| other.points == [cell.points[1], cell.points[0]])
    };
    let is_one_meeting = !is_at_home && cells.iter().all(agrees);
    let is_repeat = |players: [usize; 2]| {
        is_one_meeting && players[0] > players[1] && mirror(players).is_some()
    };
    let meetings: Vec<_> = cells.iter().filter(|(players, _)| !is_repeat(**players)).collect();
    let length = meetings.first().map_or(0.0, |(_, cell)| cell.sum());
    let are_matches = (meetings.len() >= TELLING_MATCHES || length == 1.0)
        && meetings.iter().all(|(_, cell)| cell.sum() == length);
    let games = match options.games_per_pair.filter(|&games| games > 0) {
        Some(games) if is_one_meeting => games as f64,
        Some(games) => games as f64 / 2.0,
        None if is_at_home => 1.0,
        None if are_matches => length,
        None => {
            let cause = format!(
                "a scoreline may be one game's points, or the games won in a match; give the games \
                 of each two players with {}",
                options.spelling.of("games_per_pair")
            );
            return Err(ResultError::settled_by("games_per_pair", cause).at_line(header.line));
        }
    };
    totals.lacks_seats |= !is_at_home;
    for (&[row, column], cell) in meetings {
        totals.add(&Entry {
            line: cell.line,
            first: &names[row],
            second: &names[column],
            tags: Tags::default(),
            outcome: Ok(cell.counts(games)?),
        })?;
    }
    let unit = if games == 1.0 { "one game".into() } else { format!("{games} games") };
    Ok(format!("read as a cross-table of scorelines, each of {unit}, with the row's points first"))
}
