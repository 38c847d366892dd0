//! Which columns of a table of results hold what.

use super::options::{ResultError, ResultOptions};
use super::sides::{self, Order, Sides};
use crate::Fault;
use crate::headings::{GAMES, Headings};

// The names of each column, without case or punctuation.
const WINS: &str = "wins won w firstwins whitewins";
const LOSSES: &str = "losses lost l secondwins blackwins";
/// Of these lists, the first that a table has a name from is taken.
const COUNTS: [&str; 3] = [GAMES, "count n freq frequency", "counts matches played weight times"];
/// These count games only in a list of winners.
const TALLIES: &str = "total repeats occurrences size 0 len";
/// The names that pandas and polars give a group's size. They may also be a board's or a game's.
pub(super) const GROUP_SIZES: &str = "size 0 len";
const SINGULARS: [&str; 2] = ["win", "loss lose"];
const RESULT: &str = "result outcome";
const OTHER_RESULTS: &str = "ftr res scoreline ft finalscore";
const MEAN_SCORE: &str = "winrate meanscore scorepercent winpercent mean";
pub(super) const WIN_RATE: &str = "winrate winpercent";
const WINNER: &str = "winner winnername victor";
/// These may say that a game was drawn, where its result does not.
const STATUS: &str = "status victorystatus termination reason result outcome score";
// Of these, a table may have several. The earliest name is taken.
const ROUND: &str = "pair pairid round";
const OPENING: &str = "fen opening openingid";
const MARK: &str =
    "gameid matchid gamepk fixtureid gamedate matchdate date datetime timestamp game match";

/// Where a row has its result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Counts {
        wins: usize,
        draws: Option<usize>,
        losses: Option<usize>,
    },
    /// Of one game, or the mean of the row's games.
    Score(usize),
    /// The sum of the scores.
    Points(usize),
    /// A player's name, the name of its side, or a draw.
    Winner(usize),
    /// Each side's points or goals.
    EachSide([usize; 2]),
}

impl Form {
    pub(super) fn columns(self) -> Vec<usize> {
        match self {
            Self::Counts { wins, draws, losses } => {
                [Some(wins), draws, losses].into_iter().flatten().collect()
            }
            Self::Score(column) | Self::Points(column) | Self::Winner(column) => vec![column],
            Self::EachSide(columns) => columns.into(),
        }
    }
}

/// The columns that tell a draw where the result cannot.
#[derive(Clone, Default)]
pub(super) struct DrawSigns {
    /// True or false.
    pub(super) flag: Option<usize>,
    pub(super) statuses: Vec<usize>,
    pub(super) points: Option<[usize; 2]>,
}

#[derive(Clone)]
pub(super) struct Columns {
    pub(super) headings: Headings,
    pub(super) sides: Sides,
    /// One at least. The first that has a result gives it, and the others must agree.
    pub(super) forms: Vec<Form>,
    pub(super) draw_signs: DrawSigns,
    pub(super) games: Option<usize>,
    pub(super) round: Option<usize>,
    pub(super) opening: Option<usize>,
    /// A game's id, or else its date.
    pub(super) mark: Option<usize>,
}

impl Columns {
    /// `None` if the `headings` do not name two players and a result.
    pub(super) fn of(
        headings: Headings,
        options: &ResultOptions,
    ) -> Result<Option<Self>, ResultError> {
        let Some(sides) = Sides::of(&headings, options) else { return Ok(None) };
        let counts = COUNTS.iter().map(|known| headings.all(known)).find(|found| !found.is_empty());
        let forms = match &options.score {
            Some(score) => named_form(&headings, &sides, score)?.into_iter().collect(),
            None => usual_forms(&headings, &sides, counts.is_some())?,
        };
        let Some(&form) = forms.first() else { return Ok(None) };
        sides.check(&headings)?;
        let is_free =
            |column: &usize| !form.columns().contains(column) && !sides.players.contains(column);
        let tallies = match form {
            Form::Counts { .. } => headings.all("total"),
            _ if sides.order == Order::WinnerFirst => headings.all(TALLIES),
            _ => Vec::new(),
        };
        let games = headings.only(&headings.all(&format!("{GAMES} count n")))?;
        let games = match (games, form) {
            (None, Form::Counts { draws: Some(_), losses: Some(_), .. }) => None,
            (None, _) => headings.only(&counts.unwrap_or_default())?.or(tallies.first().copied()),
            (found, _) => found,
        };
        let draw_signs = match form {
            Form::Counts { .. } => DrawSigns::default(),
            _ => DrawSigns {
                flag: headings.draws()?.filter(is_free),
                statuses: headings.all(STATUS).into_iter().filter(is_free).collect(),
                points: sides.points(&headings).filter(|pair| pair.iter().all(is_free)),
            },
        };
        let earliest = |known: &str| {
            let names = headings.plain();
            known.split(' ').find_map(|known| names.iter().position(|name| name == known))
        };
        Ok(Some(Self {
            games: games.filter(is_free),
            round: earliest(ROUND),
            opening: earliest(OPENING),
            mark: earliest(MARK),
            headings,
            sides,
            forms,
            draw_signs,
        }))
    }

    pub(super) fn heading(&self, column: usize) -> &str {
        &self.headings.written()[column]
    }

    /// Whether the result is only in who is listed as the winner.
    pub(super) fn lists_winners(&self) -> bool {
        matches!(self.forms[0], Form::Winner(column) if self.sides.players.contains(&column))
    }

    /// Those that the players and the results are read from.
    pub(super) fn used(&self) -> Vec<usize> {
        let mut used = Vec::from(self.sides.players);
        used.extend(self.forms.iter().flat_map(|form| form.columns()));
        used.extend(self.games.into_iter().chain(self.draw_signs.flag));
        used
    }

    /// The columns whose numbers may have thousands marks.
    pub(super) fn counted(&self) -> Vec<usize> {
        let totals =
            self.forms.iter().filter(|form| matches!(form, Form::Counts { .. } | Form::Points(_)));
        totals.flat_map(|form| form.columns()).chain(self.games).collect()
    }
}

/// The forms that the `headings` have, in the order of preference.
fn usual_forms(headings: &Headings, sides: &Sides, has_games: bool) -> Result<Vec<Form>, Fault> {
    let wins = headings.find(WINS)?;
    let singulars = headings.find(SINGULARS[0])?.zip(headings.find(SINGULARS[1])?);
    let of_sides = sides.wins(headings).map(|[first, second]| (first, second));
    if let Some((wins, losses)) = wins.zip(headings.find(LOSSES)?).or(singulars).or(of_sides) {
        return Ok(vec![Form::Counts { wins, draws: headings.draws()?, losses: Some(losses) }]);
    }
    let without_losses =
        |wins| Ok(vec![Form::Counts { wins, draws: headings.draws()?, losses: None }]);
    if sides.order == Order::WinnerFirst {
        return match (wins, sides.seat_of("winner")) {
            (Some(wins), Some(0)) => without_losses(wins),
            (_, seat) => Ok(vec![Form::Winner(sides.players[seat.unwrap_or(0)])]),
        };
    }
    let points = sides.points(headings);
    let find = |known: &str| -> Result<Option<usize>, Fault> {
        let is_one_sides = |column: &usize| points.is_some_and(|pair| pair.contains(column));
        Ok(headings.find(known)?.filter(|column| !is_one_sides(column)))
    };
    let forms = [
        find("score")?.map(Form::Score),
        find(RESULT)?.map(Form::Score),
        find("points")?.map(Form::Points),
        headings.all(WINNER).first().copied().map(Form::Winner),
        headings.all(OTHER_RESULTS).first().copied().map(Form::Score),
        points.map(Form::EachSide),
    ];
    let forms: Vec<Form> = forms.into_iter().flatten().collect();
    match wins {
        _ if !forms.is_empty() || !has_games => Ok(forms),
        Some(wins) => without_losses(wins),
        None => Ok(Vec::from_iter(find(MEAN_SCORE)?.map(Form::Score))),
    }
}

/// The form of the columns that `score` names; `None` if one is not there.
fn named_form(
    headings: &Headings,
    sides: &Sides,
    score: &str,
) -> Result<Option<Form>, ResultError> {
    let whole = headings.written().iter().position(|name| name == score).map(|column| vec![column]);
    let listed = || score.split(',').map(|name| sides::named(headings, name)).collect();
    let Some(columns) = whole.or_else(listed) else { return Ok(None) };
    let is = |known: &str, column: usize| headings.all(known).contains(&column);
    Ok(Some(match columns[..] {
        [column] if is(WINNER, column) || sides.players.contains(&column) => Form::Winner(column),
        [column] if is("points", column) => Form::Points(column),
        [column] => Form::Score(column),
        [wins, losses] if is(WINS, wins) || sides.wins(headings) == Some([wins, losses]) => {
            Form::Counts { wins, draws: headings.draws()?, losses: Some(losses) }
        }
        [first, second] => Form::EachSide([first, second]),
        [wins, draws, losses] => Form::Counts { wins, draws: Some(draws), losses: Some(losses) },
        _ => {
            let cause = format!("a result is in 1, 2 or 3 columns, and not in {}", columns.len());
            return Err(ResultError::settled_by("score", cause));
        }
    }))
}
