//! The players of a cross-table, and the numbers in its cells.

use std::collections::BTreeMap;

use super::scorelines::{Scoreline, Scorelines};
use super::unit::{Pair, Unit};
use crate::Fault;
use crate::headings::is_among;
use crate::logs::plain;
use crate::matches::options::{ResultError, ResultOptions};
use crate::matches::score;
use crate::matches::totals::composed;
use crate::numbers::{Evidence, Style, is_number};
use crate::sheet::Record;

/// The names of rows and columns that are not players.
const SUMMARIES: &str = "total totals all sum mean average avg points pts score rank place elo rating games wins draws losses";
/// Rounded percentages may miss 100 by this much.
const ROUNDING: f64 = 1.0;

pub(super) fn is_blank(cell: &str) -> bool {
    score::is_missing(cell) || cell.chars().all(|letter| "xX×*-–—·.\\".contains(letter))
}

pub(super) fn is_summary(name: &str) -> bool {
    is_among(SUMMARIES, &plain(name))
}

/// A row and a column are one player's if they have the same of these.
pub(super) fn label(name: &str) -> String {
    composed(name).to_lowercase()
}

#[derive(Default)]
pub(super) struct Grid {
    pub(super) names: Vec<String>,
    /// By the places of the players among the names, the lower first.
    pub(super) pairs: BTreeMap<[usize; 2], Pair>,
    pub(super) scorelines: Scorelines,
    /// Whether a cell has a sign for each game, as in `01` or `½½`.
    lists_games: bool,
    diagonal: Vec<f64>,
    has_percent_signs: bool,
    pub(super) used: Vec<usize>,
}

impl Grid {
    pub(super) fn of(header: &Record, rows: &[Record], delimiter: u8) -> Result<Self, Fault> {
        let mut labels: Vec<String> = rows.iter().map(|row| label(row.cell(0))).collect();
        // In a chess table, rows and columns are numbered, and the names follow the numbers.
        let is_numbered = rows
            .iter()
            .all(|row| is_number(row.cell(0)) && !is_number(row.cell(1)) && !is_blank(row.cell(1)));
        let name_column = usize::from(is_numbered);
        let mut grid = Self {
            names: rows.iter().map(|row| row.cell(name_column).into()).collect(),
            ..Self::default()
        };
        if let Some(again) = (1..rows.len()).find(|&row| labels[..row].contains(&labels[row])) {
            return Err(format!(
                "line {}: {:?} has a row already",
                rows[again].line, labels[again]
            ));
        }
        // Whoever never won has no row in a tally of winners by losers.
        let is_tally =
            ["winner", "loser"].iter().any(|word| plain(header.cell(0)).starts_with(word));
        let is_label = |cell: &str| labels.contains(&label(cell));
        let last_label = header.cells.iter().rposition(|cell| is_label(cell)).unwrap_or(0);
        let is_unlabelled_tally = header.cell(0).is_empty()
            && rows.iter().all(|row| row.cells[1..].iter().all(|cell| cell.parse::<u64>().is_ok()));
        let first_label = header.cells.iter().position(|cell| is_label(cell)).unwrap_or(0);
        let mut columns = Vec::new();
        for (column, heading) in header.cells.iter().enumerate().skip(1 + name_column) {
            let label = label(heading);
            let may_be_player =
                is_tally || is_unlabelled_tally || (first_label..last_label).contains(&column);
            match labels.iter().position(|known| *known == label) {
                Some(player) if columns.iter().any(|&(_, other)| other == player) => {
                    return Err(format!("line {}: {heading:?} has two columns", header.line));
                }
                Some(player) => columns.push((column, player)),
                None if may_be_player && !is_summary(heading) && !heading.is_empty() => {
                    columns.push((column, labels.len()));
                    labels.push(label);
                    grid.names.push(heading.to_string());
                }
                None => {}
            }
        }
        grid.used = (0..=name_column).chain(columns.iter().map(|&(column, _)| column)).collect();
        let has_column = |player: usize| columns.iter().any(|&(_, own)| own == player);
        let is_stray =
            |column: &usize| !grid.used.contains(column) && !is_summary(header.cell(*column));
        if let Some(row) = (0..rows.len()).find(|&player| !has_column(player))
            && let Some(column) = (0..header.cells.len()).find(is_stray)
        {
            let [name, heading] = [rows[row].cell(0), header.cell(column)];
            return Err(format!(
                "line {}: {name:?} has no column, and {heading:?} no row; give each player one name",
                rows[row].line
            ));
        }
        grid.lists_games = lists_games(rows, &grid.used[1 + name_column..]);
        let style = style_of(rows, &grid.used[1 + name_column..], delimiter)?;
        for (player, row) in rows.iter().enumerate() {
            if row.cells.len() > header.cells.len() {
                let [cells, width] = [row, header].map(|row| row.cells.len());
                return Err(format!(
                    "line {}: there are {cells} cells, and the header has {width}",
                    row.line
                ));
            }
            for &(column, opponent) in &columns {
                grid.add(row.cell(column), [player, opponent], row.line, style)?;
            }
        }
        Ok(grid)
    }

    fn add(
        &mut self,
        cell: &str,
        [player, opponent]: [usize; 2],
        line: usize,
        style: Style,
    ) -> Result<(), Fault> {
        let value = match self.lists_games {
            true => sum_of_games(cell),
            false => style.read(cell).map(|number| number.value).or_else(|| score::number(cell)),
        };
        if let Some(points) =
            score::scoreline(cell).filter(|_| value.is_none() && player != opponent)
        {
            self.scorelines.insert([player, opponent], Scoreline { line, points });
            return Ok(());
        }
        if is_blank(cell) {
            return Ok(());
        }
        if player == opponent {
            self.diagonal.extend(value);
            return Ok(());
        }
        let Some(value) = value.filter(|value| value.is_finite() && *value >= 0.0) else {
            return Err(format!(
                "line {line}: a cell of a cross-table is a number of wins or points, a share or a scoreline, and not {cell:?}"
            ));
        };
        self.has_percent_signs |= cell.ends_with('%');
        let key = [player.min(opponent), player.max(opponent)];
        let pair = self.pairs.entry(key).or_insert(Pair { line, cells: [None; 2] });
        pair.cells[usize::from(player > opponent)] = Some(value);
        Ok(())
    }

    /// Among counts, a cell that is empty while its mirror is not may have been lost.
    pub(super) fn note_on_lone_cells(&self, unit: Unit) -> Option<String> {
        let Unit::Points { is_one_game: false } = unit else { return None };
        let (players, _) = self.pairs.iter().find(|(_, pair)| pair.cells.contains(&None))?;
        let [one, other] = players.map(|player| &self.names[player]);
        Some(format!("an empty cell counts as no wins, as between {one:?} and {other:?}"))
    }

    pub(super) fn unit(&self, options: &ResultOptions) -> Result<Unit, ResultError> {
        let values = || self.pairs.values().flat_map(|pair| pair.cells).flatten();
        let largest = values().fold(0.0, f64::max);
        let whole = if largest <= 1.0 { 1.0 } else { 100.0 };
        let is_even =
            !self.diagonal.is_empty() && self.diagonal.iter().all(|&own| own == whole / 2.0);
        let has_fractions = values().any(|value| (2.0 * value).fract() != 0.0);
        let lacks = |side: usize| self.pairs.values().all(|pair| pair.cells[side].is_none());
        let is_triangle = self.pairs.len() > 2 && (lacks(0) || lacks(1));
        let is_of_shares =
            self.has_percent_signs || is_even || has_fractions || is_triangle && largest > 1.0;
        let adds_up =
            |pair: &Pair| (pair.cells.iter().flatten().sum::<f64>() - 100.0).abs() <= ROUNDING;
        match options.games_per_pair {
            Some(0) => {
                let cause = format!("{} must be at least 1", options.spelling.of("games_per_pair"));
                Err(ResultError::settled_by("games_per_pair", cause))
            }
            Some(_) if is_of_shares || largest <= 1.0 || self.pairs.values().all(adds_up) => {
                Ok(Unit::Share { whole })
            }
            None if is_of_shares => {
                let cause = format!(
                    "this cross-table seems to hold shares, which may be of few games or of many; give \
                     the games of each two players with {}, or fill both halves with counts of wins",
                    options.spelling.of("games_per_pair")
                );
                Err(ResultError::settled_by("games_per_pair", cause))
            }
            _ => Ok(Unit::Points { is_one_game: largest <= 1.0 }),
        }
    }
}

/// The points of a cell with a sign for each game.
fn sum_of_games(cell: &str) -> Option<f64> {
    let points = |sign| match sign {
        '1' => Some(1.0),
        '½' | '=' => Some(0.5),
        '0' | ' ' => Some(0.0),
        _ => None,
    };
    cell.chars().map(points).sum()
}

/// Whether all cells may be lists of games, and one is no number as people write them.
fn lists_games(rows: &[Record], columns: &[usize]) -> bool {
    let cells = rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    let mut cells = cells.filter(|cell| !is_blank(cell));
    let is_no_number =
        |cell: &str| cell.len() > 1 && cell.starts_with('0') || score::number(cell).is_none();
    cells.clone().all(|cell| sum_of_games(cell).is_some()) && cells.any(is_no_number)
}

/// A mark is a decimal one unless the table may be of counts.
fn style_of(rows: &[Record], columns: &[usize], delimiter: u8) -> Result<Style, Fault> {
    let mut evidence = Evidence::default();
    for row in rows {
        columns.iter().for_each(|&column| evidence.see(row.line, row.cell(column)));
    }
    evidence.of_counts(&Evidence::default(), delimiter.into())
}
