//! What the challengers and their games are taken to be, and reasons to doubt it.

use std::path::Path;

use m2ical_input::History;
use m2ical_montecarlo::Invalid;
use m2ical_montecarlo::gate::{Challengers, Measurement};
use m2ical_results::answers::Premise;
use m2ical_results::{Warning, WarningKind, Warnings};

use crate::error::{Error, ErrorKind};

/// A history with fewer tests gets a warning.
const FEW_TESTS: usize = 50;
/// The largest share of draws that a history is taken to show.
const MOST_DRAWS: f64 = 0.999;
/// No games have a negative share of draws. One below this is past what noise explains.
const IMPOSSIBLE_DRAWS: f64 = -0.25;

pub(super) struct Premises {
    pub(super) challengers: Challengers,
    pub(super) description: Premise,
    /// The share of draws, unless the caller gives one.
    pub(super) draws: f64,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Warnings,
}

impl Premises {
    pub(super) fn normal(mean: f64, sd: f64) -> Result<Self, Invalid> {
        Ok(Self {
            challengers: Challengers::normal(mean, sd)?,
            description: Premise::Normal { mean, sd },
            draws: 0.0,
            notes: Vec::new(),
            warnings: Warnings::default(),
        })
    }

    /// Of a `history`, which may be from a `file`.
    pub(super) fn fitted(history: &History, file: Option<&Path>) -> Result<Self, Error> {
        let tests = &history.tests;
        let measured: Vec<_> =
            tests.iter().map(|test| Measurement::new(test.elo, test.standard_error)).collect();
        let challengers = Challengers::fitted(&measured).map_err(|fault| {
            Error::new(ErrorKind::Data, "history", fault).in_file(file).noting(&history.notes)
        })?;

        let has_verdicts = tests.iter().any(|test| test.passed.is_some());
        let passed = tests.iter().filter(|test| test.passed == Some(true)).count();
        let prefix = file.map_or(String::new(), |path| format!("{}: ", path.display()));
        let warning = |(kind, doubt)| Warning::new(kind, format!("{prefix}{doubt}"));
        Ok(Self {
            challengers,
            description: Premise::Fitted {
                tests: tests.len(),
                games: tests.iter().map(|test| test.games).sum::<f64>() / tests.len() as f64,
                passed: has_verdicts.then_some(passed),
            },
            draws: history.draws().map_or(0.0, |share| share.clamp(0.0, MOST_DRAWS)),
            notes: history.notes.clone(),
            warnings: doubts(history).into_iter().map(warning).collect(),
        })
    }
}

fn doubts(history: &History) -> Vec<(WarningKind, &'static str)> {
    let tests = &history.tests;
    let all_have = |verdict: bool| tests.iter().all(|test| test.passed == Some(verdict));
    let none_failed = tests.iter().all(|test| test.elo > 0.0 && test.passed != Some(false));
    let mut doubts = Vec::new();
    if tests.len() < FEW_TESTS {
        doubts.push((WarningKind::ShortHistory, "the history is short, so every figure is rough"));
    }
    if all_have(true) || none_failed {
        let doubt = "the history seems to have passed tests only; without the failed ones, \
                     challengers look far better than they are";
        doubts.push((WarningKind::PassedTestsOnly, doubt));
    }
    if all_have(false) {
        let doubt = "the history has failed tests only; if passed ones were left out, challengers \
                     look worse than they are";
        doubts.push((WarningKind::FailedTestsOnly, doubt));
    }
    if history.draws().is_some_and(|share| share < IMPOSSIBLE_DRAWS) {
        let doubt = "the errors are larger than so many games would give; check that games are \
                     not pairs, and that errors are in Elo";
        doubts.push((WarningKind::ErrorsTooLarge, doubt));
    }
    doubts
}
