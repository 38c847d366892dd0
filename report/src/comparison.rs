//! Results side by side.

use m2ical_results::{Final, Results, compare};

use crate::answer::{Answer, MOST_WARNINGS, brief, leader};
use crate::curves::{Clock, Curve};
use crate::page::Page;
use crate::rankings::{Entry, MOST_ENTRIES, differences, final_figures};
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
        let mut section = Section::default();
        for (folder, results) in all {
            if results.summary.measure_label == *measure {
                section.add(folder, results);
            }
        }
        section.draw(page, measure, &mut answer);
    }
    answer
}

/// The folders, cells and groups that share one measure.
#[derive(Default)]
struct Section<'a> {
    entries: Vec<Entry<'a>>,
    curves: Vec<Curve<'a>>,
    by_games: bool,
}

impl<'a> Section<'a> {
    /// Adds each cell of a sweep, each group of some logs, or else the folder as a whole.
    fn add(&mut self, folder: &str, results: &'a Results) {
        let qualified = |name: &str| format!("{folder}: {name}");
        self.by_games |= results.summary.by_games;
        match &results.summary.sweep {
            Some(grid) => {
                for entry in sweep::entries(grid) {
                    self.entries.push(Entry { name: qualified(&entry.name), ..entry });
                }
                for curve in sweep::curves(results, grid) {
                    self.curves.push(Curve { name: qualified(&curve.name), ..curve });
                }
            }
            None if !results.summary.figures.groups.is_empty() => {
                for (group, rows) in groups::curves(results) {
                    let name = qualified(&group.name);
                    if let Some(figures) = &group.figures {
                        self.entries.push(Entry { name: name.clone(), figures });
                    }
                    self.curves.push(Curve { name, rows });
                }
            }
            None => {
                self.entries.push(Entry { name: folder.into(), figures: &results.summary.figures });
                self.curves.push(Curve { name: folder.into(), rows: &results.curve });
            }
        }
    }

    /// Draws the section, and adds what it shows to `answer`.
    fn draw(&self, page: &mut Page, measure: &str, answer: &mut Answer) {
        page.heading(&format!("By {measure}"));
        Clock { by_games: self.by_games }.learning(page, &self.curves, measure, "");
        final_figures(page, &self.entries, measure);
        if self.entries.len() <= MOST_ENTRIES {
            self.compare_pairs(page, answer);
        }
        if let Some(best) = leader(self.outcomes()).filter(|_| self.entries.len() > 1) {
            answer.sentence += &format!(" By {measure}, the best is {}.", self.entries[best].name);
        }
        let warnings = self.entries.iter().flat_map(|Entry { name, figures }| {
            figures.warnings.iter().map(move |warning| format!("{name}: {warning}"))
        });
        answer.warnings.extend(warnings.take(MOST_WARNINGS));
    }

    fn outcomes(&self) -> impl Iterator<Item = Option<&Final>> {
        self.entries.iter().map(|entry| entry.figures.outcome.as_ref())
    }

    /// Tests every pair of entries, and lists the entries in `answer`.
    fn compare_pairs(&self, page: &mut Page, answer: &mut Answer) {
        let outcomes: Vec<_> = self.outcomes().collect();
        let count = outcomes.len();
        let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
        let comparisons = compare(&outcomes, pairs);
        differences(page, &comparisons, &self.entries);
        for Entry { name, figures } in &self.entries {
            answer.details.push(format!("{name}: {}", brief(figures)));
        }
        if !comparisons.is_empty() {
            let significant =
                comparisons.iter().filter(|comparison| comparison.significant).count();
            let tests = comparisons.len();
            answer.details.push(format!("Significant differences: {significant} of {tests}."));
        }
    }
}
