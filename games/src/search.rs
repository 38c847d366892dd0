use crate::{Chance, Error, Game, Outcome, Player, Roll, require};

/// Beyond anything that an evaluator returns, and small enough for `f32` to count plies on it.
const WON: f32 = 1e30;

/// Something that scores the results of moves.
pub trait Evaluator<G: Game>: Send + Sync {
    /// How good `after` is for the side that has just moved.
    fn value(&self, game: &G, after: &G::Position) -> f32;
}

/// How to look ahead, in a game without dice. The default is one ply, and nothing else.
///
/// Every leaf is scored for the side that searches, so an evaluator need not be antisymmetric.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// Plies to look ahead.
    pub depth: u32,
    /// Deepens a ply at a time, up to `depth`, and keeps the deepest search that ends within this
    /// many nodes in all. The first ply is always searched.
    pub node_budget: Option<u64>,
    /// Alpha-beta pruning. Without it the search is plain minimax, with the same value.
    pub prune: bool,
    /// Plays out pending captures before scoring.
    pub captures: bool,
    /// Scores a finished game by its outcome, and not by the evaluator.
    pub endings: bool,
    /// Breaks ties at random, and not for the first move.
    pub random_ties: bool,
}

impl Default for Search {
    #[inline]
    fn default() -> Self {
        Self {
            depth: 1,
            node_budget: None,
            prune: true,
            captures: false,
            endings: false,
            random_ties: false,
        }
    }
}

impl Search {
    /// The deepest search allowed.
    pub const MOST_DEPTH: u32 = 32;

    /// Checks that this search can be used on `G`.
    ///
    /// # Errors
    ///
    /// If `G` has dice, or the depth is not from 1 to [`MOST_DEPTH`](Self::MOST_DEPTH).
    pub fn check<G: Game>(&self) -> Result<(), Error> {
        require!(G::Roll::ONLY.is_some(), "search needs a game without dice");
        let most = Self::MOST_DEPTH;
        require!(
            (1..=most).contains(&self.depth),
            "the depth must be from 1 to {most}, not {}",
            self.depth
        );
        Ok(())
    }

    /// The player that searches in this way over `evaluator`.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    pub fn over<G: Game, E: Evaluator<G>>(self, evaluator: E) -> Result<Searcher<E>, Error> {
        self.check::<G>().map(|()| Searcher { search: self, evaluator })
    }
}

/// A player made by [`Search::over`].
///
/// # Example
///
/// ```
/// use m2ical_games::checkers::{Checkers, Material};
/// use m2ical_games::{Chance, Notation, Player, Search};
///
/// let mut search = Search::default();
/// search.depth = 2;
/// let searcher = search.over(Material)?;
///
/// // The other move, 10-14, would lose Black's only man.
/// let game = Checkers::default();
/// let position = game.read_position("B:W17:B10")?;
/// let after = searcher.choose(&game, &position, (), &mut Chance::new(0)).expect("a legal move");
/// assert_eq!(game.write_move(&position, (), &after), "10-15");
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Searcher<E> {
    search: Search,
    evaluator: E,
}

impl<E> Searcher<E> {
    /// The best move's result, its value, and the nodes visited; `None` if there is no move. Moves
    /// are tried in the game's order, so the nodes are those that a budget counts.
    pub fn analyse<G: Game>(
        &self,
        game: &G,
        position: &G::Position,
        chance: &mut Chance,
    ) -> Option<(G::Position, f32, u64)>
    where
        E: Evaluator<G>,
    {
        self.best(game, position, chance, false)
    }

    /// If it `reorders` the moves below the root, only the count of nodes changes.
    fn best<G: Game>(
        &self,
        game: &G,
        position: &G::Position,
        chance: &mut Chance,
        reorders: bool,
    ) -> Option<(G::Position, f32, u64)>
    where
        E: Evaluator<G>,
    {
        let mut tree = Tree {
            game,
            roll: G::Roll::ONLY?,
            searcher: self,
            nodes: 0,
            node_limit: u64::MAX,
            reorders,
            killers: [0; Search::MOST_DEPTH as usize],
        };
        let first_depth = if self.search.node_budget.is_some() { 1 } else { self.search.depth };
        // The budget applies only after the first search, so that there is always a move.
        let mut best = tree.root(position, first_depth, chance)?;
        tree.node_limit = self.search.node_budget.unwrap_or(u64::MAX);
        for depth in first_depth + 1..=self.search.depth {
            let deeper = tree.root(position, depth, chance)?;
            if tree.nodes > tree.node_limit {
                break;
            }
            best = deeper;
        }
        Some((best.after, best.value, tree.nodes))
    }
}

impl<G: Game, E: Evaluator<G>> Player<G> for Searcher<E> {
    fn choose(
        &self,
        game: &G,
        position: &G::Position,
        _: G::Roll,
        chance: &mut Chance,
    ) -> Option<G::Position> {
        // Under a budget the count decides how deep the search gets, and so which move it makes.
        let reorders = self.search.prune && self.search.node_budget.is_none();
        self.best(game, position, chance, reorders).map(|(after, ..)| after)
    }

    fn uses_chance(&self) -> bool {
        self.search.random_ties
    }
}

/// The result of the best move at the root, and its value for the searcher.
struct RootMove<P> {
    after: P,
    value: f32,
}

/// One search in progress.
struct Tree<'a, G: Game, E> {
    game: &'a G,
    roll: G::Roll,
    searcher: &'a Searcher<E>,
    nodes: u64,
    node_limit: u64,
    reorders: bool,
    /// For each depth left, the place in its list of the move that was last the best. Neighbouring
    /// positions have much the same lists, so that move is tried first, and prunes the others sooner.
    killers: [u32; Search::MOST_DEPTH as usize],
}

impl<G: Game, E: Evaluator<G>> Tree<'_, G, E> {
    fn root(
        &mut self,
        position: &G::Position,
        depth: u32,
        chance: &mut Chance,
    ) -> Option<RootMove<G::Position>> {
        let random_ties = self.searcher.search.random_ties;
        let mut best = None;
        let mut highest = f32::NEG_INFINITY;
        let mut ties = 0;
        self.game.moves(position, self.roll, |after| {
            // A pruned search only bounds values at or below alpha. To tell a true tie from a
            // worse move, alpha must lie just below the best value so far.
            let alpha = if random_ties { highest.next_down() } else { highest };
            let value = -self.negamax(&after, depth - 1, false, f32::NEG_INFINITY, -alpha);
            if best.is_none() || value > highest {
                best = Some(after);
                highest = value;
                ties = 1;
            } else if random_ties && value == highest {
                ties += 1;
                if chance.below(ties) == 0 {
                    best = Some(after);
                }
            }
        });
        best.map(|after| RootMove { after, value: highest })
    }

    /// The value for the side to move, which is the searcher if `own_turn`. Most nodes are leaves,
    /// so this part is inlined.
    #[inline(always)]
    fn negamax(
        &mut self,
        position: &G::Position,
        depth: u32,
        own_turn: bool,
        alpha: f32,
        beta: f32,
    ) -> f32 {
        let game = self.game;
        let search = &self.searcher.search;
        self.nodes += 1;
        if let Some(outcome) = search.endings.then(|| game.outcome(position)).flatten() {
            // A sooner win is worth more, or the searcher could put it off for ever.
            let won = WON * (1.0 + depth as f32);
            return match outcome {
                Outcome::Win => won,
                Outcome::Draw => 0.0,
                Outcome::Loss => -won,
            };
        }
        if (depth > 0 || (search.captures && game.capture_pending(position)))
            && let Some(best) = self.best_reply(position, depth, own_turn, alpha, beta)
        {
            return best;
        }
        // At a leaf the evaluator scores for the side that has just moved. That must be the
        // searcher, so on its own turn it passes first.
        match own_turn {
            true => self.searcher.evaluator.value(game, &game.pass(position)),
            false => -self.searcher.evaluator.value(game, position),
        }
    }

    /// The value of the best move, if there is a move.
    #[inline(never)]
    fn best_reply(
        &mut self,
        position: &G::Position,
        depth: u32,
        own_turn: bool,
        mut alpha: f32,
        beta: f32,
    ) -> Option<f32> {
        let prune = self.searcher.search.prune;
        // Lists of captures have little in common.
        let reorders = self.reorders && depth > 0;
        let killer = self.killers[depth as usize];
        let mut best = None;
        let mut goes_on = !(prune && alpha >= beta) && self.nodes <= self.node_limit;
        // From the killer to the end of the list, and then from its start.
        for places in [killer..u32::MAX, 0..killer] {
            if !goes_on || places.is_empty() {
                break;
            }
            let mut place = places.start;
            self.game.moves_while(
                position,
                self.roll,
                place,
                #[inline(always)]
                |after| {
                    let left = depth.saturating_sub(1);
                    let value = -self.negamax(&after, left, !own_turn, -beta, -alpha);
                    if reorders && value > alpha {
                        self.killers[depth as usize] = place;
                    }
                    best = Some(value.max(best.unwrap_or(value)));
                    alpha = alpha.max(value);
                    place += 1;
                    goes_on = !(prune && alpha >= beta) && self.nodes <= self.node_limit;
                    goes_on && place < places.end
                },
            );
        }
        best
    }
}
