use std::collections::HashMap;

use crate::{Chance, Error, Game, Outcome, Player, Roll, Seat, require};

/// Enumeration gives up past this many positions, or ten times as many moves.
const MOST_POSITIONS: usize = 200_000;

/// How much of something ends each way: chances, or numbers of games.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Odds {
    /// Won by the player in question.
    pub wins: f64,
    /// Drawn.
    pub draws: f64,
    /// Lost.
    pub losses: f64,
}

/// Every position of a small game, as numbered nodes. A node comes after all that it leads to, so
/// the start is the last.
#[derive(Clone, Debug)]
pub struct Graph {
    results: Vec<Vec<usize>>,
    values: Vec<Outcome>,
}

impl Graph {
    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.values.len()
    }

    /// Where the moves from `node` lead, in the game's order; empty if the game is over.
    #[inline]
    pub fn results(&self, node: usize) -> &[usize] {
        &self.results[node]
    }

    /// The outcome under best play, for the side to move.
    pub fn value(&self, node: usize) -> Outcome {
        self.values[node]
    }

    /// The exact chances of a deterministic player against a random mover. `choose` maps a node
    /// to one of its results.
    pub fn against_random(&self, seat: Seat, choose: impl FnMut(usize) -> usize) -> Odds {
        self.flow(&[seat], choose, |replies| 1.0 / replies as f64)
    }

    /// The numbers of games of a deterministic player, from all of `seats`, when every reply is tried.
    pub fn against_every_reply(&self, seats: &[Seat], choose: impl FnMut(usize) -> usize) -> Odds {
        self.flow(seats, choose, |_| 1.0)
    }

    /// Pushes weight from the start to the endings, so that each position is met once.
    fn flow(
        &self,
        seats: &[Seat],
        mut choose: impl FnMut(usize) -> usize,
        share: impl Fn(usize) -> f64,
    ) -> Odds {
        // At each node: the weight with the player to move, and with the opponent to move.
        let mut weights = vec![[0.0; 2]; self.nodes()];
        let mut waiting = vec![0u64; self.nodes().div_ceil(64)];
        let start = self.nodes() - 1;
        seats.iter().for_each(|&seat| weights[start][seat as usize] = 1.0);
        waiting[start / 64] = 1 << (start % 64);
        let mut ends = [0.0; 3];
        for word in (0..waiting.len()).rev() {
            while let Some(bit) = waiting[word].checked_ilog2() {
                waiting[word] ^= 1 << bit;
                let node = 64 * word + bit as usize;
                let ([own, opposed], results) = (weights[node], self.results(node));
                let mut pass_on = |next: usize, side: usize, weight: f64| {
                    weights[next][side] += weight;
                    waiting[next / 64] |= 1 << (next % 64);
                };
                if results.is_empty() {
                    ends[self.value(node) as usize] += own;
                    ends[self.value(node).reversed() as usize] += opposed;
                } else if own > 0.0 {
                    pass_on(choose(node), 1, own);
                }
                if opposed > 0.0 {
                    results
                        .iter()
                        .for_each(|&next| pass_on(next, 0, opposed * share(results.len())));
                }
            }
        }
        Odds { losses: ends[0], draws: ends[1], wins: ends[2] }
    }
}

/// A small game without dice, enumerated. As a [`Player`] it is perfect, and picks at random
/// among the best moves.
#[derive(Clone, Debug)]
pub struct Solved<G: Game> {
    graph: Graph,
    positions: Vec<G::Position>,
    nodes: HashMap<G::Position, usize>,
    roll: G::Roll,
}

impl<G: Game> Solved<G> {
    /// Enumerates `game`, unless it has dice, repeats positions or has over 200,000 of them.
    pub fn new(game: &G) -> Result<Self, Error> {
        let roll = G::Roll::ONLY
            .ok_or_else(|| Error::new("a game with dice is too large to enumerate"))?;
        let graph = Graph { results: Vec::new(), values: Vec::new() };
        let mut solved = Self { graph, positions: Vec::new(), nodes: HashMap::new(), roll };
        let onward = |position: G::Position| match (
            game.outcome(&position),
            game.results(&position, roll),
        ) {
            (None, results) if results.is_empty() => (position, vec![game.pass(&position)], 0),
            (_, results) => (position, results, 0),
        };
        let mut path = vec![onward(game.start())];
        let mut moves = 0;
        while let Some((position, results, tried)) = path.last_mut() {
            if let Some(&next) = results.get(*tried) {
                *tried += 1;
                if !solved.nodes.contains_key(&next) {
                    path.push(onward(next));
                }
            } else {
                let results: Vec<usize> = results.iter().map(|after| solved.nodes[after]).collect();
                let best = results.iter().map(|&node| solved.graph.value(node).reversed()).max();
                solved.graph.values.push(game.outcome(position).or(best).unwrap_or(Outcome::Draw));
                solved.graph.results.push(results);
                solved.nodes.insert(*position, solved.positions.len());
                solved.positions.push(*position);
                path.pop();
            }
            moves += 1;
            let small = solved.positions.len() + path.len() <= MOST_POSITIONS
                && moves <= 10 * MOST_POSITIONS;
            require!(
                small,
                "the game is too large to enumerate: the limit is {MOST_POSITIONS} positions"
            );
        }
        Ok(solved)
    }

    /// The game as numbered nodes.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The position at each node.
    pub fn positions(&self) -> &[G::Position] {
        &self.positions
    }

    /// A deterministic player's choices, as [`Graph::against_random`] takes them.
    pub fn choices<'a>(
        &'a self,
        game: &'a G,
        player: &'a (impl Player<G> + ?Sized),
    ) -> impl FnMut(usize) -> usize {
        let mut unused = Chance::new(0);
        move |node| match player.choose(game, &self.positions[node], self.roll, &mut unused) {
            Some(after) => self.nodes[&after],
            None => self.graph.results(node)[0],
        }
    }
}

impl<G: Game> Player<G> for Solved<G> {
    fn choose(
        &self,
        game: &G,
        position: &G::Position,
        roll: G::Roll,
        chance: &mut Chance,
    ) -> Option<G::Position> {
        crate::best_move(game, position, roll, |after| {
            let value = self.nodes.get(after).map_or(Outcome::Draw, |&node| self.graph.value(node));
            ((value.reversed() as usize) << 20 | chance.below(1 << 20)) as f32
        })
    }

    fn uses_chance(&self) -> bool {
        true
    }
}
