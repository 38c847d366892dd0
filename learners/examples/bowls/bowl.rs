//! A made-up problem whose Elo is known everywhere.

use m2ical_learners::{Census, Episode, Layout, Network, NetworkArena, Shape, Vary};
use m2ical_montecarlo::{Arena, Duel, Invalid, Outcome, Seed, Stream};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Each parameter has its own loss.
    Plain,
    /// The same, along axes that are turned at random.
    Interacting,
    /// Every third parameter's best value is beyond a bound.
    AtBound,
    /// The losses are V-shaped with a round tip, which the tuner's model cannot fit.
    Pointed,
    /// The start is the best, and the Elo is what a random point loses.
    Solved,
}

/// Parameters run from -1 to 1, and start at 0. At a distance d from its best value, one loses
/// w (exp(k d) − k d − 1).
#[derive(Clone, Debug)]
pub(crate) struct Bowl {
    kind: Kind,
    pub(crate) best: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    pub(crate) skews: Vec<f64>,
    /// Empty unless the parameters interact.
    pub(crate) axes: Vec<Vec<f64>>,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

fn random_axes(size: usize, stream: &mut Stream) -> Vec<Vec<f64>> {
    let mut axes: Vec<Vec<f64>> = Vec::new();
    for _ in 0..size {
        let mut axis: Vec<f64> = (0..size).map(|_| stream.normal()).collect();
        for earlier in &axes {
            let part = dot(&axis, earlier);
            axis.iter_mut().zip(earlier).for_each(|(entry, by)| *entry -= part * by);
        }
        let length = dot(&axis, &axis).sqrt();
        axes.push(axis.iter().map(|entry| entry / length).collect());
    }
    axes
}

impl Bowl {
    /// Its curvatures differ up to a hundredfold, and the start is `elo` below the best.
    pub(crate) fn new(kind: Kind, size: usize, elo: f64, seed: Seed) -> Self {
        let mut stream = seed.stream();
        let mut within = |reach: f64| -> Vec<f64> {
            (0..size).map(|_| reach * (2.0 * stream.uniform() - 1.0)).collect()
        };
        let mut best = within(0.6);
        let skews = within(2.0);
        let curvatures = within(1.0).into_iter().map(libm::exp10);
        let weights =
            curvatures.zip(&skews).map(|(curvature, skew)| curvature / (skew * skew)).collect();
        if kind == Kind::AtBound {
            best.iter_mut().step_by(3).for_each(|best| *best += best.signum());
        }
        let axes = random_axes(if kind == Kind::Interacting { size } else { 0 }, &mut stream);
        let mut bowl = Self { kind, best, weights, skews, axes };
        let scale = elo / bowl.left(&vec![0.0; size]);
        bowl.weights.iter_mut().for_each(|weight| *weight *= scale);
        if kind == Kind::Solved {
            bowl.best.fill(0.0);
        }
        bowl
    }

    pub(crate) fn best_in_range(&self) -> Vec<f64> {
        self.best.iter().map(|best| best.clamp(-1.0, 1.0)).collect()
    }

    fn loss(&self, values: &[f64]) -> f64 {
        let mut distances: Vec<f64> =
            values.iter().zip(&self.best).map(|(value, best)| value - best).collect();
        if !self.axes.is_empty() {
            distances = self.axes.iter().map(|axis| dot(axis, &distances)).collect();
        }
        let of_axis = |(distance, skew): (&f64, &f64)| match self.kind {
            Kind::Pointed => skew * skew * libm::hypot(*distance, 0.1),
            _ => libm::exp(skew * distance) - skew * distance - 1.0,
        };
        dot(&Vec::from_iter(distances.iter().zip(&self.skews).map(of_axis)), &self.weights)
    }

    /// The Elo left to gain.
    pub(crate) fn left(&self, values: &[f64]) -> f64 {
        self.loss(values) - self.loss(&self.best_in_range())
    }

    /// The first side's outcomes in two games. Half of those between equals are drawn.
    pub(crate) fn play(&self, [one, other]: [&[f64]; 2], stream: &mut Stream) -> [Outcome; 2] {
        let score = 1.0 / (1.0 + libm::exp10((self.loss(one) - self.loss(other)) / 400.0));
        let draw = 2.0 * score * (1.0 - score);
        [stream.uniform(), stream.uniform()].map(|luck| match luck - (score - draw / 2.0) {
            ..0.0 => Outcome::Win,
            past_wins if past_wins < draw => Outcome::Draw,
            _ => Outcome::Loss,
        })
    }

    pub(crate) fn start(&self) -> Network {
        self.draw_within(0.0, Seed::new(0))
    }
}

pub(crate) fn values(network: &Network) -> Vec<f64> {
    network.weights().iter().copied().map(f64::from).collect()
}

impl Arena for Bowl {
    type Candidate = Network;

    fn draw(&self, seed: Seed) -> Network {
        self.draw_within(1.0, seed)
    }

    fn duel(&self, first: &Network, second: &Network, seed: Seed) -> Outcome {
        self.play([&values(first), &values(second)], &mut seed.stream())[0]
    }

    /// They come in seat-swapped pairs, whose games are independent.
    fn duels(&self, duels: &[Duel<Network>]) -> Vec<Outcome> {
        let of_pair = |&(one, other, seed): &Duel<Network>| {
            let [as_first, as_second] =
                self.play([&values(one), &values(other)], &mut seed.stream());
            [as_first, as_second.reversed()]
        };
        duels.iter().step_by(2).flat_map(of_pair).collect()
    }
}

impl Vary for Bowl {
    fn draw_within(&self, range: f64, seed: Seed) -> Network {
        let shape =
            Shape::new(self.best.len(), Layout::Layered { hidden: 0 }).expect("it is small");
        Network::random(shape, range as f32, &mut seed.stream())
    }

    fn mutate(&self, parent: &Network, step: f64, seed: Seed) -> Network {
        parent.mutated(step, seed)
    }

    fn blend(&self, from: &Network, toward: &Network, share: f64) -> Network {
        from.blended(toward, share)
    }
}

impl NetworkArena for Bowl {
    fn self_play(&self, _: &Network, _: f64, _: Seed) -> Episode {
        Episode::default()
    }

    fn census(&self) -> Result<Census, Invalid> {
        Err(Invalid::new("", "a bowl has no positions"))
    }
}
