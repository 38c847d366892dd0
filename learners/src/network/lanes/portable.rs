//! Lanes for any CPU.

use super::{Floats, Lanes};

/// Plain code, which the compiler vectorises where it can.
#[derive(Clone, Copy)]
pub(super) struct Portable([f32; 8]);

/// Where x86 has no fused multiply-add, this is eight calls of a library function. Inlining those
/// gains nothing, and they would be most of the code.
#[cfg_attr(any(target_arch = "x86", target_arch = "x86_64"), inline(never))]
#[cfg_attr(not(any(target_arch = "x86", target_arch = "x86_64")), inline(always))]
fn portable_times_plus(lanes: [f32; 8], factor: [f32; 8], term: [f32; 8]) -> [f32; 8] {
    lanes.times_plus(factor, term)
}

impl Floats for Portable {
    floats! {
        splat(value: f32) => Self([value; 8]);
        plus(self, other: Self) => Self(self.0.plus(other.0));
        minus(self, other: Self) => Self(self.0.minus(other.0));
        over(self, other: Self) => Self(self.0.over(other.0));
        times_plus(self, factor: Self, term: Self) => Self(portable_times_plus(self.0, factor.0, term.0));
        within(self, low: Self, high: Self) => Self(self.0.within(low.0, high.0));
        low_bits_as_exponent(self) => Self(self.0.low_bits_as_exponent());
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn load(floats: &[f32; 8]) -> Self {
        Self(*floats)
    }

    #[inline(always)]
    fn store(self) -> [f32; 8] {
        self.0
    }

    #[inline(always)]
    fn total(self) -> f32 {
        let x = self.0;
        ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))
    }

    #[inline(always)]
    fn lower_halves(self, Self(y): Self) -> Self {
        let x = self.0;
        Self([x[0], x[1], x[2], x[3], y[0], y[1], y[2], y[3]])
    }

    #[inline(always)]
    fn upper_halves(self, Self(y): Self) -> Self {
        let x = self.0;
        Self([x[4], x[5], x[6], x[7], y[4], y[5], y[6], y[7]])
    }

    #[inline(always)]
    fn half_totals(self) -> [f32; 2] {
        let x = self.0;
        [(x[0] + x[2]) + (x[1] + x[3]), (x[4] + x[6]) + (x[5] + x[7])]
    }

    #[inline(never)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
