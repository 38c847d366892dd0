//! The report on a grid of tasks.

use std::collections::BTreeMap;

use m2ical_results::{Figures, Results, Sweep};

use crate::answer::{brief, cell_name, leader, setting};
use crate::chart::{Heat, Palette};
use crate::curves::{Clock, Curve};
use crate::forecast::final_forecast;
use crate::page::Page;
use crate::rankings::{differences, final_figures};
use crate::single::ranks;

const MOST_MAPS: usize = 12;

/// Each cell's rows, in order.
pub(crate) fn curves<'a>(results: &'a Results, sweep: &Sweep) -> Vec<Curve<'a>> {
    let rows: BTreeMap<_, _> =
        results.curve.chunk_by(|a, b| a.cell == b.cell).map(|rows| (rows[0].cell, rows)).collect();
    (0..sweep.cells.len())
        .map(|cell| Curve {
            name: cell_name(sweep, cell),
            rows: rows.get(&Some(cell + 1)).copied().unwrap_or_default(),
        })
        .collect()
}

pub(crate) fn draw(page: &mut Page, results: &Results, sweep: &Sweep) {
    let (clock, measure) = (Clock::of(&results.summary), &results.summary.measure_label);
    let named: Vec<(String, &Figures)> = sweep
        .cells
        .iter()
        .enumerate()
        .map(|(index, cell)| (cell_name(sweep, index), &cell.figures))
        .collect();
    page.heading("Final figures");
    final_figures(page, &named, measure);
    heat_maps(page, sweep, measure);
    crate::groups::chances(page, &results.summary.figures.groups);

    // Curves go along the first axis: for every setting of the others if they are few, else for the best.
    let stride = sweep.cells.len() / sweep.axes[0].labels.len();
    let best =
        leader(sweep.cells.iter().map(|cell| cell.figures.outcome.as_ref())).unwrap_or(0) % stride;
    let all = curves(results, sweep);
    if !results.curve.is_empty() {
        page.heading("Learning curves");
    }
    for rest in
        (0..stride).filter(|&rest| !results.curve.is_empty() && (stride <= 4 || rest == best))
    {
        let along = (rest..all.len()).step_by(stride);
        let shown: Vec<Curve> = along
            .map(|cell| Curve {
                name: setting(&sweep.axes[0].field, &sweep.cells[cell].labels[0]),
                rows: all[cell].rows,
            })
            .collect();
        let others: Vec<String> = sweep
            .axes
            .iter()
            .zip(&sweep.cells[rest].labels)
            .skip(1)
            .map(|(axis, label)| setting(&axis.field, label))
            .collect();
        clock.learning(
            page,
            &shown,
            measure,
            &if others.is_empty() { String::new() } else { format!("With {}.", others.join(", ")) },
        );
        if rest == best {
            clock.extras(page, &shown);
        }
    }
    if named.len() <= 8 && named.iter().any(|cell| !cell.1.newcomer_ranks.is_empty()) {
        page.heading("Newcomers' ranks");
        named.iter().for_each(|(name, figures)| ranks(page, figures, &format!("{name}: ")));
    }

    if stride == 1 {
        differences(page, &sweep.comparisons, &named);
    } else if !sweep.comparisons.is_empty() {
        tallied_differences(page, sweep, stride);
    }
    page.heading("All cells");
    let rows: Vec<_> = named
        .iter()
        .zip(1..)
        .map(|((name, figures), number): (_, usize)| {
            vec![number.to_string(), name.clone(), brief(figures)]
        })
        .collect();
    page.table(&["cell", "settings", "result (95% interval)"], &rows);
}

/// One map over the last two axes, for each setting of the axes before.
fn heat_maps(page: &mut Page, sweep: &Sweep, measure: &str) {
    let [leading @ .., down, across] = &sweep.axes[..] else { return };
    let mean = |figures: &Figures| {
        let forecast = final_forecast(figures).map(|(mean, _)| mean);
        forecast.or(figures.outcome.as_ref().map(|runs| runs.mean))
    };
    let Some(means) =
        sweep.cells.iter().map(|cell| mean(&cell.figures)).collect::<Option<Vec<f64>>>()
    else {
        return;
    };
    let range = means
        .iter()
        .fold([f64::MAX, f64::MIN], |[low, high], &mean| [low.min(mean), high.max(mean)]);
    let size = down.labels.len() * across.labels.len();
    for (map, first) in means.chunks(size).zip(sweep.cells.iter().step_by(size)).take(MOST_MAPS) {
        let title = leading
            .iter()
            .zip(&first.labels)
            .map(|(axis, label)| setting(&axis.field, label))
            .collect::<Vec<_>>()
            .join(", ");
        let cells: Vec<Vec<f64>> = map.chunks(across.labels.len()).map(Vec::from).collect();
        let title = if title.is_empty() { "Mean of each cell" } else { &title };
        let heat = Heat {
            title,
            cells: &cells,
            rows: (&down.field, &down.labels),
            columns: (&across.field, &across.labels),
            key: (measure, range),
            palette: Palette::Viridis,
        };
        page.plot(
            "heat-map",
            heat.draw(),
            if leading.is_empty() { "" } else { "All maps share one scale." },
        );
    }
}

/// For each two values of the first axis, how often one is significantly above the other.
fn tallied_differences(page: &mut Page, sweep: &Sweep, stride: usize) {
    let mut tallies = BTreeMap::<[usize; 2], [usize; 3]>::new();
    for comparison in &sweep.comparisons {
        let verdict =
            if comparison.significant { usize::from(comparison.difference < 0.0) } else { 2 };
        tallies.entry(comparison.cells.map(|cell| (cell - 1) / stride)).or_default()[verdict] += 1;
    }
    let axis = &sweep.axes[0];
    let rows = tallies.iter().map(|(pair, counts)| {
        pair.iter()
            .map(|&index| setting(&axis.field, &axis.labels[index]))
            .chain(counts.iter().map(usize::to_string))
            .collect()
    });
    page.heading("Which differences are significant");
    page.remark("Each two are compared at every setting of the other axes, by Welch's test over runs with Holm's correction for all comparisons, at 5%. The table counts settings.");
    page.table(
        &["A", "B", "A higher", "B higher", "no clear difference"],
        &rows.collect::<Vec<_>>(),
    );
}
