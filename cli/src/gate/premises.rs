//! What `gate` takes the challengers and their games to be, and reasons to doubt it.

use std::path::Path;

use m2ical_input::History;
use m2ical_montecarlo::gate::{Challengers, Measurement};
use m2ical_runner::{Error, Observer};

use super::bad_flag;
use crate::session::Session;

/// A history with fewer tests gets a warning.
const FEW_TESTS: usize = 50;
/// The largest share of draws that a history is taken to show.
const MOST_DRAWS: f64 = 0.999;

pub(super) struct Premises {
    pub(super) challengers: Challengers,
    pub(super) draws: f64,
    pub(super) warnings: Vec<String>,
    /// A sentence on the challengers.
    description: String,
}

impl Premises {
    pub(super) fn normal(mean: f64, sd: f64, draws: Option<f64>) -> Result<Self, Error> {
        Ok(Self {
            challengers: Challengers::normal(mean, sd).map_err(bad_flag)?,
            draws: draws.unwrap_or(0.0),
            warnings: Vec::new(),
            description: format!(
                "Challengers' leads are normal, with a mean of {mean} Elo and a deviation of {sd}."
            ),
        })
    }

    pub(super) fn of_history(
        session: &Session,
        path: &Path,
        draws: Option<f64>,
    ) -> Result<Self, Error> {
        let history = History::read(path)?;
        history.notes.iter().for_each(|note| session.note(note));
        let tests = &history.tests;
        let measured: Vec<_> =
            tests.iter().map(|test| Measurement::new(test.elo, test.standard_error)).collect();
        let challengers =
            Challengers::fitted(&measured).map_err(|fault| Error::in_file(path, fault))?;

        let passed = tests.iter().filter(|test| test.passed == Some(true)).count();
        let games = tests.iter().map(|test| test.games).sum::<f64>() / tests.len() as f64;
        let mut description = format!(
            "Challengers are fitted to {} past tests, of {games:.0} games on average",
            tests.len()
        );
        if tests.iter().any(|test| test.passed.is_some()) {
            description +=
                &format!("; {:.1}% of them passed", 100.0 * passed as f64 / tests.len() as f64);
        }
        let warnings = doubts(&history).map(|doubt| format!("{}: {doubt}", path.display()));
        Ok(Self {
            challengers,
            draws: draws
                .or(history.draws().map(|share| share.clamp(0.0, MOST_DRAWS)))
                .unwrap_or(0.0),
            warnings: warnings.collect(),
            description: description + ".",
        })
    }

    pub(super) fn sentences(&self, cost: f64) -> Vec<String> {
        let draws = (1000.0 * self.draws).round() / 10.0;
        let games =
            format!("{draws}% of games count as drawn, and a candidate costs {cost} games.");
        vec![self.description.clone(), games]
    }
}

fn doubts(history: &History) -> impl Iterator<Item = &'static str> {
    let tests = &history.tests;
    let all_have = |verdict: bool| tests.iter().all(|test| test.passed == Some(verdict));
    let none_failed = tests.iter().all(|test| test.elo > 0.0 && test.passed != Some(false));
    let doubts = [
        (tests.len() < FEW_TESTS, "the history is short, so every figure is rough"),
        (
            all_have(true) || none_failed,
            "the history seems to have passed tests only; without the failed ones, challengers \
             look far better than they are",
        ),
        (
            all_have(false),
            "the history has failed tests only; if passed ones were left out, challengers look \
             worse than they are",
        ),
        (
            history.draws().is_some_and(|share| share < -0.25),
            "the errors are larger than so many games would give; check that games are not pairs, \
             and that errors are in Elo",
        ),
    ];
    doubts.into_iter().filter_map(|(holds, doubt)| holds.then_some(doubt))
}
