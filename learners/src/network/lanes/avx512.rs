//! A hidden layer in AVX-512, for picking moves.
//!
//! Sixteen units fill a vector. A few that are left over, as 4 are of 20, stay in *quarters* of one.
//! A result is scored alone, or in a group of four, whose quarters share their sigmoids. The terms
//! of a score are added in the order of eight lanes, so the bits are those of the other paths.
//!
//! SAFETY, for every block that calls an intrinsic: the types are private, and a `Layer` is made
//! only in `run`, which `run_or` calls only after it has seen that the CPU has the features.
#![allow(unsafe_code)]
#![allow(clippy::needless_range_loop, reason = "an iterator of vectors might not be inlined")]

use std::arch::x86_64::*;

use m2ical_games::Scorer;

use super::vectors::HAS_AVX512;
use super::{Floats, Job, Vectors};
use crate::network::{Layout, Network};

/// Does `job` if the CPU and the network's shape suit these vectors, and `otherwise` hands it on.
#[inline]
pub(in crate::network) fn run_or<J: Job>(
    network: &Network,
    job: J,
    otherwise: impl FnOnce(J) -> J::Output,
) -> J::Output {
    if Vectors::Avx512.allowed() && *HAS_AVX512 {
        // SAFETY: `HAS_AVX512` covers each feature that `run` enables.
        unsafe {
            match network.shape.layout {
                Layout::Layered { hidden: 9..=16 } => return run::<J, 1, 0>(network, job),
                Layout::Layered { hidden: 17..=20 } => return run::<J, 1, 1>(network, job),
                Layout::Layered { hidden: 25..=40 } => return run::<J, 2, 2>(network, job),
                Layout::Layered { hidden: 41..=80 } => return run::<J, 5, 0>(network, job),
                _ => {}
            }
        }
    }
    otherwise(job)
}

#[target_feature(enable = "avx512f,avx512vl,avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
fn run<J: Job, const WHOLE: usize, const QUARTERS: usize>(network: &Network, job: J) -> J::Output {
    let Network { shape, padded } = network;
    job.with(&Layer::<WHOLE, QUARTERS> {
        padded,
        units: shape.units() as u8,
        biases_at: shape.biases_at(),
        outputs: Units::load(padded, shape.onward_at()),
    })
}

/// Sixteen floats.
#[derive(Clone, Copy)]
struct Wide(__m512);

impl Floats for Wide {
    floats! {
        splat(value: f32) => Self(unsafe { _mm512_set1_ps(value) });
        plus(self, other: Self) => Self(unsafe { _mm512_add_ps(self.0, other.0) });
        minus(self, other: Self) => Self(unsafe { _mm512_sub_ps(self.0, other.0) });
        over(self, other: Self) => Self(unsafe { _mm512_div_ps(self.0, other.0) });
        times_plus(self, factor: Self, term: Self) => Self(unsafe { _mm512_fmadd_ps(self.0, factor.0, term.0) });
        within(self, low: Self, high: Self) => Self(unsafe { _mm512_min_ps(_mm512_max_ps(self.0, low.0), high.0) });
        low_bits_as_exponent(self) => Self(unsafe { _mm512_castsi512_ps(_mm512_slli_epi32::<23>(_mm512_castps_si512(self.0))) });
    }
}

/// Choices of four quarters: two of one vector, and then two of another.
const LOWER_HALVES: i32 = 0b01_00_01_00;
const UPPER_HALVES: i32 = 0b11_10_11_10;
const EVEN_QUARTERS: i32 = 0b10_00_10_00;
const ODD_QUARTERS: i32 = 0b11_01_11_01;
/// Orders of four things.
const PAIRS_SWAPPED: i32 = 0b01_00_11_10;
const NEIGHBOURS_SWAPPED: i32 = 0b10_11_00_01;

impl Wide {
    #[inline(always)]
    fn of_quarters([first, second, third, fourth]: [__m128; 4]) -> Self {
        unsafe {
            let two = _mm512_insertf32x4::<1>(_mm512_castps128_ps512(first), second);
            Self(_mm512_insertf32x4::<3>(_mm512_insertf32x4::<2>(two, third), fourth))
        }
    }

    #[inline(always)]
    fn quarters<const CHOICE: i32>(self, other: Self) -> Self {
        Self(unsafe { _mm512_shuffle_f32x4::<CHOICE>(self.0, other.0) })
    }

    #[inline(always)]
    fn within_quarters<const ORDER: i32>(self) -> Self {
        Self(unsafe { _mm512_permute_ps::<ORDER>(self.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm512_max_ps(self.0, other.0) })
    }

    /// The highest of each lane's four quarters, in all of them.
    #[inline(always)]
    fn max_of_quarters(self) -> Self {
        let of_two = self.max(self.quarters::<PAIRS_SWAPPED>(self));
        of_two.max(of_two.quarters::<NEIGHBOURS_SWAPPED>(of_two))
    }
}

/// A float for each hidden unit. There are two quarters at the most.
#[derive(Clone, Copy)]
struct Units<const WHOLE: usize, const QUARTERS: usize> {
    whole: [Wide; WHOLE],
    quarters: [__m128; QUARTERS],
}

impl<const WHOLE: usize, const QUARTERS: usize> Units<WHOLE, QUARTERS> {
    #[inline(always)]
    fn load(padded: &[f32], at: usize) -> Self {
        let floats = padded[at..at + 16 * WHOLE + 4 * QUARTERS].as_ptr();
        // SAFETY: each load lies within that slice, and may be unaligned.
        unsafe {
            let mut row =
                Units { whole: [Wide::splat(0.0); WHOLE], quarters: [_mm_setzero_ps(); QUARTERS] };
            for index in 0..WHOLE {
                row.whole[index] = Wide(_mm512_loadu_ps(floats.add(16 * index)));
            }
            for index in 0..QUARTERS {
                row.quarters[index] = _mm_loadu_ps(floats.add(16 * WHOLE + 4 * index));
            }
            row
        }
    }
}

/// Rows are read where they lie, so the lanes past the layer's end hold other weights; their output
/// weights are the padding's zeros.
#[derive(Clone, Copy)]
struct Layer<'a, const WHOLE: usize, const QUARTERS: usize> {
    padded: &'a [f32],
    units: u8,
    biases_at: usize,
    outputs: Units<WHOLE, QUARTERS>,
}

impl<const WHOLE: usize, const QUARTERS: usize> Layer<'_, WHOLE, QUARTERS> {
    /// Four results' scores, each in all lanes of its own quarter.
    #[inline(always)]
    fn scores(outputs: &Units<WHOLE, QUARTERS>, four: [&Units<WHOLE, QUARTERS>; 4]) -> Wide {
        let [a, b, c, d] = four;
        // Eight totals for each result: `a` and `b` in the first vector, `c` and `d` in the second.
        let mut eights = [Wide::splat(0.0); 2];
        for index in 0..WHOLE {
            let sums = [a.whole[index], b.whole[index], c.whole[index], d.whole[index]];
            let [a, b, c, d] = [outputs.whole[index]; 4].over(sums.sigmoid_divisor());
            let lower = [a.quarters::<LOWER_HALVES>(b), c.quarters::<LOWER_HALVES>(d)];
            let upper = [a.quarters::<UPPER_HALVES>(b), c.quarters::<UPPER_HALVES>(d)];
            eights = if index == 0 { lower } else { eights.plus(lower) }.plus(upper);
        }
        let mut fours = [
            eights[0].quarters::<EVEN_QUARTERS>(eights[1]),
            eights[0].quarters::<ODD_QUARTERS>(eights[1]),
        ];
        for index in 0..QUARTERS {
            let sums = [a.quarters[index], b.quarters[index], c.quarters[index], d.quarters[index]];
            let weights = Wide::of_quarters([outputs.quarters[index]; 4]);
            let terms = weights.over(Wide::of_quarters(sums).sigmoid_divisor());
            fours[index] = fours[index].plus(terms);
        }
        let four = fours[0].plus(fours[1]);
        let two = four.plus(four.within_quarters::<PAIRS_SWAPPED>());
        two.plus(two.within_quarters::<NEIGHBOURS_SWAPPED>())
    }

    /// The place of the first of `results` with the highest score, and that score. There must be one.
    #[inline(never)]
    #[target_feature(enable = "avx512f,avx512vl,avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
    fn leader(self, results: &[(Units<WHOLE, QUARTERS>, u32)]) -> (usize, f32) {
        let outputs = self.outputs;
        let last = results.len() - 1;
        // Each quarter keeps a leader of its own. Places count down, so that the first is the highest.
        let mut places = Wide::of_quarters([0.0, -1.0, -2.0, -3.0].map(|place| _mm_set1_ps(place)));
        let mut leaders = places;
        let mut highest = Wide::splat(f32::NEG_INFINITY);
        for first in (0..results.len()).step_by(4) {
            // A short group repeats the last result, which cannot beat itself.
            let member = |offset: usize| &results[(first + offset).min(last)].0;
            let scores = Self::scores(&outputs, [member(0), member(1), member(2), member(3)]);
            let better = _mm512_cmp_ps_mask::<_CMP_GT_OQ>(scores.0, highest.0);
            leaders = Wide(_mm512_mask_mov_ps(leaders.0, better, places.0));
            highest = scores.max(highest);
            places = places.minus(Wide::splat(4.0));
        }
        let score = highest.max_of_quarters();
        let tied = _mm512_cmp_ps_mask::<_CMP_EQ_OQ>(highest.0, score.0);
        let tied_places = Wide(_mm512_mask_mov_ps(places.0, tied, leaders.0));
        let place = -_mm_cvttss_si32(_mm512_castps512_ps128(tied_places.max_of_quarters().0));
        (place as usize, _mm512_cvtss_f32(score.0))
    }
}

impl<const WHOLE: usize, const QUARTERS: usize> Scorer for Layer<'_, WHOLE, QUARTERS> {
    type Sums = Units<WHOLE, QUARTERS>;
    const LINEAR: bool = false;
    const BRIEF: bool = true;

    #[inline(always)]
    fn empty(&self) -> Self::Sums {
        Units::<WHOLE, QUARTERS>::load(self.padded, self.biases_at)
    }

    #[inline(always)]
    fn add(&self, mut sums: Self::Sums, input: usize, amount: f32) -> Self::Sums {
        // Such small types show the compiler that this cannot overflow.
        let row = Units::<WHOLE, QUARTERS>::load(
            self.padded,
            input as u32 as usize * usize::from(self.units),
        );
        sums.whole = row.whole.times_plus(Floats::splat(amount), sums.whole);
        for (sum, weights) in sums.quarters.iter_mut().zip(row.quarters) {
            *sum = unsafe { _mm_fmadd_ps(weights, _mm_set1_ps(amount), *sum) };
        }
        sums
    }

    #[inline(always)]
    fn score(&self, sums: Self::Sums) -> f32 {
        let outputs = self.outputs;
        let terms = outputs.whole.over(sums.whole.sigmoid_divisor());
        unsafe {
            let mut eight = _mm256_setzero_ps();
            for (index, Wide(terms)) in terms.into_iter().enumerate() {
                let lower = _mm512_castps512_ps256(terms);
                let upper = _mm256_castpd_ps(_mm512_extractf64x4_pd::<1>(_mm512_castps_pd(terms)));
                eight = if index == 0 { lower } else { _mm256_add_ps(eight, lower) };
                eight = _mm256_add_ps(eight, upper);
            }
            let mut fours = [_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight)];
            for index in 0..QUARTERS {
                let sums = Wide(_mm512_castps128_ps512(sums.quarters[index]));
                let divisors = _mm512_castps512_ps128(sums.sigmoid_divisor().0);
                fours[index] =
                    _mm_add_ps(fours[index], _mm_div_ps(outputs.quarters[index], divisors));
            }
            let four = _mm_add_ps(fours[0], fours[1]);
            let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
        }
    }

    #[inline(always)]
    fn first_best(&self, results: &[(Self::Sums, u32)]) -> Option<(u32, f32)> {
        results.first()?;
        let (place, score) = unsafe { self.leader(results) };
        Some((results[place].1, score))
    }
}
