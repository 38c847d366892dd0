//! The results in plain words, for the top of the page and for the terminal.

use std::ops::Range;

use m2ical_results::{Comparison, Figures, Final, Standings, Summary, Sweep, WarningKind};

use crate::entry::{self, Entry};
use crate::leaders::Leaders;
use crate::words::{count, figure, figure_of, plural, range};
use crate::{cost, forecast, passage, rivals, standings};

/// The most warnings that are passed on from a sweep, or from one measure of a comparison.
const MOST_WARNINGS: usize = 20;

/// What a set of results says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The main point, with the verdict if there is one.
    pub sentence: String,
    /// A few more lines.
    pub details: Vec<String>,
    /// Reasons for doubt.
    pub warnings: Vec<String>,
    /// The `details` that the page leaves out, because it has them as tables.
    pub(crate) tabulated: Range<usize>,
}

impl Answer {
    /// What `summary` says.
    pub fn of(summary: &Summary) -> Self {
        let mut answer = match &summary.sweep {
            Some(sweep) => Self::of_sweep(summary, sweep),
            None => Self::of_figures(&summary.name, &summary.measure_label, &summary.figures),
        };
        if summary.sweep.is_some() {
            let leader = rivals::by_pilots(&summary.figures);
            answer.sentence.extend(leader.map(|sentence| format!(" {sentence}")));
        }
        if summary.games_played > 0 {
            answer.details.push(format!(
                "{} games were played, on seed {}.",
                count(summary.games_played),
                summary.seed
            ));
        }
        answer
    }

    /// What one task's figures say, about a `subject` that was measured as `measure`.
    pub fn of_figures(subject: &str, measure: &str, figures: &Figures) -> Self {
        let (sentence, details) = match figures {
            Figures { groups, .. } if groups.len() > 1 => return Self::of_groups(measure, figures),
            Figures { forecast: Some(found), .. } => {
                forecast::describe(subject, measure, found, figures)
            }
            Figures { tournament: Some(standings), .. } => {
                return Self::of_tournament(subject, standings, figures);
            }
            Figures { outcome: Some(outcome), .. } => training(subject, measure, outcome),
            _ => (format!("{subject} has no figures."), Vec::new()),
        };
        Self { sentence, details, warnings: figures.warnings.clone(), ..Self::default() }
    }

    fn of_groups(measure: &str, figures: &Figures) -> Self {
        let mut details = rivals::remarks(measure, figures);
        let first_listed = details.len();
        details.extend(rivals::lines(figures));
        // The table has nothing on a target.
        let tabulated = if figures.target.is_some() { 0..0 } else { first_listed..details.len() };
        Self {
            sentence: rivals::headline(figures),
            details,
            warnings: figures.warnings.clone(),
            tabulated,
        }
    }

    fn of_tournament(subject: &str, found: &Standings, figures: &Figures) -> Self {
        let mut details = standings::cycle_counts(found);
        let first_listed = details.len();
        details.extend(standings::cycle_lines(found));
        details.extend(standings::rating_lines(found));
        Self {
            sentence: standings::headline(subject, found),
            tabulated: first_listed..details.len(),
            details,
            warnings: figures.warnings.clone(),
        }
    }

    fn of_sweep(summary: &Summary, sweep: &Sweep) -> Self {
        let cells = entry::cells(summary, sweep);
        let mut answer = Self {
            sentence: format!("{}: {}.", summary.name, plural(cells.len(), "cell")),
            details: match cells.len() {
                ..=12 => entry_lines(&cells),
                _ => vec!["Every cell is in table.csv.".into()],
            },
            warnings: entry_warnings(&cells),
            ..Self::default()
        };
        // The reader needs this before any ranking.
        let warnings = summary.figures.typed_warnings();
        let unequal = warnings.iter().find(|warning| warning.kind == WarningKind::UnequalGames);
        answer.sentence.extend(unequal.map(|warning| format!(" {warning}")));
        if let Some(ranking) = summary.ranking() {
            answer.add_leaders(Leaders::new(&ranking, &cells));
        }
        if cells.iter().any(|cell| cell.figures.tournament.is_some()) {
            answer.sentence +=
                " Each tournament is among its own players, so those are not ranked.";
        }
        if let Some(axis) = sweep.axes.first() {
            answer.add_tests(&format!(" along {}", axis.field), &sweep.comparisons);
        }
        answer.details.extend(cost::total(cells.iter().map(|cell| cell.figures)));
        answer
    }

    pub(crate) fn add_leaders(&mut self, leaders: Leaders) {
        self.sentence.extend(leaders.sentence.map(|sentence| format!(" {sentence}")));
        self.details.extend(leaders.details);
    }

    /// Counts the significant ones of some `tests`. The `scope` says which differences they are of.
    pub(crate) fn add_tests(&mut self, scope: &str, tests: &[Comparison]) {
        if tests.is_empty() {
            return;
        }
        let significant = tests.iter().filter(|test| test.significant).count();
        self.details.push(format!(
            "Significant differences{scope}: {significant} of {}, by {}.",
            tests.len(),
            test_name(tests)
        ));
    }

    /// The `details` that the page has no table for.
    pub(crate) fn untabulated(&self) -> impl Iterator<Item = &String> {
        let lines = self.details.iter().enumerate();
        lines.filter(|(index, _)| !self.tabulated.contains(index)).map(|(_, line)| line)
    }
}

/// The kind of test behind some comparisons.
pub(crate) fn test_name(tests: &[Comparison]) -> &'static str {
    match tests.iter().filter(|test| test.paired).count() {
        0 => "Welch's test",
        paired if paired == tests.len() => "the paired t-test",
        _ => "the paired t-test where runs share seeds, and else Welch's",
    }
}

/// A line for each entry, with its measure if they have several.
pub(crate) fn entry_lines(entries: &[Entry]) -> Vec<String> {
    let has_several = entry::measures(entries).len() > 1;
    let line = |Entry { name, measure, figures }: &Entry| {
        let measure = if has_several { format!("; {measure}") } else { String::new() };
        format!("{name}: {}{measure}", brief(figures))
    };
    entries.iter().map(line).collect()
}

/// The first warnings of some entries, each with its entry's name.
pub(crate) fn entry_warnings(entries: &[Entry]) -> Vec<String> {
    let warnings = entries.iter().flat_map(|Entry { name, figures, .. }| {
        figures.warnings.iter().map(move |warning| format!("{name}: {warning}"))
    });
    warnings.take(MOST_WARNINGS).collect()
}

/// One task's figures in a few words.
pub(crate) fn brief(figures: &Figures) -> String {
    if let Some((mean, interval)) = forecast::final_forecast(figures) {
        let verdict = figures.validation.as_ref().map_or("unchecked", |found| &found.verdict);
        let mut brief = format!("forecast {} ({}), {verdict}", figure(mean), range(interval));
        brief.extend(figures.passage.as_ref().map(passage::brief));
        brief.extend(figures.cost.as_ref().map(cost::brief));
        return brief;
    }
    match figures {
        Figures { tournament: Some(found), .. } => {
            let leader = standings::by_rating(found).first().map(|player| &player.name[..]);
            format!(
                "{} rates highest; {}",
                leader.unwrap_or("nobody"),
                standings::cycles_found(found)
            )
        }
        Figures { outcome: Some(runs), .. } => {
            format!("{} ({})", figure_of(runs, runs.mean), interval_of(runs))
        }
        _ => "no figures".into(),
    }
}

fn interval_of(runs: &Final) -> String {
    runs.interval.map(|end| figure_of(runs, end)).join(" to ")
}

fn training(subject: &str, measure: &str, runs: &Final) -> (String, Vec<String>) {
    let mut details = Vec::new();
    if runs.runs > 1 {
        details.push(format!(
            "The 95% interval over runs is {}. Runs spread by {}, and the best has {}.",
            interval_of(runs),
            figure_of(runs, runs.sd),
            figure_of(runs, runs.best)
        ));
    }
    if runs.games_interval[0] < runs.games_interval[1] {
        details.push(format!(
            "The 95% interval over the measuring games alone is {}.",
            range(runs.games_interval)
        ));
    }
    if let Some(at) = runs.stopped_at {
        details.push(format!(
            "{} met the learner's own stopping rule, after {} iterations on average.",
            plural(runs.stopped_runs, "run"),
            count(at.round() as u64)
        ));
    }
    let over = if runs.runs > 1 {
        format!(", the mean of {}", plural(runs.runs, "run"))
    } else {
        String::new()
    };
    (format!("{subject} ends at {} ({measure}){over}.", figure_of(runs, runs.mean)), details)
}
