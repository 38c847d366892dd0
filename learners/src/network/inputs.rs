//! The forms in which a network takes a position's inputs.

use m2ical_games::{Encoding, Game};

/// The inputs that are not 0, in ascending order.
pub(crate) type Sparse = [(u32, f32)];

/// Appends the inputs of `after` that are not 0.
pub(crate) fn sparse<G: Game>(
    encoding: &impl Encoding<G>,
    after: &G::Position,
    inputs: &mut Vec<(u32, f32)>,
) {
    encoding.encode(after, |input, value| {
        inputs.extend((value != 0.0).then_some((input as u32, value)))
    });
}

/// A position's inputs, from wherever they come.
pub(crate) trait Source: Copy {
    fn each(self, emit: impl FnMut(usize, f32));
}

impl Source for &Sparse {
    #[inline(always)]
    fn each(self, mut emit: impl FnMut(usize, f32)) {
        for &(input, value) in self {
            emit(input as usize, value);
        }
    }
}
