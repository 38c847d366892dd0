//! What each kind of lanes must do, and the work that is written against that.

use m2ical_games::Scorer;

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
    /// The lower four of `self`, and then those of `other`.
    fn lower_halves(self, other: Self) -> Self;
    /// Likewise the upper four.
    fn upper_halves(self, other: Self) -> Self;
    /// (0 + 2) + (1 + 3) of each half.
    fn half_totals(self) -> [f32; 2];
    /// Runs `work`, which must be inlined, as a function of its own that may use these lanes.
    fn apart<T>(work: impl FnOnce() -> T) -> T;
}

/// Work to be compiled once for each kind of [`Lanes`]. `run` and all that it calls must be
/// inlined, or the vector instructions become function calls.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

/// Something to do with a network's scorer.
pub(crate) trait Job {
    type Output;

    fn with(self, scorer: &impl Scorer) -> Self::Output;
}

/// Writes the methods of [`Floats`] from one expression for each.
macro_rules! floats {
    ($($name:ident($($argument:ident $(: $kind:ty)?),*) => $body:expr;)*) => {
        $(#[inline(always)] fn $name($($argument $(: $kind)?),*) -> Self { $body })*
    };
}

impl Floats for f32 {
    floats! {
        splat(value: f32) => value;
        plus(self, other: Self) => self + other;
        minus(self, other: Self) => self - other;
        over(self, other: Self) => self / other;
        times_plus(self, factor: Self, term: Self) => self.mul_add(factor, term);
        within(self, low: Self, high: Self) => { let x = if self > low { self } else { low }; if x < high { x } else { high } };
        low_bits_as_exponent(self) => f32::from_bits(self.to_bits() << 23);
    }
}

/// `first` with each item replaced by `change` of its index. Unlike the standard library's maps,
/// this is sure to be inlined.
macro_rules! each {
    ($first:expr, |$index:ident| $change:expr) => {{
        let mut changed = $first;
        let mut $index = 0;
        while $index < N {
            changed[$index] = $change;
            $index += 1;
        }
        changed
    }};
}

/// Each operation is done on all before the next, so that none waits for the one before it.
impl<F: Floats, const N: usize> Floats for [F; N] {
    floats! {
        splat(value: f32) => [F::splat(value); N];
        plus(self, other: Self) => each!(self, |i| self[i].plus(other[i]));
        minus(self, other: Self) => each!(self, |i| self[i].minus(other[i]));
        over(self, other: Self) => each!(self, |i| self[i].over(other[i]));
        times_plus(self, factor: Self, term: Self) => each!(self, |i| self[i].times_plus(factor[i], term[i]));
        within(self, low: Self, high: Self) => each!(self, |i| self[i].within(low[i], high[i]));
        low_bits_as_exponent(self) => each!(self, |i| self[i].low_bits_as_exponent());
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::Floats;

    #[test]
    fn the_sigmoid_is_within_a_millionth() {
        for x in (-5000..5000).map(|step| step as f32 / 100.0).chain([-1e30, 1e30]) {
            assert_abs_diff_eq!(
                f64::from(x.sigmoid()),
                1.0 / (1.0 + libm::exp(-f64::from(x))),
                epsilon = 1e-6
            );
        }
    }
}
