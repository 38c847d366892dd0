//! The results in plain words, for the top of the page and for the terminal.

use m2ical_results::{Figures, Final, Standings, Summary, Sweep};

use crate::forecast;
use crate::words::{count, figure, plural, range};

/// The most warnings that are passed on from a sweep, or from one measure of a comparison.
pub(crate) const MOST_WARNINGS: usize = 20;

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
}

/// The index of the best of some outcomes.
pub(crate) fn leader<'a>(outcomes: impl Iterator<Item = Option<&'a Final>>) -> Option<usize> {
    let cost =
        |outcome: &Final| if outcome.lower_is_better() { outcome.mean } else { -outcome.mean };
    outcomes
        .enumerate()
        .filter_map(|(index, outcome)| Some((index, cost(outcome?))))
        .min_by(|(_, a), (_, b)| a.total_cmp(b))
        .map(|(index, _)| index)
}

impl Answer {
    /// What `summary` says.
    pub fn of(summary: &Summary) -> Self {
        let mut answer = match &summary.sweep {
            Some(sweep) => Self::of_sweep(&summary.name, &summary.measure_label, sweep),
            None => Self::of_figures(&summary.name, &summary.measure_label, &summary.figures),
        };
        if summary.sweep.is_some() {
            let leader = forecast::leader(&summary.figures.groups);
            answer.sentence.extend(leader.map(|leader| format!(" By the pilots alone, {leader}.")));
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
            Figures { groups, .. } if !groups.is_empty() => {
                forecast::describe_groups(measure, figures)
            }
            Figures { forecast: Some(found), .. } => {
                forecast::describe(subject, measure, found, figures)
            }
            Figures { tournament: Some(standings), .. } => tournament(subject, standings),
            Figures { outcome: Some(outcome), .. } => training(subject, measure, outcome),
            _ => (format!("{subject} has no figures."), Vec::new()),
        };
        Self { sentence, details, warnings: figures.warnings.clone() }
    }

    fn of_sweep(subject: &str, measure: &str, sweep: &Sweep) -> Self {
        let name = |cell: usize| cell_name(sweep, cell);
        let outcomes = sweep.cells.iter().map(|cell| cell.figures.outcome.as_ref());
        let best = leader(outcomes).map(|cell| {
            let outcome = sweep.cells[cell].figures.outcome.as_ref();
            let mean = outcome.map_or(String::new(), |runs| figure(runs.mean));
            format!(" By {measure}, the best is {}, at {mean}.", name(cell))
        });
        let mut details: Vec<String> = match sweep.cells.len() {
            ..=12 => sweep
                .cells
                .iter()
                .enumerate()
                .map(|(index, cell)| format!("{}: {}", name(index), brief(&cell.figures)))
                .collect(),
            _ => vec!["Every cell is in table.csv.".into()],
        };
        let tests = sweep.comparisons.len();
        if let Some(axis) = sweep.axes.first()
            && tests > 0
        {
            let significant =
                sweep.comparisons.iter().filter(|comparison| comparison.significant).count();
            details.push(format!(
                "Significant differences along {}: {significant} of {tests}.",
                axis.field
            ));
        }
        let warnings = sweep.cells.iter().enumerate().flat_map(|(index, cell)| {
            cell.figures.warnings.iter().map(move |warning| format!("{}: {warning}", name(index)))
        });
        let sentence = format!(
            "{subject}: {}.{}",
            plural(sweep.cells.len(), "cell"),
            best.unwrap_or_default()
        );
        Self { sentence, details, warnings: warnings.take(MOST_WARNINGS).collect() }
    }
}

/// A bare number says little, so it gets its field's name.
pub(crate) fn setting(field: &str, label: &str) -> String {
    let bare = label.parse::<f64>().is_ok() || label.parse::<bool>().is_ok();
    if bare {
        format!("{} {label}", field.rsplit('.').next().unwrap_or(field))
    } else {
        label.into()
    }
}

pub(crate) fn cell_name(sweep: &Sweep, cell: usize) -> String {
    sweep
        .axes
        .iter()
        .zip(&sweep.cells[cell].labels)
        .map(|(axis, label)| setting(&axis.field, label))
        .collect::<Vec<_>>()
        .join(", ")
}

/// One task's figures in a few words.
pub(crate) fn brief(figures: &Figures) -> String {
    if let Some((mean, interval)) = forecast::final_forecast(figures) {
        let verdict = figures.validation.as_ref().map_or("unchecked", |found| &found.verdict);
        return format!("forecast {} ({}), {verdict}", figure(mean), range(interval));
    }
    match figures {
        Figures { tournament: Some(standings), .. } => {
            plural(standings.grids.last().map_or(0, |grid| grid.cycles.len()), "cycle")
        }
        Figures { outcome: Some(runs), .. } => {
            format!("{} ({})", figure(runs.mean), range(runs.interval))
        }
        _ => "no figures".into(),
    }
}

fn training(subject: &str, measure: &str, runs: &Final) -> (String, Vec<String>) {
    let mut details = Vec::new();
    if runs.runs > 1 {
        details.push(format!(
            "The 95% interval over runs is {}. Runs spread by {}, and the best has {}.",
            range(runs.interval),
            figure(runs.sd),
            figure(runs.best)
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
    (format!("{subject} ends at {} ({measure}){over}.", figure(runs.mean)), details)
}

fn tournament(subject: &str, standings: &Standings) -> (String, Vec<String>) {
    let found =
        |cycles: usize| if cycles == 0 { "no cycle".into() } else { plural(cycles, "cycle") };
    let grids = standings.grids.iter().map(|grid| {
        format!(
            "At {} games a match, {} circular at face value, with {} beyond doubt.",
            count(grid.games),
            plural(grid.apparent_cycles, "triple")
                + if grid.apparent_cycles == 1 { " is" } else { " are" },
            found(grid.cycles.len())
        )
    });
    let neighbours = standings.predecessors.iter().map(|all| {
        format!(
            "Between champions and their two predecessors, at {} games a match: {} beyond doubt.",
            count(all.games),
            found(all.cycles.len())
        )
    });
    let top = standings
        .players
        .iter()
        .max_by(|a, b| a.elo.total_cmp(&b.elo))
        .map_or("nobody", |player| &player.name);
    let cycles = found(standings.grids.last().map_or(0, |grid| grid.cycles.len()));
    (
        format!(
            "{subject}: among {}, {top} rates highest, and the longest matches show {cycles}.",
            plural(standings.players.len(), "player")
        ),
        grids.chain(neighbours).collect(),
    )
}
