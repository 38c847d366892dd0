//! How long pilots are to be, how they are measured, and how many a budget allows.

use m2ical_montecarlo::cost::runs_for_precision;
use m2ical_montecarlo::lagged::FEWEST_LAGS;
use m2ical_montecarlo::stats::{Moments, Z};
use m2ical_montecarlo::{Budget, Invalid};

use crate::cost::{typical_sd, usual_training};
use crate::measurer::Measurer;
use crate::problem::Problem;
use crate::run_plan::{PILOTS, RunPlan, Stage};
use crate::setup::Setup;

/// With fewer, Student's t makes the interval wider than shorter pilots would.
const FEWEST_PILOTS: u64 = 5;
/// The first stage toward a precision. Fewer could stop on a spread that is small by luck.
const FIRST_PILOTS: u64 = 10;
/// A stage toward a precision multiplies the pilots by at most this, as their spread is still unsure.
const GROWTH: u64 = 3;
/// Each is kept in memory, and most have a file.
const MOST_PILOTS: u64 = 10_000;
/// Of a learner that plays no games, and so takes time that no budget counts.
const MOST_FREE_PILOTS: u64 = 100;
const MOST_FREE_PILOTS_FOR_PRECISION: u64 = 1000;
/// The fewest iterations of a pilot that stops before the horizon.
const SHORTEST: u64 = 10;
/// A pilot is measured after each of this many equal parts, and also on the logarithmic ladder.
const PARTS: u64 = 10;
/// The games of the measurements on the way, as a share of those of training.
const MEASURING_SHARE: f64 = 0.2;
/// With fewer, a reading hardly shows the spread of runs.
const FEWEST_READING_GAMES: u64 = 20;
/// For T games of training, a last reading of √(T v) / σ games gives the most precision a game. This
/// is √v / σ, for a game's variance v = ¼ and a spread σ = 0.1.
const LAST_READING_FACTOR: f64 = 5.0;

/// One cell's pilots, all alike.
pub(super) struct Sizing {
    /// Of one of them.
    pub(super) plan: RunPlan,
    budget: Budget,
    /// The games of one, with its measuring: at the most, and usually.
    most_games: u64,
    pub(super) usual_games: f64,
    most_pilots: u64,
    /// The spread to assume before any has run.
    typical_sd: Option<f64>,
}

impl Sizing {
    /// To the `horizon` if the budget allows enough pilots, and else as far as it does.
    ///
    /// # Errors
    /// If the budget is out of range for this learner.
    pub(super) fn new(
        setup: &Setup,
        problem: &Problem,
        budget: Budget,
        horizon: u64,
    ) -> Result<Self, Invalid> {
        let of_length = |length| Self::of_length(setup, problem, budget, horizon, length);
        let full = of_length(horizon.max(FEWEST_LAGS))?;
        let Budget::Games(games) = budget else {
            let unit_error = full.typical_sd.map(|sd| Z * sd * full.usual_games.sqrt());
            budget.check(FIRST_PILOTS.saturating_mul(full.most_games), unit_error)?;
            return Ok(full);
        };
        if full.games_of_fewest() <= games {
            return budget.check(1, None).map(|()| full);
        }
        let mut fitting = of_length(full.plan.end.min(SHORTEST))?;
        budget.check(fitting.games_of_fewest().min(full.games_of_fewest()), None)?;
        let mut too_long = full.plan.end;
        while fitting.plan.end + 1 < too_long {
            let middle = of_length(fitting.plan.end.midpoint(too_long))?;
            if middle.games_of_fewest() <= games {
                fitting = middle;
            } else {
                too_long = middle.plan.end;
            }
        }
        Ok(fitting)
    }

    fn of_length(
        setup: &Setup,
        problem: &Problem,
        budget: Budget,
        horizon: u64,
        length: u64,
    ) -> Result<Self, Invalid> {
        let mut plan = RunPlan {
            phase: PILOTS,
            end: length,
            every: Some(length.div_ceil(PARTS)),
            ladder_from: Some(1),
            feeds_others: true,
            ..RunPlan::default()
        };
        let training = usual_training(setup, length);
        let marks = plan.marks().len() as f64;
        let own_games = Measurer::new(problem, setup.measure, None)?.games();
        let reading = |games: f64| {
            (own_games > 0).then(|| (games as u64).max(FEWEST_READING_GAMES).min(own_games))
        };
        let reading_games = reading(MEASURING_SHARE * training / marks);
        // Past the pilots the forecast rests on all readings, and at their end on the last alone.
        let last_games =
            reading(LAST_READING_FACTOR * training.sqrt()).filter(|_| length >= horizon);
        plan.final_games = last_games.max(reading_games);
        let played =
            |games| Measurer::new(problem, setup.measure, games).map(|it| it.games() as f64);
        let measuring = marks * played(reading_games)? + played(plan.final_games)?;

        // A start that is not counted in the first games plays as an iteration does.
        let most = setup.learner.map(|learner| learner.most_games());
        let (mean, single) = most.map_or((0.0, 0.0), |most| (most.mean, most.single));
        let allowance = (setup.learner_cost().first_games as f64 + length as f64 * mean).ceil();
        plan.stage =
            Some(Stage { horizon, first_run: 0, reading_games, allowance: allowance as u64 });
        let most_pilots = match budget {
            _ if training > 0.0 => MOST_PILOTS,
            Budget::Games(_) => MOST_FREE_PILOTS,
            Budget::Precision(_) => MOST_FREE_PILOTS_FOR_PRECISION,
        };
        Ok(Self {
            plan,
            budget,
            most_games: (allowance + single + measuring).ceil() as u64,
            usual_games: training + measuring,
            most_pilots,
            typical_sd: typical_sd(setup.measure),
        })
    }

    fn games_of_fewest(&self) -> u64 {
        FEWEST_PILOTS.saturating_mul(self.most_games)
    }

    fn limit(&self) -> u64 {
        match self.budget {
            Budget::Games(games) => games,
            Budget::Precision(_) => Budget::MOST_GAMES,
        }
    }

    /// About how many there will be.
    pub(super) fn usual_pilots(&self) -> u64 {
        let affordable = (self.limit() as f64 / self.usual_games) as u64;
        let wanted = match self.budget {
            Budget::Games(_) => affordable,
            Budget::Precision(precision) => {
                let needed = self.typical_sd.and_then(|sd| runs_for_precision(sd, precision));
                needed.unwrap_or(0).max(FIRST_PILOTS)
            }
        };
        wanted.min(affordable).min(self.most_pilots)
    }

    /// The plan of the next pilots, after those that have these `results` and have `spent` these
    /// games. Each is charged the most that it could play, and what it leaves goes to a later stage.
    pub(super) fn next_stage(&self, results: &Moments, spent: u64) -> Option<RunPlan> {
        let done = results.count() as u64;
        let wanted = match self.budget {
            Budget::Games(_) => u64::MAX,
            Budget::Precision(_) if done == 0 => FIRST_PILOTS,
            Budget::Precision(precision) => {
                runs_for_precision(results.sd(), precision).unwrap_or(u64::MAX).min(GROWTH * done)
            }
        };
        let left = self.limit().saturating_sub(spent);
        let affordable = left.checked_div(self.most_games).unwrap_or(u64::MAX);
        let runs = wanted.min(self.most_pilots).saturating_sub(done).min(affordable);
        let stage = self.plan.stage.map(|stage| Stage { first_run: done, ..stage });
        (runs > 0).then(|| RunPlan { runs, stage, ..self.plan.clone() })
    }
}
