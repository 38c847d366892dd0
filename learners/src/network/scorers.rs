//! Picking moves fast: the hidden sums live in vector registers, and games carry them along.

use std::marker::PhantomData;

use m2ical_games::{Encoding, Game, Scorer, best_move};

use super::inputs::Source;
use super::lanes::{Job, Kernel, Lanes, dispatch};
use super::outputs::Outputs;
use super::{Layout, MOST_HIDDEN, MOST_NODES, Network, accelerated};
use crate::compiled::Code;

/// A network with no hidden units.
struct Linear<'a>(&'a [f32]);

impl Scorer for Linear<'_> {
    type Sums = f32;
    const LINEAR: bool = true;

    #[inline(always)]
    fn empty(&self) -> f32 {
        0.0
    }

    #[inline(always)]
    fn add(&self, sum: f32, input: usize, amount: f32) -> f32 {
        self.0[input].mul_add(amount, sum)
    }

    #[inline(always)]
    fn score(&self, sum: f32) -> f32 {
        sum
    }
}

/// A hidden layer in `V` vectors. Rows are read where they lie, so the lanes past the layer's end
/// hold other weights; their output weights are the padding's zeros.
struct Layer<'a, L, const V: usize> {
    padded: &'a [f32],
    biases_at: usize,
    outputs: Outputs<'a, V>,
    lanes: PhantomData<L>,
}

#[inline(always)]
fn vectors<const V: usize>(padded: &[f32], at: usize) -> &[[f32; 8]; V] {
    padded[at..at + 8 * V].as_chunks().0.try_into().expect("that is V vectors")
}

impl<L: Lanes, const V: usize> Scorer for Layer<'_, L, V> {
    type Sums = [L; V];
    const LINEAR: bool = false;

    #[inline(always)]
    fn empty(&self) -> [L; V] {
        let mut sums = [L::splat(0.0); V];
        for (sum, biases) in sums.iter_mut().zip(vectors::<V>(self.padded, self.biases_at)) {
            *sum = L::load(biases);
        }
        sums
    }

    #[inline(always)]
    fn add(&self, mut sums: [L; V], input: usize, amount: f32) -> [L; V] {
        // Such small types show the compiler that this cannot overflow.
        let row_at = input as u32 as usize * usize::from(self.outputs.units);
        for (sum, row) in sums.iter_mut().zip(vectors::<V>(self.padded, row_at)) {
            *sum = L::load(row).times_plus(L::splat(amount), *sum);
        }
        sums
    }

    #[inline(always)]
    fn score(&self, sums: [L; V]) -> f32 {
        self.outputs.score(sums)
    }

    #[inline(always)]
    fn first_best(&self, results: &[([L; V], u32)]) -> Option<(u32, f32)> {
        self.outputs.first_best(results)
    }
}

/// A job on a network whose hidden layer fits in `V` vectors; `V` is 0 for no hidden units.
struct Scoring<'a, J, const V: usize> {
    network: &'a Network,
    job: J,
}

impl<J: Job, const V: usize> Kernel for Scoring<'_, J, V> {
    type Output = J::Output;

    #[inline(always)]
    fn run<L: Lanes>(self) -> J::Output {
        let Self { network: Network { shape, padded }, job } = self;
        if const { V == 0 } {
            job.with(&Linear(padded))
        } else {
            let weights = vectors(padded, shape.onward_at());
            let outputs = Outputs { weights, units: shape.units() as u8 };
            let biases_at = shape.biases_at();
            job.with(&Layer::<L, V> { padded, biases_at, outputs, lanes: PhantomData })
        }
    }
}

/// The job of picking a move.
struct Choice<'a, G: Game, E> {
    game: &'a G,
    encoding: &'a E,
    position: &'a G::Position,
    roll: G::Roll,
}

impl<G: Game, E: Encoding<G>> Job for Choice<'_, G, E> {
    type Output = Option<G::Position>;

    #[inline(always)]
    fn with(self, scorer: &impl Scorer) -> Self::Output {
        self.encoding.best(self.game, self.position, self.roll, scorer)
    }
}

/// Inputs that are encoded as they are read.
struct Encoded<'a, G: Game, E> {
    encoding: &'a E,
    position: &'a G::Position,
}

impl<G: Game, E> Copy for Encoded<'_, G, E> {}

impl<G: Game, E> Clone for Encoded<'_, G, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Game, E: Encoding<G>> Source for Encoded<'_, G, E> {
    #[inline(always)]
    fn each(self, emit: impl FnMut(usize, f32)) {
        self.encoding.encode(self.position, emit);
    }
}

/// The job of scoring one position.
struct Score<S>(S);

impl<S: Source> Job for Score<S> {
    type Output = f32;

    #[inline(always)]
    fn with(self, scorer: &impl Scorer) -> f32 {
        let mut sums = scorer.empty();
        self.0.each(
            #[inline(always)]
            |input, value| sums = scorer.add(sums, input, value),
        );
        scorer.score(sums)
    }
}

impl Network {
    /// Does `job` if the sums of this shape fit in vectors, and `otherwise` the same in plain code.
    ///
    /// The output is not wrapped in an `Option`: copying a position that was just written stalls the CPU.
    #[inline]
    fn in_vectors<J: Job>(&self, job: J, otherwise: impl FnOnce() -> J::Output) -> J::Output {
        match self.shape.layout {
            Layout::Layered { hidden: 0 } => dispatch(Scoring::<J, 0> { network: self, job }),
            Layout::Layered { hidden: 1..=8 } => dispatch(Scoring::<J, 1> { network: self, job }),
            Layout::Layered { hidden: 9..=16 } => dispatch(Scoring::<J, 2> { network: self, job }),
            Layout::Layered { hidden: 17..=24 } => dispatch(Scoring::<J, 3> { network: self, job }),
            Layout::Layered { hidden: 25..=40 } => dispatch(Scoring::<J, 5> { network: self, job }),
            Layout::Layered { hidden: 41..=80 } => {
                dispatch(Scoring::<J, 10> { network: self, job })
            }
            Layout::Layered { hidden: 81..=128 } => {
                dispatch(Scoring::<J, 16> { network: self, job })
            }
            _ => otherwise(),
        }
    }

    #[inline]
    pub(crate) fn score_inputs(&self, inputs: impl Source) -> f32 {
        self.in_vectors(Score(inputs), || {
            accelerated(
                #[inline(always)]
                || match self.shape.units() {
                    units @ ..=MOST_NODES => self.forward(inputs, &mut [0.0; MOST_NODES][..units]),
                    units => self.forward(inputs, &mut [0.0; MOST_HIDDEN][..units]),
                },
            )
        })
    }

    /// The output before its sigmoid, for the side that has just moved to `after`.
    ///
    /// # Panics
    /// If the encoding has another number of inputs.
    #[inline]
    pub fn score<G: Game, E: Encoding<G>>(&self, encoding: &E, after: &G::Position) -> f32 {
        assert_eq!(encoding.inputs(), self.shape.inputs, "the network is for other inputs");
        (Code::<G, E>::get().score)(self, encoding, after)
    }

    pub(crate) fn score_position<G: Game, E: Encoding<G>>(
        &self,
        encoding: &E,
        after: &G::Position,
    ) -> f32 {
        self.score_inputs(Encoded::<G, E> { encoding, position: after })
    }

    /// The first of the results with the highest score.
    #[inline]
    pub(crate) fn best<G: Game, E: Encoding<G>>(
        &self,
        game: &G,
        encoding: &E,
        position: &G::Position,
        roll: G::Roll,
    ) -> Option<G::Position> {
        let choice = Choice { game, encoding, position, roll };
        let one_by_one = || best_move(game, position, roll, |after| self.score(encoding, after));
        let in_eights = |choice| self.in_vectors(choice, one_by_one);
        #[cfg(target_arch = "x86_64")]
        if const { E::WIDE_VECTORS } {
            return super::lanes::avx512::run_or(self, choice, in_eights);
        }
        in_eights(choice)
    }
}
