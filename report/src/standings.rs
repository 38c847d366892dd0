//! A tournament in plain words.

use m2ical_results::{Grid, Predecessors, Rated, Rating, Standings};

use crate::words::{count, listed, plural};

/// The terminal shows no more ratings, and no more cycles, than these.
const MOST_RATINGS: usize = 40;
const MOST_CYCLES: usize = 10;

pub(crate) const NASH_REMARK: &str = "The Nash weights are the most even mixture of players that \
    nobody beats, taking each result at face value. A Nash average is a player's lead in Elo over \
    that mixture. Copies of a player share its weight, where they would shift the ratings.";

/// A cycle that is beyond doubt.
pub(crate) struct Cycle {
    /// The matches that show it.
    pub(crate) matches: String,
    /// `a > b > c > a`
    pub(crate) members: String,
}

pub(crate) fn headline(subject: &str, standings: &Standings) -> String {
    let is_exact = standings.grids.last().is_some_and(|grid| is_exact(standings, grid));
    format!(
        "{subject}: among {}, {}, and the {} matches show {}.",
        plural(standings.players.len(), "player"),
        highest(&by_rating(standings)),
        if is_exact { "exact" } else { "longest" },
        cycles_found(standings)
    )
}

/// `a rates highest`, of players who are `ranked` by rating.
pub(crate) fn highest(ranked: &[&Rated]) -> String {
    let highest = ranked.iter().take_while(|player| ranked[0].elo - player.elo < 1e-6);
    let names: Vec<String> = highest.map(|player| player.name.clone()).collect();
    let verb = if names.len() == 1 { "rates" } else { "rate" };
    format!("{} {verb} highest", listed(&names, 3))
}

/// The cycles that the longest matches put beyond doubt.
pub(crate) fn cycles_found(standings: &Standings) -> String {
    standings.grids.last().map_or_else(|| cycle_count(0), sure_cycles)
}

pub(crate) fn sure_cycles(grid: &Grid) -> String {
    sure_cycle_count(grid.sure_triples, grid.cycles.len())
}

/// By the cycles of three if there are any, and else by those that are `listed`.
pub(crate) fn sure_cycle_count(triples: Option<usize>, listed: usize) -> String {
    match triples {
        Some(triples @ 1..) => format!("{} of three", plural(triples, "cycle")),
        Some(0) if listed > 0 => plural(listed, "longer cycle"),
        _ => cycle_count(listed),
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
    circle(cycle.iter().map(|&player| &standings.players[player].name[..]))
}

/// `a > b > c > a`
pub(crate) fn circle<'a>(names: impl Iterator<Item = &'a str> + Clone) -> String {
    names.clone().chain(names.take(1)).collect::<Vec<_>>().join(" > ")
}

/// The members of the first cycles, under a heading; nothing if there is none.
pub(crate) fn cycle_lines(standings: &Standings) -> Vec<String> {
    shortest_cycle_lines(cycles(standings).into_iter().map(|cycle| cycle.members).collect())
}

pub(crate) fn shortest_cycle_lines(cycles: Vec<String>) -> Vec<String> {
    listing("A shortest cycle through each player that is on one:", cycles, MOST_CYCLES)
}

/// The first seat's advantage, and the highest ratings under a heading.
pub(crate) fn rating_lines(standings: &Standings) -> Vec<String> {
    let line = |player: &Rated| {
        let nash: String = nash_cells(player).map(|cell| format!("{cell:>5}") + "  ").collect();
        format!("{:>5}  {:<16}  {nash}{}", elo(player.elo), elo_range(player.interval), player.name)
    };
    let lines = by_rating(standings).into_iter().map(line).collect();
    let has_exact = standings.grids.last().is_some_and(|grid| grid.exact_matches > 0);
    let heading = format!(
        "Ratings in Elo, with 95% intervals{}{}:",
        if has_exact { " that count an exact match as 2 games" } else { "" },
        if has_nash(standings) { "; then Nash weights and Nash averages" } else { "" }
    );
    let mut shown = Vec::from_iter(standings.first_seat.map(first_seat_line));
    shown.extend(listing(&heading, lines, MOST_RATINGS));
    shown
}

pub(crate) fn first_seat_line(seat: Rating) -> String {
    format!("The first seat is worth {} Elo {}.", elo(seat.elo), elo_range(seat.interval))
}

/// An older folder has no Nash averages.
pub(crate) fn has_nash(standings: &Standings) -> bool {
    standings.players.iter().any(|player| player.nash_weight.is_some())
}

/// The Nash weight and the Nash average, if the player has them.
pub(crate) fn nash_cells(player: &Rated) -> impl Iterator<Item = String> {
    let weight = player.nash_weight.map(|weight| format!("{weight:.3}"));
    weight.into_iter().chain(player.nash_average.map(elo))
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

pub(crate) fn elo_range(interval: [f64; 2]) -> String {
    let [low, high] = interval.map(elo);
    format!("({low} to {high})")
}
