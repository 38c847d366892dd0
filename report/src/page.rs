//! The HTML page. All text goes through `maud`, which escapes it.

use m2ical_files::printable;
use m2ical_results::Results;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::answer::Answer;

/// One file of a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// `report.html`, or a plot's name.
    pub name: String,
    /// Its contents.
    pub text: String,
}

/// A longer table starts folded.
const OPEN_ROWS: usize = 30;

#[derive(Default)]
pub(crate) struct Page {
    body: String,
    /// Plots since the last thing that was not one; they share a grid.
    pending_plots: Vec<Markup>,
    files: Vec<File>,
}

impl Page {
    fn add(&mut self, block: Markup) {
        if !self.pending_plots.is_empty() {
            let plots = html! {
                div.plots { @for plot in self.pending_plots.drain(..) { (plot) } }
                "\n"
            };
            self.body += &plots.into_string();
        }
        self.body += &(block.into_string() + "\n");
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.add(html! { h2 { (text) } });
    }

    pub(crate) fn remark(&mut self, text: &str) {
        self.add(html! { p.aside { (text) } });
    }

    /// Adds a plot, which also becomes `name.svg`; a name that is taken gets a number.
    pub(crate) fn plot(&mut self, name: &str, svg: Markup, caption: &str) {
        let numbered = (2..).map(|number| format!("{name}-{number}.svg"));
        let name = std::iter::once(format!("{name}.svg"))
            .chain(numbered)
            .find(|name| self.files.iter().all(|file| file.name != *name))
            .unwrap_or_default();
        self.pending_plots.push(html! { figure { (svg) figcaption { (caption) } } });
        self.files.push(File { name, text: svg.into_string() + "\n" });
    }

    pub(crate) fn table(&mut self, header: &[&str], rows: &[Vec<String>]) {
        let table = html! {
            div.scroll { table {
                thead { tr { @for name in header { th { (name) } } } }
                tbody { @for row in rows { tr { @for cell in row { td { (cell) } } } } }
            } }
        };
        self.add(if rows.len() > OPEN_ROWS {
            html! { details { summary { "All " (rows.len()) " rows" } (table) } }
        } else {
            table
        });
    }

    pub(crate) fn settings(&mut self, heading: &str, results: &Results) {
        if let Some(text) = &results.experiment {
            self.heading(heading);
            self.add(html! { pre { (text) } });
        }
    }

    pub(crate) fn finish(mut self, title: &str, answer: &Answer) -> Vec<File> {
        // An empty block writes out the pending plots.
        self.add(html! {});
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    // Without an icon of its own, a browser would ask a server for one.
                    link rel="icon" href="data:,";
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    h1 { "m2ical: " (title) }
                    p.answer { (answer.sentence) }
                    ul { @for line in answer.untabulated() { li { (line) } } }
                    @for warning in &answer.warnings {
                        p.warning { strong { "Warning. " } (warning) }
                    }
                    (PreEscaped(&self.body))
                }
            }
        };
        self.files.push(File { name: "report.html".into(), text: page.into_string() + "\n" });
        // No escape makes XML take some characters.
        self.files.iter_mut().for_each(|file| file.text = printable(&file.text).into());
        self.files
    }
}
