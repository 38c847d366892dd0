//! The final figures of several entries, and the tests between them.

use m2ical_results::{Comparison, Figures};

use crate::chart::intervals;
use crate::forecast::final_forecast;
use crate::page::Page;
use crate::words::figure;

/// More than this many entries are neither listed one by one nor compared pair by pair.
pub(crate) const MOST_ENTRIES: usize = 30;

pub(crate) fn final_figures(page: &mut Page, named: &[(String, &Figures)], measure: &str) {
    let rows = named.iter().flat_map(|(name, figures)| {
        let forecast = final_forecast(figures)
            .map(|(mean, interval)| (format!("{name}, forecast"), mean, interval));
        figures
            .outcome
            .as_ref()
            .map(|runs| (name.clone(), runs.mean, runs.interval))
            .into_iter()
            .chain(forecast)
    });
    let rows: Vec<_> = rows.collect();
    if (1..=MOST_ENTRIES).contains(&rows.len()) {
        page.plot("final", intervals(measure, &rows), "Means, with their 95% intervals.");
    }
}

pub(crate) fn differences(
    page: &mut Page,
    comparisons: &[Comparison],
    named: &[(String, &Figures)],
) {
    if comparisons.is_empty() {
        return;
    }
    let rows = comparisons.iter().map(|comparison| {
        let [a, b] = comparison.cells.map(|cell| named[cell - 1].0.clone());
        let p_value =
            if comparison.p_value < 0.001 { "< 0.001".into() } else { figure(comparison.p_value) };
        vec![
            a,
            b,
            figure(comparison.difference),
            p_value,
            if comparison.significant { "yes" } else { "no" }.into(),
        ]
    });
    page.heading("Which differences are significant");
    page.remark("Welch's test over runs, with Holm's correction for all the comparisons, at 5%.");
    page.table(&["A", "B", "A − B", "adjusted p", "significant"], &rows.collect::<Vec<_>>());
}
