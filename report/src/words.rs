//! Numbers as text.

use m2ical_results::Final;

/// Three decimals for a fraction, and fewer for larger figures.
pub(crate) fn figure(value: f64) -> String {
    format!("{value:.*}", if value.abs() < 10.0 { 3 } else { usize::from(value.abs() < 1000.0) })
}

/// Like [`figure`], but never with fewer than two significant digits.
pub(crate) fn small_figure(value: f64) -> String {
    match value.abs() {
        0.0 => figure(value),
        ..1e-4 | 1e9.. => format!("{value:.1e}"),
        ..1e-3 => format!("{value:.5}"),
        ..1e-2 => format!("{value:.4}"),
        _ => figure(value),
    }
}

/// A `value` of the measure of these `runs`. One with a stored direction has units of its own, and
/// may be of any size.
pub(crate) fn figure_of(runs: &Final, value: f64) -> String {
    if runs.lower_is_better.is_some() { small_figure(value) } else { figure(value) }
}

pub(crate) fn range([low, high]: [f64; 2]) -> String {
    format!("{} to {}", figure(low), figure(high))
}

/// With commas between the thousands.
pub(crate) fn count(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", count(number / 1000), number % 1000)
    }
}

pub(crate) fn plural(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number as u64), if number == 1 { "" } else { "s" })
}

/// A forecast's chance is never shown as a certainty.
pub(crate) fn percent(chance: f64) -> String {
    match chance {
        ..0.005 => "under 1%".into(),
        0.995.. => "over 99%".into(),
        _ => format!("{:.0}%", 100.0 * chance),
    }
}

/// Likewise, to a tenth of a percent.
pub(crate) fn precise_percent(chance: f64) -> String {
    match chance {
        ..0.0005 => "under 0.1%".into(),
        0.9995.. => "over 99.9%".into(),
        _ => format!("{:.1}%", 100.0 * chance),
    }
}

/// `a, b and c`. Past the `most`, the others are counted.
pub(crate) fn listed(items: &[String], most: usize) -> String {
    match items {
        _ if items.len() > most => {
            format!("{} and {} more", items[..most].join(", "), count((items.len() - most) as u64))
        }
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// Writes the figures of one measure alike, with enough decimals to show a small loss.
#[derive(Clone, Copy)]
pub(crate) struct Digits {
    /// `None` for those of any other figure.
    decimals: Option<usize>,
}

impl Digits {
    pub(crate) fn for_interval([low, high]: [f64; 2]) -> Self {
        let size = low.abs().max(high.abs());
        let decimals = (2.0 - libm::log10(size).floor()) as usize;
        Self { decimals: (size > 1e-13 && size < 0.1).then_some(decimals) }
    }

    pub(crate) fn of(self, value: f64) -> String {
        self.decimals.map_or_else(|| figure(value), |decimals| format!("{value:.decimals$}"))
    }

    pub(crate) fn range(self, [low, high]: [f64; 2]) -> String {
        format!("{} to {}", self.of(low), self.of(high))
    }
}
