use m2ical_montecarlo::Stream;

/// Indices from the fittest down; equals keep their order.
pub(crate) fn ranked(fitness: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..fitness.len()).collect();
    order.sort_by(|&a, &b| fitness[b].total_cmp(&fitness[a]));
    order
}

/// How members are picked by their fitness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// In proportion to their lead over the least fit.
    Proportional,
    /// In proportion to their rank, counted from the least fit.
    Rank,
    /// The fittest, as many as are wanted.
    Best,
    /// All alike.
    Uniform,
}

impl Selection {
    /// Picks `count` indices, in random order.
    pub(crate) fn pick(self, fitness: &[f64], count: usize, stream: &mut Stream) -> Vec<usize> {
        let order = ranked(fitness);
        let n = fitness.len();
        let weights: Vec<f64> = match self {
            Self::Proportional => {
                order.iter().map(|&member| fitness[member] - fitness[order[n - 1]]).collect()
            }
            Self::Rank => (1..=n).rev().map(|rank| rank as f64).collect(),
            Self::Best => (0..n).map(|rank| f64::from(rank < count)).collect(),
            Self::Uniform => vec![1.0; n],
        };
        let mut picked: Vec<usize> =
            universal_sample(&weights, count, stream).into_iter().map(|rank| order[rank]).collect();
        stream.shuffle(&mut picked);
        picked
    }
}

/// Stochastic universal sampling (Baker 1987): evenly spaced pointers on one spin of the wheel, so
/// each index comes up its expected number of times, rounded up or down.
fn universal_sample(weights: &[f64], count: usize, stream: &mut Stream) -> Vec<usize> {
    let total: f64 = weights.iter().sum();
    if total <= 0.0 {
        return universal_sample(&vec![1.0; weights.len()], count, stream);
    }
    let offset = stream.uniform();
    let mut cumulative = 0.0;
    let mut picked = Vec::with_capacity(count);
    for (index, weight) in weights.iter().enumerate() {
        cumulative += weight;
        let pointers = if cumulative < total {
            (cumulative * count as f64 / total - offset).ceil() as usize
        } else {
            count
        };
        picked.resize(pointers.min(count), index);
    }
    picked
}

#[cfg(test)]
mod tests {
    use m2ical_montecarlo::Seed;

    use super::Selection;

    fn counts(selection: Selection, fitness: &[f64], count: usize, seed: u64) -> Vec<usize> {
        let picked = selection.pick(fitness, count, &mut Seed::new(seed).stream());
        (0..fitness.len())
            .map(|member| picked.iter().filter(|&&each| each == member).count())
            .collect()
    }

    #[test]
    fn twenty_five_from_five_equals_is_five_of_each() {
        for seed in 0..200 {
            assert_eq!(counts(Selection::Uniform, &[1.0, 2.0, 3.0, 4.0, 5.0], 25, seed), [5; 5]);
            assert_eq!(counts(Selection::Proportional, &[7.0; 5], 25, seed), [5; 5]);
        }
    }

    #[test]
    fn each_selection_gives_its_expected_counts() {
        for seed in 0..200 {
            assert_eq!(counts(Selection::Rank, &[-5.0, 90.0, 0.0], 12, seed), [2, 6, 4]);
            assert_eq!(counts(Selection::Proportional, &[-1.0, 2.0, 0.0], 8, seed), [0, 6, 2]);
            assert_eq!(counts(Selection::Best, &[1.0, 4.0, 2.0, 3.0], 2, seed), [0, 1, 0, 1]);
        }
    }
}
