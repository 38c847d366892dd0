//! Which vector instructions this CPU has, and which of them may be used.

#[cfg(target_arch = "x86_64")]
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};

/// The instructions that networks use, from the narrowest to the widest. All give the same bits,
/// and the widest that is present and allowed is chosen at run time.
///
/// # Example
/// ```
/// use m2ical_learners::Vectors;
///
/// for vectors in Vectors::present() {
///     vectors.set_limit();
///     // Time some games here.
/// }
/// assert_eq!(Vectors::present()[0], Vectors::Portable);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vectors {
    /// Plain code, for any CPU.
    Portable,
    /// NEON, on 64-bit ARM.
    Neon,
    /// AVX2 with FMA, on x86-64.
    Avx2,
    /// AVX-512, on x86-64. It serves for picking moves with some sizes of hidden layer.
    Avx512,
}

#[cfg(target_arch = "x86_64")]
pub(super) static HAS_AVX2: LazyLock<bool> = LazyLock::new(|| {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
});

/// VBMI2 is not used. The CPUs without it lower their clocks for wide vectors.
#[cfg(target_arch = "x86_64")]
pub(super) static HAS_AVX512: LazyLock<bool> = LazyLock::new(|| {
    *HAS_AVX2
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi2")
});

static WIDEST_ALLOWED: AtomicU8 = AtomicU8::new(Vectors::Avx512 as u8);

impl Vectors {
    /// Those that this CPU has, from the narrowest.
    pub fn present() -> Vec<Self> {
        let paths = [
            (Self::Portable, true),
            (Self::Neon, cfg!(all(target_arch = "aarch64", target_feature = "neon"))),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx2, *HAS_AVX2),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512, *HAS_AVX512),
        ];
        paths
            .into_iter()
            .filter_map(|(vectors, is_present)| is_present.then_some(vectors))
            .collect()
    }

    /// Rules out any wider ones, for the whole process.
    pub fn set_limit(self) {
        WIDEST_ALLOWED.store(self as u8, Ordering::Relaxed);
    }

    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
    #[inline]
    pub(super) fn allowed(self) -> bool {
        self as u8 <= WIDEST_ALLOWED.load(Ordering::Relaxed)
    }
}

/// Turns the use of vector instructions on or off, for the whole process. Results do not change;
/// this is for checking that, and for measuring the gain.
pub fn allow_vector_instructions(allowed: bool) {
    let widest = if allowed { Vectors::Avx512 } else { Vectors::Portable };
    widest.set_limit();
}
