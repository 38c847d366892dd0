//! What a forecast says of the iteration asked for, and its answers to users' questions.

use crate::stored::stored;
use m2ical_montecarlo::lagged::{self, Course, Remedy};
use m2ical_montecarlo::{self as montecarlo};
use serde::{Deserialize, Serialize};

/// A forecast at one iteration.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// Which one.
    pub iteration: u64,
    /// The mean of runs.
    pub mean: f64,
    /// The spread between runs.
    pub sd: f64,
    /// The 95% interval of `mean`.
    pub interval: [f64; 2],
    /// Its 50% interval, from the lagged estimator.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub quartiles: Option<[f64; 2]>,
}

/// How the lagged estimator sees the time past its runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlook {
    /// The number of pilots, or of logged runs.
    pub runs: usize,
    /// Up to here the forecast is their own mean.
    pub observed_until: u64,
    /// Whether the measure is a loss.
    pub lower_is_better: bool,
    /// Whether the courses are upside down, so that a climb is a fall.
    pub falling: bool,
    /// Whether the mean has yet to improve by more than its noise.
    pub no_progress: bool,
    /// The courses that were weighed, the likeliest first.
    pub courses: Vec<CourseWeight>,
    /// The same method on the runs' first part.
    pub backtest: Option<Backtest>,
    /// Whether the runs are too short or too few to speak for the last iteration.
    pub cannot_tell: bool,
    /// If so, how far they should go; `None` if it takes more runs instead.
    pub run_until: Option<u64>,
}

/// One way in which a curve can go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CourseWeight {
    /// `plateau`, `slowing-climb`, `take-off`, `decline` or `chain`.
    pub course: String,
    /// Its probability.
    pub weight: f64,
}

/// What the forecast would have said from the runs' first part, and what happened.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Backtest {
    /// The last iteration that it was shown.
    pub cut: u64,
    /// Its forecast for the runs' end.
    pub forecast: Point,
    /// Their mean there, less its noise.
    pub observed: f64,
    /// Whether that is in the 95% interval.
    pub held: bool,
}

stored! {
    /// Whether the mean of runs gets to a value.
    #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Target, built from TargetParts {
        /// The value.
        pub value: f64,
        /// The chance that it does by the last iteration.
        pub chance: f64,
        /// The median time, if that chance is a half or more.
        pub iteration: Option<u64>,
    }
}

stored! {
    /// Whether a run is unusual, and what another would bring.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Reruns, built from RerunsParts {
        /// Where they are compared: at their end, or at the last iteration asked for if that is sooner.
        pub iteration: u64,
        /// The best run.
        pub best: Standing,
        /// The runs that are too far from the others to be like them.
        pub unusual: Vec<Standing>,
        /// The chance that one more run beats the best.
        pub chance_better: f64,
        /// What it is expected to add to the best result.
        pub expected_gain: f64,
        /// What the mean is forecast to gain in as many iterations more, if the forecast goes that far.
        pub gain_by_going_on: Option<f64>,
    }
}

stored! {
    /// One run against the others.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Standing, built from StandingParts {
        /// Its name.
        pub run: String,
        /// Its mean over the last tenth of the iterations.
        pub value: f64,
        /// That of the others.
        pub others_mean: f64,
        /// The chance that any of this many normal runs is as far from its others.
        pub p_value: f64,
    }
}

impl From<&montecarlo::Point> for Point {
    fn from(point: &montecarlo::Point) -> Self {
        let montecarlo::Point { iteration, mean, sd, interval, quartiles, .. } = *point;
        Self { iteration, mean, sd, interval, quartiles }
    }
}

impl CourseWeight {
    /// The course as a type; `None` if its name is unknown to this release.
    pub fn kind(&self) -> Option<Course> {
        [Course::Plateau, Course::SlowingClimb, Course::TakeOff, Course::Decline, Course::Chain]
            .into_iter()
            .find(|course| course.name() == self.course)
    }
}

impl From<&lagged::Outlook> for Outlook {
    fn from(outlook: &lagged::Outlook) -> Self {
        let courses = outlook.courses.iter();
        Self {
            runs: outlook.runs,
            observed_until: outlook.observed_until,
            lower_is_better: outlook.lower_is_better,
            falling: outlook.falling,
            no_progress: outlook.no_progress,
            courses: courses
                .map(|&(course, weight)| CourseWeight { course: course.name().into(), weight })
                .collect(),
            backtest: outlook.backtest.as_ref().and_then(Backtest::new),
            cannot_tell: outlook.remedy.is_some(),
            run_until: match outlook.remedy {
                Some(Remedy::RunUntil(iteration)) => Some(iteration),
                _ => None,
            },
        }
    }
}

impl Backtest {
    fn new(backtest: &lagged::Backtest) -> Option<Self> {
        let forecast = Point::from(backtest.curve.last()?);
        let [low, high] = forecast.interval;
        Some(Self {
            cut: backtest.cut,
            forecast,
            observed: backtest.observed,
            held: (low..=high).contains(&backtest.observed),
        })
    }
}
