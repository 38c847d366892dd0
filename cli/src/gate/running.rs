//! `gate --pairs`: where a running test stands.

use m2ical_files::parse_count;
use m2ical_montecarlo::Rule;
use m2ical_montecarlo::gate::Progress;
use m2ical_runner::Error;
use serde_json::json;

use super::bad_flag;
use crate::session::{Done, Session, pretty};

/// Five counts, perhaps in the brackets that test frameworks print.
pub(super) fn pairs(text: &str) -> Result<[u64; 5], String> {
    let count = |text: &str| match text.trim() {
        negative if negative.starts_with('-') => {
            Err(format!("a count cannot be negative, as {negative} is"))
        }
        text => parse_count(text),
    };
    let counts = text.trim().trim_matches(['[', ']']).split(',').map(count);
    counts.collect::<Result<Vec<_>, _>>()?.try_into().map_err(|counts: Vec<_>| {
        format!("give 5 counts, of the pairs with 0, ½, 1, 1½ and 2 points, not {}", counts.len())
    })
}

pub(super) fn show(session: &Session, rules: &[Rule], pairs: [u64; 5]) -> Done {
    let &[rule] = rules else {
        return Err(Error::Input(format!("--pairs takes one --rule, not {}", rules.len())));
    };
    let Progress { games, llr, thresholds, passed, .. } =
        Progress::of(rule, pairs).map_err(bad_flag)?;
    let [fail, pass] = thresholds;
    let state = match passed {
        Some(true) => "passed",
        Some(false) => "failed",
        None => "undecided",
    };
    let verb = if passed.is_some() { "has" } else { "is" };
    let mut lines = vec![
        format!("{rule} {verb} {state} after {games} games."),
        format!(
            "  The log-likelihood ratio is {llr:.3}; it fails at {fail:.3}, and passes at {pass:.3}."
        ),
    ];
    if passed == Some(false) && llr > fail {
        lines.push(format!("  It was still undecided at its cap of {} games.", rule.games()));
    }
    let json = json!({
        "rule": rule.to_string(),
        "games": games,
        "llr": llr,
        "thresholds": thresholds,
        "state": state,
    });
    session.result(|| pretty(json), lines)
}
