//! One perfect strategy that meets few positions (Horner 2011, §4.5).

use std::collections::BTreeSet;

use crate::Census;

/// A position in which the strategy moves. Results are given by their places in the census.
pub(super) struct Decision {
    pub(super) offered: Vec<usize>,
    pub(super) picked: usize,
}

/// Every decision that the strategy can face, from both seats.
pub(super) fn decisions(census: &Census) -> Vec<Decision> {
    let picks = smallest_best_moves(census);
    let start = census.graph.nodes() - 1;
    let mut pending = distinct_results(census, start);
    pending.push(start);
    let mut met = BTreeSet::new();
    let mut decisions = Vec::new();
    while let Some(node) = pending.pop() {
        if let Some(pick) = picks[node]
            && met.insert(census.places[node])
        {
            let results = distinct_results(census, node);
            let offered = results.iter().map(|&after| census.places[after]).collect();
            decisions.push(Decision { offered, picked: census.places[pick] });
            pending.extend(distinct_results(census, pick));
        }
    }
    decisions
}

/// For each node that has moves, the first of its best moves after which the fewest results will be
/// offered, summed over all replies. So a move that wins at once is always taken.
fn smallest_best_moves(census: &Census) -> Vec<Option<usize>> {
    let graph = &census.graph;
    let mut picks = Vec::with_capacity(graph.nodes());
    // The results that are offered at each node and from there on. A node follows all that it leads to.
    let mut sizes: Vec<u64> = Vec::with_capacity(graph.nodes());
    for node in 0..graph.nodes() {
        let size_after = |&after: &usize| {
            let replies = distinct_results(census, after).into_iter();
            replies.map(|reply| sizes[reply]).fold(0, u64::saturating_add)
        };
        let results = distinct_results(census, node);
        let offered = results.len() as u64;
        // A result's value is for the opponent, so the lowest is the best.
        let pick = results.into_iter().min_by_key(|after| (graph.value(*after), size_after(after)));
        let size = offered.saturating_add(pick.as_ref().map_or(0, size_after));
        sizes.push(size);
        picks.push(pick);
    }
    picks
}

/// Where the moves from `node` lead, without those that give the inputs of an earlier one.
fn distinct_results(census: &Census, node: usize) -> Vec<usize> {
    let mut places = BTreeSet::new();
    let results = census.graph.results(node).iter().copied();
    results.filter(|&after| places.insert(census.places[after])).collect()
}

#[cfg(test)]
mod tests {
    use m2ical_games::tictactoe::{Sensor, TicTacToe};
    use m2ical_games::{Seat, Solved};

    use super::*;

    fn census(sensor: Sensor) -> Census {
        Census::new(&Solved::new(&TicTacToe).unwrap(), &sensor)
    }

    /// The counts are those of a separate enumeration, on boards and their eight symmetries.
    #[test]
    fn tic_tac_toe_offers_266_boards_of_which_80_are_picked() {
        let decisions = decisions(&census(Sensor::Canonical));
        let offered = BTreeSet::from_iter(decisions.iter().flat_map(|each| &each.offered));
        let picked = BTreeSet::from_iter(decisions.iter().map(|each| each.picked));
        assert_eq!([offered.len(), picked.len()], [266, 80]);
    }

    #[test]
    fn a_player_that_knows_the_labels_never_loses() {
        for sensor in [Sensor::Canonical, Sensor::Raw] {
            let census = census(sensor);
            let picked = BTreeSet::from_iter(decisions(&census).iter().map(|each| each.picked));
            let choose = |node: usize| {
                let mut results = census.graph.results(node).iter();
                *results.rfind(|&&after| picked.contains(&census.places[after])).unwrap()
            };
            let games = census.graph.against_every_reply(&[Seat::First, Seat::Second], choose);
            assert_eq!(games.losses, 0.0);
        }
    }
}
