//! Which columns of a history hold what.

use crate::Fault;
use crate::headings::{GAMES, Headings};
use crate::logs::plain;

/// The standard errors in the half-width of a 95% interval.
pub(super) const Z: f64 = 1.959_963_984_540_054;

// The names of each column, without case or punctuation.
const ELO: &str = "elo elodiff elodifference elogain";
const ERROR: &str = "error err eloerror error95 ci95 margin";
const STANDARD_ERROR: &str = "se stderr standarderror";
const WINS: &str = "wins win won w";
const LOSSES: &str = "losses loss lost l";
const VERDICT: &str = "result verdict passed status outcome";
const PAIRS_IN_A_CELL: &str = "penta pentanomial ptnml ptnml02 pentanomials pentanomialcounts";
/// Pairs by their points, by their place in a pentanomial, and by their games.
const PAIRS: [[&str; 5]; 3] = [
    ["pairs0", "pairs05", "pairs1", "pairs15", "pairs2"],
    [
        "pairs0 ptnml0 p0",
        "pairs1 ptnml1 p1",
        "pairs2 ptnml2 p2",
        "pairs3 ptnml3 p3",
        "pairs4 ptnml4 p4",
    ],
    ["ll", "ld dl", "dd ddwl wldd", "wd dw", "ww"],
];

#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Games, Elo, and an error of this many standard errors.
    Estimate { standard_errors: f64 },
    /// Counts of groups of this many `games`, from all lost to all won in even steps.
    Counts { games: f64 },
    /// Losses, wins and games. The rest of the games are draws.
    Decisive,
    /// The five counts of pairs, in one cell.
    PairsInACell,
}

pub(super) struct Columns {
    headings: Headings,
    pub(super) form: Form,
    /// In the order of the `form`.
    pub(super) figures: Vec<usize>,
    /// The column that says whether a test passed.
    pub(super) verdict: Option<usize>,
}

impl Columns {
    /// `None` if the `headings` have no whole set. Of several sets, one that respects pairs is
    /// preferred.
    pub(super) fn of(headings: Headings) -> Result<Option<Self>, Fault> {
        Self::among(headings, true)
    }

    /// The set that is taken without the cell of pairs, if there is one.
    pub(super) fn without_cell(&self) -> Option<Self> {
        Self::among(self.headings.clone(), false).ok().flatten()
    }

    fn among(headings: Headings, with_cell: bool) -> Result<Option<Self>, Fault> {
        let is_there = |known: &&str| !headings.all(known).is_empty();
        if ["wl", "dd"].iter().all(is_there) {
            return Err("add WL to DD, and keep one column for the pairs of 1 point".into());
        }
        let pairs = PAIRS.iter().map(|set| (Form::Counts { games: 2.0 }, &set[..]));
        let cell: Option<(Form, &[&str])> =
            with_cell.then_some((Form::PairsInACell, &[PAIRS_IN_A_CELL]));
        let others: [(Form, &[&str]); 3] = [
            (Form::Estimate { standard_errors: Z }, &[GAMES, ELO, ERROR]),
            (Form::Estimate { standard_errors: 1.0 }, &[GAMES, ELO, STANDARD_ERROR]),
            (Form::Counts { games: 1.0 }, &[LOSSES, WINS]),
        ];
        let mut sets = pairs.chain(cell).chain(others);
        let Some((mut form, set)) = sets.find(|(_, set)| set.iter().all(is_there)) else {
            return Ok(None);
        };
        let mut figures = Vec::new();
        for known in set {
            figures.extend(headings.find(known)?);
        }
        if set == [LOSSES, WINS] {
            if let Some(draws) = headings.draws()? {
                figures.insert(1, draws);
            } else if let Some(games) = headings.find(&format!("{GAMES} total n"))? {
                figures.push(games);
                form = Form::Decisive;
            } else if let Some(heading) = headings.like_draws(&figures) {
                return Err(format!(
                    "the column {heading:?} may tell of draws; add a column of draws or of games, \
                     or remove it"
                ));
            }
        }
        let verdict = headings.all(VERDICT).first().copied();
        Ok(Some(Self { headings, form, figures, verdict }))
    }

    /// Whether this one of the `figures` counts something.
    pub(super) fn is_count(&self, figure: usize) -> bool {
        figure == 0 || !matches!(self.form, Form::Estimate { .. })
    }

    /// What is assumed of the columns.
    pub(super) fn note(&self) -> Option<String> {
        let note = match self.form {
            Form::Estimate { standard_errors: Z } => {
                "errors are read as half-widths of 95% intervals; name the column se if they are \
                 standard errors"
            }
            _ if self.figures.len() == 2 => "there is no column of draws, so none are counted",
            _ => return None,
        };
        Some(note.into())
    }

    pub(super) fn note_on_unused(&self) -> Option<String> {
        let used: Vec<usize> = self.figures.iter().copied().chain(self.verdict).collect();
        self.headings.note_on_unused(&used)
    }
}

/// Whether this cell says that a test passed, or `None` if it says neither.
pub(super) fn verdict(cell: &str) -> Option<bool> {
    match plain(cell).as_str() {
        "passed" | "pass" | "accepted" | "promoted" | "green" | "h1" | "true" | "yes" => Some(true),
        "failed" | "fail" | "rejected" | "red" | "yellow" | "h0" | "false" | "no" => Some(false),
        _ => None,
    }
}
