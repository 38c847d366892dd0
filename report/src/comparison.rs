//! Results side by side.

use m2ical_results::{Results, compare};

use crate::answer::{Answer, brief, cell_name, leader};
use crate::curves::{Clock, Curve};
use crate::page::Page;
use crate::rankings::{MOST_ENTRIES, differences, final_figures};
use crate::words::plural;
use crate::{groups, sweep};

pub(crate) fn draw(page: &mut Page, all: &[(String, Results)]) -> Answer {
    let mut answer = Answer {
        sentence: format!("{} side by side.", plural(all.len(), "folder")),
        ..Answer::default()
    };
    // Only what was measured in the same way can share an axis.
    let mut measures: Vec<&String> =
        all.iter().map(|(_, results)| &results.summary.measure_label).collect();
    measures.sort();
    measures.dedup();
    for measure in measures {
        let (mut named, mut curves, mut by_games) = (Vec::new(), Vec::new(), false);
        for (folder, results) in
            all.iter().filter(|(_, results)| results.summary.measure_label == *measure)
        {
            by_games |= results.summary.by_games;
            match &results.summary.sweep {
                Some(grid) => {
                    named.extend(grid.cells.iter().enumerate().map(|(index, cell)| {
                        (format!("{folder}: {}", cell_name(grid, index)), &cell.figures)
                    }));
                    curves.extend(
                        sweep::curves(results, grid).into_iter().map(|curve| Curve {
                            name: format!("{folder}: {}", curve.name),
                            ..curve
                        }),
                    );
                }
                None if !results.summary.figures.groups.is_empty() => {
                    for (group, rows) in groups::curves(results) {
                        let name = format!("{folder}: {}", group.name);
                        named.extend(group.figures.as_ref().map(|figures| (name.clone(), figures)));
                        curves.push(Curve { name, rows });
                    }
                }
                None => {
                    named.push((folder.clone(), &results.summary.figures));
                    curves.push(Curve { name: folder.clone(), rows: &results.curve });
                }
            }
        }
        page.heading(&format!("By {measure}"));
        Clock { by_games }.learning(page, &curves, measure, "");
        final_figures(page, &named, measure);
        let outcomes: Vec<_> = named.iter().map(|entry| entry.1.outcome.as_ref()).collect();
        if named.len() <= MOST_ENTRIES {
            let comparisons = compare(
                &outcomes,
                (0..named.len()).flat_map(|a| (a + 1..named.len()).map(move |b| (a, b))),
            );
            differences(page, &comparisons, &named);
            answer
                .details
                .extend(named.iter().map(|(name, figures)| format!("{name}: {}", brief(figures))));
            let significant =
                comparisons.iter().filter(|comparison| comparison.significant).count();
            answer.details.extend((!comparisons.is_empty()).then(|| {
                format!("Significant differences: {significant} of {}.", comparisons.len())
            }));
        }
        if let Some(best) = leader(outcomes.into_iter()).filter(|_| named.len() > 1) {
            answer.sentence += &format!(" By {measure}, the best is {}.", named[best].0);
        }
        answer.warnings.extend(
            named
                .iter()
                .flat_map(|(name, figures)| {
                    figures.warnings.iter().map(move |warning| format!("{name}: {warning}"))
                })
                .take(20),
        );
    }
    answer
}
