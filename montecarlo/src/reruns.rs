//! Is a run unusual, and is another worth its cost? (Oon 2007, §5.3)

use crate::stats::Moments;
use crate::tails;

/// What the results of some runs say of each other, and of one more. Like Oon, it takes results to
/// be about normal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reruns {
    /// The best run.
    pub best: Standing,
    /// The runs that are too far from the others to be like them, at 5% for all runs together.
    pub unusual: Vec<Standing>,
    /// The chance that one more run beats the best.
    pub chance_better: f64,
    /// What one more run is expected to add to the best result, counting 0 if it falls short.
    pub expected_gain: f64,
}

/// One run against the others.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// Its index among the results.
    pub run: usize,
    /// Its result.
    pub value: f64,
    /// The mean of the others.
    pub others_mean: f64,
    /// The chance that any of this many normal runs is as far from its others (Grubbs 1950).
    pub p_value: f64,
}

impl Reruns {
    /// From the finite result of each run, on a measure within `bounds`; `None` for fewer than three.
    ///
    /// # Example
    /// ```
    /// use m2ical_montecarlo::Reruns;
    ///
    /// let reruns = Reruns::of(&[0.61, 0.58, 0.63, 0.60, 0.91], [0.0, 1.0], false).unwrap();
    /// assert_eq!(reruns.unusual[0].run, 4);
    /// ```
    pub fn of(results: &[f64], bounds: [f64; 2], lower_is_better: bool) -> Option<Self> {
        if results.len() < 3 {
            return None;
        }
        let all = Moments::of(results.iter().copied());
        let sign = if lower_is_better { -1.0 } else { 1.0 };
        let is_better = |a: usize, b: usize| sign * results[a] > sign * results[b];
        let best = (0..results.len()).reduce(|a, b| if is_better(b, a) { b } else { a })?;
        let standing = |run: usize| Standing::new(run, results[run], &all);

        let bound = bounds[usize::from(!lower_is_better)];
        let lead = sign * (results[best] - all.mean());
        let another = AnotherRun::new(&all, lead, sign * (bound - results[best]));
        Some(Self {
            best: standing(best),
            unusual: (0..results.len()).map(standing).filter(|run| run.p_value < 0.05).collect(),
            chance_better: another.chance_better,
            expected_gain: another.expected_gain,
        })
    }
}

#[derive(Default)]
struct AnotherRun {
    chance_better: f64,
    expected_gain: f64,
}

impl AnotherRun {
    /// The best run is `lead` ahead of the mean, and `room` short of the measure's bound.
    fn new(all: &Moments, lead: f64, room: f64) -> Self {
        const STRIPS: u32 = 400;
        let count = all.count() as f64;
        // A new run's distance from the mean, over this, has Student's distribution.
        let scale = all.sd() * (1.0 + 1.0 / count).sqrt();
        let strip = room.min(20.0 * scale) / f64::from(STRIPS);
        if strip <= 0.0 {
            return Self::default();
        }
        let chance_beyond = |gain: f64| tails::student((lead + gain) / scale, count - 1.0) / 2.0;
        let strips = (0..STRIPS).map(|k| strip * chance_beyond((f64::from(k) + 0.5) * strip));
        // Whatever the distribution, the chance is seldom over 3 / (runs + 1). Results that crowd
        // under a ceiling would get far more from a normal one.
        let trust = (3.0 / (count + 1.0) / chance_beyond(0.0)).min(1.0);
        Self {
            chance_better: trust * chance_beyond(0.0),
            expected_gain: trust * strips.sum::<f64>(),
        }
    }
}

impl Standing {
    fn new(run: usize, value: f64, all: &Moments) -> Self {
        let count = all.count() as f64;
        let deviation = value - all.mean();
        // The share of the sum of squares that goes when this run is left out.
        let squares = (count - 1.0) * all.sd() * all.sd();
        let share = (deviation * deviation * count / (count - 1.0) / squares).min(1.0);
        let t = ((count - 2.0) * share / (1.0 - share)).sqrt();
        let is_spread = all.sd() > 1e-12 * all.mean().abs();
        Self {
            run,
            value,
            others_mean: all.mean() - deviation / (count - 1.0),
            p_value: if is_spread {
                (count * tails::student(t, count - 2.0)).min(1.0)
            } else {
                1.0
            },
        }
    }
}
