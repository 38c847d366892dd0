//! The lagged estimator on some runs, be they an experiment's pilots or anyone's logs.

use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{self as montecarlo, Invalid, Point, Seed, lagged};
use m2ical_results::parts::{
    GroupParts, LeaderParts, NowParts, RerunsParts, StandingParts, TargetParts,
};
use m2ical_results::{Figures, Group, Leader, Now, Outlook, Reruns, Standing};

/// The most variants whose chances of leading are worked out.
pub(crate) const MOST_GROUPS: usize = 10_000;

/// Some runs, and what is asked of them.
pub struct Pilots<'a> {
    pub runs: &'a [Vec<(u64, f64)>],
    /// A run without a name gets its number.
    pub names: &'a [String],
    pub scale: lagged::Scale,
    pub settings: lagged::Settings,
    pub target: Option<f64>,
}

/// Refuses a target that a measure can never have.
pub fn check_target(target: Option<f64>, scale: lagged::Scale) -> Result<(), Invalid> {
    let Some(target) = target else { return Ok(()) };
    let [low, high] = scale.bounds();
    Invalid::unless(
        target.is_finite(),
        "target",
        format_args!("{target} is not a finite number within the measure's bounds"),
    )?;
    Invalid::unless(
        (low..=high).contains(&target),
        "target",
        format_args!("{target} is outside the measure's bounds, {low} to {high}"),
    )
}

impl Pilots<'_> {
    /// Forecasts each of `iterations`, and adds that and the answers to `figures`.
    pub fn forecast(
        &self,
        iterations: &[u64],
        seed: Seed,
        figures: &mut Figures,
    ) -> Result<montecarlo::Forecast, Invalid> {
        let forecast = lagged::forecast(self.runs, self.scale, &self.settings, iterations, seed)?;
        let outlook = forecast.outlook.as_ref().expect("a lagged forecast has an outlook");
        figures.add_forecast(&forecast, "lagged");
        figures.outlook = Some(Outlook::from(outlook));
        if let Some(value) = self.target {
            let arrival = outlook.arrival(value)?;
            figures.target = Some(
                TargetParts { value, chance: arrival.chance, iteration: arrival.iteration }.into(),
            );
        }
        figures.reruns = self.reruns(&forecast, outlook.observed_until);
        Ok(forecast)
    }

    /// Each run's result is its mean over the last tenth of the iterations, if all were measured at
    /// the same times in it. Otherwise such means do not compare, and it is the value at the end.
    fn reruns(&self, forecast: &montecarlo::Forecast, observed_until: u64) -> Option<Reruns> {
        let start = forecast.curve.first()?.iteration.min(observed_until);
        let end = forecast.curve.last()?.iteration.min(observed_until);
        let means: Vec<(u64, f64)> =
            forecast.curve.iter().map(|point| (point.iteration, point.mean)).collect();
        let now = lagged::strength_at(&means, end)?;
        let lower_is_better = self.settings.lower_is_better;
        let gain_over_now = |value: f64| if lower_is_better { now - value } else { value - now };

        let tenth = (end - start) / 10;
        let is_late = |point: &&(u64, f64)| (end - tenth..=end).contains(&point.0);
        let late_times = |run: &[(u64, f64)]| -> Vec<u64> {
            run.iter().filter(is_late).map(|point| point.0).collect()
        };
        // One that is short of the end by less than its own spacing has not stopped.
        let is_running = |run: &[(u64, f64)]| match run {
            [.., before, last] => {
                last.0 + tenth.max(last.0.abs_diff(before.0).saturating_sub(1)) >= end
            }
            _ => false,
        };
        let mut schedules =
            self.runs.iter().filter(|run| is_running(run)).map(|run| late_times(run));
        let shared = schedules.next().unwrap_or_default();
        let are_aligned = shared.last() == Some(&end) && schedules.all(|times| times == shared);
        let [least, greatest] = self.scale.bounds();
        let results = self.runs.iter().enumerate().filter_map(|(index, run)| {
            let &(stopped_at, value) = run.last()?;
            if is_running(run) && are_aligned {
                return Some((
                    index,
                    Moments::of(run.iter().filter(is_late).map(|point| point.1)).mean(),
                ));
            }
            if is_running(run) && stopped_at < end {
                let gain_of_mean = now - lagged::strength_at(&means, stopped_at)?;
                return Some((index, (value + gain_of_mean).clamp(least, greatest)));
            }
            if is_running(run) {
                return Some((index, lagged::strength_at(run, end)?));
            }
            // One that stopped early and ahead has a result; one that stopped behind is unfinished.
            (stopped_at < end && gain_over_now(value) > 0.0).then_some((index, value))
        });
        let (indices, results): (Vec<usize>, Vec<f64>) = results.unzip();
        let found = montecarlo::Reruns::of(&results, self.scale.bounds(), lower_is_better)?;

        let named = |standing: &montecarlo::Standing| {
            let index = indices[standing.run];
            Standing::from(StandingParts {
                run: self.names.get(index).cloned().unwrap_or_else(|| (index + 1).to_string()),
                value: standing.value,
                others_mean: standing.others_mean,
                p_value: standing.p_value,
            })
        };
        Some(Reruns::from(RerunsParts {
            iteration: end,
            best: named(&found.best),
            unusual: found.unusual.iter().map(named).collect(),
            chance_better: found.chance_better,
            expected_gain: found.expected_gain,
            gain_by_going_on: lagged::strength_at(&means, end + (end - start)).map(gain_over_now),
        }))
    }
}

/// Adds to `figures` which of some variants will lead at the ends of their forecasts, and how they
/// stand now. It adds nothing unless each has a lagged forecast.
pub fn add_rivals(names: Vec<String>, variants: &[&montecarlo::Forecast], figures: &mut Figures) {
    let ends = variants.iter().map(|each| each.outlook.as_ref().zip(each.curve.last()));
    let Some((outlooks, horizons)) = ends.collect::<Option<(Vec<_>, Vec<&Point>)>>() else {
        return;
    };
    if variants.len() > MOST_GROUPS {
        return;
    }
    let contest = lagged::Contest::of(&outlooks);
    figures.leader = contest.runner_up.map(|runner_up| {
        Leader::from(LeaderParts {
            name: names[contest.leader].clone(),
            runner_up: names[runner_up].clone(),
            chance_better_now: contest.chance_better_now,
            is_better_now: contest.is_better_now,
            runs_to_settle: contest.runs_to_settle,
        })
    });
    let group = |(index, name): (usize, String)| {
        let rival = &contest.rivals[index];
        Group::from(GroupParts {
            name,
            mean: horizons[index].mean,
            interval: horizons[index].interval,
            chance_best: rival.chance_best,
            keep: Some(rival.keep),
            runs: Some(outlooks[index].runs),
            now: Some(Now::from(NowParts { mean: rival.now, interval: rival.now_interval })),
            figures: None,
        })
    };
    figures.groups = names.into_iter().enumerate().map(group).collect();
}
