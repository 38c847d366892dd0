use std::collections::HashMap;

use crate::{Chance, Error, Game, Outcome, Player, Roll, Seat, require};

/// Enumeration gives up past this many positions, or ten times as many moves.
const MOST_POSITIONS: usize = 200_000;

/// Wins, draws and losses, as chances or as numbers of games.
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

    /// Pushes weight from the start to the endings. The player sends all of a node's weight to
    /// its choice; the opponent sends `share(replies)` of it to each reply. Nodes are taken from
    /// the highest down, so each is visited once, after all that lead to it.
    fn flow(
        &self,
        seats: &[Seat],
        mut choose: impl FnMut(usize) -> usize,
        share: impl Fn(usize) -> f64,
    ) -> Odds {
        // Indices of who is to move. At the start, they are the player's seat.
        const PLAYER: usize = Seat::First as usize;
        const OPPONENT: usize = Seat::Second as usize;
        let mut weights = vec![[0.0; 2]; self.nodes()];
        // A bit for each node that has weight and has not been visited.
        let mut pending = vec![0u64; self.nodes().div_ceil(64)];
        let start = self.nodes() - 1;
        seats.iter().for_each(|&seat| weights[start][seat as usize] = 1.0);
        pending[start / 64] = 1 << (start % 64);
        let mut by_outcome = [0.0; 3];
        for word in (0..pending.len()).rev() {
            while let Some(bit) = pending[word].checked_ilog2() {
                pending[word] ^= 1 << bit;
                let node = 64 * word + bit as usize;
                let [player_to_move, opponent_to_move] = weights[node];
                let results = self.results(node);
                let mut pass_on = |next: usize, to_move: usize, weight: f64| {
                    weights[next][to_move] += weight;
                    pending[next / 64] |= 1 << (next % 64);
                };
                if results.is_empty() {
                    by_outcome[self.value(node) as usize] += player_to_move;
                    by_outcome[self.value(node).reversed() as usize] += opponent_to_move;
                } else if player_to_move > 0.0 {
                    pass_on(choose(node), OPPONENT, player_to_move);
                }
                if opponent_to_move > 0.0 {
                    for &next in results {
                        pass_on(next, PLAYER, opponent_to_move * share(results.len()));
                    }
                }
            }
        }
        let [losses, draws, wins] = by_outcome;
        Odds { wins, draws, losses }
    }
}

/// A small game without dice, enumerated. As a [`Player`] it is perfect, and picks at random
/// among the best moves.
///
/// # Example
///
/// ```
/// use m2ical_games::tictactoe::TicTacToe;
/// use m2ical_games::{Outcome, Solved};
///
/// let solved = Solved::new(&TicTacToe)?;
/// let graph = solved.graph();
/// let start = graph.nodes() - 1;
/// assert_eq!(graph.value(start), Outcome::Draw);
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solved<G: Game> {
    graph: Graph,
    positions: Vec<G::Position>,
    nodes: HashMap<G::Position, usize>,
    roll: G::Roll,
}

/// A position on the path of the depth-first enumeration.
struct Frame<G: Game> {
    position: G::Position,
    results: Vec<G::Position>,
    /// How many of `results` have been followed.
    tried: usize,
}

impl<G: Game> Frame<G> {
    fn new(game: &G, position: G::Position, roll: G::Roll) -> Self {
        let unfinished = game.outcome(&position).is_none();
        let mut results = game.results(&position, roll);
        if unfinished && results.is_empty() {
            results.push(game.pass(&position));
        }
        Self { position, results, tried: 0 }
    }
}

impl<G: Game> Solved<G> {
    /// Enumerates `game`.
    ///
    /// # Errors
    ///
    /// If it has dice, can repeat a position, or has over 200,000 positions or about two million
    /// moves.
    pub fn new(game: &G) -> Result<Self, Error> {
        let roll = G::Roll::ONLY
            .ok_or_else(|| Error::new("a game with dice is too large to enumerate"))?;
        let graph = Graph { results: Vec::new(), values: Vec::new() };
        let mut solved = Self { graph, positions: Vec::new(), nodes: HashMap::new(), roll };
        let mut path = vec![Frame::new(game, game.start(), roll)];
        let mut moves = 0;
        while let Some(frame) = path.last_mut() {
            if let Some(&next) = frame.results.get(frame.tried) {
                frame.tried += 1;
                if !solved.nodes.contains_key(&next) {
                    path.push(Frame::new(game, next, roll));
                }
            } else {
                solved.add_node(game, frame);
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

    /// Numbers and solves a position whose results all have their nodes already.
    fn add_node(&mut self, game: &G, frame: &Frame<G>) {
        let results: Vec<usize> = frame.results.iter().map(|after| self.nodes[after]).collect();
        let best = results.iter().map(|&node| self.graph.value(node).reversed()).max();
        self.graph.values.push(game.outcome(&frame.position).or(best).unwrap_or(Outcome::Draw));
        self.graph.results.push(results);
        self.nodes.insert(frame.position, self.positions.len());
        self.positions.push(frame.position);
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
            // The outcome ranks the moves, and 20 random bits below it break ties. An `f32`
            // holds all 22 bits exactly.
            ((value.reversed() as usize) << 20 | chance.below(1 << 20)) as f32
        })
    }

    fn uses_chance(&self) -> bool {
        true
    }
}
