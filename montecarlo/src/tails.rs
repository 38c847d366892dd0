//! Tail probabilities. `statrs` has them too, but by way of the system's `exp` and `ln`.

use libm::{exp, lgamma, log};

/// The continued fraction a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method.
fn continued_fraction(term: impl Fn(f64) -> (f64, f64)) -> f64 {
    const TINY: f64 = 1e-300;
    let nonzero = |x: f64| if x.abs() < TINY { TINY } else { x };
    let mut value = TINY;
    let mut c = TINY;
    let mut d = 0.0;
    for index in 1..100_000 {
        let (a, b) = term(f64::from(index));
        c = nonzero(b + a / c);
        d = 1.0 / nonzero(b + a * d);
        value *= c * d;
        if (c * d - 1.0).abs() < 1e-15 {
            break;
        }
    }
    value
}

/// The regularised incomplete beta function.
fn beta(x: f64, a: f64, b: f64) -> f64 {
    if x <= 0.0 {
        return 0.0;
    }
    // The continued fraction converges fast only below this point; above it, use the symmetry.
    if x > (a + 1.0) / (a + b + 2.0) {
        return 1.0 - beta((1.0 - x).min((b + 1.0) / (a + b + 2.0)), b, a);
    }
    let front = exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * log(x) + b * libm::log1p(-x)) / a;
    front
        * continued_fraction(|index| {
            let m = ((index - 1.0) / 2.0).floor();
            let numerator = match index as u32 {
                1 => 1.0,
                even if even % 2 == 0 => {
                    -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 2.0 * m + 1.0))
                }
                _ => m * (b - m) * x / ((a + 2.0 * m - 1.0) * (a + 2.0 * m)),
            };
            (numerator, 1.0)
        })
}

/// The chance that Student's t is farther from 0 than `t`.
pub(crate) fn student(t: f64, freedom: f64) -> f64 {
    beta(freedom / (freedom + t * t), freedom / 2.0, 0.5)
}

/// The t that is exceeded, in either direction, with chance 0.05. Stored intervals have the last
/// bits of this bisection, which differ from [`student_quantile`]'s.
pub(crate) fn student_95(freedom: f64) -> f64 {
    let mut low = 1.0;
    let mut high = 13.0;
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        if student(middle, freedom) > 0.05 {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The t that is exceeded, in either direction, with this `chance`.
pub(crate) fn student_quantile(chance: f64, freedom: f64) -> f64 {
    invert_tail(chance, |t| student(t, freedom))
}

/// The chance that a standard normal value is below `z`.
pub(crate) fn normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

/// The standard normal density.
pub(crate) fn normal_density(z: f64) -> f64 {
    exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt()
}

/// The standard normal value that is exceeded, in either direction, with this `chance`.
pub(crate) fn normal_quantile(chance: f64) -> f64 {
    invert_tail(chance, |z| libm::erfc(z / std::f64::consts::SQRT_2))
}

/// The point at which a decreasing `tail` probability equals `chance`, by bisection.
fn invert_tail(chance: f64, tail: impl Fn(f64) -> f64) -> f64 {
    let mut high = 1.0;
    while tail(high) > chance {
        high *= 2.0;
    }
    let mut low = 0.0;
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        if tail(middle) > chance {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// The chance of a split at least this uneven from a fair coin.
pub(crate) fn sign_test(heads: u64, tails: u64) -> f64 {
    if heads == tails {
        return 1.0;
    }
    (2.0 * beta(0.5, heads.max(tails) as f64, heads.min(tails) as f64 + 1.0)).min(1.0)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, StudentsT};

    #[test]
    fn tails_agree_with_statrs() {
        for freedom in [1.0, 2.5, 29.0, 4000.0] {
            let law = StudentsT::new(0.0, 1.0, freedom).unwrap();
            for t in [0.0, 0.3, 2.0, 7.0] {
                assert_relative_eq!(
                    super::student(t, freedom),
                    2.0 * law.sf(t),
                    max_relative = 1e-8
                );
            }
            assert_relative_eq!(law.cdf(super::student_95(freedom)), 0.975, max_relative = 1e-8);
            let strict = super::student_quantile(0.001, freedom);
            assert_relative_eq!(2.0 * law.sf(strict), 0.001, max_relative = 1e-6);
        }
        assert_relative_eq!(super::normal_quantile(0.05), crate::stats::Z, max_relative = 1e-12);
        for (heads, tails) in [(0, 5), (3, 4), (40, 60), (4800, 5200)] {
            let expected = 2.0 * Binomial::new(0.5, heads + tails).unwrap().cdf(heads);
            assert_relative_eq!(super::sign_test(heads, tails), expected, max_relative = 1e-8);
        }
    }
}
