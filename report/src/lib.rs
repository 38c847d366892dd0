#![doc = include_str!("../README.md")]

mod answer;
mod chart;
mod comparison;
mod crosstable;
mod curves;
mod entry;
mod forecast;
mod gate;
mod groups;
mod leaders;
mod page;
mod rankings;
mod ratings;
mod single;
mod standings;
mod sweep;
mod tournament;
mod words;

pub use answer::Answer;
#[doc(hidden)]
pub use gate::Gates;
use m2ical_results::Results;
pub use page::File;
use page::Page;
#[doc(hidden)]
pub use ratings::{RatedPlayer, Ratings};

/// The report on one set of results: `report.html`, and each plot as SVG.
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

/// Whether these bytes have the outline of a page or a plot that [`draw`] or [`compare`] gives.
#[doc(hidden)]
pub fn looks_drawn(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_end();
    let is_page = text.starts_with("<!DOCTYPE html><html lang=\"en\"><head>")
        && text.contains("<body><h1>m2ical: ")
        && text.ends_with("</body></html>");
    let is_plot = text.starts_with("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 560 ")
        && text
            .contains(" font-family=\"system-ui, sans-serif\" font-size=\"14\" fill=\"#1c2228\">")
        && text.ends_with("</svg>");
    is_page || is_plot
}
