//! Who scored what against whom, with the players in the order of their ratings.

use crate::chart::{Categories, Heat, Key, Palette};
use crate::page::Page;
use crate::words::count;

/// Only so many of the highest rated are shown.
const MOST_PLAYERS: usize = 200;
/// Fewer are taken in at a glance from the table.
const LEAST_PLOTTED: usize = 12;

/// One player's result against another.
pub(crate) struct Cell {
    pub(crate) score: f64,
    /// `None` if the page states it elsewhere.
    pub(crate) games: Option<u64>,
}

fn ranks(players: usize) -> Vec<String> {
    (1..=players.min(MOST_PLAYERS)).map(|rank| rank.to_string()).collect()
}

/// Adds a heat map, if there are many `players`. `result` is `None` for two who never met.
pub(crate) fn plot(page: &mut Page, players: usize, result: impl Fn(usize, usize) -> Option<Cell>) {
    if players < LEAST_PLOTTED {
        return;
    }
    let ranks = ranks(players);
    let score = |row, column| result(row, column).map_or(0.5, |cell| cell.score);
    let row = |row| (0..ranks.len()).map(|column| score(row, column)).collect();
    let cells: Vec<Vec<f64>> = (0..ranks.len()).map(row).collect();
    let heat = Heat {
        title: "Scores",
        cells: &cells,
        rows: Categories { title: "player's rank", labels: &ranks },
        columns: Categories { title: "opponent's rank", labels: &ranks },
        key: Key { title: "player's score", range: [0.0, 1.0] },
        palette: Palette::Diverging,
    };
    let caption = "Orange above the diagonal is an upset. Pairs who never met are white.";
    page.plot("crosstable", heat.draw(), caption);
}

/// Adds the table, with the players' `names`.
pub(crate) fn tabulate(
    page: &mut Page,
    names: &[&str],
    result: impl Fn(usize, usize) -> Option<Cell>,
) {
    let ranks = ranks(names.len());
    // Spaces that do not break keep each row of a wide table on one line.
    let text = |row: usize, column: usize| match result(row, column) {
        _ if row == column => "·".into(),
        None => String::new(),
        Some(Cell { score, games: None }) => format!("{score:.2}"),
        Some(Cell { score, games: Some(games) }) => format!("{score:.2}\u{a0}({})", count(games)),
    };
    let row = |row: usize| {
        let labels = [ranks[row].clone(), names[row].to_string()];
        labels.into_iter().chain((0..ranks.len()).map(|column| text(row, column))).collect()
    };
    let rows: Vec<Vec<String>> = (0..ranks.len()).map(row).collect();
    let header: Vec<&str> =
        ["rank", "player"].into_iter().chain(ranks.iter().map(String::as_str)).collect();
    page.table(&header, &rows);
    if names.len() > MOST_PLAYERS {
        page.remark(&format!("Only the {MOST_PLAYERS} highest rated are shown."));
    }
}
