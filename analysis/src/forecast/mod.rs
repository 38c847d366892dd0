//! A forecast from anyone's training logs.

mod groups;
mod logged;
mod variant;

use std::path::{Path, PathBuf};

use m2ical_files::{FORMAT, Spelling};
use m2ical_input::{LogError, LogOptions, LoggedRun, Logs, Restart, StrengthScale};
use m2ical_montecarlo::{Invalid, in_parallel, lagged};
use m2ical_results::answers::ForecastAnswer;
use m2ical_results::parts::{ResultsParts, SummaryParts};
use m2ical_results::{Results, Summary};

use crate::error::{Error, ErrorKind};
use crate::pilots::{MOST_GROUPS, check_target};
use variant::Variant;

/// The furthest that a forecast may go.
const MOST_ITERATIONS: u64 = 1_000_000_000_000;
/// By default a forecast goes this many times as far as the logs.
const USUAL_REACH: u64 = 3;
/// What the estimator blames for logs that are too short.
const TOO_LITTLE: &str = "too little data";

/// Forecasts the mean of some training runs, or of each of several variants' runs. In a file, a
/// column that is not named is found by its usual names, if only one fits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forecast {
    /// How far; by default three times as far as the logs go.
    pub iterations: Option<u64>,
    /// Say whether the mean gets to this value, and when. Among percentages, 90 and 0.9 are the same.
    pub target: Option<f64>,
    /// The measure is a loss, so that targets and groups look downward. It can change the forecast
    /// too, as a noisy curve is then taken to fall.
    pub lower_is_better: bool,
    /// The column that names the variant, or else `file`, `folder` or `run`.
    pub group: Option<String>,
    /// The column that names the run. Where there is none, each file is a run.
    pub run: Option<String>,
    /// The column that says when.
    pub iteration: Option<String>,
    /// The column or tag of the measure; for runs in memory, its name.
    pub strength: Option<String>,
    /// Each column but the time is a run, whatever its name.
    pub wide: bool,
    /// What it means where a run's time goes back; by default restart markers and the level decide.
    pub restart: Option<Restart>,
    /// Average each run in this many bins, or with 0 in none; by default only single episodes.
    pub bins: Option<usize>,
    /// What the strengths are; by default percentages only on evidence.
    pub scale: Option<StrengthScale>,
    /// The measure's bounds, of which either may be infinite; by default as the values suggest.
    pub range: Option<[f64; 2]>,
    /// Forecast by the Markov chain alone, as for a learner that never changes with age.
    pub chain_alone: bool,
    /// The iterations in one step of the chain; by default about a twelfth of a run.
    pub lag: Option<u64>,
    /// The chain's classes of strength; by default 20.
    pub classes: Option<usize>,
    /// For the bootstrap of the chain alone; by default 1.
    pub seed: u64,
    /// How notes and errors write these options.
    pub spelling: Spelling,
}

impl Default for Forecast {
    fn default() -> Self {
        Self {
            iterations: None,
            target: None,
            lower_is_better: false,
            group: None,
            run: None,
            iteration: None,
            strength: None,
            wide: false,
            restart: None,
            bins: None,
            scale: None,
            range: None,
            chain_alone: false,
            lag: None,
            classes: None,
            seed: 1,
            spelling: Spelling::default(),
        }
    }
}

impl Forecast {
    /// Of files or folders of delimited text, JSON Lines or TensorBoard events. A file may be
    /// gzipped, and `-` is standard input.
    ///
    /// # Errors
    /// If the logs cannot be read or are too short, a column is missing or could be one of several,
    /// or an option makes no sense for them.
    pub fn of_files(&self, paths: &[impl AsRef<Path>]) -> Result<ForecastAnswer, Error> {
        let groups = Logs::of_paths(paths, &self.log_options()).map_err(bad_logs)?;
        self.of_logs(&groups).map_err(|error| error.in_file(Some(&Self::source_of(paths))))
    }

    /// Of `runs` in memory.
    ///
    /// # Errors
    /// As for [`of_files`](Self::of_files).
    pub fn of_runs(&self, runs: &[LoggedRun]) -> Result<ForecastAnswer, Error> {
        self.of_logs(&Logs::of_runs(runs, &self.log_options()).map_err(bad_logs)?)
    }

    /// Of logs that have been read, one for each group. The options of reading are not used. A group
    /// that is too short is left out with a note, unless all are.
    ///
    /// # Errors
    /// If the logs are too short, or an option makes no sense for them.
    pub fn of_logs(&self, groups: &[Logs]) -> Result<ForecastAnswer, Error> {
        let mut notes: Vec<String> = groups.iter().flat_map(|logs| logs.notes.clone()).collect();
        let results = self.results(groups, &mut notes).map_err(|error| error.noting(&notes))?;
        let falls = results.summary.figures.outlook.as_ref().is_some_and(|outlook| outlook.falling);
        if falls && !self.lower_is_better {
            notes.push(format!(
                "the mean falls, yet targets, groups and the best run look upward; for a loss, \
                 add {}",
                self.spelling.of("lower_is_better")
            ));
        }
        let checksums = groups.iter().flat_map(|logs| &logs.checksums).flatten().copied();
        Ok(ForecastAnswer::new(results, notes).with_checksums(checksums.collect()))
    }

    /// The path that stands for all of some logs: the only one, or else the folder that they share.
    pub fn source_of(paths: &[impl AsRef<Path>]) -> PathBuf {
        let paths = || paths.iter().map(AsRef::as_ref);
        let is_shared = |folder: &&Path| paths().all(|path| path.starts_with(folder));
        let shared = paths().next().and_then(|first| first.ancestors().find(is_shared));
        let named = shared.filter(|path| path.file_name().is_some_and(|name| name != "-"));
        named.unwrap_or(Path::new("logs")).into()
    }

    fn log_options(&self) -> LogOptions {
        let mut options = LogOptions::default();
        options.run.clone_from(&self.run);
        options.iteration.clone_from(&self.iteration);
        options.strength.clone_from(&self.strength);
        options.group.clone_from(&self.group);
        options.wide = self.wide;
        options.restart = self.restart;
        options.bins = self.bins;
        options.scale = self.scale;
        options.range = self.range;
        options.fewest_rows = lagged::FEWEST_LAGS as usize + 1;
        options.spelling = self.spelling;
        options
    }

    fn results(&self, groups: &[Logs], notes: &mut Vec<String>) -> Result<Results, Error> {
        Invalid::outside("the number of groups", groups.len(), 1..=MOST_GROUPS)
            .map_err(|fault| Error::new(ErrorKind::Choice, "group", fault))?;
        let horizon = self.iterations.unwrap_or_else(|| usual_horizon(groups));
        Invalid::outside("iterations", horizon, 1..=MOST_ITERATIONS)
            .map_err(|fault| self.blame(&fault))?;
        let target = self.target.map(|target| groups[0].in_own_units(target));
        check_target(target, variant::scale_of(&groups[0])).map_err(|fault| {
            self.blame(&fault).advising(format!("{} sets the bounds", self.spelling.of("range")))
        })?;

        let (groups, mut variants) = self.variants(groups, horizon, target, notes)?;
        let outcome = match groups[0].group {
            Some(_) => groups::side_by_side(&groups, variants),
            None => variants.swap_remove(0).into(),
        };
        let summary = Summary::from(SummaryParts {
            format: FORMAT,
            name: title(&groups),
            seed: self.seed,
            games_played: 0,
            measure_label: groups[0].measure.clone(),
            by_games: false,
            figures: outcome.figures,
            sweep: None,
        });
        Ok(Results::from(ResultsParts {
            logs: Some(logged::logged(&groups, &summary.figures, self.options(groups[0]))),
            summary,
            curve: outcome.curve,
            runs: Vec::new(),
            model: Some(outcome.model),
            experiment: None,
        }))
    }

    /// The forecast of each group that is long enough, with its logs.
    fn variants<'a>(
        &self,
        groups: &'a [Logs],
        horizon: u64,
        target: Option<f64>,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<&'a Logs>, Vec<Variant>), Error> {
        let found = in_parallel(groups.len(), |index| {
            let logs = &groups[index];
            Variant::of(logs, self.settings(logs), horizon, target, self.seed)
        });
        let has_any = found.iter().any(Result::is_ok);
        let mut kept = Vec::new();
        let mut short = Vec::new();
        for (logs, variant) in groups.iter().zip(found) {
            match (variant, &logs.group) {
                (Ok(variant), _) => kept.push((logs, variant)),
                (Err(fault), Some(name)) if has_any && fault.setting() == TOO_LITTLE => {
                    short.push((format!("{name:?}"), fault));
                }
                (Err(fault), Some(name)) => {
                    return Err(self.blame(&fault).at(format!("the group {name:?}")));
                }
                (Err(fault), None) => return Err(self.blame(&fault)),
            }
        }
        if let Some((first, fault)) = short.first() {
            let names: Vec<&str> = short.iter().map(|(name, _)| name.as_str()).collect();
            notes.push(format!(
                "left out {}, with too little data so far; in {first}, {}",
                groups::listed(&names),
                fault.cause()
            ));
        }
        Ok(kept.into_iter().unzip())
    }

    /// All that makes this another question of the same rows of `logs`.
    fn options(&self, logs: &Logs) -> String {
        let Self { iterations, target, lower_is_better, bins, scale, range, .. } = self;
        let Self { chain_alone, lag, classes, seed, .. } = self;
        // Folders that were stored without this option must still match.
        let restart = self.restart.map_or(String::new(), |restart| format!(" restart={restart:?}"));
        format!(
            "measure={:?} iterations={iterations:?} target={target:?} \
             lower_is_better={lower_is_better} bins={bins:?} scale={scale:?} range={range:?} \
             chain_alone={chain_alone} lag={lag:?} classes={classes:?} seed={seed}{restart}",
            logs.measure
        )
    }

    fn settings(&self, logs: &Logs) -> lagged::Settings {
        let mut settings = lagged::Settings::default();
        settings.lag = self.lag.unwrap_or_else(|| lagged::usual_lag(&logs.runs));
        settings.classes = self.classes.unwrap_or(settings.classes);
        settings.lower_is_better = self.lower_is_better;
        if self.chain_alone {
            settings.ageing = lagged::Ageing::Never;
        }
        settings
    }

    /// The estimator's settings are options here. Its other faults are the logs'.
    fn blame(&self, fault: &Invalid) -> Error {
        match fault.setting() {
            "iterations" | "target" | "lag" | "classes" => Error::setting(fault, self.spelling),
            _ => Error::new(ErrorKind::Data, "logs", fault),
        }
    }
}

fn bad_logs(error: LogError) -> Error {
    match error.option() {
        Some(option) => Error::new(ErrorKind::Choice, option, error),
        None => Error::new(ErrorKind::Data, "logs", error),
    }
}

fn usual_horizon(groups: &[Logs]) -> u64 {
    let ends = groups.iter().flat_map(|logs| &logs.runs).filter_map(|run| Some(run.last()?.0));
    let ends = ends.chain(groups.iter().map(|logs| logs.last_iteration));
    ends.max().unwrap_or(1).saturating_mul(USUAL_REACH).clamp(1, MOST_ITERATIONS)
}

fn title(groups: &[&Logs]) -> String {
    let runs: usize = groups.iter().map(|logs| logs.runs.len()).sum();
    match (groups.len(), runs) {
        (2.., _) => format!("The groups of {runs} logged runs"),
        (_, 1) => "The logged run".into(),
        _ => format!("The learner of {runs} logged runs"),
    }
}
