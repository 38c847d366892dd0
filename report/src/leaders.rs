//! A ranking in plain words.

use m2ical_results::{Contest, Mismatch, Ranking};

use crate::entry::Entry;
use crate::words::{count, listed};

/// A sentence names no more entries than this.
const MOST_NAMED: usize = 6;
/// No more contests than this are put into words.
const MOST_CONTESTS: usize = 12;

/// What a ranking says.
pub(crate) struct Leaders {
    /// For the first line; `None` if there is nothing to rank.
    pub(crate) sentence: Option<String>,
    pub(crate) details: Vec<String>,
}

impl Leaders {
    pub(crate) fn new(ranking: &Ranking, entries: &[Entry]) -> Self {
        let mut details = Vec::new();
        let sentence = if ranking.mismatches.is_empty() {
            ranking.contests.first().map(|contest| format!("By {}.", outcome(contest, entries)))
        } else {
            for contest in ranking.contests.iter().take(MOST_CONTESTS) {
                let alike = count(contest.cells.len() as u64);
                details.push(format!(
                    "Among {alike} that are alike, by {}.",
                    outcome(contest, entries)
                ));
            }
            if ranking.contests.len() > MOST_CONTESTS {
                details.push("The report lists every set that can be compared.".into());
            }
            Some(why_unranked(ranking))
        };
        let mut top = ranking.contests.iter().flat_map(|contest| &contest.top);
        if top.any(|&number| entries[number - 1].has_one_run()) {
            details.push("A single run allows no test; give each two runs or more.".into());
        }
        Self { sentence, details }
    }
}

fn why_unranked(ranking: &Ranking) -> String {
    let cause = |mismatch: &Mismatch| match mismatch {
        Mismatch::Game => "are of different games",
        Mismatch::Measure => "have different measures",
        Mismatch::Opponents => "are scored against different opponents",
        _ => "cannot be compared",
    };
    let causes: Vec<String> = ranking.mismatches.iter().map(|each| cause(each).into()).collect();
    let overall = if ranking.contests.is_empty() { "" } else { " overall" };
    format!("There is no ranking{overall}, because they {}.", listed(&causes, usize::MAX))
}

/// The measure, and who leads by it.
fn outcome(contest: &Contest, entries: &[Entry]) -> String {
    let leader = &entries[contest.top[0] - 1];
    let measure = leader.measure;
    let mean = |number: &usize| entries[number - 1].mean_in_words().unwrap_or_default();
    match &contest.top[..] {
        [first, .., last] => format!(
            "{measure}, {} cannot be told apart at the top: {}, at {} to {}",
            count(contest.top.len() as u64),
            names(&contest.top, entries),
            mean(first),
            mean(last)
        ),
        _ => format!("{measure}, the best is {}, at {}", leader.name, mean(&contest.top[0])),
    }
}

fn names(numbers: &[usize], entries: &[Entry]) -> String {
    let name = |number: &usize| {
        let name = &entries[number - 1].name;
        if name.contains(", ") { format!("[{name}]") } else { name.clone() }
    };
    listed(&numbers.iter().map(name).collect::<Vec<_>>(), MOST_NAMED)
}
