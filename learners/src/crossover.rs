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
        let [one, other] = [(); 2].map(|()| 1 + stream.below(length - 1));
        let genes = first.iter().zip(second).enumerate().map(|(index, (&a, &b))| match self {
            Self::OnePoint => {
                if index < one {
                    a
                } else {
                    b
                }
            }
            Self::TwoPoint => {
                if (one.min(other)..one.max(other)).contains(&index) {
                    b
                } else {
                    a
                }
            }
            Self::Uniform => {
                if stream.chance(0.5) {
                    a
                } else {
                    b
                }
            }
            Self::Blend => a + (b - a) * stream.uniform() as f32,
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
