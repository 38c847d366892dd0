//! The vector kernel: several floats at a time, by a CPU's own vectors or portably, with the same bits.
//!
//! Every operation here is exactly specified by IEEE 754, fused multiply-add included, so the paths
//! can only differ if they order their operations differently. They do not.

#[macro_use]
mod arithmetic;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
pub(super) mod avx512;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod portable;
mod vectors;

pub(crate) use arithmetic::{Floats, Job, Kernel, Lanes};
use portable::Portable;
pub use vectors::{Vectors, allow_vector_instructions};

/// Runs `kernel` on the best lanes that this CPU has.
#[inline]
pub(crate) fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    if Vectors::Neon.allowed() {
        return neon::run(kernel);
    }
    #[cfg(target_arch = "x86_64")]
    return avx2::run_or(kernel, portable);
    #[cfg(not(target_arch = "x86_64"))]
    portable(kernel)
}

#[inline(never)]
fn portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Portable>()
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
