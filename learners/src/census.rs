use std::collections::HashMap;
use std::sync::Arc;

use m2ical_games::{Encoding, Game, Graph, Seat, Solved};

use crate::Network;
use crate::network::{Batch, sparse};

/// Every position of a small game, with its inputs. Clones share them.
#[derive(Clone, Debug)]
pub struct Census {
    pub(crate) graph: Arc<Graph>,
    /// Positions that give the same inputs are scored once.
    pub(crate) distinct: Arc<Batch>,
    /// For each node, its place in `distinct`.
    pub(crate) places: Arc<[usize]>,
}

impl Census {
    pub(crate) fn new<G: Game>(solved: &Solved<G>, encoding: &impl Encoding<G>) -> Self {
        let mut known = HashMap::new();
        let mut distinct = Vec::new();
        let places = solved.positions().iter().map(|position| {
            let mut inputs = Vec::new();
            sparse(encoding, position, &mut inputs);
            let key: Vec<(u32, u32)> =
                inputs.iter().map(|&(input, value)| (input, value.to_bits())).collect();
            *known.entry(key).or_insert_with(|| {
                distinct.push(inputs.into());
                distinct.len() - 1
            })
        });
        Self {
            places: places.collect(),
            graph: Arc::new(solved.graph().clone()),
            distinct: Arc::new(Batch::new(distinct)),
        }
    }

    /// The games that `network` loses, from both seats, when every reply is tried (Horner 2011).
    pub fn losses(&self, network: &Network) -> f64 {
        let scores = network.score_batch(&self.distinct);
        // The first result with the highest score. Which one leads is too random for a branch.
        let choose = |node: usize| {
            let results =
                self.graph.results(node).iter().map(|&after| (after, scores[self.places[after]]));
            results
                .reduce(|best @ (_, best_score), next @ (_, score)| {
                    std::hint::select_unpredictable(score > best_score, next, best)
                })
                .map_or(node, |(after, _)| after)
        };
        self.graph.against_every_reply(&[Seat::First, Seat::Second], choose).losses
    }
}
