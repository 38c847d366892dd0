//! The report on the logs of several variants.

use m2ical_results::{Group, Results, Row};

use crate::chart::{Estimate, MOST_SERIES, intervals};
use crate::curves::{Clock, Curve};
use crate::page::Page;
use crate::words::{figure, percent, range};

/// Each group with its rows.
pub(crate) fn curves(results: &Results) -> impl Iterator<Item = (&Group, &[Row])> {
    results.summary.figures.groups.iter().zip(results.curve.chunk_by(|a, b| a.cell == b.cell))
}

pub(crate) fn draw(page: &mut Page, results: &Results) {
    let clock = Clock::of(&results.summary);
    let measure = &results.summary.measure_label;
    let groups = &results.summary.figures.groups;

    page.heading("The groups side by side");
    let named = curves(results).map(|(group, rows)| Curve { name: group.name.clone(), rows });
    clock.forecasts(page, &named.collect::<Vec<_>>(), measure);
    let ends: Vec<_> = groups
        .iter()
        .map(|group| Estimate {
            name: group.name.clone(),
            value: group.mean,
            interval: group.interval,
        })
        .collect();
    page.plot("final", intervals(measure, &ends), "At the last iteration, with 95% intervals.");
    chances(page, groups);

    page.heading("Each group");
    let backtests = results.model.as_ref().map_or(&[][..], |model| &model.backtests);
    for (index, (group, rows)) in curves(results).enumerate().take(MOST_SERIES) {
        let backtest = backtests.get(index).map_or(&[][..], Vec::as_slice);
        clock.forecast(page, rows, backtest, measure, &group.name);
    }
}

/// A table of each group's chance to lead.
pub(crate) fn chances(page: &mut Page, groups: &[Group]) {
    if groups.is_empty() {
        return;
    }
    let row = |group: &Group| {
        vec![
            group.name.clone(),
            figure(group.mean),
            range(group.interval),
            percent(group.chance_best),
        ]
    };
    let rows: Vec<_> = groups.iter().map(row).collect();
    page.table(&["variant", "forecast", "95% interval", "chance to lead"], &rows);
}
