use std::hint::select_unpredictable;

use crate::{Chance, Game, Outcome};

/// A game is searched for circles of up to this many plies. Kings that shuffle take 4.
const LANDMARK_PLIES: u32 = 16;

/// Something that picks moves.
pub trait Player<G: Game>: Send + Sync {
    /// One of the results of [`Game::moves`], or `None` if there are none.
    fn choose(
        &self,
        game: &G,
        position: &G::Position,
        roll: G::Roll,
        chance: &mut Chance,
    ) -> Option<G::Position>;

    /// Whether it ever uses `chance`. If not, it always answers a position in the same way.
    fn uses_chance(&self) -> bool {
        false
    }

    /// Whether its choice depends on the board alone. A search's does not: it sees a draw coming.
    ///
    /// Two such players repeat any cycle of positions, so [`play`] can
    /// [skip to the draw](Game::plies_to_draw_in_circle). `false` is always right, and a player that
    /// uses chance or a count of plies must give it.
    fn goes_by_board_alone(&self) -> bool {
        false
    }
}

/// Picks uniformly among the distinct results.
#[derive(Clone, Copy, Debug)]
pub struct RandomMover;

impl<G: Game> Player<G> for RandomMover {
    #[inline]
    fn choose(
        &self,
        game: &G,
        position: &G::Position,
        roll: G::Roll,
        chance: &mut Chance,
    ) -> Option<G::Position> {
        game.random_move(position, roll, chance)
    }

    fn uses_chance(&self) -> bool {
        true
    }
}

/// The first of the results with the highest `value`.
#[inline(always)]
pub fn best_move<G: Game>(
    game: &G,
    position: &G::Position,
    roll: G::Roll,
    mut value: impl FnMut(&G::Position) -> f32,
) -> Option<G::Position> {
    let mut best = *position;
    let mut highest = f32::NEG_INFINITY;
    let mut any = false;
    game.moves(
        position,
        roll,
        #[inline(always)]
        |after| {
            let value = value(&after);
            // Which move is better is hard to predict, so both are selected without a branch.
            let better = !any | (value > highest);
            (best, highest) = select_unpredictable(better, (after, value), (best, highest));
            any = true;
        },
    );
    any.then_some(best)
}

/// How a game went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// For the first seat.
    pub outcome: Outcome,
    /// See [`Game::margin`].
    pub margin: u8,
    /// Moves made, passes included.
    pub plies: u32,
    /// Whether [`Game::ply_cap`] stopped it.
    pub capped: bool,
}

/// Plays one game. The dice depend on `seed` alone, so two games with the same seed and the
/// seats swapped deal each seat the same rolls.
///
/// # Example
///
/// ```
/// use m2ical_games::modnim::{ModNim, Perfect};
/// use m2ical_games::{Outcome, RandomMover, play};
///
/// let game = ModNim::new(100, 3)?;
/// let record = play(&game, &Perfect, &RandomMover, 1);
/// assert_eq!(record.outcome, Outcome::Win);
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[inline]
pub fn play<G: Game>(
    game: &G,
    first: &(impl Player<G> + ?Sized),
    second: &(impl Player<G> + ?Sized),
    seed: u64,
) -> Record {
    play_opened(game, first, second, seed, 0)
}

/// Like [`play`], but the first `random_plies` moves are made at random. That gives deterministic
/// players different games.
pub fn play_opened<G: Game>(
    game: &G,
    first: &(impl Player<G> + ?Sized),
    second: &(impl Player<G> + ?Sized),
    seed: u64,
    random_plies: u32,
) -> Record {
    // Two streams, so that the players' random choices do not change the dice.
    let mut dice = Chance::new(seed);
    let mut choices = Chance::new(!seed);
    let mut position = game.start();
    let mut plies = 0;
    // Such players never leave a circle, which shows when they come back to a landmark.
    let may_circle = first.goes_by_board_alone() && second.goes_by_board_alone();
    let mut landmark = None;
    loop {
        if let Some(outcome) = game.outcome(&position) {
            let outcome = if plies % 2 == 0 { outcome } else { outcome.reversed() };
            return Record { outcome, margin: game.margin(&position), plies, capped: false };
        }
        if plies == game.ply_cap() {
            return Record { outcome: Outcome::Draw, margin: 1, plies, capped: true };
        }
        let circling =
            landmark.and_then(|earlier| game.plies_to_draw_in_circle(&earlier, &position));
        if let Some(left) = circling.filter(|&left| left <= game.ply_cap() - plies) {
            return Record {
                outcome: Outcome::Draw,
                margin: 1,
                plies: plies + left,
                capped: false,
            };
        }
        if may_circle && plies >= random_plies && plies % LANDMARK_PLIES == 0 {
            landmark = Some(position);
        }
        let roll = game.roll(plies, &mut dice);
        let after = if plies < random_plies {
            game.random_move(&position, roll, &mut choices)
        } else if plies % 2 == 0 {
            first.choose(game, &position, roll, &mut choices)
        } else {
            second.choose(game, &position, roll, &mut choices)
        };
        position = after.unwrap_or_else(|| game.pass(&position));
        plies += 1;
    }
}
