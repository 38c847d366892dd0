//! The lagged estimator on some runs, be they an experiment's pilots or anyone's logs.

use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{self as montecarlo, Invalid, Seed, lagged};
use m2ical_results::parts::{GroupParts, RerunsParts, StandingParts, TargetParts};
use m2ical_results::{Figures, Group, Outlook, Reruns, Standing};

/// The most variants whose chances of leading are worked out.
pub(crate) const MOST_GROUPS: usize = 100;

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

    /// Each run's result is its mean over the last tenth of the iterations.
    fn reruns(&self, forecast: &montecarlo::Forecast, observed_until: u64) -> Option<Reruns> {
        let start = forecast.curve.first()?.iteration.min(observed_until);
        let end = forecast.curve.last()?.iteration.min(observed_until);
        let means: Vec<(u64, f64)> =
            forecast.curve.iter().map(|point| (point.iteration, point.mean)).collect();
        let now = lagged::strength_at(&means, end)?;
        let lower_is_better = self.settings.lower_is_better;
        let gain_over_now = |value: f64| if lower_is_better { now - value } else { value - now };

        let last_tenth = end - (end - start) / 10..=end;
        let results = self.runs.iter().enumerate().filter_map(|(index, run)| {
            let late = run.iter().filter(|point| last_tenth.contains(&point.0));
            let late = Moments::of(late.map(|point| point.1));
            if late.count() > 0 {
                return Some((index, late.mean()));
            }
            // One that stopped early and ahead has a result; one that stopped behind is unfinished.
            let &(stopped_at, value) = run.last()?;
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

/// Which of some variants will lead. `None` unless each has a lagged forecast for the same iteration.
pub fn groups(names: Vec<String>, variants: &[&montecarlo::Forecast]) -> Option<Vec<Group>> {
    let outlooks: Vec<_> =
        variants.iter().map(|each| each.outlook.as_ref()).collect::<Option<_>>()?;
    let horizons: Vec<_> = variants.iter().map(|each| each.curve.last()).collect::<Option<_>>()?;
    if variants.len() > MOST_GROUPS
        || horizons.iter().any(|point| point.iteration != horizons[0].iteration)
    {
        return None;
    }
    let chances = lagged::Outlook::chances_of_leading(&outlooks);
    let groups =
        names.into_iter().zip(horizons).zip(chances).map(|((name, point), chance_best)| {
            Group::from(GroupParts {
                name,
                mean: point.mean,
                interval: point.interval,
                chance_best,
                figures: None,
            })
        });
    Some(groups.collect())
}
