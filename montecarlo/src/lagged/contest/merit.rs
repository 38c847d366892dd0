//! Each variant's merit, by the constants that were fitted on whole contests.

use libm::{exp, hypot, log};

use super::constants::*;
use crate::lagged::Outlook;
use crate::lagged::form::Form;
use crate::lagged::mixture::Component;
use crate::stats::extremes;

/// No spread is taken to be under this share of the variants' typical range.
const LEAST_SPREAD: f64 = 1e-4;
/// A single run's error is at least this share of the gap between the best two, since that gap could
/// be all luck. So one run against another gets a chance of about 93% at the most.
const GAP_SHARE: f64 = 0.3;
/// The leader's own distance from the top counts as this share of the others'.
const LEAST_DISTANCE: f64 = 0.1;
/// A gain of this many of its interquartile ranges is half sure.
const SURE_GAIN: f64 = 2.0;

/// One variant, on the contest's scale, where larger is better.
pub(super) struct Entrant {
    /// Its level in the measure's own units.
    pub(super) now: f64,
    runs: usize,
    form: Form,
    /// From where it ends to the horizon, as forecast.
    gain: Gain,
    /// The part of that which brings it level in time with the longest logs.
    catching_up: Gain,
    /// The share of the time to the horizon that the logs do not cover.
    unseen: f64,
}

#[derive(Clone, Copy, Default)]
struct Gain {
    median: f64,
    interquartile_range: f64,
}

/// All variants, and what is typical of them.
pub(super) struct Field {
    pub(super) entrants: Vec<Entrant>,
    /// A loss that stays above 0 is compared by its ratios.
    is_logarithmic: bool,
    bounds: [f64; 2],
    /// The best level, its lead over the next, and its median lead over all the others.
    top: f64,
    gap: f64,
    lead: f64,
    /// Medians.
    variation: f64,
    range: f64,
}

/// The first of two figures counts by this `share`, and the second by the rest.
fn blend(share: f64, [first, second]: [f64; 2]) -> f64 {
    share * first + (1.0 - share) * second
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    match values.len() {
        0 => 0.0,
        count => values[(count - 1) / 2].midpoint(values[count / 2]),
    }
}

/// Its last iteration, or the end of its logs if that is later.
fn horizon_of(outlook: &Outlook) -> u64 {
    outlook.beliefs.last().map_or(0, |(at, _)| *at).max(outlook.observed_until)
}

impl Entrant {
    /// The `longest` logs of any variant cover that share of the way to its horizon.
    fn new(outlook: &Outlook, is_logarithmic: bool, longest: f64) -> Self {
        let forms = &outlook.forms;
        let now = forms.plain.level;
        let sign = if outlook.lower_is_better { -1.0 } else { 1.0 };
        let mut form = forms.logarithmic.filter(|_| is_logarithmic).unwrap_or(forms.plain);
        form.level *= sign;
        form.later_mean *= sign;

        let unit = if is_logarithmic { now } else { 1.0 };
        let end = outlook.observed_until;
        let horizon = horizon_of(outlook);
        let gain_until = |iteration: u64| {
            let later = outlook.beliefs.iter().find(|(at, _)| *at >= iteration);
            let Some((_, belief)) = later.filter(|_| iteration > end) else {
                return Gain::default();
            };
            let [lower, upper] = belief.interval(0.5);
            let median = sign * (belief.quantile(0.5) - outlook.level) / unit;
            Gain {
                median: median.clamp(-form.range, form.range),
                interquartile_range: ((upper - lower) / unit).min(form.range),
            }
        };
        Self {
            now,
            runs: outlook.runs,
            gain: gain_until(horizon),
            catching_up: gain_until((longest * horizon as f64).round() as u64),
            unseen: (horizon - end) as f64 / (horizon - forms.start) as f64,
            form,
        }
    }
}

impl Field {
    /// `None` if there is no variant.
    pub(super) fn of(outlooks: &[&Outlook]) -> Option<Self> {
        let covered = |each: &&Outlook| each.observed_until as f64 / horizon_of(each) as f64;
        let longest = outlooks.iter().map(covered).reduce(f64::max)?;
        let is_logarithmic =
            outlooks.iter().all(|each| each.lower_is_better && each.forms.logarithmic.is_some());
        let mut entrants: Vec<Entrant> =
            outlooks.iter().map(|each| Entrant::new(each, is_logarithmic, longest)).collect();
        let mut levels: Vec<f64> = entrants.iter().map(|each| each.form.level).collect();
        levels.sort_by(|a, b| b.total_cmp(a));
        let top = levels[0];

        let ranges = median(entrants.iter().map(|each| each.form.range));
        let size = ranges.max(1e-3 * (top - levels[levels.len() - 1])).max(1e-6 * top.abs());
        let least = LEAST_SPREAD * if size > 0.0 { size } else { 1e-6 };
        for Entrant { form, gain, .. } in &mut entrants {
            form.variation += least;
            form.noise += least;
            form.range += least;
            gain.interquartile_range += least;
        }
        let bounds = outlooks.iter().filter_map(|each| Some(each.beliefs.first()?.1.bounds));
        Some(Self {
            is_logarithmic,
            bounds: extremes(bounds.flatten().chain(entrants.iter().map(|each| each.now))),
            top,
            gap: levels.get(1).map_or(0.0, |second| top - second),
            lead: median(levels[1..].iter().map(|level| top - level)) + least,
            variation: median(entrants.iter().map(|each| each.form.variation)),
            range: ranges + least,
            entrants,
        })
    }

    /// A product of powers of some `spreads`, and of the typical variation, whose degree is 1.
    fn regressed<const N: usize>(
        &self,
        intercept: f64,
        powers: [f64; N],
        spreads: [f64; N],
    ) -> f64 {
        let terms = powers.iter().zip(spreads).map(|(power, it)| power * log(it / self.variation));
        self.variation * exp(intercept + terms.sum::<f64>())
    }

    /// The scale of a level's error, as an estimate of the variant's mean over all seeds, once it has
    /// `more` runs. The spread between its own runs is shrunk toward that which its logs suggest.
    pub(super) fn seed_error(&self, entrant: &Entrant, more: usize) -> f64 {
        let spreads = [self.lead, entrant.form.noise, self.range];
        let prior = self.regressed(SEED_INTERCEPT, SEED_POWERS, spreads);
        let freedom = entrant.runs as f64 - 1.0;
        let prior_runs = exp(LOG_PRIOR_RUNS);
        let squares = prior_runs * prior * prior + freedom * entrant.form.seed_variance;
        (squares / (prior_runs + freedom) / (entrant.runs + more) as f64).sqrt()
    }

    /// As of the end of the longest logs, if the variant had `more` runs.
    pub(super) fn merit_with_more(&self, entrant: &Entrant, more: usize) -> Component {
        let by_gap = GAP_SHARE * self.gap / (entrant.runs + more) as f64;
        let error = self.seed_error(entrant, more).max(by_gap);
        Component {
            weight: 1.0,
            centre: entrant.form.level + entrant.catching_up.median,
            scale: hypot(error, entrant.catching_up.interquartile_range),
        }
    }

    pub(super) fn present_merit(&self, entrant: &Entrant) -> Component {
        self.merit_with_more(entrant, 0)
    }

    /// At the horizon. The surer the forecast gain, the further it is followed. The more of a run's
    /// variation is noise, the further its level goes back to the later half's mean.
    pub(super) fn final_merit(&self, entrant: &Entrant) -> Component {
        let Entrant { form, gain, catching_up, unseen, .. } = entrant;
        let noisy = (form.noise / form.variation).min(1.0);
        let length = hypot(gain.median, SURE_GAIN * gain.interquartile_range);
        let sure = (gain.median / length) * (gain.median / length);
        let setback = blend(noisy, REVERSION) * (form.later_mean - form.level)
            + NOISE_WEIGHT * form.noise / (entrant.runs as f64).sqrt();
        let distance = (self.top - form.level).max(LEAST_DISTANCE * self.lead);
        let spreads = [form.variation, form.noise, gain.interquartile_range, distance];
        let future_error = unseen * self.regressed(FUTURE_INTERCEPT, FUTURE_POWERS, spreads);

        let present = self.present_merit(entrant);
        let onward = blend(sure, GAIN_WEIGHT) * (gain.median - catching_up.median);
        Component {
            weight: 1.0,
            centre: present.centre + onward + unseen * setback,
            scale: hypot(present.scale, future_error),
        }
    }

    /// The levels within a `margin` of the `entrant`'s, in the measure's own units.
    pub(super) fn interval_around(&self, entrant: &Entrant, margin: f64) -> [f64; 2] {
        let moved = |by: f64| {
            if self.is_logarithmic { entrant.now * exp(by.min(100.0)) } else { entrant.now + by }
        };
        [-margin, margin].map(|by| moved(by).clamp(self.bounds[0], self.bounds[1]))
    }
}
