//! The protocol: a request is one line of JSON with a batch of items, and its answer is one line
//! with a list of as many results.

use m2ical_files::FORMAT;
use m2ical_montecarlo::{Duel, Outcome, Seed};
use serde_json::value::RawValue;

use crate::saved::Opaque;

/// The seed in 53 bits, which every language reads exactly.
pub(super) fn portable(seed: Seed) -> u64 {
    seed.get() >> 11
}

/// The outcome for a score of 0, 0.5 or 1.
pub(super) fn read_outcome(json: &str) -> Option<Outcome> {
    let score: f64 = json.parse().ok()?;
    [Outcome::Loss, Outcome::Draw, Outcome::Win]
        .into_iter()
        .find(|outcome| f64::from(outcome.points()) == 2.0 * score)
}

/// The `count` results in an answer to `op`, each converted by `read`.
pub(super) fn read_answer<T>(
    answer: &str,
    op: &str,
    count: usize,
    read: &impl Fn(&str) -> Option<T>,
) -> Result<Vec<T>, String> {
    let results = serde_json::from_str::<Vec<&RawValue>>(answer)
        .ok()
        .filter(|list| list.len() == count)
        .and_then(|list| list.iter().map(|item| read(item.get())).collect());
    results.ok_or_else(|| {
        let kind = match op {
            "duel" => "scores (1, 0.5 or 0)",
            "measure" => "numbers within ±1e30",
            _ => "candidates",
        };
        format!(
            "answered `{op}` with {}, which is not a JSON list of {count} {kind}",
            quoted(answer)
        )
    })
}

pub(super) fn request(op: &str, items: &[String]) -> String {
    format!("{{\"format\":{FORMAT},\"op\":\"{op}\",\"items\":[{}]}}\n", items.join(","))
}

pub(super) fn duel_item((first, second, seed): &Duel<Opaque>) -> String {
    format!("{{\"first\":{},\"second\":{},\"seed\":{}}}", first.0, second.0, portable(*seed))
}

/// Whether `line` could be the answer to some request.
pub(super) fn is_an_answer(line: &str) -> bool {
    serde_json::from_str::<Vec<&RawValue>>(line).is_ok_and(|list| !list.is_empty())
}

/// The start of a program's line, in quotes and with its control codes escaped.
pub(super) fn quoted(line: &str) -> String {
    format!("{:?}", String::from_iter(line.chars().take(200)))
}
