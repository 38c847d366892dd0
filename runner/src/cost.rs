//! A forecast's games, beside those of the real runs that would tell as much.

use m2ical_montecarlo::Point;
use m2ical_montecarlo::cost::{measuring_variance, runs_for_precision};
use m2ical_results::{Cost, ExpectedCost};

use crate::measure::{Measure, S, Strength};
use crate::setup::Setup;
use crate::task::Needs;

/// The true spread of a score between runs, where nothing has been played yet. SCSA's is about
/// this on backgammon, and half as much again on ModNim.
const TYPICAL_SD: f64 = 0.1;

/// The spread to assume before any game. `None` for a measure in units of its own.
pub(crate) fn typical_sd(measure: &Measure) -> Option<f64> {
    matches!(measure, Measure::Strength(_) | Measure::S(_)).then_some(TYPICAL_SD)
}

/// The games of a run's training up to iteration `end`, from the learner's settings alone.
pub(crate) fn usual_training(setup: &Setup, end: u64) -> f64 {
    let cost = setup.learner_cost();
    cost.first_games as f64 + end as f64 * cost.games
}

/// A real run that is measured once, at its end.
pub(crate) struct PlainRun {
    training_games: f64,
    measuring_games: u64,
}

impl PlainRun {
    /// A measure that is exact here, with no `reading_games`, still counts its own: few games but
    /// the smallest can be enumerated.
    pub(crate) fn new(training_games: f64, measure: &Measure, reading_games: u64) -> Self {
        let measuring_games = match measure {
            Measure::Strength(Strength { games, .. }) | Measure::S(S { games, .. }) => {
                reading_games.max(*games)
            }
            _ => reading_games,
        };
        Self { training_games, measuring_games }
    }

    fn games(&self) -> f64 {
        self.training_games + self.measuring_games as f64
    }

    fn games_of(&self, runs: u64) -> u64 {
        (runs as f64 * self.games()).round() as u64
    }

    /// The runs that give this `half_width`, if their true values have this `mean` and `sd`.
    fn runs_for(&self, half_width: f64, mean: f64, sd: f64, bounds: [f64; 2]) -> Option<u64> {
        let noise = measuring_variance(mean, sd, bounds, self.measuring_games);
        runs_for_precision((sd * sd + noise).sqrt(), half_width)
    }

    /// The plain side of a cost, for a forecast whose `last` point has the runs' true spread.
    pub(crate) fn cost_like(&self, last: Option<&Point>, bounds: [f64; 2]) -> Cost {
        let mut cost = Cost::default();
        cost.plain_runs = last.and_then(|point| {
            let [low, high] = point.interval;
            self.runs_for((high - low) / 2.0, point.mean, point.sd, bounds)
        });
        cost.plain_games = cost.plain_runs.map(|runs| self.games_of(runs));
        cost
    }
}

/// The cost of a forecast to iteration `end` that has these `needs`, and may have a known `precision`.
pub(crate) fn expected(
    needs: &Needs,
    setup: &Setup,
    end: u64,
    precision: Option<f64>,
) -> ExpectedCost {
    let run = PlainRun::new(usual_training(setup, end), setup.measure, needs.reading_games);
    let games = needs.games - needs.real_games;
    // An even score is the hardest to measure. Only the span of the bounds matters.
    let bounds = setup.measure.scale(0.0).bounds();
    let even = (bounds[0] + bounds[1]) / 2.0;

    let mut cost = ExpectedCost::default();
    cost.games = games.round() as u64;
    cost.validation_games = needs.real_games.round() as u64;
    cost.affordable_runs = (run.games() > 0.0).then(|| (games / run.games()) as u64);
    cost.precision = precision;
    cost.assumed_sd = precision.and(typical_sd(setup.measure));
    cost.plain_runs = precision
        .zip(cost.assumed_sd)
        .and_then(|(half_width, sd)| run.runs_for(half_width, even, sd, bounds));
    cost.plain_games = cost.plain_runs.map(|runs| run.games_of(runs));
    cost
}
