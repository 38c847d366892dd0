//! The forecast under [`Ageing::Auto`](super::Ageing::Auto): the weighed courses, their backtest,
//! and whether the pilots can tell at all.

use super::aligned::FEWEST_POINTS;
use super::chain::LaggedChain;
use super::courses::Courses;
use super::form::Forms;
use super::mixture::Mixture;
use super::observed::observed;
use super::outlook::{Backtest, Outlook, Remedy};
use super::pilots::{Pilots, Run, median, usual_lag_of};
use super::{Course, Settings};
use crate::{Forecast, Invalid, Limit, Point, Warning};

/// The pilots cannot tell if the 95% interval is this many times as wide as their range.
const TOO_WIDE: f64 = 1.5;
/// The constants were fitted on horizons of up to about this many times the pilots' length.
const FAR: f64 = 8.0;
/// The points of a backtest's curve.
const BACKTEST_POINTS: u64 = 24;

pub(super) fn forecast(
    pilots: &Pilots,
    settings: &Settings,
    iterations: &[u64],
) -> Result<Forecast, Invalid> {
    let chain = LaggedChain::new(pilots, settings.classes);
    let courses = Courses::new(pilots, &chain, settings)?;
    let (within, beyond) = iterations.split_at(iterations.partition_point(|&at| at <= pilots.end));

    let mut curve = observed(pilots, within, courses.noise());
    let around = |point: &Point| Mixture::around(point.mean, point.interval, pilots.bounds);
    let mut beliefs: Vec<_> = curve.iter().map(|point| (point.iteration, around(point))).collect();
    for (&iteration, belief) in beyond.iter().zip(courses.beliefs(beyond)) {
        curve.push(point(&courses, iteration, &belief));
        beliefs.push((iteration, belief));
    }
    let at_end = || observed(pilots, &[pilots.end], courses.noise())[0];
    let last = curve.last().copied().unwrap_or_else(at_end);

    let mut outlook = Outlook {
        runs: pilots.logs.len(),
        observed_until: pilots.end,
        courses: Vec::new(),
        falling: courses.is_falling(),
        no_progress: courses.shows_no_progress(),
        backtest: None,
        remedy: None,
        beliefs,
        level: courses.level(),
        forms: Forms::new(pilots, iterations),
        lower_is_better: settings.lower_is_better,
    };
    let mut warnings = Vec::new();
    if !beyond.is_empty() {
        let doubts = Doubts { pilots, courses: &courses, last };
        outlook.courses = courses.weights();
        outlook.backtest = backtest(pilots, settings, doubts.stretch(), courses.level());
        outlook.remedy = doubts.remedy();
        warnings = doubts.warnings();
    }
    let reached = outlook.remedy.is_none() && has_levelled_off(&courses, &outlook, last.mean);
    Ok(Forecast {
        run_games: None,
        curve,
        limit: Limit {
            mean: last.mean,
            sd: last.sd,
            interval: last.interval,
            mean_upper_edge: last.mean,
            reached,
        },
        converged_at: None,
        settled_at: None,
        warnings,
        chain: chain.describe(),
        outlook: Some(outlook),
        bounds: pilots.bounds,
    })
}

fn point(courses: &Courses, iteration: u64, belief: &Mixture) -> Point {
    let mean = belief.quantile(0.5);
    Point {
        iteration,
        mean,
        sd: courses.spread_at(mean),
        interval: belief.interval(0.95),
        quartiles: Some(belief.interval(0.5)),
        sampling_error: courses.level_error(),
    }
}

fn has_levelled_off(courses: &Courses, outlook: &Outlook, last_mean: f64) -> bool {
    let settling = outlook.courses.iter().filter_map(|&(course, weight)| {
        matches!(course, Course::Plateau | Course::Chain).then_some(weight)
    });
    settling.sum::<f64>() > 0.5 && (last_mean - courses.level()).abs() < 0.05 * courses.range()
}

/// Cuts the pilots so that their end is as far off as the horizon is now, but by a factor of 1.5
/// to 3, and forecasts that end. `None` if they are too short for it.
fn backtest(pilots: &Pilots, settings: &Settings, stretch: f64, level: f64) -> Option<Backtest> {
    let length = (pilots.end - pilots.start) as f64;
    let wanted = pilots.start + (length / stretch.clamp(1.5, 3.0)) as u64;
    let enough = pilots.logs.iter().filter_map(|run| pilots.covered(run).get(FEWEST_POINTS - 1));
    let cut = wanted.max(median(enough.map(|point| point.0))?);
    if (cut - pilots.start) as f64 > 0.8 * length {
        return None;
    }

    let until_cut = |run: &&'_ Run| run.partition_point(|point| point.0 <= cut);
    let logs: Vec<&Run> = pilots.logs.iter().map(|run| &run[..until_cut(run)]).collect();
    let lag = usual_lag_of(&logs);
    let shorter = Pilots::new(logs, lag, pilots.bounds).ok()?;
    let chain = LaggedChain::new(&shorter, settings.classes);
    let courses = Courses::new(&shorter, &chain, settings).ok()?;

    let ahead = u128::from(pilots.end - shorter.end);
    let at = |part: u64| (ahead * u128::from(part) / u128::from(BACKTEST_POINTS)) as u64;
    let mut iterations: Vec<u64> =
        (0..=BACKTEST_POINTS).map(|part| shorter.end + at(part)).collect();
    iterations.dedup();
    let beliefs = iterations.iter().zip(courses.beliefs(&iterations));
    let curve = beliefs.map(|(&iteration, belief)| point(&courses, iteration, &belief));
    Some(Backtest { cut: shorter.end, curve: curve.collect(), observed: level })
}

/// Whether the pilots can speak for the `last` point of their forecast.
struct Doubts<'a> {
    pilots: &'a Pilots<'a>,
    courses: &'a Courses<'a>,
    last: Point,
}

impl Doubts<'_> {
    /// The horizon, as a multiple of the pilots' length.
    fn stretch(&self) -> f64 {
        let Pilots { start, end, .. } = *self.pilots;
        (self.last.iteration - start) as f64 / (end - start) as f64
    }

    /// A score that has hardly moved is held to a tenth of its bounds instead.
    fn is_too_wide(&self, [low, high]: [f64; 2]) -> bool {
        let bounded = self.pilots.bounds[1] - self.pilots.bounds[0];
        let least = if self.courses.is_bounded() { 0.1 * bounded } else { 0.0 };
        high - low > TOO_WIDE * self.courses.range().max(least)
    }

    /// Finds the largest stretch whose interval is narrow enough, and takes longer pilots to manage
    /// the same stretch.
    fn remedy(&self) -> Option<Remedy> {
        let Pilots { start, end, .. } = *self.pilots;
        let length = (end - start) as f64;
        let mut factor = 1.0;
        if self.is_too_wide(self.last.interval) {
            let stretches = (1..20).map(|part| libm::pow(self.stretch(), f64::from(part) / 20.0));
            let nearer: Vec<u64> =
                stretches.map(|stretch| (start + (stretch * length) as u64).max(end)).collect();
            let beliefs = self.courses.beliefs(&nearer);
            let narrow = beliefs.iter().take_while(|each| !self.is_too_wide(each.interval(0.95)));
            let Some(farthest) = narrow.count().checked_sub(1) else {
                return Some(Remedy::MoreRuns);
            };
            factor = (self.last.iteration - start) as f64 / (nearer[farthest] - start) as f64;
            factor = factor.max(1.25);
        }
        if self.courses.shows_no_progress() {
            factor = factor.max(2.0);
        }
        let until = round_up(start as f64 + factor * length).min(self.last.iteration);
        (factor > 1.0).then_some(Remedy::RunUntil(until))
    }

    fn warnings(&self) -> Vec<Warning> {
        let no_progress = self.courses.shows_no_progress();
        let too_wide = self.is_too_wide(self.last.interval);
        let [low, high] = self.last.interval;
        let warnings = [
            Warning::when(no_progress, "no-progress", || {
                "The runs have not yet improved by more than their noise. Nothing in them shows whether they will take off, or how far.".into()
            }),
            Warning::when(too_wide && !no_progress, "wide-interval", || {
                format!(
                    "The 95% interval is {:.1} times as wide as the whole range of the runs' mean so far. Go by the interval, not by its centre.",
                    (high - low) / self.courses.range()
                )
            }),
            Warning::when(self.stretch() > FAR, "far-past-pilots", || {
                format!(
                    "The forecast goes {:.0} times as far as the runs did. Its intervals are calibrated up to {FAR} times.",
                    self.stretch()
                )
            }),
        ];
        warnings.into_iter().flatten().collect()
    }
}

/// To two significant digits.
fn round_up(iterations: f64) -> u64 {
    let step = libm::exp10(libm::log10(iterations).floor() - 1.0).max(1.0);
    ((iterations / step).ceil() * step) as u64
}
