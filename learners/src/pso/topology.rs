/// Whom a particle learns from, besides itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// The whole swarm (gbest).
    Star,
    /// This many particles next to each other by index, with itself in the middle (lbest).
    Ring(usize),
    /// Its four neighbours on a torus with rows of about √size, laid out as one spiral so that a
    /// swarm of any size fills it.
    VonNeumann,
}

impl Topology {
    /// The neighbourhood of `particle`, itself included, in ascending order.
    pub(super) fn neighbours(self, particle: usize, size: usize) -> Vec<usize> {
        let mut found: Vec<usize> = match self {
            Self::Star => (0..size).collect(),
            Self::Ring(width) => {
                (0..width).map(|step| (particle + size - (width - 1) / 2 + step) % size).collect()
            }
            Self::VonNeumann => [0, 1, size - 1, size.isqrt(), size - size.isqrt()]
                .map(|step| (particle + step) % size)
                .into(),
        };
        found.sort_unstable();
        found.dedup();
        found
    }
}

#[cfg(test)]
mod tests {
    use super::Topology::{Ring, Star, VonNeumann};

    #[test]
    fn neighbour_lists() {
        assert_eq!(Star.neighbours(1, 3), [0, 1, 2]);
        assert_eq!(Ring(5).neighbours(0, 10), [0, 1, 2, 8, 9]);
        assert_eq!(Ring(3).neighbours(6, 7), [0, 5, 6]);
        assert_eq!(Ring(2).neighbours(6, 7), [0, 6]);
        assert_eq!(Ring(5).neighbours(3, 5), [0, 1, 2, 3, 4]);
        assert_eq!(VonNeumann.neighbours(4, 9), [1, 3, 4, 5, 7]);
        assert_eq!(VonNeumann.neighbours(0, 7), [0, 1, 2, 5, 6]);
        assert_eq!(VonNeumann.neighbours(1, 2), [0, 1]);
        for topology in [Star, Ring(1), VonNeumann] {
            assert_eq!(topology.neighbours(0, 1), [0]);
        }
    }
}
