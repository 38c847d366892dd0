//! Chromosomes, and what changes them. A gene is a number from 0 to 1; a bit is one of the ends.

use m2ical_montecarlo::{Invalid, Stream};

use crate::Crossover;

/// How a chromosome spells the weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coding {
    /// This many bits for each weight, in a Gray code.
    Gray(usize),
    /// One real gene for each weight.
    Real,
}

impl Coding {
    pub(super) fn genes_per_weight(self) -> usize {
        if let Self::Gray(bits) = self { bits } else { 1 }
    }

    pub(super) fn random_gene(self, stream: &mut Stream) -> f32 {
        if self == Self::Real { stream.uniform() as f32 } else { stream.below(2) as f32 }
    }

    /// One weight's genes as a share of the range of weights.
    pub(super) fn decode(self, genes: &[f32]) -> f32 {
        let Self::Gray(bits) = self else { return genes[0] };
        // From Gray code to binary: each bit is its gene, exclusive-or the bit before.
        let number =
            genes.iter().fold(0u32, |number, &gene| number << 1 | (number ^ gene as u32) & 1);
        number as f32 / ((1u32 << bits) - 1) as f32
    }
}

/// A change to each gene of a child.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mutation {
    /// Flips a bit with this probability.
    Flip(f64),
    /// With this probability, adds or subtracts this share of the range.
    Creep(f64, f32),
}

/// One way of making a child: a crossover, a mutation, or the one and then the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operator {
    /// Without one, the child starts as a copy of its first parent.
    pub crossover: Option<Crossover>,
    /// Applied after it.
    pub mutation: Option<Mutation>,
}

impl Operator {
    pub(super) fn check(&self, coding: Coding) -> Result<(), Invalid> {
        let real = coding == Coding::Real;
        Invalid::unless(
            real || self.crossover != Some(Crossover::Blend),
            "crossover",
            "bits cannot be blended",
        )?;
        let (probability, fits) = match self.mutation {
            None => return Ok(()),
            Some(Mutation::Flip(probability)) => (probability, !real),
            Some(Mutation::Creep(probability, step)) => {
                Invalid::outside("mutation", step, 0.0..=1.0)?;
                (probability, real)
            }
        };
        Invalid::unless(
            (0.0..=1.0).contains(&probability),
            "mutation",
            format_args!("a probability is from 0 to 1, not {probability}"),
        )?;
        Invalid::unless(
            fits,
            "mutation",
            "flips are for Gray-coded genes, and creep is for real ones",
        )
    }

    pub(super) fn child(&self, first: &[f32], second: &[f32], stream: &mut Stream) -> Vec<f32> {
        let mut genes = self
            .crossover
            .map_or_else(|| first.to_vec(), |crossover| crossover.child(first, second, stream));
        for gene in &mut genes {
            match self.mutation {
                Some(Mutation::Flip(probability)) if stream.chance(probability) => {
                    *gene = 1.0 - *gene
                }
                Some(Mutation::Creep(probability, step)) if stream.chance(probability) => {
                    *gene = (*gene + if stream.chance(0.5) { step } else { -step }).clamp(0.0, 1.0);
                }
                _ => {}
            }
        }
        genes
    }
}

#[cfg(test)]
mod tests {
    use super::Coding;

    #[test]
    fn neighbouring_gray_codes_differ_by_one_bit() {
        let mut codes: Vec<(f32, u32)> = (0..32u32)
            .map(|code| {
                let genes: Vec<f32> = (0..5).rev().map(|bit| (code >> bit & 1) as f32).collect();
                (Coding::Gray(5).decode(&genes), code)
            })
            .collect();
        codes.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(codes.iter().map(|code| code.0).eq((0..32).map(|step| step as f32 / 31.0)));
        assert!(codes.windows(2).all(|pair| (pair[0].1 ^ pair[1].1).count_ones() == 1));
    }
}
