//! Which columns of a history hold what.

use crate::Fault;
use crate::logs::plain;
use crate::record::Cell;

/// The standard errors in the half-width of a 95% interval.
pub(super) const Z: f64 = 1.959_963_984_540_054;

// The names of each column, without case or punctuation.
const GAMES: &str = "games ngames numgames totalgames gamesplayed";
const ELO: &str = "elo elodiff elodifference elogain";
const ERROR: &str = "error err eloerror error95 ci95 margin";
const STANDARD_ERROR: &str = "se stderr standarderror";
const WINS: &str = "wins win won w";
const DRAWS: &str = "draws draw drawn d";
const LOSSES: &str = "losses loss lost l";
const VERDICT: &str = "result verdict passed status outcome";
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
}

pub(super) struct Columns {
    pub(super) form: Form,
    /// In the order of the `form`.
    pub(super) figures: Vec<usize>,
    /// The column that says whether a test passed.
    pub(super) verdict: Option<usize>,
}

impl Columns {
    /// `None` if `header` has no whole set. Of several sets, one that respects pairs is preferred.
    pub(super) fn of(header: &[Cell]) -> Result<Option<Self>, Fault> {
        let names: Vec<String> = header.iter().map(|name| plain(name)).collect();
        let named = |known: &str| -> Vec<usize> {
            let is_known = |column: &usize| known.split(' ').any(|name| name == names[*column]);
            (0..names.len()).filter(is_known).collect()
        };
        if !named("wl").is_empty() && !named("dd").is_empty() {
            return Err("add WL to DD, and keep one column for the pairs of 1 point".into());
        }
        let pairs = PAIRS.iter().map(|set| (Form::Counts { games: 2.0 }, &set[..]));
        let others: [(Form, &[&str]); 4] = [
            (Form::Estimate { standard_errors: Z }, &[GAMES, ELO, ERROR]),
            (Form::Estimate { standard_errors: 1.0 }, &[GAMES, ELO, STANDARD_ERROR]),
            (Form::Counts { games: 1.0 }, &[LOSSES, DRAWS, WINS]),
            (Form::Counts { games: 1.0 }, &[LOSSES, WINS]),
        ];
        let is_whole = |set: &[&str]| set.iter().all(|known| !named(known).is_empty());
        let Some((form, set)) = pairs.chain(others).find(|(_, set)| is_whole(set)) else {
            return Ok(None);
        };
        let only = |known: &&str| match named(known)[..] {
            [one, other, ..] => Err(format!(
                "the columns {:?} and {:?} mean the same; keep one",
                header[one], header[other]
            )),
            ref found => Ok(found[0]),
        };
        let figures = set.iter().map(only).collect::<Result<_, _>>()?;
        Ok(Some(Self { form, figures, verdict: named(VERDICT).first().copied() }))
    }

    /// Whether this one of the `figures` counts something.
    pub(super) fn is_count(&self, figure: usize) -> bool {
        figure == 0 || matches!(self.form, Form::Counts { .. })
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
}

/// Whether this cell says that a test passed, or `None` if it says neither.
pub(super) fn verdict(cell: &str) -> Option<bool> {
    match plain(cell).as_str() {
        "passed" | "pass" | "accepted" | "promoted" | "green" | "h1" | "true" | "yes" => Some(true),
        "failed" | "fail" | "rejected" | "red" | "yellow" | "h0" | "false" | "no" => Some(false),
        _ => None,
    }
}
