//! A Markov chain in words, and as a table.

use m2ical_results::answers::{ChainAnswer, FromStart, Passage};

use crate::text::Text;

/// Above this many steps, rounding leaves the last digits in doubt.
const MOST_EXACT_STEPS: u64 = 1_000_000_000_000;
/// The first lines name so many states of a class, and so many classes.
const MOST_NAMED: usize = 12;

/// A figure for each state.
struct Column {
    title: String,
    cells: Vec<String>,
}

impl From<&ChainAnswer> for Text {
    fn from(chain: &ChainAnswer) -> Self {
        let mut lines = vec![format!("States: {}", chain.states.len())];
        let classes = chain.closed_classes.iter().zip(&chain.periods);
        for ((class, period), number) in classes.zip(1..=MOST_NAMED) {
            let states = names(chain, class);
            lines.push(format!("Closed class {number}, of period {period}: {states}"));
        }
        if chain.closed_classes.len() > MOST_NAMED {
            lines.push(format!("… ({} closed classes)", chain.closed_classes.len()));
        }
        if !chain.transient.is_empty() {
            lines.push(format!("Transient: {}", names(chain, &chain.transient)));
        }
        if chain.passage.as_ref().is_some_and(may_miss) {
            lines.push("The expected steps are inf where the chain may never arrive.".into());
        }
        lines.extend(chain.from_start.as_ref().map(settling));

        let columns = columns(chain);
        let titles = columns.iter().map(|column| column.title.as_str());
        let header: Vec<&str> = ["state"].into_iter().chain(titles).collect();
        let row = |(state, label): (usize, &String)| {
            let figures = columns.iter().map(|column| column.cells[state].clone());
            [label.clone()].into_iter().chain(figures).collect()
        };
        let rows = chain.states.iter().enumerate().map(row).collect();
        Self::new(lines, &chain.warnings).with_table(&header, rows)
    }
}

fn names(chain: &ChainAnswer, states: &[usize]) -> String {
    let named = states.iter().take(MOST_NAMED).map(|&state| &chain.states[state][..]);
    let names = named.collect::<Vec<_>>().join(", ");
    if states.len() > MOST_NAMED {
        format!("{names}, … ({} states)", states.len())
    } else {
        names
    }
}

fn may_miss(passage: &Passage) -> bool {
    passage.arrival_chances.iter().any(|&chance| chance < 1.0)
}

fn expected_steps(time: f64, chance: f64) -> String {
    match time {
        f64::INFINITY if chance == 1.0 => "over 1e308".into(),
        _ if time > MOST_EXACT_STEPS as f64 => format!("{time:.6e}"),
        _ => format!("{time:.6}"),
    }
}

fn settling(from_start: &FromStart) -> String {
    if !from_start.settles {
        return "From the start it never settles; the limit is its average over time.".into();
    }
    let steps = match from_start.settled_at {
        Some(steps) if steps <= MOST_EXACT_STEPS => steps.to_string(),
        Some(steps) => format!("about {:.2e}", steps as f64),
        None => "more than 9e18".into(),
    };
    format!("From the start it is within {} of its limit after {steps} steps.", FromStart::NEAR)
}

fn columns(chain: &ChainAnswer) -> Vec<Column> {
    let column = |title: &str, values: &[f64]| Column {
        title: title.into(),
        cells: values.iter().map(|value| format!("{value:.6}")).collect(),
    };
    // The classes do not overlap, so one column holds all their vectors.
    let stationary: Vec<f64> = (0..chain.states.len())
        .map(|state| chain.stationary.iter().map(|vector| vector[state]).sum())
        .collect();
    let title = if chain.stationary.len() > 1 { "stationary in its class" } else { "stationary" };
    let mut columns = vec![column(title, &stationary)];
    if let Some(from_start) = &chain.from_start {
        columns.push(column("limit", &from_start.limit));
        if let (Some(steps), Some(after)) = (from_start.steps, &from_start.after) {
            columns.push(column(&format!("after {steps} steps"), after));
        }
    }
    if let Some(passage) = &chain.passage {
        let title = format!("steps to {}", names(chain, &passage.targets));
        let both = passage.passage_times.iter().zip(&passage.arrival_chances);
        let cells = both.map(|(&time, &chance)| expected_steps(time, chance)).collect();
        columns.push(Column { title, cells });
        if may_miss(passage) {
            columns.push(column("chance of arriving", &passage.arrival_chances));
        }
    }
    columns
}
