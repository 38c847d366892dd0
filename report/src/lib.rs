#![doc = include_str!("../README.md")]

mod answer;
mod chain;
mod chart;
mod comparison;
mod cost;
mod courses;
mod crosstable;
mod curves;
mod entry;
mod forecast;
mod games;
mod gate;
mod groups;
mod leaders;
mod page;
mod passage;
mod rankings;
mod ratings;
mod rivals;
mod running_test;
mod samples;
mod saving;
mod single;
mod standings;
mod sweep;
mod text;
mod tournament;
mod tune;
mod words;

pub use answer::Answer;
pub use gate::draw_gate;
use m2ical_results::Results;
pub use page::File;
use page::Page;
pub use ratings::draw_ratings;
pub use saving::{check_folder, save, save_apart};
pub use text::{Text, table};
pub use tune::draw_tune;

/// The report on one set of results: `report.html`, and each plot as SVG.
pub fn draw(results: &Results) -> Vec<File> {
    let mut page = Page::default();
    match &results.summary.sweep {
        Some(grid) => sweep::draw(&mut page, results, grid),
        None if results.summary.figures.groups.len() > 1 => groups::draw(&mut page, results),
        None => single::draw(&mut page, results),
    }
    page.settings("Settings", results);
    page.finish(&results.summary.name, &Answer::of(&results.summary))
}

/// Several sets of results side by side, each with its name; and what the comparison shows.
///
/// # Example
/// ```no_run
/// use m2ical_results::Results;
///
/// let all = [
///     ("before".to_string(), Results::open("results/before".as_ref())?),
///     ("after".to_string(), Results::open("results/after".as_ref())?),
/// ];
/// let (answer, files) = m2ical_report::compare(&all);
/// println!("{}", answer.sentence);
/// for file in files {
///     std::fs::write(file.name, file.text)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare(all: &[(String, Results)]) -> (Answer, Vec<File>) {
    let mut page = Page::default();
    let answer = comparison::draw(&mut page, all);
    all.iter().for_each(|(name, results)| page.settings(&format!("Settings of {name}"), results));
    let files = page.finish("Side by side", &answer);
    (answer, files)
}
