//! What the games say against their own forecast.

use m2ical_markov::Distribution;

use super::samples::Samples;
use crate::{Rule, Warning};

// A misfit is warned of if it is above what is tolerated by so many standard errors. Each tolerance is
// about the misfit that puts a forecast off by 0.01, on modulo nim and on made-up games with cycles.
const ERRORS: f64 = 2.5;
const TOLERATED_STYLES: f64 = 0.025;
const TOLERATED_SEATS: f64 = 0.005;
/// For a match of several pairs, and for one of a single pair.
const TOLERATED_INTERACTION: [f64; 2] = [0.12, 0.35];

// The SD of the model's error in strength: the least, and what a unit of each misfit adds to it.
const LEAST_MODEL_ERROR: f64 = 0.0015;
const ERROR_BY_STYLES: f64 = 0.15;
const ERROR_BY_INTERACTION: f64 = 0.1;
/// The first incumbent's mean is exactly ½. The model's error is whole this far from that.
const WHOLE_ERROR_AT: f64 = 0.1;
/// The SD of the model's error in one cell's strength, as a share of its distance from ½. On modulo nim
/// the best candidates are about this much stronger than their ratings say, however many games are played.
const ERROR_OF_A_CELL: f64 = 0.025;

impl Samples {
    /// The SD of what the model may get wrong, however many games are played, in a forecast of this
    /// `mean` under these `rules`.
    pub(super) fn model_error(&self, mean: f64, rules: &[Rule]) -> f64 {
        let by_styles = ERROR_BY_STYLES * self.misfit.styles.value.max(0.0);
        let interaction = if any_repeats(rules) { self.centre().interaction } else { 0.0 };
        let by_interaction = ERROR_BY_INTERACTION * interaction * interaction;
        let whole = libm::hypot(LEAST_MODEL_ERROR, libm::hypot(by_styles, by_interaction));
        whole * ((mean - 0.5).abs() / WHOLE_ERROR_AT).min(1.0)
    }

    /// The same for the strength of the candidates near a `target`.
    pub(super) fn tail_error(&self, target: f64, rules: &[Rule]) -> f64 {
        libm::hypot(self.model_error(target, rules), ERROR_OF_A_CELL * (target - 0.5))
    }

    /// Warns if one rating does not decide the games of these `rules`.
    pub(super) fn misfit_warning(&self, rules: &[Rule]) -> Option<Warning> {
        let [in_long_matches, in_short_ones] = TOLERATED_INTERACTION;
        let tolerated = if any_repeats(rules) { in_long_matches } else { in_short_ones };
        let mut reasons = Vec::new();
        if self.misfit.styles.exceeds(TOLERATED_STYLES, ERRORS)
            || self.misfit.interaction.exceeds(tolerated, ERRORS)
        {
            reasons.push("who wins depends on the two players' styles, so that there are cycles");
        }
        if self.misfit.seats.exceeds(TOLERATED_SEATS, ERRORS) {
            reasons.push("players differ in which seat suits them");
        }
        Warning::when(!reasons.is_empty(), "not-one-rating", || {
            format!(
                "One rating does not decide these games: {}. The forecast may be off by far more \
                 than its interval.",
                reasons.join(", and ")
            )
        })
    }

    /// Warns if most of the runs are forecast to be, `at_horizon`, above every sampled candidate.
    pub(super) fn tail_warning(&self, at_horizon: &Distribution) -> Option<Warning> {
        let best = self.sizes.iter().rposition(|&size| size > 0).unwrap_or(0);
        let beyond: f64 = at_horizon[best + 1..].iter().sum();
        Warning::when(beyond > 0.5, "trap", || {
            format!(
                "{:.0}% of runs are forecast to find a stronger player than any of the {} that were \
                 sampled, so the forecast rests on the assumed upper tail. Give more games.",
                100.0 * beyond,
                self.sizes.iter().map(|&size| u64::from(size)).sum::<u64>()
            )
        })
    }

    pub(super) fn precision_warning(&self) -> Option<Warning> {
        let precision = self.missed_precision?;
        Warning::when(true, "precision-not-reached", || {
            format!(
                "The precision {precision} was not reached in {} games. Either that is the limit, or \
                 the model's own error is too large for more games to help.",
                self.games
            )
        })
    }
}

fn any_repeats(rules: &[Rule]) -> bool {
    rules.iter().any(Rule::repeats_a_seat)
}
