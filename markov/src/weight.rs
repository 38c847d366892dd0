//! The numbers that elimination works in: `f64` where its range will do, and else [`Wide`].

use std::ops::{Add, Div, Mul};

use crate::vectors;

/// A number of 0 or more.
pub(crate) trait Weight:
    Copy
    + PartialEq
    + From<f64>
    + Into<f64>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const ZERO: Self;

    /// Whether a number that should be above 0 still has all its digits.
    fn is_in_range(self) -> bool;

    /// The least of `row` that is above 0, as far as it could take a product out of range; else 1.
    fn least(row: &[Self]) -> Self;

    /// Adds `factor` times `row` to `sum`.
    fn add_scaled(sum: &mut [Self], row: &[Self], factor: Self);

    fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        terms.into_iter().fold(Self::ZERO, Add::add)
    }
}

impl Weight for f64 {
    const ZERO: Self = 0.0;

    fn is_in_range(self) -> bool {
        self.is_normal()
    }

    fn least(row: &[Self]) -> Self {
        row.iter()
            .fold(1.0, |least, &entry| if entry > 0.0 && entry < least { entry } else { least })
    }

    fn add_scaled(sum: &mut [Self], row: &[Self], factor: Self) {
        vectors::add_scaled(sum, row, factor);
    }
}

/// 2²⁵⁶. Multiplying by it is exact, and the square of a number up to it is far within range.
const RADIX: f64 = f64::from_bits((1023 + 256) << 52);

/// `digits` × [`RADIX`] to the power `exponent`. It rounds as an `f64` does, and never under- or overflows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    /// From 1 up to the radix, or 0.
    digits: f64,
    exponent: i32,
}

impl Wide {
    /// The `digits` are finite.
    fn new(mut digits: f64, mut exponent: i32) -> Self {
        if digits == 0.0 {
            return Self::ZERO;
        }
        while digits < 1.0 {
            digits *= RADIX;
            exponent -= 1;
        }
        while digits >= RADIX {
            digits /= RADIX;
            exponent += 1;
        }
        Self { digits, exponent }
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

/// 0 or infinite, if it is out of range.
impl From<Wide> for f64 {
    fn from(Wide { digits, exponent }: Wide) -> Self {
        let factor = if exponent < 0 { 1.0 / RADIX } else { RADIX };
        (0..exponent.unsigned_abs().min(6)).fold(digits, |value, _| value * factor)
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let [greater, less] =
            if self.exponent < other.exponent { [other, self] } else { [self, other] };
        match greater.exponent - less.exponent {
            0 => Self::new(greater.digits + less.digits, greater.exponent),
            1 => Self::new(greater.digits + less.digits / RADIX, greater.exponent),
            _ => greater,
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    /// The `divisor` is above 0.
    fn div(self, divisor: Self) -> Self {
        Self::new(self.digits / divisor.digits, self.exponent - divisor.exponent)
    }
}

impl Weight for Wide {
    /// Its exponent is below any other's, and two of them can be added.
    const ZERO: Self = Self { digits: 0.0, exponent: i32::MIN / 4 };

    fn is_in_range(self) -> bool {
        true
    }

    fn least(_: &[Self]) -> Self {
        1.0.into()
    }

    fn add_scaled(sum: &mut [Self], row: &[Self], factor: Self) {
        if factor != Self::ZERO {
            for (sum, &entry) in sum.iter_mut().zip(row).filter(|(_, entry)| entry.digits > 0.0) {
                *sum = *sum + factor * entry;
            }
        }
    }
}
