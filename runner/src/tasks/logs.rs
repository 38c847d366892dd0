//! A forecast from anyone's logs.

use std::path::{Path, PathBuf};

use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Invalid, Seed, lagged};

use super::{Course, Findings};
use crate::error::Result;
use crate::input::text;
use crate::results::{Results, Row, Summary, Verdict};
use crate::work::Folder;
use crate::{Error, FORMAT, Logs, StrengthScale, limits};

/// How to forecast from logs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LogForecast {
    /// How far; by default three times as far as the logs go.
    pub iterations: Option<u64>,
    /// The lag; by default about a twelfth of the logs' length, and no less than their spacing.
    pub lag: Option<u64>,
    /// Classes of strength; by default 20.
    pub classes: Option<usize>,
    /// For the bootstrap.
    pub seed: u64,
}

impl LogForecast {
    /// The lagged estimator on `logs`, which came from the file at `source`.
    pub fn of(&self, logs: &Logs, source: &Path) -> Result<Results> {
        let bad = |fault: Invalid| Error::in_file(source, fault);
        let last = logs.runs.iter().filter_map(|run| Some(run.last()?.0)).max().unwrap_or(0);
        let end = self.iterations.unwrap_or(limits::DURATION.min(3 * last));
        Invalid::outside("--iterations", end, 1..=limits::DURATION)
            .or_else(|fault| if self.iterations.is_some() { Err(bad(fault)) } else { Ok(()) })?;
        let mut settings = lagged::Settings::default();
        settings.lag = self.lag.unwrap_or_else(|| lagged::usual_lag(&logs.runs));
        settings.classes = self.classes.unwrap_or(settings.classes);
        let (scale, measure) = match logs.scale {
            StrengthScale::Rating => (lagged::Scale::Unbounded, "rating"),
            _ => (lagged::Scale::Between(0.0, 1.0), "strength"),
        };
        let every =
            settings.lag.max(1) * end.div_ceil(settings.lag.max(1).saturating_mul(200)).max(1);
        let logged = Course {
            end: last.min(end),
            every: Some(settings.lag.max(last / 200).max(1)),
            ..Course::default()
        }
        .times();
        let mut times =
            [logged, Course { end, every: Some(every), ..Course::default() }.times()].concat();
        times.sort_unstable();
        times.dedup();
        let forecast = lagged::forecast(&logs.runs, scale, &settings, &times, Seed::new(self.seed))
            .map_err(bad)?;

        let observed = times.iter().map(|&iteration| {
            (
                iteration,
                Moments::of(logs.runs.iter().filter_map(|run| lagged::strength_at(run, iteration))),
            )
        });
        let curve = observed
            .filter(|(_, runs)| runs.count() > 0)
            .map(|(iteration, runs)| Row { iteration, ..Row::default() }.observing(&runs));
        let mut findings = Findings { curve: curve.collect(), ..Findings::default() };
        findings.add_forecast(&forecast, None);
        findings.figures.validation = Some(Verdict::new(None, 0));
        let summary = Summary {
            format: FORMAT,
            name: format!("The learner of {} logged runs", logs.runs.len()),
            seed: self.seed,
            games_played: 0,
            measure_label: measure.into(),
            by_games: false,
            figures: findings.figures,
            sweep: None,
        };
        Ok(Results {
            summary,
            curve: findings.curve,
            runs: Vec::new(),
            model: findings.model,
            experiment: None,
        })
    }
}

impl Results {
    /// Whether saving these in `folder` would lose nothing: it is empty, or holds the very same.
    fn fit_in(&self, folder: &Path) -> bool {
        let same = text::read_json::<Summary>(&folder.join("summary.json"))
            .is_ok_and(|summary| summary == self.summary);
        Folder::is_vacant(folder) || (same && Folder::claim_in(folder).is_none())
    }

    /// Saves results that come from no experiment: in `folder` if given, and else in the first of
    /// `base`, `base-2`, … where they fit. Returns where.
    pub fn save_in(&self, folder: Option<&Path>, base: &Path) -> Result<PathBuf> {
        let chosen = folder
            .map_or_else(|| Folder::first_that(base, |path| self.fit_in(path)), PathBuf::from);
        if !self.fit_in(&chosen) {
            return Err(Error::in_file(
                &chosen,
                "this holds something else, and is left as it is; choose another folder with --out",
            ));
        }
        self.write(&chosen).map(|()| chosen)
    }
}
