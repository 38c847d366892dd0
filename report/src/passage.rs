//! Whether a single run gets to a target, in words.

use m2ical_results::Passage;

use crate::words::{count, percent};

/// The line under a forecast that goes as far as the `horizon`.
pub(crate) fn line(passage: &Passage, horizon: u64) -> String {
    let [low, high] = passage.interval.map(percent);
    let interval = if low == high { String::new() } else { format!(" ({low} to {high})") };
    let bound = if passage.approximate { "at most about " } else { "" };
    let median = passage.iteration.map(|at| match at {
        0 => " Half or more start there.".into(),
        _ => format!(" The median time is {bound}{}.", count(at)),
    });
    format!(
        "The chance that a single run gets to {} by iteration {} is {}{interval}.{}",
        passage.value,
        count(horizon),
        chance(passage),
        median.unwrap_or_default()
    )
}

/// The end of a cell's line.
pub(crate) fn brief(passage: &Passage) -> String {
    format!("; {} of runs get to {}", chance(passage), passage.value)
}

fn chance(passage: &Passage) -> String {
    match passage.approximate {
        true => format!("at least about {:.0}%", 100.0 * passage.chance.min(0.99)),
        false => percent(passage.chance),
    }
}
