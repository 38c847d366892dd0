//! A run under any rules, as a walk along each cohort's path, and what that says of its strength.
//!
//! A lax rule passes many mutants that are no better, and those change the learner in ways that its
//! strength does not show at once. So each cohort speaks best for rules that pass as many mutants for
//! the same selection, and the forecast is interpolated between the two nearest.

use super::model::{Model, Pace, Paces};
use crate::stats::Z;
use crate::tails;

/// A step is at most this share of the iterations so far.
const MAX_RELATIVE_STEP: f64 = 0.02;
/// A rule is taken to be at most this much laxer or stricter than a cohort, in the logarithm.
const MAX_LAXNESS: f64 = 4.0;
/// The standard error of interpolating, as a share of the standard deviation of the cohorts' forecasts.
const INTERPOLATION_ERROR: f64 = 0.6;
/// That of extrapolating, as a share of the progress, for each unit of laxness beyond all cohorts.
const EXTRAPOLATION_ERROR: f64 = 0.08;
/// The points and weights of Gauss-Hermite quadrature for a standard normal.
const GAUSS_HERMITE: [(f64, f64); 5] = [
    (-2.85697, 0.011257),
    (-1.355626, 0.222076),
    (0.0, 0.533334),
    (1.355626, 0.222076),
    (2.85697, 0.011257),
];

#[derive(Clone)]
pub(super) struct Walk<'a> {
    model: &'a Model<'a>,
    replicate: usize,
    pub(super) iterations: f64,
    /// An iteration without a game counts as one.
    pub(super) games: f64,
    /// The games that are really played.
    played: f64,
    /// Of the latest step.
    pub(super) pass_rate: f64,
    /// One for each cohort that can speak for every rule so far.
    states: Vec<CohortState>,
}

/// Where a walk stands on one cohort's path. The sums are of [`Pace`]'s fields.
#[derive(Clone, Copy, Default)]
pub(super) struct CohortState {
    cohort: usize,
    /// Its part in the forecast.
    pub(super) weight: f64,
    pub(super) age: f64,
    passes: f64,
    pilots_passes: f64,
    extra_variance: f64,
    residual_gain: f64,
    pace: Pace,
}

/// What a walk says of the runs' strength.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) mean: f64,
    /// The standard deviation between runs.
    pub(super) sd: f64,
    /// How far a 95% interval reaches below and above, for the model's error alone.
    pub(super) model_margins: [f64; 2],
    /// By how much the logarithm of its passes exceeds that of any cohort; below 0 if it falls short.
    pub(super) laxness: f64,
    /// The change in strength that the residual gain implies. It is not part of `mean`.
    pub(super) residual_shift: f64,
    /// The games that a run has played.
    pub(super) games: f64,
    /// The change in `mean` since the start.
    pub(super) progress: f64,
    /// The effective number of pilots behind it.
    pilots: f64,
    /// The cohort with the largest part, and the age on its path.
    pub(super) cohort: usize,
    pub(super) age: f64,
}

impl Estimate {
    /// How far one more pilot that made no progress would move the mean.
    pub(super) fn rare_run_shift(&self) -> f64 {
        self.progress.abs() / self.pilots
    }

    /// What widens a bootstrap's normal interval to Student's, which matters for few pilots.
    pub(super) fn student_factor(&self) -> f64 {
        let pilots = self.pilots;
        tails::student_95(pilots - 1.0) / Z * ((pilots + 1.0) / (pilots - 1.0)).sqrt()
    }
}

impl CohortState {
    /// The logarithm of the passes so far, over those of the pilots for the same selection. The
    /// iteration in hand is counted too, so that the first has a laxness.
    fn laxness(&self) -> f64 {
        let passes = self.passes + self.pace.passes;
        let pilots_passes = self.pilots_passes + self.pace.pilots_passes;
        libm::log((passes + 1e-30) / (pilots_passes + 1e-30))
    }
}

impl<'a> Walk<'a> {
    pub(super) fn new(model: &'a Model<'a>, replicate: usize) -> Self {
        let weight = 1.0 / model.cohorts.len() as f64;
        let state = |cohort| CohortState { cohort, weight, ..CohortState::default() };
        let states = (0..model.cohorts.len()).map(state).collect();
        Self { model, replicate, iterations: 0.0, games: 0.0, played: 0.0, pass_rate: 0.0, states }
    }

    pub(super) fn until_iteration(&mut self, paces: &Paces, end: f64) {
        while self.iterations < end {
            let length = self.longest_step().min(end - self.iterations);
            self.step(paces, |_| length);
        }
    }

    /// The walk at each of `iterations`. The rule after each of `switches` has the next of `paces`.
    pub(super) fn at_each(
        mut self,
        paces: &[Paces],
        switches: &[u64],
        iterations: &[u64],
    ) -> impl Iterator<Item = Self> {
        let mut stage = 0;
        iterations.iter().map(move |&iteration| {
            while let Some(&switch) = switches.get(stage).filter(|&&switch| switch < iteration) {
                self.until_iteration(&paces[stage], switch as f64);
                stage += 1;
            }
            self.until_iteration(&paces[stage], iteration as f64);
            self.clone()
        })
    }

    pub(super) fn until_games(&mut self, paces: &Paces, end: f64) {
        while self.games < end * (1.0 - 1e-12) {
            let left = end - self.games;
            let longest = self.longest_step();
            self.step(paces, |games_each| longest.min(left / games_each));
        }
    }

    /// Where it stands on the path of a `cohort`, if that can speak for it.
    pub(super) fn on(&self, cohort: usize) -> Option<&CohortState> {
        self.states.iter().find(|state| state.cohort == cohort)
    }

    /// The challengers that have passed.
    pub(super) fn passes(&self) -> f64 {
        self.mean_of(|state| state.passes)
    }

    fn longest_step(&self) -> f64 {
        (MAX_RELATIVE_STEP * self.iterations).floor().max(1.0)
    }

    /// `length` gives the step's iterations, from the games that one of them takes.
    fn step(&mut self, paces: &Paces, length: impl FnOnce(f64) -> f64) {
        let Self { model, replicate, .. } = *self;
        let pace_at = |cohort, age| model.pace(paces, cohort, replicate, age);
        self.states.retain_mut(|state| {
            let Some(pace) = pace_at(state.cohort, state.age) else {
                return false;
            };
            state.pace = pace;
            true
        });
        self.weigh();
        let played_each = self.mean_of(|state| state.pace.games);
        let games_each = played_each.max(1.0);
        let length = length(games_each);
        self.iterations += length;
        self.games += length * games_each;
        self.played += length * played_each;
        self.pass_rate = self.mean_of(|state| state.pace.passes);

        for state in &mut self.states {
            let Pace { speed, passes, pilots_passes, extra_variance, residual_gain, .. } =
                state.pace;
            let ahead =
                pace_at(state.cohort, state.age + length * speed).map_or(speed, |pace| pace.speed);
            // It stops where it would turn back, and else takes the trapezoid rule.
            let turns = speed * ahead < 0.0;
            let mean_speed =
                if turns { speed * speed / (speed - ahead) } else { (speed + ahead) / 2.0 };
            state.age += length * mean_speed;
            state.passes += length * passes;
            state.pilots_passes += length * pilots_passes;
            state.extra_variance += length * extra_variance;
            state.residual_gain += length * residual_gain;
        }
    }

    /// Weighs the nearest stricter cohort and the nearest laxer one so that their mean laxness is 0.
    /// If there is only one of them, it has all the weight.
    fn weigh(&mut self) {
        // Each is an index into `states`, and its absolute laxness.
        let mut stricter: Option<(usize, f64)> = None;
        let mut laxer: Option<(usize, f64)> = None;
        for (index, state) in self.states.iter_mut().enumerate() {
            let laxness = state.laxness();
            let is_nearer = |(_, distance): (usize, f64)| laxness.abs() < distance;
            if laxness < 0.0 {
                if laxer.is_none_or(is_nearer) {
                    laxer = Some((index, laxness.abs()));
                }
            } else if stricter.is_none_or(is_nearer) {
                stricter = Some((index, laxness.abs()));
            }
            state.weight = 0.0;
        }
        match [stricter, laxer] {
            [Some((stricter, above)), Some((laxer, below))] => {
                self.states[stricter].weight = below / (above + below);
                self.states[laxer].weight = above / (above + below);
            }
            [Some((only, _)), None] | [None, Some((only, _))] => self.states[only].weight = 1.0,
            [None, None] => {}
        }
    }

    fn mean_of(&self, value: impl Fn(&CohortState) -> f64) -> f64 {
        let weighted = self.states.iter().filter(|state| state.weight > 0.0);
        weighted.map(|state| state.weight * value(state)).sum()
    }

    /// The harmonic mean of the paths' pilots, weighted by their parts in the sampling variance.
    fn pilots(&self) -> f64 {
        let pilots = |state: &CohortState| self.model.cohorts[state.cohort].path.pilots(state.age);
        let variance = |state: &CohortState| state.weight / pilots(state);
        (self.mean_of(variance) / self.mean_of(|state| variance(state) / pilots(state))).round()
    }

    /// The mean of `value` of the strength on one path. Where the rules' steps have more variance
    /// than the pilots' had, the age diffuses: it is normal around the walk's.
    fn on_path(&self, state: &CohortState, value: impl Fn(f64) -> f64) -> f64 {
        let path = &self.model.cohorts[state.cohort].path;
        let diffusion_sd = self.mean_of(|state| state.extra_variance).max(0.0).sqrt();
        let age_sd = (diffusion_sd * state.pace.iterations_per_edge).min(path.end());
        let at = |z: f64| value(path.mean(self.replicate, state.age + z * age_sd));
        GAUSS_HERMITE.iter().map(|&(z, weight)| weight * at(z)).sum()
    }

    /// `None` if no one cohort can speak for all the rules.
    pub(super) fn estimate(&self) -> Option<Estimate> {
        let main = self.states.iter().max_by(|a, b| a.weight.total_cmp(&b.weight))?;
        let path = |state: &CohortState| &self.model.cohorts[state.cohort].path;
        let mean_on = |state: &CohortState| self.on_path(state, |strength| strength);
        let square = |value: f64| value * value;
        let mean = self.mean_of(mean_on);
        let variance = self.mean_of(|state| {
            let own_mean = mean_on(state);
            square(path(state).sd(state.age))
                + self.on_path(state, |strength| square(strength - own_mean))
        });

        let disagreement = self.mean_of(|state| square(mean_on(state) - mean)).sqrt();
        let laxness = self.mean_of(CohortState::laxness).clamp(-MAX_LAXNESS, MAX_LAXNESS);
        let progress = mean - self.mean_of(|state| path(state).mean(self.replicate, 0.0));
        let error = libm::hypot(
            INTERPOLATION_ERROR * disagreement,
            EXTRAPOLATION_ERROR * progress * laxness,
        );
        let residual_shift = self.shift(mean, self.mean_of(|state| state.residual_gain));
        // A mean-reverting learner has less variance than the sum of its steps'.
        let without_diffusion = self.mean_of(|state| path(state).mean(self.replicate, state.age));
        let model_margins = [0, 1].map(|side| {
            let extrapolation = self.mean_of(|state| path(state).margins(state.age)[side]);
            let on_this_side = |shift: f64| if (shift > 0.0) == (side == 1) { shift } else { 0.0 };
            let parts = [
                Z * error,
                extrapolation,
                on_this_side(residual_shift),
                on_this_side(without_diffusion - mean),
            ];
            parts.map(square).iter().sum::<f64>().sqrt()
        });
        Some(Estimate {
            mean,
            sd: variance.sqrt(),
            model_margins,
            laxness,
            residual_shift,
            games: self.played,
            progress,
            pilots: self.pilots(),
            cohort: main.cohort,
            age: main.age,
        })
    }

    /// How much a `strength` would change with this `edge`, if it were a score in the Elo model.
    fn shift(&self, strength: f64, edge: f64) -> f64 {
        let samples = self.model.samples;
        let [low, high] = match samples.bounds {
            [Some(low), Some(high)] => [low, high],
            _ => samples.observed_range(),
        };
        let score = ((strength - low) / (high - low).max(1e-300)).clamp(0.001, 0.999);
        let edge = if samples.lower_is_better { -edge } else { edge };
        let shifted = score / (score + (1.0 - score) * libm::exp(-edge));
        (shifted - score) * (high - low)
    }
}
