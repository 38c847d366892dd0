use m2ical_montecarlo::Stream;

/// How two parents' genes are mixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crossover {
    /// The first parent's up to a random cut, then the second's.
    OnePoint,
    /// The second parent's between two random cuts, and else the first's.
    TwoPoint,
    /// Each gene from either parent.
    Uniform,
    /// Each gene a random point between the parents'.
    Blend,
}

impl Crossover {
    pub(crate) fn child(self, first: &[f32], second: &[f32], stream: &mut Stream) -> Vec<f32> {
        let length = first.len();
        // Every kind draws both cuts, used or not; stored results depend on that.
        let cut = 1 + stream.below(length - 1);
        let other_cut = 1 + stream.below(length - 1);
        let between_cuts = cut.min(other_cut)..cut.max(other_cut);
        let genes = first.iter().zip(second).enumerate().map(|(index, (&a, &b))| {
            let from_first = match self {
                Self::OnePoint => index < cut,
                Self::TwoPoint => !between_cuts.contains(&index),
                Self::Uniform => stream.chance(0.5),
                Self::Blend => return a + (b - a) * stream.uniform() as f32,
            };
            if from_first { a } else { b }
        });
        genes.collect()
    }
}

#[cfg(test)]
mod tests {
    use m2ical_montecarlo::Seed;

    use super::Crossover;

    #[test]
    fn each_crossover_makes_its_number_of_cuts() {
        for seed in 0..100 {
            let child = |crossover: Crossover| {
                crossover.child(&[0.0; 200], &[1.0; 200], &mut Seed::new(seed).stream())
            };
            let cuts =
                |crossover| child(crossover).windows(2).filter(|pair| pair[0] != pair[1]).count();
            assert_eq!(cuts(Crossover::OnePoint), 1);
            assert!([0, 2].contains(&cuts(Crossover::TwoPoint)));
            // 99.5 expected, with a standard error of 7.1.
            assert!(cuts(Crossover::Uniform).abs_diff(100) < 32);
            assert!(child(Crossover::Blend).iter().all(|&gene| 0.0 < gene && gene < 1.0));
        }
    }
}
