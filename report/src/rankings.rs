//! The final figures of several entries, and the tests between them.

use m2ical_results::{Comparison, Ranking};

use crate::answer::{brief, test_name};
use crate::chart::{Estimate, intervals};
use crate::entry::Entry;
use crate::forecast::final_forecast;
use crate::page::Page;
use crate::words::figure;

/// More than this many entries are not plotted.
const MOST_ENTRIES: usize = 30;

/// A plot of where each entry's runs ended, and of its forecast.
pub(crate) fn final_figures(page: &mut Page, entries: &[Entry], measure: &str) {
    let mut rows = Vec::new();
    for Entry { name, figures, .. } in entries {
        if let Some(runs) = &figures.outcome {
            rows.push(Estimate { name: name.clone(), value: runs.mean, interval: runs.interval });
        }
        if let Some((value, interval)) = final_forecast(figures) {
            rows.push(Estimate { name: format!("{name}, forecast"), value, interval });
        }
    }
    if (1..=MOST_ENTRIES).contains(&rows.len()) {
        page.plot("final", intervals(measure, &rows), "Means, with their 95% intervals.");
    }
}

/// A table of the tests between pairs of entries.
pub(crate) fn differences(page: &mut Page, comparisons: &[Comparison], entries: &[Entry]) {
    if comparisons.is_empty() {
        return;
    }
    let rows = comparisons.iter().map(|comparison| {
        let [a, b] = comparison.cells.map(|cell| entries[cell - 1].name.clone());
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
    page.remark(&format!(
        "By {} over runs, with Holm's correction for all the comparisons, at 5%.",
        test_name(comparisons)
    ));
    page.table(&["A", "B", "A − B", "adjusted p", "significant"], &rows.collect::<Vec<_>>());
}

/// A table of the entries that lead those they can be compared with.
pub(crate) fn top_entries(page: &mut Page, ranking: &Ranking, entries: &[Entry]) {
    if ranking.contests.is_empty() {
        return;
    }
    page.heading("At the top");
    page.remark(
        "The best mean among those that can be compared, and all that are not significantly behind \
         it, at 5% with a correction for all their pairs.",
    );
    for contest in &ranking.contests {
        let top = contest.top.iter().map(|number| &entries[number - 1]);
        let rows: Vec<_> =
            top.map(|entry| vec![entry.name.clone(), brief(entry.figures)]).collect();
        let share = format!("{} of {}", contest.top.len(), contest.cells.len());
        page.table(&[&share, entries[contest.top[0] - 1].measure], &rows);
    }
}
