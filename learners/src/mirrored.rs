//! What SPSA and the tuner share: pairs between mirrored mutants, and the scale of the weights.

use m2ical_montecarlo::{Duel, Invalid, Seed, Stream};

use crate::{Network, NetworkArena};

/// The random candidates from which the range of the first weights is taken.
const DRAWS: usize = 100;

/// The first network's mean score in each seat-swapped pair. All go to the arena at once.
pub(crate) fn pair_scores(
    arena: &dyn NetworkArena,
    pairs: &[[Network; 2]],
    seed: Seed,
) -> Vec<f64> {
    let mut duels: Vec<Duel<Network>> = Vec::new();
    for (index, [one, other]) in pairs.iter().enumerate() {
        let seed = seed.at(index as u64);
        duels.extend([(one, other, seed), (other, one, seed)]);
    }
    let outcomes = arena.duels(&duels);
    let points =
        outcomes.chunks_exact(2).map(|pair| pair[0].points() + pair[1].reversed().points());
    points.map(|points| f64::from(points) / 4.0).collect()
}

/// So many independent signs: 1 or -1.
pub(crate) fn signs(count: usize, stream: &mut Stream) -> Vec<f32> {
    let mut signs = Vec::with_capacity(count);
    while signs.len() < count {
        let bits = stream.bits();
        let wanted = (count - signs.len()).min(64);
        signs.extend((0..wanted).map(|bit| 1.0 - 2.0 * f32::from((bits >> bit) as u8 & 1)));
    }
    signs
}

/// The range of each weight among random candidates. If one never varies, it gets its own size to each
/// side, or 1.
pub(crate) fn first_ranges(arena: &dyn NetworkArena, seed: Seed) -> Vec<[f32; 2]> {
    let seeds: Vec<Seed> = (0..DRAWS as u64).map(|index| seed.at(index)).collect();
    let drawn = arena.draws(&seeds);
    let range = |index: usize| {
        let values = drawn.iter().map(|network| network.weights()[index]);
        let low = values.clone().fold(f32::INFINITY, f32::min);
        let high = values.fold(f32::NEG_INFINITY, f32::max);
        let margin = match high > low {
            // What uniform draws leave, on average, beyond the extremes.
            true => (high - low) / (DRAWS - 1) as f32,
            false if low == 0.0 => 1.0,
            false => low.abs(),
        };
        [low - margin, high + margin]
    };
    (0..drawn[0].weights().len()).map(range).collect()
}

/// Checks that a network to `start` from is one of the `arena`'s.
pub(crate) fn check_start(arena: &dyn NetworkArena, start: &Network) -> Result<(), Invalid> {
    let [given, wanted] = [start.shape(), arena.network_shape()];
    let cause = format_args!(
        "its network, of {} weights, is not of the shape of the player's, of {}",
        given.weights(),
        wanted.weights()
    );
    Invalid::unless(given == wanted, "start", cause)
}
