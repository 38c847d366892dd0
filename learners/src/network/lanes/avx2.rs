//! Lanes for x86 with AVX2.
//!
//! SAFETY, for every block that calls an intrinsic: `Avx2` is private, and is named only in `run`,
//! which `run_or` calls only after it has seen that the CPU has the features.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::vectors::HAS_AVX2;
use super::{Floats, Kernel, Lanes, Vectors};

/// Runs `kernel` on these lanes if the CPU has them, and `otherwise` hands it on.
#[inline]
pub(super) fn run_or<K: Kernel>(kernel: K, otherwise: impl FnOnce(K) -> K::Output) -> K::Output {
    // SAFETY: `HAS_AVX2` covers each feature that `run` enables.
    if Vectors::Avx2.allowed() && *HAS_AVX2 { unsafe { run(kernel) } } else { otherwise(kernel) }
}

#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

#[derive(Clone, Copy)]
struct Avx2(__m256);

impl Floats for Avx2 {
    floats! {
        splat(value: f32) => Self(unsafe { _mm256_set1_ps(value) });
        plus(self, other: Self) => Self(unsafe { _mm256_add_ps(self.0, other.0) });
        minus(self, other: Self) => Self(unsafe { _mm256_sub_ps(self.0, other.0) });
        over(self, other: Self) => Self(unsafe { _mm256_div_ps(self.0, other.0) });
        times_plus(self, factor: Self, term: Self) => Self(unsafe { _mm256_fmadd_ps(self.0, factor.0, term.0) });
        within(self, low: Self, high: Self) => Self(unsafe { _mm256_min_ps(_mm256_max_ps(self.0, low.0), high.0) });
        low_bits_as_exponent(self) => Self(unsafe { _mm256_castsi256_ps(_mm256_slli_epi32::<23>(_mm256_castps_si256(self.0))) });
    }
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn load(floats: &[f32; 8]) -> Self {
        // SAFETY: the reference covers eight floats, and the load may be unaligned.
        Self(unsafe { _mm256_loadu_ps(floats.as_ptr()) })
    }

    #[inline(always)]
    fn store(self) -> [f32; 8] {
        // SAFETY: both types are eight floats.
        unsafe { std::mem::transmute(self.0) }
    }

    #[inline(always)]
    fn total(self) -> f32 {
        unsafe {
            let four =
                _mm_add_ps(_mm256_castps256_ps128(self.0), _mm256_extractf128_ps::<1>(self.0));
            let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
        }
    }

    #[inline(always)]
    fn lower_halves(self, other: Self) -> Self {
        Self(unsafe { _mm256_permute2f128_ps::<0x20>(self.0, other.0) })
    }

    #[inline(always)]
    fn upper_halves(self, other: Self) -> Self {
        Self(unsafe { _mm256_permute2f128_ps::<0x31>(self.0, other.0) })
    }

    #[inline(always)]
    fn half_totals(self) -> [f32; 2] {
        let two = self.plus(Self(unsafe { _mm256_permute_ps::<0b1110>(self.0) }));
        let one = two.plus(Self(unsafe { _mm256_movehdup_ps(two.0) })).store();
        [one[0], one[4]]
    }

    #[inline(never)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        unsafe { with_features(work) }
    }
}
