//! Results side by side.

use m2ical_results::answers::SideBySide;
use m2ical_results::{Figures, Results};

use crate::answer::{Answer, entry_lines, entry_warnings};
use crate::curves::{Clock, Curve};
use crate::entry::{self, Entry};
use crate::leaders::Leaders;
use crate::page::Page;
use crate::rankings::{differences, final_figures, top_entries};
use crate::words::plural;
use crate::{groups, sweep};

pub(crate) fn draw(page: &mut Page, all: &[(String, Results)]) -> Answer {
    let mut field = Field::default();
    for (folder, results) in all {
        field.add(folder, results);
    }
    let entries = &field.entries;
    let mut answer = Answer {
        sentence: format!("{} side by side.", plural(all.len(), "folder")),
        ..Answer::default()
    };
    // Only what was measured in the same way can share an axis.
    for measure in entry::measures(entries) {
        answer.warnings.extend(field.draw_measure(page, measure));
    }

    let figures: Vec<&Figures> = entries.iter().map(|entry| entry.figures).collect();
    let SideBySide { ranking, tests, .. } = SideBySide::of(&figures);
    top_entries(page, &ranking, entries);
    if entries.len() <= SideBySide::MOST_TESTED {
        answer.details = entry_lines(entries);
    }
    differences(page, &tests, entries);
    answer.add_leaders(Leaders::new(&ranking, entries));
    answer.add_tests("", &tests);
    answer
}

/// The folders, cells and groups that are set side by side.
#[derive(Default)]
struct Field<'a> {
    entries: Vec<Entry<'a>>,
    /// One of each for each entry.
    curves: Vec<Curve<'a>>,
    clocks: Vec<Clock<'a>>,
}

impl<'a> Field<'a> {
    /// Adds each cell of a sweep, each group of some logs, or else the folder as a whole.
    fn add(&mut self, folder: &str, results: &'a Results) {
        let summary = &results.summary;
        let mut push = |name: String, figures, rows| {
            self.entries.push(Entry::new(name.clone(), figures, summary));
            self.curves.push(Curve { name, rows });
            self.clocks.push(Clock::of(results));
        };
        match &summary.sweep {
            Some(grid) => {
                for (cell, curve) in grid.cells.iter().zip(sweep::curves(results, grid)) {
                    push(format!("{folder}: {}", curve.name), &cell.figures, curve.rows);
                }
            }
            None if !summary.figures.groups.is_empty() => {
                for (group, rows) in groups::curves(results) {
                    if let Some(figures) = &group.figures {
                        push(format!("{folder}: {}", group.name), figures, rows);
                    }
                }
            }
            None => push(folder.into(), &summary.figures, &results.curve),
        }
    }

    /// Plots the entries that have this `measure`, and returns their warnings.
    fn draw_measure(&self, page: &mut Page, measure: &str) -> Vec<String> {
        let chosen =
            || (0..self.entries.len()).filter(|&index| self.entries[index].measure == measure);
        let entries: Vec<Entry> = chosen().map(|index| self.entries[index].clone()).collect();
        let curves: Vec<Curve> = chosen().map(|index| self.curves[index].clone()).collect();
        let by_games = chosen().any(|index| self.clocks[index].by_games);
        page.heading(&format!("By {measure}"));
        Clock { by_games, log_column: None }.learning(page, &curves, measure, "");
        final_figures(page, &entries, measure);
        entry_warnings(&entries)
    }
}
