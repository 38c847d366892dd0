use m2ical_markov::{self as markov, Distribution};
use rayon::prelude::*;

use super::model::{Iteration, Model};
use super::{Samples, dynamic, warnings};
use crate::forecast::{REPLICATES, convergence};
use crate::rule::PairOdds;
use crate::schedule::Switch;
use crate::stats::bootstrap_interval;
use crate::{Chain, Forecast, Invalid, Limit, Point, Schedule, Seed};

impl Samples {
    /// The forecast under `schedule`, at each of `iterations`. The seed is for the bootstrap, and
    /// for simulating a dynamic schedule.
    pub fn forecast(
        &self,
        schedule: &Schedule,
        iterations: &[u64],
        seed: Seed,
    ) -> Result<Forecast, Invalid> {
        self.check()?;
        Invalid::unless(iterations.is_sorted(), "iterations", "must be in ascending order")?;
        let times: Vec<u64> =
            iterations.iter().copied().filter(|&time| time >= self.start).collect();
        let stages = |model: &Model| {
            schedule.rules().iter().map(|rule| model.under(rule)).collect::<Vec<_>>()
        };
        let model = Model::new(self, None);
        let own_stages = stages(&model);

        // For the limit and the intervals, a dynamic schedule is fixed at its median switches.
        let (switches, dynamic_path) = match &schedule.switch {
            Switch::After(after) => (after.clone(), None),
            Switch::OnSuccesses { .. } => {
                Invalid::outside(
                    "iterations",
                    times.last().copied().unwrap_or(0),
                    0..=dynamic::LONGEST_DYNAMIC,
                )?;
                let course = dynamic::course(
                    schedule,
                    &own_stages,
                    &model.start,
                    self.start,
                    &times,
                    seed.of("dynamic"),
                );
                (course.switches, Some(course.path))
            }
        };
        // The distribution at each time, and then the limit.
        let evolve = |model: &Model, chain: &markov::Schedule| {
            let (mut now, mut since) = (model.start.clone(), self.start);
            let mut path: Vec<Distribution> = times
                .iter()
                .map(|&time| {
                    (now, since) = (chain.advance(&now, since, time), time);
                    now.clone()
                })
                .collect();
            path.push(chain.limit(&model.start, self.start));
            path
        };
        let chain = fixed(&own_stages, &switches);
        let reference = evolve(&model, &chain);
        let replicates: Vec<Vec<f64>> = (0..REPLICATES)
            .into_par_iter()
            .map(|replicate| {
                let model = Model::new(self, Some(seed.of("bootstrap").at(replicate).stream()));
                evolve(&model, &fixed(&stages(&model), &switches))
                    .iter()
                    .map(|now| now.mean(&model.values))
                    .collect()
            })
            .collect();
        let limit = &reference[times.len()];
        let mut path = dynamic_path.unwrap_or_else(|| reference[..times.len()].to_vec());
        path.push(limit.clone());
        let point = |index: usize, iteration: u64| {
            let (mean, sd) = (path[index].mean(&model.values), path[index].spread(&model.values));
            let interval = bootstrap_interval(
                mean,
                reference[index].mean(&model.values),
                replicates.iter().map(|means| means[index]),
            );
            Point::sampled(iteration, mean, sd, interval)
        };

        let (since, last) = chain.last_stage();
        let since = since.max(self.start);
        let (converged, settled) =
            convergence(last, &chain.advance(&model.start, self.start, since));
        let edges: Vec<[f64; 2]> = self
            .classes
            .iter()
            .map(|class| [0, 1].map(|side| (class.index + side) as f64 / self.divisions as f64))
            .collect();
        let Point { mean, sd, interval, .. } = point(times.len(), 0);
        let score =
            |odds: &PairOdds| odds[2].iter().sum::<f64>() + odds[1].iter().sum::<f64>() / 2.0;
        Ok(Forecast {
            curve: times.iter().enumerate().map(|(index, &time)| point(index, time)).collect(),
            limit: Limit {
                mean,
                sd,
                interval,
                mean_upper_edge: limit
                    .mean(&edges.iter().map(|edges| edges[1]).collect::<Vec<_>>()),
                reached: true,
            },
            converged_at: converged.map(|steps| since.saturating_add(steps)),
            settled_at: settled.map(|steps| since.saturating_add(steps)),
            warnings: warnings::find(
                self,
                &schedule.rules()[0],
                &path,
                times.last().copied().unwrap_or(0),
            ),
            chain: Chain {
                edges,
                sizes: self.classes.iter().map(|class| class.seen).collect(),
                lag: 1,
                transitions: own_stages[0].matrix.clone(),
                wins: model.duels.iter().map(|row| row.iter().map(score).collect()).collect(),
                values: model.values,
            },
            outlook: None,
            bounds: [0.0, 1.0],
        })
    }
}

fn fixed(stages: &[Iteration], switches: &[u64]) -> markov::Schedule {
    stages[1..].iter().zip(switches).fold(
        markov::Schedule::new(stages[0].matrix.clone()),
        |chain, (stage, &after)| {
            chain.switch_after(after, stage.matrix.clone()).expect("switches come in order")
        },
    )
}
