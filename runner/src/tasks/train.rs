//! What a set of real runs shows.

use m2ical_montecarlo::stats::{Moments, Z, around};

use super::runs::{History, Mark, run_all};
use super::{Context, Course, Findings, courses};
use crate::error::Result;
use crate::file::task::Measure;
use crate::results::{Final, Row};

pub(super) fn run(context: &Context) -> Result<Vec<Findings>> {
    let courses: Vec<(usize, Course)> =
        context.cells().map(|cell| (cell, courses(context.spec(cell)).remove(0))).collect();
    let all = run_all(context, &courses, false)?;
    let findings = courses.iter().zip(all).map(|((cell, course), histories)| {
        let mut findings = observe(course, &histories, super::measure(context.spec(*cell)));
        if context.experiment.spec.sweep.is_empty() && histories.len() <= 1000 {
            let champions = histories.into_iter().zip(1..).filter_map(|(mut history, run)| {
                Some((format!("run-{run}"), *history.marks.pop()?.champion?))
            });
            findings.players.extend(champions);
        }
        findings
    });
    Ok(findings.collect())
}

/// The strengths of all runs at one of the course's times.
pub(super) fn strengths(histories: &[History], time: usize) -> Moments {
    Moments::of(histories.iter().map(|history| history.marks[time].reading.value))
}

/// The curve, the final figures and the best champion of some runs.
pub(super) fn observe(course: &Course, histories: &[History], measure: &Measure) -> Findings {
    let mut findings =
        Findings { games: histories.iter().map(History::games).sum(), ..Findings::default() };
    if histories.is_empty() {
        return findings;
    }
    findings.curve = course
        .times()
        .into_iter()
        .enumerate()
        .map(|(time, at)| {
            let mean = |part: &dyn Fn(&Mark, &Mark) -> Option<f64>| {
                let moments =
                    Moments::of(histories.iter().filter_map(|run| {
                        part(&run.marks[time], &run.marks[time.saturating_sub(1)])
                    }));
                (moments.count() > 0).then(|| moments.mean())
            };
            let whole = |mean: Option<f64>| mean.unwrap_or(0.0).round() as u64;
            let (iteration, games) = (
                whole(mean(&|now, _| Some(now.iteration as f64))),
                whole(mean(&|now, _| Some(now.games as f64))),
            );
            Row {
                iteration: if course.by_games { iteration } else { at },
                games: Some(if course.by_games { at } else { games }),
                success_rate: mean(&|now, before| {
                    Some(
                        (now.successes? - before.successes?) as f64
                            / (now.iteration - before.iteration) as f64,
                    )
                    .filter(|rate| rate.is_finite())
                }),
                rule_index: mean(&|now, _| Some(now.stage? as f64)),
                weight_mean_square: mean(&|now, _| now.weight_mean_square),
                ..Row::default()
            }
            .observing(&strengths(histories, time))
        })
        .collect();

    if histories.len() <= 100 {
        findings.runs = histories.iter().map(|history| history.log(&course.times())).collect();
    }

    let values: Vec<f64> = histories.iter().map(|history| history.last().reading.value).collect();
    let best = best_of(&values, measure);
    let variance: f64 = histories
        .iter()
        .map(|history| history.last().reading.error * history.last().reading.error)
        .sum();
    let moments = Moments::of(values.iter().copied());
    let games_interval = around(moments.mean(), Z * variance.sqrt() / values.len() as f64);
    let stops = Moments::of(
        histories
            .iter()
            .filter(|history| history.finished)
            .map(|history| history.last().iteration as f64),
    );
    findings.figures.outcome = Some(Final {
        measure: measure.name().into(),
        mean: moments.mean(),
        sd: moments.sd(),
        runs: values.len(),
        interval: moments.interval().unwrap_or(games_interval),
        games_interval,
        best: values[best],
        stopped_runs: stops.count(),
        stopped_at: (stops.count() > 0).then(|| stops.mean()),
        values,
    });
    let total: u64 = histories.iter().flat_map(|history| &history.ranks).sum();
    let share = |rank: usize| {
        histories.iter().map(|history| history.ranks[rank]).sum::<u64>() as f64
            / total.max(1) as f64
    };
    findings.figures.newcomer_ranks = (0..histories[0].ranks.len()).map(share).collect();
    findings.best = histories[best].last().champion.as_deref().cloned();
    findings
}

/// The index of the first of the best values.
pub(super) fn best_of(values: &[f64], measure: &Measure) -> usize {
    let sign = if *measure == Measure::Losses { 1.0 } else { -1.0 };
    (0..values.len())
        .min_by(|&a, &b| (sign * values[a]).total_cmp(&(sign * values[b])))
        .unwrap_or(0)
}
