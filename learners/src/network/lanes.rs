//! The vector kernel: eight floats at a time, by AVX2 or portably, with the same bits.
//!
//! Every operation here is exactly specified by IEEE 754, fused multiply-add included, so the two
//! paths can only differ if they order their operations differently. They do not.

use std::sync::atomic::{AtomicBool, Ordering};

static VECTORS_ALLOWED: AtomicBool = AtomicBool::new(true);

/// Turns the use of vector instructions on or off, for the whole process. Results do not change;
/// this is for checking that, and for measuring the gain.
pub fn allow_vector_instructions(allowed: bool) {
    VECTORS_ALLOWED.store(allowed, Ordering::Relaxed);
}

/// Arithmetic on one float, or on several at once.
pub(crate) trait Floats: Copy {
    fn splat(value: f32) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn over(self, other: Self) -> Self;
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn within(self, low: Self, high: Self) -> Self;
    /// The float whose exponent field is the low bits of this one.
    fn low_bits_as_exponent(self) -> Self;

    /// 1 + e⁻ˣ, the reciprocal of the sigmoid, within a relative error of 3·10⁻⁶.
    #[inline(always)]
    fn sigmoid_divisor(self) -> Self {
        // Adding this rounds to a whole number, and leaves that plus the exponent's bias in the low bits.
        const ROUNDER: f32 = 12_582_912.0 + 127.0;
        let x = self.within(Self::splat(-40.0), Self::splat(40.0));
        let scale = Self::splat(-std::f32::consts::LOG2_E);
        let whole = x.times_plus(scale, Self::splat(ROUNDER));
        let fraction = x.times_plus(scale, Self::splat(ROUNDER).minus(whole));
        // A minimax fit of 2^fraction on [−½, ½].
        let mut power = Self::splat(0.009_582_854);
        for coefficient in [0.055_906_426, 0.240_240_99, 0.693_124_2, 1.0] {
            power = power.times_plus(fraction, Self::splat(coefficient));
        }
        power.times_plus(whole.low_bits_as_exponent(), Self::splat(1.0))
    }

    #[inline(always)]
    fn sigmoid(self) -> Self {
        Self::splat(1.0).over(self.sigmoid_divisor())
    }
}

/// Eight floats.
pub(crate) trait Lanes: Floats {
    fn load(floats: &[f32; 8]) -> Self;
    fn store(self) -> [f32; 8];
    /// ((0 + 4) + (2 + 6)) + ((1 + 5) + (3 + 7))
    fn total(self) -> f32;
}

/// Work to be compiled once for each kind of [`Lanes`]. `run` and all that it calls must be
/// inlined, or the vector instructions become function calls.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

/// Runs `kernel` on the best lanes that this CPU has.
#[inline]
pub(crate) fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    let kernel = match avx2::try_run(kernel, VECTORS_ALLOWED.load(Ordering::Relaxed)) {
        Ok(output) => return output,
        Err(kernel) => kernel,
    };
    portable(kernel)
}

#[inline(never)]
fn portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<[f32; 8]>()
}

/// Runs plain loops where the compiler may vectorise them. `work` must be inlined.
#[inline]
pub(crate) fn accelerated<T>(work: impl FnOnce() -> T) -> T {
    struct Plain<F>(F);
    impl<T, F: FnOnce() -> T> Kernel for Plain<F> {
        type Output = T;

        #[inline(always)]
        fn run<L: Lanes>(self) -> T {
            (self.0)()
        }
    }
    dispatch(Plain(work))
}

/// Implements [`Floats`] from one expression for each operation.
macro_rules! floats {
    ($type:ty { $($name:ident($($argument:ident $(: $kind:ty)?),*) => $body:expr;)* }) => {
        impl Floats for $type {
            $(#[inline(always)] fn $name($($argument $(: $kind)?),*) -> Self { $body })*
        }
    };
}

floats!(f32 {
    splat(value: f32) => value;
    plus(self, other: Self) => self + other;
    minus(self, other: Self) => self - other;
    over(self, other: Self) => self / other;
    times_plus(self, factor: Self, term: Self) => self.mul_add(factor, term);
    within(self, low: Self, high: Self) => { let x = if self > low { self } else { low }; if x < high { x } else { high } };
    low_bits_as_exponent(self) => f32::from_bits(self.to_bits() << 23);
});

floats!([f32; 8] {
    splat(value: f32) => [value; 8];
    plus(self, other: Self) => std::array::from_fn(|i| self[i] + other[i]);
    minus(self, other: Self) => std::array::from_fn(|i| self[i] - other[i]);
    over(self, other: Self) => std::array::from_fn(|i| self[i] / other[i]);
    times_plus(self, factor: Self, term: Self) => std::array::from_fn(|i| self[i].mul_add(factor[i], term[i]));
    within(self, low: Self, high: Self) => std::array::from_fn(|i| self[i].within(low[i], high[i]));
    low_bits_as_exponent(self) => self.map(f32::low_bits_as_exponent);
});

impl Lanes for [f32; 8] {
    #[inline(always)]
    fn load(floats: &[f32; 8]) -> Self {
        *floats
    }

    #[inline(always)]
    fn store(self) -> [f32; 8] {
        self
    }

    #[inline(always)]
    fn total(self) -> f32 {
        ((self[0] + self[4]) + (self[2] + self[6])) + ((self[1] + self[5]) + (self[3] + self[7]))
    }
}

/// SAFETY, for every block that calls an intrinsic: `Avx2` is private, and is named only in `run`,
/// which `try_run` calls only after it has seen that the CPU has the features.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use std::arch::x86_64::*;
    use std::sync::LazyLock;

    use super::{Floats, Kernel, Lanes};

    static PRESENT: LazyLock<bool> = LazyLock::new(|| {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });

    #[inline]
    pub(super) fn try_run<K: Kernel>(kernel: K, allowed: bool) -> Result<K::Output, K> {
        // SAFETY: `PRESENT` covers each feature that `run` enables.
        if allowed && *PRESENT { Ok(unsafe { run(kernel) }) } else { Err(kernel) }
    }

    #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
    fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    #[derive(Clone, Copy)]
    struct Avx2(__m256);

    floats!(Avx2 {
        splat(value: f32) => Self(unsafe { _mm256_set1_ps(value) });
        plus(self, other: Self) => Self(unsafe { _mm256_add_ps(self.0, other.0) });
        minus(self, other: Self) => Self(unsafe { _mm256_sub_ps(self.0, other.0) });
        over(self, other: Self) => Self(unsafe { _mm256_div_ps(self.0, other.0) });
        times_plus(self, factor: Self, term: Self) => Self(unsafe { _mm256_fmadd_ps(self.0, factor.0, term.0) });
        within(self, low: Self, high: Self) => Self(unsafe { _mm256_min_ps(_mm256_max_ps(self.0, low.0), high.0) });
        low_bits_as_exponent(self) => Self(unsafe { _mm256_castsi256_ps(_mm256_slli_epi32::<23>(_mm256_castps_si256(self.0))) });
    });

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
    }
}

#[cfg(test)]
mod tests {
    use super::Floats;

    #[test]
    fn the_sigmoid_is_within_a_millionth() {
        for x in (-5000..5000).map(|step| step as f32 / 100.0).chain([-1e30, 1e30]) {
            assert!(
                (f64::from(x.sigmoid()) - 1.0 / (1.0 + libm::exp(-f64::from(x)))).abs() < 1e-6,
                "{x}"
            );
        }
    }
}
