//! A table's columns as its first rows settle them, and the result that they give a row.

use m2ical_files::Spelling;

use super::cells::{Cells, Notation};
use super::code::Code;
use super::columns::{Columns, Form};
use super::doubts::{doubt_of_score, group_size};
use super::options::{ResultError, ResultOptions};
use super::pairing::Tags;
use super::score::{self, Counts, NoResult, Outcome};
use super::sides::Order;
use crate::numbers::{Style, is_number};
use crate::sheet::Record;

pub(super) struct Layout {
    pub(super) columns: Columns,
    notation: Notation,
    spelling: Spelling,
    /// The statuses and the points that have shown a draw.
    telling: Vec<usize>,
}

impl Layout {
    /// The `sample` is of the rows under the header.
    pub(super) fn of(
        columns: Columns,
        sample: &[Record],
        options: &ResultOptions,
    ) -> Result<Self, ResultError> {
        let mut layout = Self {
            columns,
            notation: Notation::default(),
            spelling: options.spelling,
            telling: Vec::new(),
        };
        layout.settle_notation(sample);
        if !layout.notation.has_colours {
            layout.notation.code = Code::of(&layout.columns, sample, options)?;
        }
        layout.columns.games = layout.columns.games.or_else(|| group_size(&layout.columns, sample));
        layout.drop_what_is_misnamed(sample);
        layout.find_other_statuses(sample);
        if options.score.is_none() {
            layout.refuse_untold_draws()?;
            if let Some(doubt) = doubt_of_score(&layout.columns, sample) {
                let choice = layout.choice_of(layout.columns.forms[0]);
                let cause = format!("{doubt}; if not, give {choice}");
                return Err(ResultError::settled_by("score", cause));
            }
        }
        Ok(layout)
    }

    fn cells<'a>(&'a self, row: &'a Record, style: Style) -> Cells<'a> {
        Cells { columns: &self.columns, notation: self.notation, style, row }
    }

    fn settle_notation(&mut self, sample: &[Record]) {
        let mut has_go_results = false;
        // In chess, `0-0` is a double forfeit. It is a draw where a side plays at home.
        let is_at_home = self.columns.sides.seat_of("home").is_some();
        for form in &self.columns.forms {
            let (Form::Score(column) | Form::Winner(column)) = *form else { continue };
            let cells = || sample.iter().map(|row| row.cell(column));
            let is_scoreline = |cell| {
                score::scoreline(cell).is_some_and(|[one, other]| is_at_home || one + other > 1.0)
            };
            // The last cell may be cut short.
            let has_numbers = cells().rev().skip(1).any(is_number);
            self.notation.has_scorelines |= cells().any(is_scoreline) && !has_numbers;
            has_go_results |= cells().any(|cell| score::winning_colour(cell).is_some());
            self.notation.has_colours |= cells().any(|cell| cell.eq_ignore_ascii_case("b"));
        }
        let black = self.columns.sides.seat_of("black");
        self.notation.has_colours =
            black.is_some() && (self.notation.has_colours || has_go_results);
        if has_go_results && black == Some(1) {
            self.columns.sides = self.columns.sides.clone().reversed();
        }
    }

    /// A `result` may say how a game ended, a `draw` be its odds, and a `weight` a boxer's class.
    fn drop_what_is_misnamed(&mut self, sample: &[Record]) {
        let rows = || sample.iter().filter(|row| !self.is_header(row) && !row.starts_with_hash);
        let is_text = |cell: &str| !is_number(cell) && !score::is_missing(cell);
        let is_all_text =
            |column| rows().count() > 1 && rows().all(|row| is_text(row.cell(column)));
        let is_flag = |column| rows().all(|row| score::flag(row.cell(column)).is_some());
        let games = self.columns.games.filter(|&column| !is_all_text(column));
        let flag = self
            .columns
            .draw_signs
            .flag
            .filter(|&column| is_flag(column) || is_flag_but_last(sample, column));
        self.columns.games = games;
        self.columns.draw_signs.flag = flag;
        if self.columns.forms.len() == 1 {
            return;
        }
        let faults = |&form: &Form| {
            sample.iter().filter(|row| self.cells(row, Style::PLAIN).counts(form).is_err()).count()
        };
        let faults: Vec<usize> = self.columns.forms.iter().map(faults).collect();
        let fewest = faults.iter().min().copied();
        let mut kept = faults.into_iter().map(|count| Some(count) == fewest);
        self.columns.forms.retain(|_| kept.next() == Some(true));
        // A stated result outranks the points, as after a shoot-out.
        if let [_, .., Form::EachSide(_)] = self.columns.forms[..] {
            self.columns.forms.pop();
        }
    }

    /// Beside a list of winners, a remark of any name may say `draw`.
    fn find_other_statuses(&mut self, sample: &[Record]) {
        if self.columns.lists_winners() {
            let used = self.columns.used();
            let says_draw = |cell: &str| cell.chars().count() > 1 && score::is_draw(cell);
            let is_status = |column: &usize| {
                !used.contains(column) && sample.iter().any(|row| says_draw(row.cell(*column)))
            };
            let columns = 0..self.columns.headings.written().len();
            self.columns.draw_signs.statuses.extend(columns.filter(is_status));
        }
    }

    /// Where the result has no way to tell a draw, a column that might is not passed over.
    fn refuse_untold_draws(&self) -> Result<(), ResultError> {
        let columns = &self.columns;
        let is_untold = match columns.forms[0] {
            Form::Counts { draws: None, losses, .. } => columns.games.and(losses).is_none(),
            _ => columns.lists_winners() && columns.draw_signs.flag.is_none(),
        };
        let Some(heading) = columns.headings.like_draws(&columns.used()).filter(|_| is_untold)
        else {
            return Ok(());
        };
        let (advice, kind) = match columns.lists_winners() {
            true => ("draw", "true or false"),
            false => ("draws", "counts"),
        };
        let cause = format!(
            "the column {heading:?} may tell of draws. If so, name it {advice}, and fill it with \
             {kind}; if not, give {}",
            self.choice_of(columns.forms[0])
        );
        Err(ResultError::settled_by("score", cause))
    }

    /// The option that chooses this `form`.
    fn choice_of(&self, form: Form) -> String {
        let names: Vec<&str> = form.columns().iter().map(|&at| self.columns.heading(at)).collect();
        self.spelling.with("score", format!("{:?}", names.join(",")))
    }

    /// Whether the `row` has the first player's heading in place of a name.
    pub(super) fn is_header(&self, row: &Record) -> bool {
        let players = self.columns.sides.players;
        players.iter().any(|&column| row.cell(column) == self.columns.heading(players[0]))
    }

    pub(super) fn tags<'a>(&self, row: &'a Record) -> Tags<'a> {
        let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        Tags {
            round: cell(self.columns.round),
            opening: cell(self.columns.opening),
            mark: (self.columns.sides.order == Order::Unseated).then(|| cell(self.columns.mark)),
        }
    }

    /// Of a `row` whose counts are written in this `style`.
    pub(super) fn outcome(&mut self, row: &Record, style: Style) -> Result<Outcome, ResultError> {
        let width = self.columns.headings.written().len();
        if row.cells.len() > width {
            let cells = row.cells.len();
            return Err(format!("there are {cells} cells, and the header has {width}").into());
        }
        if let Form::Score(column) = self.columns.forms[0]
            && score::is_forfeit(row.cell(column))
        {
            return Ok(Err(NoResult::Unplayed));
        }
        if self.columns.draw_signs.statuses.iter().any(|&at| score::is_pending(row.cell(at))) {
            return Ok(Err(NoResult::Unfinished));
        }
        let cells = self.cells(row, style);
        if let Some(column) = self.columns.draw_signs.flag {
            let cell = row.cell(column);
            let fault = || {
                format!("{} is {cell:?}, but must be true or false", self.columns.heading(column))
            };
            if score::flag(cell).ok_or_else(fault)? {
                return Ok(Ok(Counts::drawn(cells.games()?)));
            }
        }
        let counts = self.agreed_counts(cells)?;
        if (counts.is_none() || self.columns.lists_winners())
            && let Some(columns) = self.sign_of_draw(cells)
        {
            let games = cells.games()?;
            self.telling.retain(|column| !columns.contains(column));
            self.telling.extend(columns);
            return Ok(Ok(Counts::drawn(games)));
        }
        Ok(counts.ok_or(NoResult::Unfinished))
    }

    fn agreed_counts(&self, cells: Cells) -> Result<Option<Counts>, ResultError> {
        let mut agreed: Option<(Form, Counts)> = None;
        for &form in &self.columns.forms {
            let Some((earlier, expected)) = agreed else {
                agreed = cells.counts(form)?.map(|counts| (form, counts));
                continue;
            };
            let leader = |counts: Counts| counts.wins.total_cmp(&counts.losses);
            if cells.counts(form).ok().flatten().is_some_and(|own| leader(own) != leader(expected))
            {
                let [one, other] = [earlier, form].map(|form| self.choice_of(form));
                let cause = format!("two columns give different results; choose {one} or {other}");
                return Err(ResultError::settled_by("score", cause));
            }
        }
        Ok(agreed.map(|(_, counts)| counts))
    }

    /// The columns that say that a row was drawn, if any do.
    fn sign_of_draw(&self, cells: Cells) -> Option<Vec<usize>> {
        let signs = &self.columns.draw_signs;
        if let Some(&column) =
            signs.statuses.iter().find(|&&at| score::tells_draw(cells.row.cell(at)))
        {
            return Some(vec![column]);
        }
        // A game that has not ended may stand level.
        let is_running = self.columns.forms.iter().any(|form| {
            matches!(*form, Form::Score(column) | Form::Winner(column) if cells.row.cell(column) == "*")
        });
        let columns = signs.points.filter(|_| !is_running)?;
        let [first, second] = cells.each_side(columns).ok()??;
        (first == second).then(|| columns.into())
    }

    /// What is assumed of the columns, and which are not used. Only `pairs` need rounds and openings.
    pub(super) fn notes(&self, pairs: bool) -> Vec<String> {
        let columns = &self.columns;
        let assumed = match (columns.forms[0], columns.games) {
            (Form::Counts { draws: None, losses, .. }, games) if games.and(losses).is_none() => {
                Some("there is no column of draws, so none are counted".into())
            }
            (Form::Score(_) | Form::Winner(_) | Form::EachSide(_), Some(games)) => Some(format!(
                "the column {:?} is read as a number of games, and each result as their mean",
                columns.heading(games)
            )),
            (form, None) if matches!(form, Form::EachSide(_)) || self.notation.has_scorelines => {
                Some("each row is read as one game, won by the side with more points".into())
            }
            _ => None,
        };
        let draws = self.telling.first().map(|&column| {
            format!(
                "a game counts as drawn where the column {:?} shows that",
                columns.heading(column)
            )
        });
        let mut used = [columns.used(), self.telling.clone()].concat();
        used.extend([columns.round, columns.opening].into_iter().flatten().filter(|_| pairs));
        let code = self.notation.code.map(|code| format!("as a result, {}", code.meaning()));
        [assumed, code, draws, columns.headings.note_on_unused(&used)]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// The last row may be cut short.
fn is_flag_but_last(sample: &[Record], column: usize) -> bool {
    sample.len() > 1
        && sample.iter().rev().skip(1).all(|row| score::flag(row.cell(column)).is_some())
}
