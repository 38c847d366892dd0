//! The report on a grid of tasks.

use std::collections::BTreeMap;

use m2ical_results::{Figures, Ranking, Results, Sweep};

use crate::answer::{brief, test_name};
use crate::chart::{Categories, Heat, Key, Palette};
use crate::curves::{Clock, Curve};
use crate::entry::{self, Entry, cell_name, setting};
use crate::forecast::final_forecast;
use crate::page::Page;
use crate::rankings::{differences, final_figures, top_entries};
use crate::single::ranks;

const MOST_MAPS: usize = 12;
const MOST_TOURNAMENTS: usize = 24;
/// No more measures than this get plots of their own.
const MOST_MEASURES: usize = 12;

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
    let entries = entry::cells(&results.summary, sweep);
    let ranking = results.summary.ranking().expect("a sweep has one");
    if entries.iter().all(|entry| entry.figures.tournament.is_some()) {
        cell_table(page, &entries);
        return tournaments(page, &entries);
    }
    if let [measure] = entry::measures(&entries)[..] {
        page.heading("Final figures");
        final_figures(page, &entries, measure);
        heat_maps(page, sweep, measure);
        crate::groups::chances(page, &results.summary.figures);
        if !results.curve.is_empty() {
            learning_curves(page, results, sweep, &ranking);
        }
    } else {
        each_measure(page, results, sweep, &entries);
    }
    top_entries(page, &ranking, &entries);
    newcomer_ranks(page, &entries);
    if first_axis_stride(sweep) == 1 {
        differences(page, &sweep.comparisons, &entries);
    } else if !sweep.comparisons.is_empty() {
        tallied_differences(page, sweep);
    }
    cell_table(page, &entries);
    tournaments(page, &entries);
}

fn tournaments(page: &mut Page, entries: &[Entry]) {
    let standings =
        entries.iter().filter_map(|it| Some((&it.name, it.figures.tournament.as_ref()?)));
    for (index, (name, standings)) in standings.enumerate() {
        if index == MOST_TOURNAMENTS {
            return page.remark("The other cells' tournaments are in summary.json.");
        }
        crate::tournament::draw_briefly(page, standings, name);
    }
}

/// Different measures cannot share an axis, so each has its own plots.
fn each_measure(page: &mut Page, results: &Results, sweep: &Sweep, entries: &[Entry]) {
    let curves = curves(results, sweep);
    for measure in entry::measures(entries).into_iter().take(MOST_MEASURES) {
        let chosen = entries.iter().zip(&curves).filter(|(entry, _)| entry.measure == measure);
        let (entries, curves): (Vec<Entry>, Vec<Curve>) =
            chosen.map(|(entry, curve)| (entry.clone(), curve.clone())).unzip();
        page.heading(&format!("By {measure}"));
        final_figures(page, &entries, measure);
        Clock::of(results).learning(page, &curves, measure, "");
    }
}

/// The distance between cells that are neighbours along the first axis. It is also the number of
/// settings of the other axes.
fn first_axis_stride(sweep: &Sweep) -> usize {
    sweep.cells.len() / sweep.axes[0].labels.len()
}

/// Curves go along the first axis: for every setting of the others if they are few, else for the
/// best.
fn learning_curves(page: &mut Page, results: &Results, sweep: &Sweep, ranking: &Ranking) {
    let clock = Clock::of(results);
    let stride = first_axis_stride(sweep);
    let best_cell = ranking.contests.first().map_or(0, |contest| contest.top[0] - 1);
    let best_offset = best_cell % stride;
    let all = curves(results, sweep);
    page.heading("Learning curves");
    for offset in (0..stride).filter(|&offset| stride <= 4 || offset == best_offset) {
        let shown: Vec<Curve> = (offset..all.len())
            .step_by(stride)
            .map(|cell| Curve {
                name: setting(&sweep.axes[0].field, &sweep.cells[cell].labels[0]),
                rows: all[cell].rows,
            })
            .collect();
        let caption = other_settings(sweep, offset);
        clock.learning(page, &shown, &results.summary.measure_label, &caption);
        if offset == best_offset {
            clock.diagnostics(page, &shown);
        }
    }
}

/// A sentence with a cell's settings on all axes but the first; empty if there are none.
fn other_settings(sweep: &Sweep, cell: usize) -> String {
    let others = sweep.axes.iter().zip(&sweep.cells[cell].labels).skip(1);
    let settings: Vec<String> = others.map(|(axis, label)| setting(&axis.field, label)).collect();
    if settings.is_empty() { String::new() } else { format!("With {}.", settings.join(", ")) }
}

fn newcomer_ranks(page: &mut Page, entries: &[Entry]) {
    if entries.len() <= 8 && entries.iter().any(|entry| !entry.figures.newcomer_ranks.is_empty()) {
        page.heading("Newcomers' ranks");
        for Entry { name, figures, .. } in entries {
            ranks(page, figures, &format!("{name}: "));
        }
    }
}

fn cell_table(page: &mut Page, entries: &[Entry]) {
    let measure = |entry: &Entry| {
        if entry.figures.tournament.is_some() {
            "its own round robin".to_string()
        } else {
            entry.measure.into()
        }
    };
    let row = |(entry, number): (&Entry, usize)| {
        vec![number.to_string(), entry.name.clone(), brief(entry.figures), measure(entry)]
    };
    let rows: Vec<_> = entries.iter().zip(1..).map(row).collect();
    page.heading("All cells");
    page.table(&["cell", "settings", "result (95% interval)", "measure"], &rows);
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
            rows: Categories { title: &down.field, labels: &down.labels },
            columns: Categories { title: &across.field, labels: &across.labels },
            key: Key { title: measure, range },
            palette: Palette::Viridis,
        };
        page.plot(
            "heat-map",
            heat.draw(),
            if leading.is_empty() { "" } else { "All maps share one scale." },
        );
    }
}

/// How the comparisons of two values of the first axis came out.
#[derive(Default)]
struct Tally {
    first_higher: usize,
    second_higher: usize,
    unclear: usize,
}

/// For each two values of the first axis, how often one is significantly above the other.
fn tallied_differences(page: &mut Page, sweep: &Sweep) {
    let stride = first_axis_stride(sweep);
    let mut tallies = BTreeMap::<[usize; 2], Tally>::new();
    for comparison in &sweep.comparisons {
        let pair = comparison.cells.map(|cell| (cell - 1) / stride);
        let tally = tallies.entry(pair).or_default();
        if !comparison.significant {
            tally.unclear += 1;
        } else if comparison.difference < 0.0 {
            tally.second_higher += 1;
        } else {
            tally.first_higher += 1;
        }
    }
    let axis = &sweep.axes[0];
    let rows = tallies.iter().map(|(pair, tally)| {
        let names = pair.map(|index| setting(&axis.field, &axis.labels[index]));
        let counts = [tally.first_higher, tally.second_higher, tally.unclear];
        names.into_iter().chain(counts.map(|count| count.to_string())).collect()
    });
    page.heading("Which differences are significant");
    page.remark(&format!(
        "Each two are compared at every setting of the other axes, by {} over runs with Holm's \
         correction for all comparisons, at 5%. The table counts settings.",
        test_name(&sweep.comparisons)
    ));
    page.table(
        &["A", "B", "A higher", "B higher", "no clear difference"],
        &rows.collect::<Vec<_>>(),
    );
}
