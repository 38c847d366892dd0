//! One network type for any game's inputs.

mod inputs;
mod lanes;
mod outputs;
mod passes;
mod scorers;

pub(crate) use inputs::{Sparse, sparse};
pub(crate) use lanes::{Floats, accelerated};
pub use lanes::{Vectors, allow_vector_instructions};
use m2ical_montecarlo::{Invalid, Stream};
pub(crate) use passes::{Batch, Trace};
use serde::{Deserialize, Serialize};

/// Zeros after the weights, so that a vector load may run past the end of any row.
const PADDING: usize = 48;
/// Weights stay within this, so that no sum can overflow.
const LARGEST: f32 = 1e6;
const MOST_HIDDEN: usize = 1024;
const MOST_NODES: usize = 64;

/// How a network's sigmoid units are connected. Moves are compared before the output's sigmoid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Layout {
    /// One hidden layer. The weights are a row of `hidden` for each input, the hidden biases, and
    /// the output weights. With no hidden units there is one weight for each input.
    Layered {
        /// Hidden units, up to 1,024.
        hidden: usize,
    },
    /// Each node reads all inputs and all earlier nodes, and the last is the output (Horner 2011).
    /// The weights are a row of `nodes` for each input, the biases if any, and then for each node
    /// its weights to the later ones.
    Complete {
        /// Nodes, from 1 to 64.
        nodes: usize,
        /// Whether each has a bias.
        bias: bool,
    },
}

/// A layout and its number of inputs, within the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    inputs: usize,
    layout: Layout,
}

impl Shape {
    /// Checks a shape. It may have up to a million weights.
    ///
    /// # Errors
    /// Unless there is an input, the layout is within its limits, and so is the number of weights.
    pub fn new(inputs: usize, layout: Layout) -> Result<Self, Invalid> {
        Invalid::outside("inputs", inputs, 1..=1_000_000)?;
        let size = match layout {
            Layout::Layered { hidden } => {
                Invalid::outside("hidden", hidden, 0..=MOST_HIDDEN).map(|()| "hidden")
            }
            Layout::Complete { nodes, .. } => {
                Invalid::outside("nodes", nodes, 1..=MOST_NODES).map(|()| "nodes")
            }
        }?;
        let shape = Self { inputs, layout };
        let weights = shape.weights();
        Invalid::unless(
            weights <= 1_000_000,
            size,
            format_args!("that makes {weights} weights, and the limit is 1000000"),
        )?;
        Ok(shape)
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The layout.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The number of weights.
    pub fn weights(&self) -> usize {
        self.onward_at()
            + match self.layout {
                Layout::Layered { hidden } => hidden,
                Layout::Complete { nodes, .. } => nodes * (nodes - 1) / 2,
            }
    }

    /// The units that read the inputs.
    #[inline(always)]
    fn units(&self) -> usize {
        match self.layout {
            Layout::Layered { hidden } => hidden.max(1),
            Layout::Complete { nodes, .. } => nodes,
        }
    }

    /// Where the biases start.
    #[inline(always)]
    fn biases_at(&self) -> usize {
        self.inputs * self.units()
    }

    /// Where the weights that leave the units start.
    #[inline(always)]
    fn onward_at(&self) -> usize {
        let biased = !matches!(
            self.layout,
            Layout::Layered { hidden: 0 } | Layout::Complete { bias: false, .. }
        );
        self.biases_at() + if biased { self.units() } else { 0 }
    }
}

/// A shape and its weights, each within ±10⁶.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(Shape, Vec<f32>)", into = "(Shape, Vec<f32>)")]
pub struct Network {
    shape: Shape,
    padded: Vec<f32>,
}

impl Network {
    /// Checks weights, which come in the order that [`Layout`] gives.
    ///
    /// # Errors
    /// If their number is not that of the shape, or one is not within ±10⁶.
    pub fn new(shape: Shape, weights: &[f32]) -> Result<Self, Invalid> {
        let found = weights.len();
        let needed = shape.weights();
        Invalid::unless(
            found == needed,
            "weights",
            format_args!("there are {found}, but this shape has {needed}"),
        )?;
        match weights.iter().position(|weight| !(-LARGEST..=LARGEST).contains(weight)) {
            Some(at) => Err(Invalid::new(
                "weights",
                format!("number {} is {}, but a weight is within ±{LARGEST}", at + 1, weights[at]),
            )),
            None => Ok(Self::from_fn(shape, |index| weights[index])),
        }
    }

    pub(crate) fn from_fn(shape: Shape, mut weight: impl FnMut(usize) -> f32) -> Self {
        let mut padded = Vec::with_capacity(shape.weights() + PADDING);
        padded.extend((0..shape.weights()).map(|index| weight(index).clamp(-LARGEST, LARGEST)));
        padded.extend([0.0; PADDING]);
        Self { shape, padded }
    }

    /// Weights drawn uniformly from 65,536 evenly spaced values in ±`range`.
    pub fn random(shape: Shape, range: f32, stream: &mut Stream) -> Self {
        let mut padded = vec![0.0; shape.weights() + PADDING];
        let step = range.min(LARGEST) / 32_768.0;
        // One draw of 64 bits makes four weights.
        for four in padded.chunks_exact_mut(4).take(shape.weights().div_ceil(4)) {
            let bits = stream.bits();
            (0..4).for_each(|i| four[i] = (f32::from((bits >> (16 * i)) as i16) + 0.5) * step);
        }
        padded[shape.weights()..].fill(0.0);
        Self { shape, padded }
    }

    /// The same shape, with each weight replaced by `change(index, weight)`.
    pub(crate) fn map(&self, mut change: impl FnMut(usize, f32) -> f32) -> Self {
        let weights = self.weights();
        Self::from_fn(self.shape, |index| change(index, weights[index]))
    }

    /// The same shape, in which each input has the weights that `source(input)` has here.
    pub(crate) fn with_inputs_from(&self, source: impl Fn(usize) -> usize) -> Self {
        let units = self.shape.units();
        let mut network = self.clone();
        let rows = network.padded[..self.shape.biases_at()].chunks_exact_mut(units);
        for (input, row) in rows.enumerate() {
            row.copy_from_slice(&self.padded[source(input) * units..][..units]);
        }
        network
    }

    /// Changes the sign of every weight into the output, and so of every score.
    pub(crate) fn negate_score(&mut self) {
        let shape = self.shape;
        let onward_at = shape.onward_at();
        let mut negate = |index: usize| self.padded[index] = -self.padded[index];
        if let Layout::Layered { hidden: 1.. } = shape.layout {
            return (onward_at..shape.weights()).for_each(negate);
        }
        // The output is the last unit, so its weight ends each row.
        let units = shape.units();
        (units - 1..onward_at).step_by(units).for_each(&mut negate);
        let mut row_end = onward_at;
        for later_units in (1..units).rev() {
            row_end += later_units;
            negate(row_end - 1);
        }
    }

    /// Its shape.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Its weights.
    #[inline(always)]
    pub fn weights(&self) -> &[f32] {
        &self.padded[..self.padded.len() - PADDING]
    }

    /// The mean square of the weights: Messerschmidt's measure of convergence (2005, eq. 4.5).
    pub fn mean_square(&self) -> f64 {
        self.weights().iter().map(|&weight| f64::from(weight) * f64::from(weight)).sum::<f64>()
            / self.shape.weights() as f64
    }
}

impl From<Network> for (Shape, Vec<f32>) {
    fn from(network: Network) -> Self {
        (network.shape, network.weights().to_vec())
    }
}

impl TryFrom<(Shape, Vec<f32>)> for Network {
    type Error = Invalid;

    fn try_from((shape, weights): (Shape, Vec<f32>)) -> Result<Self, Invalid> {
        Self::new(Shape::new(shape.inputs, shape.layout)?, &weights)
    }
}
