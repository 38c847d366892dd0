//! The report on the logs of several variants.

use m2ical_results::{Figures, Group, Results, Row};

use crate::chart::{Backdrop, Estimate, MOST_SERIES, intervals};
use crate::curves::{Clock, Curve, ForecastPlot};
use crate::page::Page;
use crate::rivals::{decision, outlook, ranked};
use crate::words::{Digits, count, percent};

/// The table and the plot of intervals have no more groups than this.
const MOST_ROWS: usize = 20;

/// Each group with its rows.
pub(crate) fn curves(results: &Results) -> impl Iterator<Item = (&Group, &[Row])> {
    results.summary.figures.groups.iter().zip(results.curve.chunk_by(|a, b| a.cell == b.cell))
}

/// The logged runs of the group of this `index`, and where its data end.
pub(crate) fn backdrop(results: &Results, index: usize) -> Backdrop {
    let figures = &results.summary.figures;
    let outlook = figures.groups.get(index).map_or(figures.outlook.as_ref(), outlook);
    let traces = results.logs.iter().flat_map(|logs| &logs.traces);
    let runs = traces
        .filter(|trace| trace.group == index)
        .map(|trace| trace.points.iter().map(|&(at, value)| (at as f64, value)).collect());
    Backdrop { runs: runs.collect(), end: outlook.map(|outlook| outlook.observed_until as f64) }
}

pub(crate) fn draw(page: &mut Page, results: &Results) {
    let clock = Clock::of(results);
    let measure = &results.summary.measure_label;
    let figures = &results.summary.figures;
    let all: Vec<_> = curves(results).collect();
    let drawn = figures.ranked_groups().into_iter().filter(|&index| index < all.len());
    let drawn: Vec<usize> = drawn.take(MOST_SERIES).collect();

    page.heading("The groups side by side");
    if figures.groups.len() > MOST_SERIES {
        page.remark(&format!(
            "The likeliest leaders are shown. All {} groups are in summary.json.",
            count(figures.groups.len() as u64)
        ));
    }
    chances(page, figures);
    let named = drawn.iter().map(|&index| {
        let (group, rows) = all[index];
        Curve { name: group.name.clone(), rows }
    });
    let backdrops: Vec<_> = drawn.iter().map(|&index| backdrop(results, index)).collect();
    clock.forecasts(page, &named.collect::<Vec<_>>(), &backdrops, measure);
    let ends = ranked(figures).into_iter().take(MOST_ROWS).map(|group| Estimate {
        name: group.name.clone(),
        value: group.mean,
        interval: group.interval,
    });
    let plot = intervals(measure, &ends.collect::<Vec<_>>());
    page.plot("final", plot, "At the last iteration, with 95% intervals.");

    page.heading("Each group");
    let backtests = results.model.as_ref().map_or(&[][..], |model| &model.backtests);
    for (index, backdrop) in drawn.into_iter().zip(backdrops) {
        let (group, rows) = all[index];
        let backtest = backtests.get(index).map_or(&[][..], Vec::as_slice);
        clock.forecast(page, ForecastPlot { rows, backtest, runs: &group.name, backdrop }, measure);
    }
}

/// A table of each group's chance to lead, and of how it stands now.
pub(crate) fn chances(page: &mut Page, figures: &Figures) {
    let Some(first) = figures.groups.first() else { return };
    let mut header = vec!["variant", "forecast", "95% interval", "chance to lead"];
    if first.now.is_some() {
        header.extend(["advice", "runs", "now", "95% interval"]);
    }
    let row = |group: &Group| {
        let digits = Digits::for_interval(group.interval);
        let mut row = vec![
            group.name.clone(),
            digits.of(group.mean),
            digits.range(group.interval),
            percent(group.chance_best),
        ];
        row.extend(decision(group).map(String::from));
        row.extend(group.runs.map(|runs| count(runs as u64)));
        row.extend(
            group.now.iter().flat_map(|now| [digits.of(now.mean), digits.range(now.interval)]),
        );
        row
    };
    let rows: Vec<_> = ranked(figures).into_iter().take(MOST_ROWS).map(row).collect();
    page.table(&header, &rows);
}
