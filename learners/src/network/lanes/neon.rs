//! Lanes for 64-bit ARM. Left to itself, the compiler splits many of the portable ones into pairs.
//!
//! SAFETY, for every block that calls an intrinsic: this module is compiled only for targets that
//! always have NEON.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

use super::{Floats, Kernel, Lanes};

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<[Four; 2]>()
}

#[derive(Clone, Copy)]
struct Four(float32x4_t);

impl Floats for Four {
    floats! {
        splat(value: f32) => Self(unsafe { vdupq_n_f32(value) });
        plus(self, other: Self) => Self(unsafe { vaddq_f32(self.0, other.0) });
        minus(self, other: Self) => Self(unsafe { vsubq_f32(self.0, other.0) });
        over(self, other: Self) => Self(unsafe { vdivq_f32(self.0, other.0) });
        times_plus(self, factor: Self, term: Self) => Self(unsafe { vfmaq_f32(term.0, self.0, factor.0) });
        within(self, low: Self, high: Self) => Self(unsafe { vminnmq_f32(vmaxnmq_f32(self.0, low.0), high.0) });
        low_bits_as_exponent(self) => Self(unsafe { vreinterpretq_f32_u32(vshlq_n_u32::<23>(vreinterpretq_u32_f32(self.0))) });
    }
}

impl Four {
    /// (0 + 2) + (1 + 3)
    #[inline(always)]
    fn total(self) -> f32 {
        unsafe { vpadds_f32(vadd_f32(vget_low_f32(self.0), vget_high_f32(self.0))) }
    }
}

impl Lanes for [Four; 2] {
    #[inline(always)]
    fn load(floats: &[f32; 8]) -> Self {
        // SAFETY: the reference covers both loads, which may be unaligned.
        unsafe { [Four(vld1q_f32(floats.as_ptr())), Four(vld1q_f32(floats.as_ptr().add(4)))] }
    }

    #[inline(always)]
    fn store(self) -> [f32; 8] {
        // SAFETY: both types are eight floats.
        unsafe { std::mem::transmute([self[0].0, self[1].0]) }
    }

    #[inline(always)]
    fn total(self) -> f32 {
        self[0].plus(self[1]).total()
    }

    #[inline(always)]
    fn lower_halves(self, other: Self) -> Self {
        [self[0], other[0]]
    }

    #[inline(always)]
    fn upper_halves(self, other: Self) -> Self {
        [self[1], other[1]]
    }

    #[inline(always)]
    fn half_totals(self) -> [f32; 2] {
        [self[0].total(), self[1].total()]
    }

    #[inline(never)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
