//! From samples to a forecast: the chain, its path and limit, and their bootstrap intervals.

use m2ical_markov::Distribution;

use super::{Samples, check_schedule, warnings};
use crate::executor::numbered_in_parallel;
use crate::forecast::{REPLICATES, USUAL_DECIMALS};
use crate::model::{Absorbing, Model, Prediction};
use crate::stats::bootstrap_interval;
use crate::{Forecast, Invalid, Limit, Passage, Point, Schedule, Seed};

impl Samples {
    /// The forecast under `schedule`, at each of `iterations`. The seed is for the bootstrap, and
    /// for simulating a dynamic schedule. Iterations before the time lag are left out.
    ///
    /// # Errors
    /// If stored samples are incomplete, if `iterations` are not in ascending order, if a
    /// dynamic schedule is asked about one past [`LONGEST_DYNAMIC`](super::LONGEST_DYNAMIC), or if `schedule` fails
    /// [`can_forecast`](super::Checked::can_forecast).
    pub fn forecast(
        &self,
        schedule: &Schedule,
        iterations: &[u64],
        seed: Seed,
    ) -> Result<Forecast, Invalid> {
        self.check()?;
        check_schedule(schedule, self.printed_odds)?;
        let model = Model::new(self, None);
        let prediction = Prediction::new(&model, schedule, self.start, iterations, seed)?;
        let replicates = self.bootstrap(seed, |replicate| prediction.means_by(replicate));

        let Prediction { times, distributions, .. } = &prediction;
        let point = |index: usize, iteration: u64| {
            let mean = distributions[index].mean(&model.values);
            let sd = distributions[index].spread(&model.values);
            let means = replicates.iter().map(|means| means[index]);
            let interval = bootstrap_interval(mean, prediction.reference_means[index], means);
            Point::sampled(iteration, mean, sd, interval.map(|end| end.clamp(0.0, 1.0)))
        };
        let (converged_at, settled_at) =
            prediction.convergence_times(self.decimals.unwrap_or(USUAL_DECIMALS));
        let mut warnings =
            warnings::find(self, &schedule.rules()[0], distributions, prediction.horizon());
        warnings.extend(prediction.unreached_rule());
        let sizes = self.classes.iter().map(|class| class.seen).collect();
        Ok(Forecast {
            curve: times.iter().enumerate().map(|(index, &time)| point(index, time)).collect(),
            limit: self.limit(point(times.len(), 0), &distributions[times.len()]),
            converged_at,
            settled_at,
            warnings,
            chain: model.describe(self.class_edges().collect(), sizes, &prediction.stages[0]),
            outlook: None,
            run_games: Some(prediction.run_games()),
            bounds: [0.0, 1.0],
        })
    }

    /// Whether a single run gets to the strength `target` by the iteration `horizon`. The classes
    /// are of measured strengths, so noise in those makes a high target look a little nearer.
    ///
    /// # Errors
    /// As for [`forecast`](Self::forecast), and unless the target is from 0 to 1.
    pub fn passage(
        &self,
        schedule: &Schedule,
        target: f64,
        horizon: u64,
        seed: Seed,
    ) -> Result<Passage, Invalid> {
        self.check()?;
        check_schedule(schedule, self.printed_odds)?;
        Invalid::outside("target", target, 0.0..=1.0)?;
        let model = Model::new(self, None);
        let switches = Prediction::new(&model, schedule, self.start, &[horizon], seed)?.switches;
        let edges: Vec<[f64; 2]> = self.class_edges().collect();
        let absorbing =
            |model: &Model| Absorbing::new(model, &edges, target, schedule, &switches, self.start);

        let chain = absorbing(&model);
        let chance = chain.chance_by(horizon);
        let chances = self.bootstrap(seed, |replicate| absorbing(replicate).chance_by(horizon));
        let interval = bootstrap_interval(chance, chance, chances.into_iter());
        let iteration = Absorbing::median(horizon, |iteration| chain.chance_by(iteration));
        Ok(Passage { chance, interval, iteration })
    }

    /// A `figure` of each replicate of a Bayesian bootstrap.
    fn bootstrap<T: Send>(&self, seed: Seed, figure: impl Fn(&Model) -> T + Sync) -> Vec<T> {
        numbered_in_parallel(REPLICATES, |index| {
            figure(&Model::new(self, Some(seed.of("bootstrap").at(index).stream())))
        })
    }

    /// The limit's `point`, together with the mean that the thesis would give its `distribution`.
    fn limit(&self, point: Point, distribution: &Distribution) -> Limit {
        let upper_edges: Vec<f64> = self.class_edges().map(|[_, upper]| upper).collect();
        Limit {
            mean: point.mean,
            sd: point.sd,
            interval: point.interval,
            mean_upper_edge: distribution.mean(&upper_edges),
            reached: true,
        }
    }

    /// The lower and upper strength of each class that has members.
    fn class_edges(&self) -> impl Iterator<Item = [f64; 2]> {
        let edge = |index: usize| index as f64 / self.divisions as f64;
        self.classes.iter().map(move |class| [edge(class.index), edge(class.index + 1)])
    }
}
