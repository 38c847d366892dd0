//! Reasons to doubt a match's result.

use m2ical_results::answers::MatchResult;
use m2ical_results::{Warning, WarningKind, Warnings};

pub(super) fn of(result: &MatchResult) -> Warnings {
    let repeated = (result.repeated && result.games > 2).then(|| {
        let message = "both players are deterministic, so every pair of games was the same and \
                       the interval says nothing; add --random-plies";
        Warning::new(WarningKind::RepeatedGames, message)
    });
    let unplayed = (result.ended_in_opening > 0).then(|| {
        let message = format!(
            "the random opening ended {} of the {} games before either player had moved, which \
             makes the players look level; lower --random-plies",
            result.ended_in_opening, result.games
        );
        Warning::new(WarningKind::EndedInOpening, message)
    });
    repeated.into_iter().chain(unplayed).collect()
}
