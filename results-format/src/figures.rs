//! What one task has found.

use m2ical_montecarlo::{self as montecarlo, Agreement, Validation};
use serde::{Deserialize, Serialize};

use crate::conditions::{Conditions, Mismatch};
use crate::cost::Cost;
use crate::outlook::{Outlook, Point, Reruns, Target};
use crate::passage::Passage;
use crate::ranking::Ranking;
use crate::rivals::{Leader, Now};
use crate::standings::Standings;
use crate::stored::stored;
use crate::warning::{Warning, WarningKind, Warnings};

/// The verdict on a forecast that no real runs have tested.
const UNCHECKED: &str = "unchecked";

/// What a task has found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Figures {
    /// The forecast.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forecast: Option<Forecast>,
    /// The forecast at the last iteration asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<Point>,
    /// The lagged estimator's courses and backtest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outlook: Option<Outlook>,
    /// Whether the mean gets to the target, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
    /// Whether a single run gets to the target, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passage: Option<Passage>,
    /// What an experiment's forecast took. Older folders lack it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Cost>,
    /// The variants, if several were forecast side by side.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<Group>,
    /// How the likeliest leader of two or more groups stands now. Older folders lack it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leader: Option<Leader>,
    /// Unusual runs, and the worth of another, among three or more pilots or logged runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reruns: Option<Reruns>,
    /// How the forecast stands against real runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validation: Option<Verdict>,
    /// Reasons for doubt, in plain words.
    pub warnings: Vec<String>,
    /// A short name for each of them.
    pub warning_kinds: Vec<String>,
    /// Where the real runs ended. It is `final` in the file.
    #[serde(rename = "final", skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Final>,
    /// In coevolution, the share of newcomers that entered at each rank, the best first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub newcomer_ranks: Vec<f64>,
    /// In coevolution, the number of species that each run ended with.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub species: Vec<usize>,
    /// A tournament's results.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tournament: Option<Standings>,
    /// What an experiment's figures were measured on. Older folders lack it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Conditions>,
    /// The best of a sweep's cells. Older folders lack it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ranking: Option<Ranking>,
}

/// A forecast's figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    /// `classic`, `lagged`, `drift` or `rated`.
    pub estimator: String,
    /// Why `Auto` chose that, if it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chosen_because: Option<String>,
    /// In the long run if a chain alone makes the forecast, and else at the last iteration.
    pub limit: Limit,
    /// When no class's probability changes any more in three decimals, or in those asked for.
    pub converged_at: Option<u64>,
    /// When the distribution is within 0.001 of its limit.
    pub settled_at: Option<u64>,
}

/// Where a forecast ends up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limit {
    /// The expected strength.
    pub mean: f64,
    /// The spread between runs.
    pub sd: f64,
    /// The expected strength with each class at its upper edge.
    pub mean_upper_edge: f64,
    /// The interval of `mean`.
    pub interval: [f64; 2],
    /// Whether the learner has levelled off there.
    pub reached: bool,
}

/// A forecast against real runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verdict {
    /// `agrees`, `disagrees`, `inconclusive` or `unchecked`.
    pub verdict: String,
    /// The number of runs.
    pub runs: usize,
    /// The largest difference between the forecast mean and the observed one; under `disagrees`,
    /// the largest of those that failed.
    pub max_gap: Option<f64>,
    /// The iteration where that is.
    pub max_gap_at: Option<u64>,
    /// The largest gap that would have passed there.
    pub allowed_gap: Option<f64>,
    /// The last iteration that was compared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checked_until: Option<u64>,
}

stored! {
    /// Where some runs ended.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Final, built from FinalParts {
        /// `strength`, `S`, `losses`, `exploitability`, `Elo`, or the name of a program's own figure.
        pub measure: String,
        /// The direction of any measure but the first three. The method of this name knows all.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub lower_is_better: Option<bool>,
        /// The mean over the runs.
        pub mean: f64,
        /// The spread between them.
        pub sd: f64,
        /// Their number.
        pub runs: usize,
        /// The interval of the mean over runs; for a single run, over its games.
        pub interval: [f64; 2],
        /// Wilson's interval, from the luck of the measuring games alone; a point if none were played.
        pub games_interval: [f64; 2],
        /// The best run's figure.
        pub best: f64,
        /// The runs that the learner's own rule stopped.
        pub stopped_runs: usize,
        /// Their mean length in iterations.
        pub stopped_at: Option<f64>,
        /// Each run's figure.
        pub values: Vec<f64>,
    }
}

stored! {
    /// One of several variants that are forecast side by side.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Group, built from GroupParts {
        /// Its name in the logs, or its cell's labels in a sweep.
        pub name: String,
        /// The mean of its runs at the last iteration.
        pub mean: f64,
        /// The 95% interval of that.
        pub interval: [f64; 2],
        /// The chance that this mean is the best of all groups'.
        pub chance_best: f64,
        /// Whether its runs are worth going on with. Older folders lack this and the next two.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub keep: Option<bool>,
        /// The number of its runs.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub runs: Option<usize>,
        /// Its present level.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub now: Option<Now>,
        /// All its figures. A sweep has them in its cells instead.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub figures: Option<Figures>,
    }
}

impl Figures {
    /// The [`warnings`](Self::warnings), each with its kind.
    pub fn typed_warnings(&self) -> Warnings {
        let both = self.warning_kinds.iter().zip(&self.warnings);
        both.map(|(kind, message)| Warning::new(WarningKind::named(kind), message)).collect()
    }

    /// The indices of the [`groups`](Self::groups): the leader first, and then by their chances. Of
    /// two with one chance, the better forecast comes first.
    pub fn ranked_groups(&self) -> Vec<usize> {
        let is_loss = self.outlook.as_ref().is_some_and(|outlook| outlook.lower_is_better);
        let merit = |group: &Group| if is_loss { -group.mean } else { group.mean };
        let leads = |group: &Group| self.leader.as_ref().is_some_and(|it| it.name == group.name);
        let order = |better: &Group, worse: &Group| {
            leads(worse)
                .cmp(&leads(better))
                .then(worse.chance_best.total_cmp(&better.chance_best))
                .then(merit(worse).total_cmp(&merit(better)))
        };
        let mut indices: Vec<usize> = (0..self.groups.len()).collect();
        indices.sort_by(|&a, &b| order(&self.groups[a], &self.groups[b]));
        indices
    }

    /// Adds a warning.
    pub fn warn(&mut self, warning: Warning) {
        self.warning_kinds.push(warning.kind.name().into());
        self.warnings.push(warning.message);
    }

    /// The kinds of those warnings that are reasons not to rely on the forecast at all.
    pub fn distrust(&self) -> Vec<WarningKind> {
        let warnings = self.typed_warnings();
        // Real runs that agree have been as far from the samples as the forecast goes.
        let agrees =
            self.validation.as_ref().and_then(Verdict::agreement) == Some(Agreement::Agrees);
        let mut reasons = Vec::new();
        if warnings.has(&WarningKind::StepsBelowNoise) {
            reasons.push(WarningKind::StepsBelowNoise);
        } else if warnings.has(&WarningKind::FarPastSamples) && !agrees {
            reasons.push(WarningKind::FarPastSamples);
        }
        if warnings.has(&WarningKind::NotOneRating) && !agrees {
            reasons.push(WarningKind::NotOneRating);
        }
        if warnings.has(&WarningKind::FailedVerdict) {
            reasons.push(WarningKind::FailedVerdict);
        }
        reasons
    }

    /// Why these cannot be compared with the `other`, if that is known.
    pub(crate) fn mismatch(&self, other: &Self) -> Option<Mismatch> {
        if let (Some(own), Some(others)) = (&self.conditions, &other.conditions) {
            return own.mismatch(others);
        }
        (self.measure()? != other.measure()?).then_some(Mismatch::Measure)
    }

    fn measure(&self) -> Option<&String> {
        self.outcome.as_ref().map(|runs| &runs.measure)
    }

    /// Whether each run had the random streams of the `other`'s run of the same number.
    pub(crate) fn shares_seeds(&self, other: &Self) -> bool {
        let both = self.conditions.as_ref().zip(other.conditions.as_ref());
        both.is_some_and(|(own, others)| own.seed == others.seed)
    }

    /// Adds a `forecast` and its warnings. The `estimator` is the name of what made it.
    pub fn add_forecast(&mut self, forecast: &montecarlo::Forecast, estimator: &str) {
        let montecarlo::Limit { mean, sd, mean_upper_edge, interval, reached, .. } = forecast.limit;
        let limit = Limit { mean, sd, mean_upper_edge, interval, reached };
        self.forecast = Some(Forecast {
            estimator: estimator.into(),
            chosen_because: None,
            limit,
            converged_at: forecast.converged_at,
            settled_at: forecast.settled_at,
        });
        self.horizon = forecast.curve.last().map(Point::from);
        forecast.warnings.iter().for_each(|warning| self.warn(warning.into()));
    }
}

impl Forecast {
    /// Whether the classic estimator made it.
    pub fn is_classic(&self) -> bool {
        self.estimator == "classic"
    }

    /// Whether a chain on ratings made it.
    pub fn is_rated(&self) -> bool {
        self.estimator == "rated"
    }

    /// Whether the drift estimator made it.
    pub fn is_drift(&self) -> bool {
        self.estimator == "drift"
    }
}

impl Final {
    /// Whether the measure is a loss, so that the lowest mean is the best.
    pub fn lower_is_better(&self) -> bool {
        self.lower_is_better.unwrap_or(self.measure == "losses")
    }

    /// A `figure` of this measure, with the sign that makes the higher the better.
    pub(crate) fn merit(&self, figure: f64) -> f64 {
        if self.lower_is_better() { -figure } else { figure }
    }
}

impl Verdict {
    /// Whether real runs have tested the forecast.
    pub fn is_checked(&self) -> bool {
        self.verdict != UNCHECKED
    }

    /// What the real runs say; `None` if it is unchecked, or a verdict unknown to this release.
    pub fn agreement(&self) -> Option<Agreement> {
        [Agreement::Agrees, Agreement::Disagrees, Agreement::Inconclusive]
            .into_iter()
            .find(|agreement| agreement.name() == self.verdict)
    }

    /// The verdict of so many real `runs`; without a `validation` it is `unchecked`.
    pub fn new(validation: Option<Validation>, runs: usize) -> Self {
        Self {
            verdict: validation.map_or(UNCHECKED, |found| found.agreement.name()).into(),
            runs,
            max_gap: validation.map(|found| found.max_gap),
            max_gap_at: validation.map(|found| found.max_gap_at),
            allowed_gap: validation.map(|found| found.allowed),
            checked_until: validation.map(|found| found.checked_until),
        }
    }
}
