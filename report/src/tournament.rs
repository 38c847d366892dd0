//! The report on a tournament: ratings, scores and cycles.

use m2ical_results::{Predecessors, Rated, Standings};

use crate::chart::{Categories, Estimate, Heat, Key, Lines, Palette, Series, intervals};
use crate::crosstable;
use crate::page::Page;
use crate::standings::{
    NASH_REMARK, by_rating, cycles, distinct_grids, elo, elo_range, first_seat_line, grid_length,
    has_nash, nash_cells, predecessor_length, sure_cycles,
};

pub(crate) fn draw(page: &mut Page, standings: &Standings) {
    page.heading("Ratings");
    ratings(page, standings);
    if let Some(predecessors) = &standings.predecessors {
        predecessor_scores(page, predecessors);
    }
    rating_table(page, standings);
    page.heading("Cross-table");
    cross_table(page, standings);
    page.heading("Results at each length of match");
    score_grids(page, standings);
    cycle_table(page, standings);
}

/// As one of many, under its `name`.
pub(crate) fn draw_briefly(page: &mut Page, standings: &Standings, name: &str) {
    page.heading(name);
    ratings(page, standings);
    cross_table(page, standings);
}

/// The players' indices, the highest rated first. Every plot and table numbers them in this order.
fn ranked(standings: &Standings) -> Vec<usize> {
    let players = &standings.players;
    let mut ranked: Vec<usize> = (0..players.len()).collect();
    ranked.sort_by(|&a, &b| players[b].elo.total_cmp(&players[a].elo));
    ranked
}

fn ratings(page: &mut Page, standings: &Standings) {
    let ratings: Vec<_> = by_rating(standings)
        .into_iter()
        .zip(1..)
        .map(|(player, number)| Estimate {
            name: format!("{number}. {}", player.name),
            value: player.elo,
            interval: player.interval,
        })
        .collect();
    page.plot(
        "ratings",
        intervals("rating in Elo", &ratings),
        "Bradley-Terry ratings from the longest matches, with 95% intervals. The field's mean is \
         0.",
    );
}

fn rating_table(page: &mut Page, standings: &Standings) {
    let row = |player: &Rated| {
        let rating = format!("{} {}", elo(player.elo), elo_range(player.interval));
        [player.name.clone(), rating].into_iter().chain(nash_cells(player)).collect()
    };
    let rows: Vec<Vec<String>> = by_rating(standings).into_iter().map(row).collect();
    let header = ["player", "rating (95% interval)", "Nash weight", "Nash average"];
    if has_nash(standings) {
        page.table(&header, &rows);
        page.remark(NASH_REMARK);
    } else {
        page.table(&header[..2], &rows);
    }
    if let Some(seat) = standings.first_seat {
        page.remark(&first_seat_line(seat));
    }
}

/// The scores of the longest matches.
fn cross_table(page: &mut Page, standings: &Standings) {
    let Some(grid) = standings.grids.last() else { return };
    let players = &standings.players;
    let ranked = ranked(standings);
    let names: Vec<&str> = ranked.iter().map(|&player| &players[player].name[..]).collect();
    page.remark(&format!(
        "Each player's score against the opponent of each rank, at {}.",
        grid_length(standings, grid)
    ));
    crosstable::tabulate(page, &names, |row, column| {
        let score = *grid.scores.get(ranked[row])?.get(ranked[column])?;
        Some(crosstable::Cell { score, games: None })
    });
}

fn predecessor_scores(page: &mut Page, predecessors: &Predecessors) {
    let series = ["against the champion before", "against the one before that"]
        .into_iter()
        .enumerate()
        .map(|(back, name)| Series {
            name: name.into(),
            points: predecessors
                .scores
                .iter()
                .zip(1..)
                .filter_map(|(scores, number)| Some((f64::from(number), scores[back]?)))
                .collect(),
            ..Series::default()
        });
    let caption = format!(
        "At {}. On a plateau without cycles, both lines come to 0.5 together.",
        predecessor_length(predecessors)
    );
    page.plot(
        "predecessors",
        Lines { x_title: "champion, oldest first", y_title: "score", series: series.collect() }
            .draw(),
        &caption,
    );
}

fn score_grids(page: &mut Page, standings: &Standings) {
    let numbers: Vec<String> =
        (1..=standings.players.len()).map(|number| number.to_string()).collect();
    let ranked = ranked(standings);
    for grid in distinct_grids(standings) {
        let score = |row: usize, column: usize| grid.scores.get(row)?.get(column).copied();
        let row = |&row: &usize| ranked.iter().map(|&it| score(row, it).unwrap_or(0.5)).collect();
        let cells: Vec<Vec<f64>> = ranked.iter().map(row).collect();
        let title = grid_length(standings, grid);
        let heat = Heat {
            title: &title,
            cells: &cells,
            rows: Categories { title: "player's rank", labels: &numbers },
            columns: Categories { title: "opponent's rank", labels: &numbers },
            key: Key { title: "player's score", range: [0.0, 1.0] },
            palette: Palette::Diverging,
        };
        page.plot(
            "grid",
            heat.draw(),
            &format!(
                "Circular triples at face value: {}. Beyond doubt: {}.",
                grid.apparent_cycles,
                sure_cycles(grid)
            ),
        );
    }
}

fn cycle_table(page: &mut Page, standings: &Standings) {
    page.remark(&format!(
        "A cycle is beyond doubt if each of its wins is exact, as between deterministic players, or \
         passes a sign test with Holm's correction at α = {}. A shortest one is listed through each \
         player that is on any.",
        standings.alpha
    ));
    let rows: Vec<_> =
        cycles(standings).into_iter().map(|cycle| vec![cycle.matches, cycle.members]).collect();
    if !rows.is_empty() {
        page.table(&["seen at", "cycle"], &rows);
    }
}
