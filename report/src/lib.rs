#![doc = include_str!("../README.md")]

mod answer;
mod chart;
mod comparison;
mod curves;
mod forecast;
mod groups;
mod page;
mod rankings;
mod single;
mod sweep;
mod tournament;
mod words;

pub use answer::Answer;
use m2ical_results::Results;
pub use page::File;
use page::Page;

/// The report on one set of results.
pub fn draw(results: &Results) -> Vec<File> {
    let mut page = Page::default();
    match &results.summary.sweep {
        Some(grid) => sweep::draw(&mut page, results, grid),
        None if !results.summary.figures.groups.is_empty() => groups::draw(&mut page, results),
        None => single::draw(&mut page, results),
    }
    page.settings("Settings", results);
    page.finish(&results.summary.name, &Answer::of(&results.summary))
}

/// Several sets of results side by side, each with its name; and what the comparison shows.
pub fn compare(all: &[(String, Results)]) -> (Answer, Vec<File>) {
    let mut page = Page::default();
    let answer = comparison::draw(&mut page, all);
    all.iter().for_each(|(name, results)| page.settings(&format!("Settings of {name}"), results));
    let files = page.finish("Side by side", &answer);
    (answer, files)
}
