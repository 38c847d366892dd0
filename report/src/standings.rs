//! A tournament in plain words.

use m2ical_results::{Grid, Predecessors, Rated, Standings};

use crate::words::{count, listed, plural};

/// The terminal shows no more ratings, and no more cycles, than these.
const MOST_RATINGS: usize = 40;
const MOST_CYCLES: usize = 10;

/// A cycle that is beyond doubt.
pub(crate) struct Cycle {
    /// The matches that show it.
    pub(crate) matches: String,
    /// `a > b > c > a`
    pub(crate) members: String,
}

pub(crate) fn headline(subject: &str, standings: &Standings) -> String {
    let ranked = by_rating(standings);
    let highest = ranked.iter().take_while(|player| ranked[0].elo - player.elo < 1e-6);
    let names: Vec<String> = highest.map(|player| player.name.clone()).collect();
    let verb = if names.len() == 1 { "rates" } else { "rate" };
    let is_exact = standings.grids.last().is_some_and(|grid| is_exact(standings, grid));
    format!(
        "{subject}: among {}, {} {verb} highest, and the {} matches show {}.",
        plural(standings.players.len(), "player"),
        listed(&names, 3),
        if is_exact { "exact" } else { "longest" },
        cycles_found(standings)
    )
}

/// The cycles that the longest matches put beyond doubt.
pub(crate) fn cycles_found(standings: &Standings) -> String {
    standings.grids.last().map_or_else(|| cycle_count(0), sure_cycles)
}

pub(crate) fn sure_cycles(grid: &Grid) -> String {
    match grid.sure_triples {
        Some(triples @ 1..) => format!("{} of three", plural(triples, "cycle")),
        Some(0) if !grid.cycles.is_empty() => plural(grid.cycles.len(), "longer cycle"),
        _ => cycle_count(grid.cycles.len()),
    }
}

fn cycle_count(cycles: usize) -> String {
    if cycles == 0 { "no cycle".into() } else { plural(cycles, "cycle") }
}

/// The grids that are worth showing. Exact matches come out the same at every length.
pub(crate) fn distinct_grids(standings: &Standings) -> &[Grid] {
    let first_exact = standings.grids.iter().position(|grid| is_exact(standings, grid));
    first_exact.map_or(&standings.grids, |index| &standings.grids[..=index])
}

fn is_exact(standings: &Standings, grid: &Grid) -> bool {
    grid.exact_matches == round_robin_matches(standings)
}

fn round_robin_matches(standings: &Standings) -> usize {
    let players = standings.players.len();
    players * players.saturating_sub(1) / 2
}

pub(crate) fn grid_length(standings: &Standings, grid: &Grid) -> String {
    length(grid.games, grid.exact_matches, round_robin_matches(standings))
}

pub(crate) fn predecessor_length(predecessors: &Predecessors) -> String {
    let matches = predecessors.scores.iter().flatten().flatten().count();
    length(predecessors.games, predecessors.exact_matches, matches)
}

/// The games that were played in each of some `matches`, of which so many are `exact`.
fn length(games: u64, exact: usize, matches: usize) -> String {
    let asked = format!("{} a match", plural(games as usize, "game"));
    match exact {
        0 => asked,
        _ if exact == matches => "2 games a match (exact)".into(),
        _ => format!("{asked} ({} of {} exact, in 2)", count(exact as u64), count(matches as u64)),
    }
}

/// A line for each length of match, and one for the champions' predecessors.
pub(crate) fn cycle_counts(standings: &Standings) -> Vec<String> {
    let grids = distinct_grids(standings).iter().map(|grid| {
        format!(
            "At {}, {} {} circular at face value, with {} beyond doubt.",
            grid_length(standings, grid),
            plural(grid.apparent_cycles, "triple"),
            if grid.apparent_cycles == 1 { "is" } else { "are" },
            sure_cycles(grid)
        )
    });
    let neighbours = standings.predecessors.iter().map(|all| {
        format!(
            "Between champions and their two predecessors, at {}: {} beyond doubt.",
            predecessor_length(all),
            cycle_count(all.cycles.len())
        )
    });
    grids.chain(neighbours).collect()
}

/// Each stored cycle once, those of the longest matches first.
pub(crate) fn cycles(standings: &Standings) -> Vec<Cycle> {
    let grids = distinct_grids(standings).iter().rev();
    let in_grids = grids.map(|grid| (grid_length(standings, grid), &grid.cycles));
    let neighbours =
        standings.predecessors.iter().map(|all| (predecessor_length(all), &all.cycles));
    let mut seen = Vec::new();
    let mut found = Vec::new();
    for (matches, cycles) in in_grids.chain(neighbours) {
        for cycle in cycles {
            if !seen.contains(&cycle) {
                seen.push(cycle);
                found.push(Cycle { matches: matches.clone(), members: members(standings, cycle) });
            }
        }
    }
    found
}

fn members(standings: &Standings, cycle: &[usize]) -> String {
    let round = cycle.iter().chain(cycle.first());
    round.map(|&player| &standings.players[player].name[..]).collect::<Vec<_>>().join(" > ")
}

/// The members of the first cycles, under a heading; nothing if there is none.
pub(crate) fn cycle_lines(standings: &Standings) -> Vec<String> {
    let lines = cycles(standings).into_iter().map(|cycle| cycle.members).collect();
    listing("A shortest cycle through each player that is on one:", lines, MOST_CYCLES)
}

/// The highest ratings, under a heading.
pub(crate) fn rating_lines(standings: &Standings) -> Vec<String> {
    let line = |player: &Rated| {
        format!("{:>5}  {:<16}  {}", elo(player.elo), elo_range(player), player.name)
    };
    let lines = by_rating(standings).into_iter().map(line).collect();
    let heading = if standings.grids.last().is_some_and(|grid| grid.exact_matches > 0) {
        "Ratings in Elo, with 95% intervals that count an exact match as 2 games:"
    } else {
        "Ratings in Elo, with 95% intervals:"
    };
    listing(heading, lines, MOST_RATINGS)
}

fn listing(heading: &str, lines: Vec<String>, most: usize) -> Vec<String> {
    if lines.is_empty() {
        return lines;
    }
    let mut shown = vec![heading.to_string()];
    shown.extend(lines.iter().take(most).map(|line| format!("  {line}")));
    if lines.len() > most {
        shown.push(format!("  and {} more, in the report", lines.len() - most));
    }
    shown
}

/// The players, the highest rated first.
pub(crate) fn by_rating(standings: &Standings) -> Vec<&Rated> {
    let mut players: Vec<&Rated> = standings.players.iter().collect();
    players.sort_by(|a, b| b.elo.total_cmp(&a.elo));
    players
}

/// Whole, with its sign.
pub(crate) fn elo(rating: f64) -> String {
    format!("{:+}", rating.round() as i64)
}

pub(crate) fn elo_range(player: &Rated) -> String {
    let [low, high] = player.interval.map(elo);
    format!("({low} to {high})")
}
