//! What backpropagation is to learn, and the gradient of its loss.

use std::collections::BTreeSet;

use m2ical_games::Outcome;

use super::strategy;
use crate::network::{Batch, Trace, accelerated};
use crate::{Census, Network};

/// What is minimised, given the labels of the [`Examples`](super::Examples).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The squared difference between output and label.
    Squared,
    /// Their cross-entropy.
    CrossEntropy,
    /// −log of the softmax mass on the moves labelled 1. It asks only for what play needs:
    /// that one good move outranks the bad ones.
    Ranking,
}

/// The labels of a batch of positions.
pub(super) struct Lesson {
    /// For each position of a batch, the output wanted.
    targets: Vec<f64>,
    /// The choices that can be got wrong: the positions that each offers.
    choices: BTreeSet<Vec<usize>>,
}

fn softplus(x: f64) -> f64 {
    x.max(0.0) + libm::log1p(libm::exp(-x.abs()))
}

impl Lesson {
    /// The target is 1 where minimax says that the mover has not lost.
    pub(super) fn from_minimax(Census { graph, distinct, places }: &Census) -> Self {
        let mut targets = vec![0.0; distinct.positions.len()];
        for node in 0..graph.nodes() {
            targets[places[node]] = f64::from(graph.value(node) != Outcome::Win);
        }
        let choices = (0..graph.nodes()).map(|node| {
            BTreeSet::from_iter(graph.results(node).iter().map(|&after| places[after]))
        });
        let mixed = choices.filter(|offered| {
            offered.iter().any(|&a| offered.iter().any(|&b| targets[a] != targets[b]))
        });
        Self { choices: mixed.map(Vec::from_iter).collect(), targets }
    }

    /// The results that one perfect strategy is offered, with the target 1 where it picks them.
    pub(super) fn from_strategy(census: &Census) -> (Self, Batch) {
        let decisions = strategy::decisions(census);
        let offered = decisions.iter().flat_map(|decision| decision.offered.iter().copied());
        let places = Vec::from_iter(BTreeSet::from_iter(offered));
        let index_of = |place: &usize| places.partition_point(|other| other < place);
        let mut targets = vec![0.0; places.len()];
        let mut choices = BTreeSet::new();
        for decision in &decisions {
            targets[index_of(&decision.picked)] = 1.0;
            choices.insert(decision.offered.iter().map(index_of).collect());
        }
        let positions = places.iter().map(|&place| census.distinct.positions[place].clone());
        (Self { targets, choices }, Batch::new(positions.collect()))
    }

    /// The sum of (output − target)², which is twice [`Loss::Squared`].
    pub(super) fn squared_error(&self, network: &Network, batch: &Batch) -> f64 {
        let (halved, _) = self.slopes(Loss::Squared, &network.score_batch(batch));
        2.0 * halved
    }

    /// The loss, and its derivative by each score.
    fn slopes(&self, loss: Loss, scores: &[f32]) -> (f64, Vec<f64>) {
        match loss {
            Loss::Ranking => self.ranking_slopes(scores),
            Loss::Squared | Loss::CrossEntropy => self.pointwise_slopes(loss, scores),
        }
    }

    /// For each choice, −log of the softmax mass on its good moves.
    fn ranking_slopes(&self, scores: &[f32]) -> (f64, Vec<f64>) {
        let mut total = 0.0;
        let mut slopes = vec![0.0; scores.len()];
        for offered in &self.choices {
            // The log-sum-exp of the scores of the positions with at least this target.
            let log_mass = |least: f64| {
                let logs = || {
                    offered
                        .iter()
                        .filter(|&&at| self.targets[at] >= least)
                        .map(|&at| f64::from(scores[at]))
                };
                let top = logs().fold(f64::MIN, f64::max);
                top + libm::log(logs().map(|log| libm::exp(log - top)).sum())
            };
            let all = log_mass(0.0);
            let good = log_mass(1.0);
            total += all - good;
            for &at in offered {
                let share_of = |mass: f64| libm::exp(f64::from(scores[at]) - mass);
                slopes[at] +=
                    share_of(all) - if self.targets[at] == 1.0 { share_of(good) } else { 0.0 };
            }
        }
        (total, slopes)
    }

    /// The losses that compare each output with its own target.
    fn pointwise_slopes(&self, loss: Loss, scores: &[f32]) -> (f64, Vec<f64>) {
        let mut total = 0.0;
        let mut slopes = vec![0.0; scores.len()];
        for ((slope, &score), target) in slopes.iter_mut().zip(scores).zip(&self.targets) {
            let score = f64::from(score);
            let output = 1.0 / (1.0 + libm::exp(-score));
            let residual = output - target;
            if loss == Loss::Squared {
                total += residual * residual / 2.0;
                *slope = residual * output * (1.0 - output);
            } else {
                total += softplus(score) - target * score;
                *slope = residual;
            }
        }
        (total, slopes)
    }

    /// The loss, and its gradient by the weights.
    pub(super) fn gradient(&self, loss: Loss, network: &Network, batch: &Batch) -> (f64, Vec<f32>) {
        let (total, slopes) = self.slopes(loss, &network.score_batch(batch));
        let mut trace = Trace::new(network.shape());
        let mut gradient = vec![0.0; network.weights().len()];
        accelerated(
            #[inline(always)]
            || {
                for (inputs, &slope) in batch.positions.iter().zip(&slopes) {
                    if slope.abs() > 1e-20 {
                        network.trace(inputs, &mut trace);
                        trace.add_gradient(network.shape(), inputs, slope as f32, &mut gradient);
                    }
                }
            },
        );
        (total, gradient)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use m2ical_montecarlo::Seed;

    use super::super::Adam;
    use super::*;
    use crate::{Layout, Shape};

    fn lesson(examples: &[(Vec<f32>, f64)]) -> (Lesson, Batch) {
        let inputs = examples.iter().map(|(inputs, _)| (0..).zip(inputs.iter().copied()).collect());
        let choices = BTreeSet::from([vec![0, 1], vec![0, 1, 2, 3]]);
        (
            Lesson { targets: examples.iter().map(|&(_, target)| target).collect(), choices },
            Batch::new(inputs.collect()),
        )
    }

    fn xor() -> Vec<(Vec<f32>, f64)> {
        vec![
            (vec![0.0, 0.0], 0.0),
            (vec![0.0, 1.0], 1.0),
            (vec![1.0, 0.0], 1.0),
            (vec![1.0, 1.0], 0.0),
        ]
    }

    #[test]
    fn gradients_agree_with_finite_differences() {
        let (lesson, batch) = lesson(&xor());
        let layouts = [0, 3].map(|hidden| Layout::Layered { hidden }).into_iter();
        for layout in layouts.chain(
            [(1, true), (4, true), (11, false)]
                .map(|(nodes, bias)| Layout::Complete { nodes, bias }),
        ) {
            let network =
                Network::random(Shape::new(2, layout).unwrap(), 1.5, &mut Seed::new(1).stream());
            for loss in [Loss::Squared, Loss::CrossEntropy, Loss::Ranking] {
                for (index, slope) in
                    lesson.gradient(loss, &network, &batch).1.into_iter().enumerate()
                {
                    let moved = |by: f32| {
                        lesson
                            .gradient(
                                loss,
                                &network.map(|i, w| if i == index { w + by } else { w }),
                                &batch,
                            )
                            .0
                    };
                    // The sigmoid's error of 10⁻⁶, over a step of 0.04, on four examples with weights near 1.
                    assert_abs_diff_eq!(
                        (moved(0.02) - moved(-0.02)) / 0.04,
                        f64::from(slope),
                        epsilon = 5e-4
                    );
                }
            }
        }
    }

    /// The largest miss after training.
    fn learnt(examples: &[(Vec<f32>, f64)], loss: Loss) -> f64 {
        let (lesson, batch) = lesson(examples);
        let shape =
            Shape::new(examples[0].0.len(), Layout::Complete { nodes: 5, bias: true }).unwrap();
        let mut network = Network::random(shape, 1.0, &mut Seed::new(1).stream());
        let mut adam = Adam::new(shape);
        for _ in 0..10_000 {
            network = adam.step(&network, &lesson.gradient(loss, &network, &batch).1, 0.02);
        }
        let outputs = network
            .score_batch(&batch)
            .into_iter()
            .map(|score| 1.0 / (1.0 + libm::exp(-f64::from(score))));
        outputs
            .zip(examples)
            .map(|(output, (_, target))| (output - target).abs())
            .fold(0.0, f64::max)
    }

    #[test]
    fn xor_and_a_sine_are_learnt() {
        let sine: Vec<_> = (-16..=16)
            .map(|step| f64::from(step) / 5.0)
            .map(|x| (vec![x as f32], 0.5 + 0.4 * libm::sin(x)))
            .collect();
        for loss in [Loss::Squared, Loss::CrossEntropy] {
            assert!(learnt(&xor(), loss) < 0.02, "{loss:?}");
            assert!(learnt(&sine, loss) < 0.02, "{loss:?}");
        }
    }
}
