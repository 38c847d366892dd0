//! The forecast under [`Ageing::Never`](super::Ageing::Never): the chain is taken to be true.

use super::chain::{LaggedChain, Strength};
use super::courses::Courses;
use super::form::Forms;
use super::mixture::Mixture;
use super::observed::observed;
use super::outlook::Outlook;
use super::pilots::Pilots;
use super::{Course, Settings, chain_warnings};
use crate::executor::numbered_in_parallel;
use crate::forecast::{REPLICATES, convergence};
use crate::stats::bootstrap_interval;
use crate::{Forecast, Invalid, Limit, Point, Seed};

/// The chain alone needs this many pilots. Otherwise one is enough.
pub const FEWEST_RUNS: usize = 3;

pub(super) fn forecast(
    pilots: &Pilots,
    settings: &Settings,
    iterations: &[u64],
    seed: Seed,
) -> Result<Forecast, Invalid> {
    let runs = pilots.logs.len();
    Invalid::unless(
        runs >= FEWEST_RUNS,
        "too little data",
        format_args!(
            "the chain alone needs {FEWEST_RUNS} runs with more than one measurement, and there are {runs}"
        ),
    )?;
    let end = pilots.last_step();
    let (within, beyond) = iterations.split_at(iterations.partition_point(|&at| at <= end));
    let horizon = beyond.last().copied().unwrap_or(end);
    let chain = LaggedChain::new(pilots, settings.classes);

    let mut onward = bootstrap(&chain, beyond, seed);
    let limit = onward.pop().expect("the limit comes last");
    let mut curve = observed(pilots, within, 0.0);
    let belief = |point: &Point| Mixture::around(point.mean, point.interval, pilots.bounds);
    for mut point in onward {
        point.quartiles = Some(belief(&point).interval(0.5));
        curve.push(point);
    }

    let fit = chain.plain_fit();
    let described = chain.describe();
    let edge_leads: Vec<f64> =
        described.edges.iter().zip(&fit.values).map(|(edges, value)| edges[1] - value).collect();
    let (converged, settled) = convergence(&fit.matrix, &fit.now);
    let time_of = |steps: u64| steps.saturating_mul(pilots.lag).saturating_add(end);
    let courses = Courses::new(pilots, &chain, settings).ok();
    Ok(Forecast {
        run_games: None,
        limit: Limit {
            mean: limit.mean,
            sd: limit.sd,
            interval: limit.interval,
            mean_upper_edge: limit.mean + fit.matrix.limit(&fit.now).mean(&edge_leads),
            reached: true,
        },
        converged_at: converged.map(time_of),
        settled_at: settled.map(time_of),
        warnings: chain_warnings::find(pilots, &chain, courses.as_ref(), horizon),
        chain: described,
        outlook: Some(Outlook {
            runs,
            observed_until: end,
            courses: vec![(Course::Chain, 1.0)],
            falling: courses.as_ref().map_or(settings.lower_is_better, Courses::is_falling),
            no_progress: courses.as_ref().is_some_and(Courses::shows_no_progress),
            backtest: None,
            remedy: None,
            beliefs: curve.iter().map(|point| (point.iteration, belief(point))).collect(),
            level: observed(pilots, &[end], 0.0)[0].mean,
            forms: Forms::new(pilots, iterations),
            lower_is_better: settings.lower_is_better,
        }),
        bounds: pilots.bounds,
        curve,
    })
}

/// A point for each of `iterations`, and then one for the limit.
fn bootstrap(chain: &LaggedChain, iterations: &[u64], seed: Seed) -> Vec<Point> {
    let onward = |weights: &[f64]| -> Vec<Strength> {
        let fit = chain.fit(weights);
        [fit.path(iterations), vec![fit.limit()]].concat()
    };
    let replicate = |number: u64| {
        let mut stream = seed.at(number).stream();
        onward(&chain.states.iter().map(|_| stream.reweigh(1)).collect::<Vec<_>>())
    };
    let replicates: Vec<Vec<Strength>> = numbered_in_parallel(REPLICATES, replicate);

    let estimates = onward(&vec![1.0; chain.states.len()]);
    let points = estimates.into_iter().enumerate().map(|(index, Strength { mean, sd })| {
        let means = replicates.iter().map(|path| path[index].mean);
        let iteration = iterations.get(index).copied().unwrap_or(u64::MAX);
        Point::sampled(iteration, mean, sd, bootstrap_interval(mean, mean, means))
    });
    points.collect()
}
