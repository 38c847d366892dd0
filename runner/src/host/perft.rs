//! Perft with a limit on its size, and with progress.

use m2ical_games::{Chance, Game, Roll, perft};

use crate::work::Observer;

/// More positions than this would take over half a day.
const MOST_POSITIONS: f64 = 1e13;
/// From about a minute on, the user is told the size.
const MANY_POSITIONS: f64 = 1e10;
/// The random lines of play behind an estimate.
const PROBES: u32 = 2000;
/// The count is split into at least this many parts, to show its progress.
const LEAST_PARTS: usize = 500;

/// The number of sequences of `depth` moves from `start`.
pub(super) fn count<G: Game>(
    game: &G,
    start: G::Position,
    depth: u32,
    observer: &dyn Observer,
) -> Result<u64, String> {
    let roll = G::Roll::ONLY.ok_or("perft needs a game without dice")?;
    let tree = Tree { game, roll };
    let sizes = tree.estimate_sizes(start, depth);
    let size = sizes[depth as usize];
    if size > MOST_POSITIONS {
        let deepest = sizes.partition_point(|&size| size <= MOST_POSITIONS) - 1;
        return Err(format!(
            "depth {depth} has about {size:.0e} positions, and the limit is {MOST_POSITIONS:e}; \
             from this position the most is depth {deepest}"
        ));
    }
    if size > MANY_POSITIONS {
        observer.note(&format!("there are about {size:.0e} positions to visit"));
    }

    let mut parts = vec![start];
    let mut depth_left = depth;
    while depth_left > 1 && parts.len() < LEAST_PARTS {
        parts = parts.iter().flat_map(|position| tree.children(position)).collect();
        depth_left -= 1;
    }
    observer.begin("perft", parts.len() as u64);
    let mut total = 0;
    for position in &parts {
        total += perft(game, position, depth_left).map_err(|cause| cause.to_string())?;
        observer.advance(1);
    }
    Ok(total)
}

/// The move sequences of a game without dice.
struct Tree<'a, G: Game> {
    game: &'a G,
    roll: G::Roll,
}

impl<G: Game> Tree<'_, G> {
    fn children(&self, position: &G::Position) -> Vec<G::Position> {
        let mut children = Vec::new();
        self.game.paths(position, self.roll, |after| children.push(after));
        children
    }

    /// For each depth from 0 to `depth`, about how many positions lie at it or above it. Along a
    /// random line, the product of the numbers of moves is an unbiased estimate of the tree's width.
    fn estimate_sizes(&self, start: G::Position, depth: u32) -> Vec<f64> {
        let mut chance = Chance::new(0);
        let mut sizes = vec![0.0; depth as usize + 1];
        for _ in 0..PROBES {
            let mut position = start;
            let mut width = 1.0;
            let mut so_far = 0.0;
            for size in &mut sizes {
                so_far += width;
                *size += so_far / f64::from(PROBES);
                let children = self.children(&position);
                width *= children.len() as f64;
                position = children.get(chance.below(children.len())).copied().unwrap_or(position);
            }
        }
        sizes
    }
}
