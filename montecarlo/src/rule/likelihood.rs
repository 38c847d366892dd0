//! The generalised log-likelihood ratio of counts of pairs (Van den Bergh): that of the two
//! maximum-likelihood distributions of a pair's score, one under each hypothesis.

use std::array::from_fn;

/// A pair's score, by its points in halves.
pub(super) const SCORES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
/// Stands for a count of 0, so that every score has some likelihood.
const EMPTY_COUNT: f64 = 0.001;
/// The likelihood is stationary at a solution, so its error is about the square of this.
const TOLERANCE: f64 = 1e-6;
const MOST_ITERATIONS: usize = 60;

/// A constraint on the distribution of a pair's score.
#[derive(Clone, Copy)]
pub(super) enum Hypothesis {
    Mean(f64),
    /// (mean − ½) / standard deviation.
    StandardisedLead(f64),
}

impl Hypothesis {
    /// (mean − ½) / standard deviation, when the deviation is at its greatest, ½.
    pub(super) fn least_standardised_lead(self) -> f64 {
        match self {
            Self::Mean(mean) => 2.0 * mean - 1.0,
            Self::StandardisedLead(lead) => lead,
        }
    }

    /// The distribution that meets it, and makes the observed `shares` likeliest.
    fn likeliest(self, shares: &[f64; 5]) -> [f64; 5] {
        let lead = match self {
            Self::Mean(mean) => return with_zero_mean(shares, &SCORES.map(|score| score - mean)),
            Self::StandardisedLead(lead) => lead,
        };
        // This constraint is not linear, so it is linearised at the latest estimate, repeatedly.
        let mut estimate = [0.2; 5];
        let mut deviation_before = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let mean = expectation(&estimate, &SCORES);
            let squares = SCORES.map(|score| (score - mean) * (score - mean));
            let deviation = expectation(&estimate, &squares).sqrt();
            if (deviation - deviation_before).abs() < TOLERANCE * deviation {
                break;
            }
            let slope = lead / (2.0 * deviation);
            let excess = from_fn(|points| {
                SCORES[points] - 0.5 - slope * (deviation * deviation + squares[points])
            });
            estimate = with_zero_mean(shares, &excess);
            deviation_before = deviation;
        }
        estimate
    }
}

pub(super) fn expectation(shares: &[f64; 5], values: &[f64; 5]) -> f64 {
    shares.iter().zip(values).map(|(share, value)| share * value).sum()
}

/// The ratio of the second hypothesis to the first. `counts` are by points: 0, ½, 1, 1½ and 2.
pub(super) fn ratio(hypotheses: [Hypothesis; 2], counts: [f64; 5]) -> f64 {
    let counts = counts.map(|count| if count > 0.0 { count } else { EMPTY_COUNT });
    let total: f64 = counts.iter().sum();
    expectation(&counts, &steps(hypotheses, &counts.map(|count| count / total)))
}

/// What each kind of pair contributes to the ratio, given their `shares`, none of which is 0.
pub(super) fn steps(hypotheses: [Hypothesis; 2], shares: &[f64; 5]) -> [f64; 5] {
    let [low, high] = hypotheses.map(|hypothesis| hypothesis.likeliest(shares));
    from_fn(|points| libm::log(high[points] / low[points]))
}

/// The distribution under which `values` have mean 0 and the observed `shares` are likeliest.
///
/// It is share / (1 + λ value), for the λ that gives that mean. When the score that must gain most
/// was never seen, its divisor is almost 0, where Newton's method is slow. So that divisor is the
/// unknown, its term is kept exact, and only the other terms are linearised.
fn with_zero_mean(shares: &[f64; 5], values: &[f64; 5]) -> [f64; 5] {
    let direction = if expectation(shares, values) > 0.0 { -1.0 } else { 1.0 };
    let further = |best: usize, next: usize| {
        if direction * values[next] > direction * values[best] { next } else { best }
    };
    let extreme = (1..5).fold(0, further);
    if direction * values[extreme] <= 0.0 {
        return *shares;
    }
    let scaled = values.map(|value| value / values[extreme]);
    let divisor_of = |index: usize, divisor: f64| 1.0 - scaled[index] + divisor * scaled[index];

    let mut low = 0.0;
    let mut high = 1.0;
    let mut divisor = 1.0;
    for _ in 0..MOST_ITERATIONS {
        let mut others = 0.0;
        let mut slope = 0.0;
        for index in (0..5).filter(|&index| index != extreme) {
            let term = scaled[index] / divisor_of(index, divisor);
            others += shares[index] * term;
            slope += shares[index] * term * term;
        }
        // Solves share / next + others − slope × (next − divisor) = 0.
        let next = positive_root(slope, others + slope * divisor, shares[extreme]);
        if (next - divisor).abs() < TOLERANCE * divisor {
            divisor = next;
            break;
        }
        if next < divisor {
            high = divisor;
        } else {
            low = divisor;
        }
        divisor = if low < next && next < high { next } else { (low + high) / 2.0 };
    }
    from_fn(|index| shares[index] / divisor_of(index, divisor))
}

/// Of a x² − b x − c, for positive `a` and `c`, without cancellation.
fn positive_root(a: f64, b: f64, c: f64) -> f64 {
    let root = (b * b + 4.0 * a * c).sqrt();
    if b > 0.0 { (b + root) / (2.0 * a) } else { 2.0 * c / (root - b) }
}
