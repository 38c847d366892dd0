use m2ical_montecarlo::{Invalid, Stream};

use crate::{Crossover, Network};

/// How a newcomer is bred. The defaults are those of the thesis's appendix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Breeding {
    /// A newcomer joins the first species within this mean absolute difference of weights.
    pub species_distance: f32,
    /// The chance that it has two parents. With one, it is always mutated.
    pub mating: f64,
    /// The chance that the second parent is of another species.
    pub interspecies: f64,
    /// The chance of one-point crossover, and not uniform.
    pub one_point: f64,
    /// The chance that a child of two parents is mutated.
    pub mutation_after_mating: f64,
    /// The chance that a mutation changes weights at all.
    pub weight_mutation: f64,
    /// The share of weights that it then touches. The thesis does not say; the default is 0.1.
    pub share: f64,
    /// The chance that a touched weight is moved by up to ±0.5, and not drawn anew in ±1.
    pub nudge: f64,
}

impl Default for Breeding {
    fn default() -> Self {
        Self {
            species_distance: 0.5,
            mating: 0.7,
            interspecies: 0.25,
            one_point: 0.8,
            mutation_after_mating: 0.4,
            weight_mutation: 0.9,
            share: 0.1,
            nudge: 0.75,
        }
    }
}

/// The members that may breed.
pub(super) struct Parents<'a> {
    pub(super) networks: &'a [Network],
    pub(super) fitness: &'a [f64],
    /// The members of each species, the oldest first.
    pub(super) species: &'a [Vec<usize>],
}

impl Parents<'_> {
    /// Roulette by mean fitness, among all species but `except` if there are others.
    fn pick_species(&self, except: Option<usize>, stream: &mut Stream) -> usize {
        let eligible: Vec<usize> = (0..self.species.len())
            .filter(|&index| Some(index) != except || self.species.len() == 1)
            .collect();
        let mean = |members: &[usize]| {
            members.iter().map(|&member| self.fitness[member]).sum::<f64>() / members.len() as f64
        };
        let means: Vec<f64> = eligible.iter().map(|&index| mean(&self.species[index])).collect();
        eligible[stream.weighted(&means)]
    }

    /// Roulette by fitness, within one species.
    fn pick_member(&self, species: usize, stream: &mut Stream) -> &Network {
        let members = &self.species[species];
        let fitness: Vec<f64> = members.iter().map(|&member| self.fitness[member]).collect();
        &self.networks[members[stream.weighted(&fitness)]]
    }
}

impl Breeding {
    pub(super) fn check(&self) -> Result<(), Invalid> {
        Invalid::outside("species_distance", self.species_distance, 0.0..=1000.0)?;
        let chances = [
            ("mating", self.mating),
            ("interspecies", self.interspecies),
            ("one_point", self.one_point),
            ("mutation_after_mating", self.mutation_after_mating),
            ("weight_mutation", self.weight_mutation),
            ("share", self.share),
            ("nudge", self.nudge),
        ];
        chances.into_iter().try_for_each(|(name, chance)| Invalid::outside(name, chance, 0.0..=1.0))
    }

    pub(super) fn child(&self, parents: &Parents, stream: &mut Stream) -> Network {
        let species = parents.pick_species(None, stream);
        let mother = parents.pick_member(species, stream);
        let mated = stream.chance(self.mating);
        let mut weights = mother.weights().to_vec();
        if mated {
            let species = if stream.chance(self.interspecies) {
                parents.pick_species(Some(species), stream)
            } else {
                species
            };
            let crossover = if stream.chance(self.one_point) {
                Crossover::OnePoint
            } else {
                Crossover::Uniform
            };
            let father = parents.pick_member(species, stream);
            weights = crossover.child(&weights, father.weights(), stream);
        }
        let mutated = (!mated || stream.chance(self.mutation_after_mating))
            && stream.chance(self.weight_mutation);
        mother.map(|index, _| match mutated && stream.chance(self.share) {
            false => weights[index],
            true if stream.chance(self.nudge) => weights[index] + stream.within(0.5),
            true => stream.within(1.0),
        })
    }

    /// Puts `member` in the first species whose oldest member is near it, or in a new one.
    pub(super) fn classify(
        &self,
        member: usize,
        networks: &[Network],
        species: &mut Vec<Vec<usize>>,
    ) {
        let own = networks[member].weights();
        let near = |other: &Network| {
            own.iter().zip(other.weights()).map(|(a, b)| (a - b).abs()).sum::<f32>()
                < self.species_distance * own.len() as f32
        };
        match species.iter_mut().find(|members| near(&networks[members[0]])) {
            Some(members) => members.push(member),
            None => species.push(vec![member]),
        }
    }
}
