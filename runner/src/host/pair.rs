//! The games of a match between two players.

use std::sync::Arc;

use m2ical_games::{Game, Player, Roll, play_opened};
use m2ical_learners::for_first_seat;
use m2ical_montecarlo::{Seed, in_parallel};

use crate::game::{Pairing, Played};

/// The games are cut into about this many pieces for each thread.
const PIECES: usize = 32;
/// A piece need not be smaller than this, though.
const SMALL_PIECE: usize = 8;

pub(super) struct Pair<'a, G, P: ?Sized> {
    pub(super) game: &'a G,
    /// Each player, as it plays from each seat.
    pub(super) players: [[Arc<P>; 2]; 2],
}

impl<G: Game, P: Player<G> + ?Sized> Pairing for Pair<'_, G, P> {
    fn play(&self, games: &[(Seed, bool)], random_plies: u32) -> Vec<Played> {
        let play = |&(seed, swapped): &(Seed, bool)| {
            let first = &*self.players[usize::from(swapped)][0];
            let second = &*self.players[usize::from(!swapped)][1];
            let record = play_opened(self.game, first, second, seed.get(), random_plies);
            let outcome = for_first_seat(&record);
            Played {
                outcome: if swapped { outcome.reversed() } else { outcome },
                margin: record.margin,
                capped: record.capped,
                in_opening: random_plies > 0 && record.plies <= random_plies,
                gain: None,
            }
        };
        in_pieces(games, &|piece| piece.iter().map(play).collect())
    }

    fn deterministic(&self) -> bool {
        G::Roll::ONLY.is_some() && !self.players.iter().flatten().any(|player| player.uses_chance())
    }
}

/// The results of `games` in order, from all threads.
fn in_pieces<T: Sync>(games: &[T], play: &(dyn Fn(&[T]) -> Vec<Played> + Sync)) -> Vec<Played> {
    let threads = rayon::current_num_threads();
    if threads == 1 {
        return play(games);
    }
    let size = SMALL_PIECE.max(games.len() / (PIECES * threads));
    let pieces: Vec<&[T]> = games.chunks(size).collect();
    in_parallel(pieces.len(), |index| play(pieces[index])).concat()
}
