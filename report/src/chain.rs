//! A Markov chain in words, and as a table.

use m2ical_results::answers::{ChainAnswer, FromStart, Passage};

use crate::text::Text;

/// Above this many steps, rounding leaves the last digits in doubt.
const MOST_EXACT_STEPS: u64 = 1_000_000_000_000;

/// A figure for each state.
struct Column {
    title: String,
    values: Vec<f64>,
}

impl From<&ChainAnswer> for Text {
    fn from(chain: &ChainAnswer) -> Self {
        let mut lines = vec![format!("States: {}", chain.states.len())];
        for ((class, period), number) in chain.closed_classes.iter().zip(&chain.periods).zip(1..) {
            let states = names(chain, class);
            lines.push(format!("Closed class {number}, of period {period}: {states}"));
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
            let figures = columns.iter().map(|column| format!("{:.6}", column.values[state]));
            [label.clone()].into_iter().chain(figures).collect()
        };
        let rows = chain.states.iter().enumerate().map(row).collect();
        Self::new(lines, &chain.warnings).with_table(&header, rows)
    }
}

fn names(chain: &ChainAnswer, states: &[usize]) -> String {
    states.iter().map(|&state| &chain.states[state][..]).collect::<Vec<_>>().join(", ")
}

fn may_miss(passage: &Passage) -> bool {
    passage.passage_times.iter().any(|time| time.is_infinite())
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
    let column =
        |title: &str, values: &[f64]| Column { title: title.into(), values: values.into() };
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
        columns.push(column(&title, &passage.passage_times));
        if may_miss(passage) {
            columns.push(column("chance of arriving", &passage.arrival_chances));
        }
    }
    columns
}
