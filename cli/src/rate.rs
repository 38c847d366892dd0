//! The `rate` command, which rates players by anyone's results.

use std::path::{Path, PathBuf};

use m2ical_input::{MatchResults, PairTotal};
use m2ical_montecarlo::{Crosstable, Invalid, Meeting};
use m2ical_report::{RatedPlayer, Ratings};
use m2ical_runner::{Error, Observer};
use serde_json::{Value, json};

use crate::results::{check_report_folder, write_report};
use crate::session::{Done, Session, pretty, table};

/// A message names no more groups, and no more players of a group, than these.
const MOST_GROUPS: usize = 10;
const MOST_MEMBERS: usize = 8;
/// With this many games, it is no accident if the first seat never loses.
const SUSPECT_GAMES: f64 = 20.0;

#[derive(clap::Args)]
pub(crate) struct Rate {
    /// PGN, or CSV with the columns first, second and score, or first, second, wins, draws and
    /// losses; they may be gzipped, and - is standard input
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// The order of the two players means nothing, so fit no advantage for the first
    #[arg(long)]
    no_seats: bool,
    /// If the players form groups that never met, rate the largest
    #[arg(long)]
    largest_group: bool,
    /// The most that the chance of reporting a false cycle may be
    #[arg(long, value_name = "CHANCE", default_value_t = 0.05, allow_hyphen_values = true)]
    alpha: f64,
    /// Write a report, with the cross-table, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Rate {
    pub(crate) fn run(self, session: &Session) -> Done {
        Invalid::outside("--alpha", self.alpha, 1e-9..=0.5).map_err(bad_input)?;
        self.out.as_deref().map_or(Ok(()), check_report_folder)?;
        let mut results = MatchResults::read(&self.results)?;
        results.notes.iter().for_each(|note| session.note(note));
        results.has_seats &= !self.no_seats;

        let mut crosstable = crosstable_of(&results)?;
        if let [largest, others @ ..] = &crosstable.groups()[..]
            && !others.is_empty()
        {
            if !self.largest_group {
                return Err(self.never_met(&crosstable.groups(), &results.players));
            }
            let left_out = describe_groups(others, &results.players);
            session.note(&format!("left out the players outside the largest group: {left_out}"));
            keep_players(&mut results, largest);
            crosstable = crosstable_of(&results)?;
        }

        let mut ratings = Ratings::new(&results.players, &crosstable, self.alpha);
        if results.has_seats {
            ratings.warnings = seat_warnings(&results, &crosstable, &ratings);
            if ratings.first_seat.is_none() {
                session.note(
                    "the seats follow one order of the players, so the first seat's advantage cannot \
                     be told, and is taken as 0",
                );
            }
        }
        let header = Ratings::HEADER.map(String::from).into();
        let mut lines = vec![String::new()];
        lines.extend(table(&[vec![header], ratings.rows()].concat()));
        if let Some(folder) = &self.out {
            lines.extend(write_report(session, &ratings.draw(), folder)?);
        }
        session.answer(ratings.answer(), || pretty(to_json(&ratings)), lines)
    }

    fn never_met(&self, groups: &[Vec<usize>], names: &[String]) -> Error {
        let cause = format!(
            "the players form {} groups that never met, so their ratings cannot be compared: {}. Add \
             games between the groups, or give --largest-group",
            groups.len(),
            describe_groups(groups, names)
        );
        match &self.results[..] {
            [path] if path != Path::new("-") => Error::in_file(path, cause),
            _ => Error::Input(cause),
        }
    }
}

fn bad_input(fault: Invalid) -> Error {
    Error::Input(fault.to_string())
}

fn crosstable_of(results: &MatchResults) -> Result<Crosstable, Error> {
    let meeting = |&PairTotal { first, second, wins, draws, losses, .. }: &PairTotal| Meeting {
        first,
        second,
        wins,
        draws,
        losses,
    };
    let meetings = results.totals.iter().map(meeting);
    let crosstable = Crosstable::of_meetings(results.players.len(), meetings).map_err(bad_input)?;
    Ok(if results.has_seats { crosstable } else { crosstable.without_seats() })
}

/// Leaves only the `kept` players, whose numbers are in ascending order.
fn keep_players(results: &mut MatchResults, kept: &[usize]) {
    results.players = kept.iter().map(|&player| results.players[player].clone()).collect();
    let renumbered = |mut total: PairTotal| {
        total.first = kept.binary_search(&total.first).ok()?;
        total.second = kept.binary_search(&total.second).ok()?;
        Some(total)
    };
    results.totals = results.totals.iter().copied().filter_map(renumbered).collect();
}

/// `{"a", "b"}, {"c", "d"}`
fn describe_groups(groups: &[Vec<usize>], names: &[String]) -> String {
    let describe = |group: &Vec<usize>| {
        let members = group.iter().map(|&player| format!("{:?}", names[player]));
        format!("{{{}}}", abridged(members, MOST_MEMBERS))
    };
    abridged(groups.iter().map(describe), MOST_GROUPS)
}

fn abridged(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let shown = items.take(most).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}

fn seat_warnings(
    results: &MatchResults,
    crosstable: &Crosstable,
    ratings: &Ratings,
) -> Vec<String> {
    let mut warnings = Vec::new();
    let wins: f64 = results.totals.iter().map(|total| total.wins).sum();
    let never_loses = results.totals.iter().all(|total| total.losses == 0.0);
    if ratings.first_seat.is_some() && wins >= SUSPECT_GAMES && never_loses {
        warnings
            .push("The first player never loses. If the winner is listed first, give --no-seats.");
    }
    if !ratings.cycles.is_empty() && !crosstable.has_swapped_seats() {
        warnings.push(
            "No two players met from both seats, so an advantage of one seat could pass for a cycle. \
             If the order of the players means nothing, give --no-seats.",
        );
    }
    warnings.into_iter().map(String::from).collect()
}

fn to_json(ratings: &Ratings) -> Value {
    let player = |player: &RatedPlayer| {
        json!({
            "name": player.rated.name,
            "elo": player.rated.elo,
            "interval": player.rated.interval,
            "nash_weight": player.rated.nash_weight,
            "nash_average": player.rated.nash_average,
            "games": player.games,
            "score": player.score,
        })
    };
    json!({
        "players": ratings.players.iter().map(player).collect::<Vec<_>>(),
        "games": ratings.games(),
        "first_seat": ratings.first_seat,
        "cycles": ratings.cycles,
        "sure_triples": ratings.sure_triples,
        "warnings": ratings.warnings,
    })
}
