//! Which columns of a table of results hold what, and what a row of them says.

use super::pairing::Tags;
use super::score::{self, Counts};
use crate::Fault;
use crate::logs::plain;
use crate::numbers::Style;
use crate::sheet::Record;

// The names of each column, without case or punctuation.
const SEATED_PLAYERS: [[&str; 2]; 4] = [
    ["first firstplayer", "second secondplayer"],
    ["white whiteplayer", "black blackplayer"],
    ["home hometeam", "away awayteam"],
    ["player1 playera p1 modela", "player2 playerb p2 modelb"],
];
const UNSEATED_PLAYERS: [[&str; 2]; 2] = [["player", "opponent"], ["winner", "loser"]];
const WINS: &str = "wins won w firstwins whitewins";
const DRAWS: &str = "draws drawn ties d";
const LOSSES: &str = "losses lost l secondwins blackwins";
const GAMES: &str = "games ngames numgames totalgames gamesplayed count n";
// Of these, a table may have several. The earliest name is taken.
const ROUND: &str = "pair pairid round";
const OPENING: &str = "fen opening openingid";

/// Where a row has its result.
#[derive(Clone, Copy)]
enum Form {
    Counts {
        wins: usize,
        draws: Option<usize>,
        losses: usize,
    },
    /// Of one game, or the mean of the row's games.
    Score(usize),
    /// The sum of the scores.
    Points(usize),
    /// A player's name, the name of its column, or a draw.
    Winner(usize),
}

pub(super) struct Columns {
    header: Vec<String>,
    pub(super) first: usize,
    pub(super) second: usize,
    pub(super) has_seats: bool,
    form: Form,
    games: Option<usize>,
    round: Option<usize>,
    opening: Option<usize>,
}

impl Columns {
    /// `None` if the `header` does not name two players and a result.
    pub(super) fn of(header: &Record) -> Result<Option<Self>, Fault> {
        let names: Vec<String> = header.cells.iter().map(|name| plain(name)).collect();
        let find = |known: &str| {
            let is_known = |&column: &usize| known.split(' ').any(|name| name == names[column]);
            let mut found = (0..names.len()).filter(is_known);
            match (found.next(), found.next()) {
                (Some(one), Some(other)) => Err(format!(
                    "the columns {:?} and {:?} mean the same; keep one",
                    header.cell(one),
                    header.cell(other)
                )),
                (only, _) => Ok(only),
            }
        };
        let is_there = |known: &&str| find(known) != Ok(None);
        let mut namings = SEATED_PLAYERS.iter().chain(&UNSEATED_PLAYERS);
        let Some(naming) = namings.find(|naming| naming.iter().all(is_there)) else {
            return Ok(None);
        };
        let Some((first, second)) = find(naming[0])?.zip(find(naming[1])?) else { return Ok(None) };

        let form = if let Some((wins, losses)) = find(WINS)?.zip(find(LOSSES)?) {
            Form::Counts { wins, draws: find(DRAWS)?, losses }
        } else if naming[0] == "winner" {
            Form::Winner(first)
        } else if let Some(column) = find("score")?.or(find("result outcome")?) {
            Form::Score(column)
        } else if let Some(column) = find("points")? {
            Form::Points(column)
        } else if let Some(column) = find("winner")? {
            Form::Winner(column)
        } else {
            return Ok(None);
        };
        let earliest = |known: &str| {
            known.split(' ').find_map(|known| names.iter().position(|name| name == known))
        };
        Ok(Some(Self {
            header: header.cells.iter().map(|name| name.to_string()).collect(),
            first,
            second,
            has_seats: SEATED_PLAYERS.contains(naming),
            form,
            games: find(GAMES)?,
            round: earliest(ROUND),
            opening: earliest(OPENING),
        }))
    }

    /// What is assumed of the columns.
    pub(super) fn note(&self) -> Option<String> {
        match (self.form, self.games) {
            (Form::Counts { draws: None, .. }, None) => {
                Some("there is no column of draws, so none are counted".into())
            }
            (Form::Score(_) | Form::Winner(_), Some(games)) => Some(format!(
                "the column {:?} is read as a number of games, and each result as their mean",
                self.header[games]
            )),
            _ => None,
        }
    }

    /// Whether the `row` has the first player's heading in place of a name.
    pub(super) fn is_named_in(&self, row: &Record) -> bool {
        let heading = &self.header[self.first];
        row.cell(self.first) == heading || row.cell(self.second) == heading
    }

    pub(super) fn tags<'a>(&self, row: &'a Record) -> Tags<'a> {
        let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        Tags { round: cell(self.round), opening: cell(self.opening) }
    }

    /// The columns whose numbers may have thousands marks.
    pub(super) fn counted(&self) -> Vec<usize> {
        let of_form = match self.form {
            Form::Counts { wins, draws, losses } => [Some(wins), draws, Some(losses)],
            Form::Points(points) => [Some(points), None, None],
            Form::Score(_) | Form::Winner(_) => [None; 3],
        };
        of_form.into_iter().chain([self.games]).flatten().collect()
    }

    /// The games of a `row`, or `None` if it has no result. Counts are written in this `style`.
    pub(super) fn counts(&self, row: &Record, style: Style) -> Result<Option<Counts>, Fault> {
        if row.cells.len() > self.header.len() {
            let width = self.header.len();
            return Err(format!("there are {} cells, and the header has {width}", row.cells.len()));
        }
        let is_missing = |column: usize| score::is_missing(row.cell(column));
        let count = |column: usize| self.count(row, column, style);
        let games = || self.games.map_or(Ok(1.0), count);
        let score = match self.form {
            Form::Counts { wins, losses, .. } if is_missing(wins) && is_missing(losses) => None,
            Form::Counts { wins, draws, losses } => {
                let counts = Counts {
                    wins: count(wins)?,
                    draws: draws.map_or(Ok(0.0), count)?,
                    losses: count(losses)?,
                };
                let games = self.games.map_or(Ok(counts.games()), count)?;
                return with_games(counts, games, draws.is_some()).map(Some);
            }
            Form::Points(column) if is_missing(column) => None,
            Form::Points(column) => {
                let points = self.number(row, column, style)?;
                let games = games()?;
                if points > games {
                    return Err(format!("there are {points} points, in only {games} games"));
                }
                return Ok(Some(Counts::of_points(points, games)));
            }
            Form::Score(column) => {
                score::read(row.cell(column)).map_err(|cause| self.explain_score(column, &cause))?
            }
            Form::Winner(column) => self.score_by_winner(row, column)?,
        };
        let Some(score) = score else { return Ok(None) };
        let games = games()?;
        Ok(Some(Counts::of_points(score * games, games)))
    }

    fn explain_score(&self, column: usize, cause: &str) -> Fault {
        let hint = self.games.map_or("", |_| "; if it is a sum of scores, name the column points");
        format!("{} {cause}{hint}", self.header[column])
    }

    fn score_by_winner(&self, row: &Record, column: usize) -> Result<Option<f64>, Fault> {
        let winner = row.cell(column);
        let is_named_like = |player: usize| winner.eq_ignore_ascii_case(&self.header[player]);
        Ok(match winner {
            _ if winner == row.cell(self.first) => Some(1.0),
            _ if winner == row.cell(self.second) => Some(0.0),
            _ if is_named_like(self.first) => Some(1.0),
            _ if is_named_like(self.second) => Some(0.0),
            _ if score::is_draw(winner) || winner.starts_with("tie (") => Some(0.5),
            _ if score::is_missing(winner) => None,
            _ => return Err(format!("the winner {winner:?} is neither player, nor a draw")),
        })
    }

    fn number(&self, row: &Record, column: usize, style: Style) -> Result<f64, Fault> {
        let name = &self.header[column];
        let cell = row.cell(column);
        match style.read(cell).filter(|number| number.value.is_finite() && !number.percent) {
            Some(number) if number.value >= 0.0 => Ok(number.value),
            Some(_) => Err(format!("{name} is {cell}, but cannot be negative")),
            None => Err(format!("{name}: {cell:?} is not a number")),
        }
    }

    fn count(&self, row: &Record, column: usize, style: Style) -> Result<f64, Fault> {
        let count = self.number(row, column, style)?;
        let fault = || format!("{} is {count}, but must be a whole number", self.header[column]);
        if count.fract() == 0.0 { Ok(count) } else { Err(fault()) }
    }
}

/// Checks `counts` against a stated number of `games`. Without a column of draws, the rest are draws.
fn with_games(counts: Counts, games: f64, has_draws: bool) -> Result<Counts, Fault> {
    let rest = games - counts.games();
    if rest < 0.0 || rest > 0.0 && has_draws {
        return Err(format!("the results add up to {}, and not to {games} games", counts.games()));
    }
    Ok(Counts { draws: counts.draws + rest, ..counts })
}
