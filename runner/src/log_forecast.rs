//! A forecast from anyone's logs, under the path that it was released with.

use std::path::Path;

use m2ical_analysis::{Forecast, Spelling};
use m2ical_files::{Error, Result};
use m2ical_input::Logs;
use m2ical_results::Results;

/// How to forecast from logs. [`m2ical_analysis::Forecast`] does the same, and reads them too.
///
/// # Example
/// ```no_run
/// use std::path::Path;
///
/// use m2ical_runner::{LogForecast, LogOptions, Logs};
///
/// let path = Path::new("training.csv");
/// let groups = Logs::read_groups(&[path], &LogOptions::default())?;
/// let mut forecast = LogForecast::default();
/// forecast.iterations = Some(50_000);
/// let results = forecast.of_groups(&groups, path)?;
/// println!("{:?}", results.summary.figures);
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LogForecast {
    /// How far; by default three times as far as the logs go.
    pub iterations: Option<u64>,
    /// The chain's lag; by default about a twelfth of the logs' length, and no less than their spacing.
    pub lag: Option<u64>,
    /// The chain's classes of strength; by default 20.
    pub classes: Option<usize>,
    /// Forecast by the chain alone, as for a learner that never changes with age.
    pub chain_alone: bool,
    /// For the bootstrap of the chain alone.
    pub seed: u64,
    /// A value for the mean to get to, in the units of [`Logs::runs`].
    pub target: Option<f64>,
    /// Says that the measure is a loss.
    pub lower_is_better: bool,
}

impl LogForecast {
    /// The lagged estimator on `logs`, which came from the file at `source`.
    ///
    /// # Errors
    /// If the logs are too short, or a setting or the target makes no sense for them.
    pub fn of(&self, logs: &Logs, source: &Path) -> Result<Results> {
        self.of_groups(std::slice::from_ref(logs), source)
    }

    /// Likewise for each of some variants, with the chance that each will lead. The summary's own
    /// figures are the likeliest leader's.
    ///
    /// # Errors
    /// As for [`of`](Self::of), and if there are no groups or too many.
    pub fn of_groups(&self, groups: &[Logs], source: &Path) -> Result<Results> {
        let mut question = Forecast::default();
        question.iterations = self.iterations;
        question.lag = self.lag;
        question.classes = self.classes;
        question.chain_alone = self.chain_alone;
        question.seed = self.seed;
        question.target = self.target;
        question.lower_is_better = self.lower_is_better;
        question.spelling = Spelling::Flags;
        let answer = question.of_logs(groups).map_err(|error| Error::in_file(source, error))?;
        Ok(answer.results)
    }
}
