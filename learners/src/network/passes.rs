//! The forward and backward passes of any shape, and a forward pass over many positions at once.

use super::inputs::{Source, Sparse};
use super::lanes::{Kernel, Lanes, dispatch};
use super::{Floats, LARGEST, Layout, MOST_NODES, Network, Shape};

#[inline(always)]
fn add_scaled(sums: &mut [f32], row: &[f32], factor: f32) {
    for (sum, weight) in sums.iter_mut().zip(row) {
        *sum = weight.mul_add(factor, *sum);
    }
}

/// Turns a complete network's first sums into its nodes' outputs; the last stays a sum.
#[inline(always)]
fn cascade<F: Floats>(sums: &mut [F], mut weights: &[f32]) {
    for node in 1..sums.len() {
        let (done, later) = sums.split_at_mut(node);
        let output = done[node - 1].sigmoid();
        done[node - 1] = output;
        for (sum, &weight) in later.iter_mut().zip(weights) {
            *sum = F::splat(weight).times_plus(output, *sum);
        }
        weights = &weights[later.len()..];
    }
}

/// What one forward pass leaves for the gradient.
#[derive(Clone)]
pub(crate) struct Trace {
    outputs: Vec<f32>,
    /// The score's derivative by each unit's sum.
    slopes: Vec<f32>,
}

impl Trace {
    pub(crate) fn new(shape: Shape) -> Self {
        Self { outputs: vec![0.0; shape.units()], slopes: vec![0.0; shape.units()] }
    }

    /// Adds `factor` times the score's gradient to `target`.
    #[inline(always)]
    pub(crate) fn add_gradient(
        &self,
        shape: Shape,
        inputs: &Sparse,
        factor: f32,
        target: &mut [f32],
    ) {
        for &(input, value) in inputs {
            add_scaled(&mut target[input as usize * shape.units()..], &self.slopes, factor * value);
        }
        add_scaled(&mut target[shape.biases_at()..shape.onward_at()], &self.slopes, factor);
        let mut onward = &mut target[shape.onward_at()..shape.weights()];
        if let Layout::Layered { .. } = shape.layout {
            return add_scaled(onward, &self.outputs, factor);
        }
        for node in 1..shape.units() {
            add_scaled(onward, &self.slopes[node..], factor * self.outputs[node - 1]);
            onward = &mut onward[shape.units() - node..];
        }
    }
}

impl Network {
    /// The score; leaves each unit's output in `units`, which has one place for each.
    #[inline(always)]
    pub(super) fn forward(&self, inputs: impl Source, units: &mut [f32]) -> f32 {
        let shape = self.shape;
        let weights = self.weights();
        units.fill(0.0);
        add_scaled(units, &weights[shape.biases_at()..shape.onward_at()], 1.0);
        inputs.each(
            #[inline(always)]
            |input, value| add_scaled(units, &weights[input * shape.units()..], value),
        );
        let onward = &weights[shape.onward_at()..];
        if let Layout::Layered { hidden: 1.. } = shape.layout {
            for unit in units.iter_mut() {
                *unit = unit.sigmoid();
            }
            return units.iter().zip(onward).map(|(output, weight)| output * weight).sum();
        }
        cascade(units, onward);
        units[units.len() - 1]
    }

    /// The score, by a forward and a backward pass.
    #[inline(always)]
    pub(crate) fn trace(&self, inputs: &Sparse, Trace { outputs, slopes }: &mut Trace) -> f32 {
        let score = self.forward(inputs, outputs);
        let mut onward = &self.weights()[self.shape.onward_at()..];
        if let Layout::Layered { hidden: 1.. } = self.shape.layout {
            for ((slope, output), weight) in slopes.iter_mut().zip(outputs).zip(onward) {
                *slope = weight * *output * (1.0 - *output);
            }
            return score;
        }
        slopes.fill(1.0);
        for node in (1..slopes.len()).rev() {
            let own;
            (onward, own) = onward.split_at(onward.len() - slopes[node..].len());
            let downstream: f32 =
                own.iter().zip(&slopes[node..]).map(|(weight, slope)| weight * slope).sum();
            slopes[node - 1] = downstream * outputs[node - 1] * (1.0 - outputs[node - 1]);
        }
        score
    }

    /// Moves the weights by `factor` times the score's gradient. Call [`bound`](Self::bound) after.
    #[inline(always)]
    pub(crate) fn nudge(&mut self, inputs: &Sparse, trace: &Trace, factor: f32) {
        trace.add_gradient(self.shape, inputs, factor, &mut self.padded);
    }

    #[inline(always)]
    pub(crate) fn bound(&mut self) {
        for weight in &mut self.padded {
            *weight = weight.within(-LARGEST, LARGEST);
        }
    }

    /// The score of each position in `batch`, with the same bits as one at a time.
    pub(crate) fn score_batch(&self, batch: &Batch) -> Vec<f32> {
        match self.shape.layout {
            Layout::Complete { .. } => dispatch(BatchKernel(self, batch)),
            Layout::Layered { .. } => {
                batch.positions.iter().map(|inputs| self.score_inputs(&inputs[..])).collect()
            }
        }
    }
}

/// The inputs of many positions.
#[derive(Debug)]
pub(crate) struct Batch {
    pub(crate) positions: Vec<Box<Sparse>>,
    /// For each eight positions: the inputs that any of them uses, with all eight values.
    blocks: Vec<Vec<(u32, [f32; 8])>>,
}

impl Batch {
    pub(crate) fn new(positions: Vec<Box<Sparse>>) -> Self {
        let blocks = positions.chunks(8).map(|eight| {
            let mut used = std::collections::BTreeMap::new();
            for (lane, inputs) in eight.iter().enumerate() {
                inputs.iter().for_each(|&(input, value)| {
                    used.entry(input).or_insert([0.0; 8])[lane] = value
                });
            }
            used.into_iter().collect()
        });
        Self { blocks: blocks.collect(), positions }
    }
}

/// A complete network's nodes wait for each other, so the lanes go across positions.
struct BatchKernel<'a>(&'a Network, &'a Batch);

impl Kernel for BatchKernel<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Vec<f32> {
        let Self(Network { shape, padded }, batch) = self;
        let nodes = shape.units();
        let biased = shape.biases_at() < shape.onward_at();
        let mut scores = Vec::with_capacity(8 * batch.blocks.len());
        let mut sums = [L::splat(0.0); MOST_NODES];
        for used in &batch.blocks {
            // Eight nodes at a time stay in registers; those past the last are never read.
            for (first, block) in (0..nodes).step_by(8).zip(sums.as_chunks_mut::<8>().0) {
                let mut eight = [L::splat(0.0); 8];
                if biased {
                    for (sum, &bias) in
                        eight.iter_mut().zip(&padded[shape.biases_at() + first..][..8])
                    {
                        *sum = L::splat(bias);
                    }
                }
                for (input, values) in used {
                    for (sum, &weight) in
                        eight.iter_mut().zip(&padded[*input as usize * nodes + first..][..8])
                    {
                        *sum = L::splat(weight).times_plus(L::load(values), *sum);
                    }
                }
                *block = eight;
            }
            cascade(&mut sums[..nodes], &padded[shape.onward_at()..]);
            scores.extend(sums[nodes - 1].store());
        }
        scores.truncate(batch.positions.len());
        scores
    }
}
