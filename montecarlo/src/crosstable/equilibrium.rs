//! The Nash equilibrium of greatest entropy, in a symmetric zero-sum game.
//!
//! With antisymmetric payoffs A, the equilibria are the distributions p with Ap ≤ 0. That set has no
//! interior, so it takes two stages. An interior-point method finds an equilibrium that uses every
//! strategy that any equilibrium uses. A barrier method then raises the entropy, in the directions
//! that keep those strategies' payoffs at 0.
//!
//! Both stages take cubic time, and most strategies of a large game have no weight. So a subgame is
//! solved, and doubled until every strategy outside it loses to its equilibrium. No equilibrium of
//! the whole game can use such a strategy, so the subgame's is the one of greatest entropy. In a
//! large game, a rough equilibrium chooses the first subgame.

use super::shortlist::shortlist;
use crate::linear::{add_multiple, dot, null_space, solve};

/// Payoffs closer than this, relative to the largest, are equal.
const TOLERANCE: f64 = 1e-9;
/// The first stage ends at this mean product of a weight and its slack.
const LEAST_GAP: f64 = 1e-13;
/// The share of that product that each of its steps aims to leave.
const CENTRING: f64 = 0.15;
const MOST_STEPS: usize = 200;
/// The weights of the barrier in the second stage.
const BARRIERS: [f64; 6] = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
/// The strategies of the first subgame.
const FIRST_SUBGAME: usize = 64;
/// Up to this many strategies, doubling costs too little for a shortlist to pay.
const SMALL_GAME: usize = 256;
/// A strategy outside a subgame must lose by this much, relative to the largest payoff.
const CLEAR_LOSS: f64 = 1e-5;

/// The weight of each strategy, for antisymmetric `payoffs`.
pub(super) fn maximum_entropy(payoffs: &[Vec<f64>]) -> Vec<f64> {
    if payoffs.is_empty() {
        return Vec::new();
    }
    // The floor keeps rounding errors from being magnified into a game.
    let largest = payoffs.iter().flatten().copied().fold(1.0, f64::max);
    let mut weights = vec![1.0 / payoffs.len() as f64; payoffs.len()];
    let mut inside: Vec<usize> = Vec::new();
    let mut outside: Vec<usize> = (0..payoffs.len()).collect();
    let gains_against = |weights: &[f64]| -> Vec<f64> {
        payoffs.iter().map(|row| dot(row, weights) / largest).collect()
    };
    if payoffs.len() > SMALL_GAME {
        // No mixture has more entropy than the even one.
        if gains_against(&weights).iter().all(|&gain| gain < TOLERANCE) {
            return weights;
        }
        inside = shortlist(payoffs);
        outside.retain(|strategy| inside.binary_search(strategy).is_err());
        weights = of_subgame(payoffs, &inside, largest);
    }
    let shortlisted = inside.len();
    loop {
        let gains = gains_against(&weights);
        if outside.iter().all(|&strategy| gains[strategy] < -CLEAR_LOSS) {
            return weights;
        }
        outside.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        let added = (inside.len() - shortlisted).max(FIRST_SUBGAME).min(outside.len());
        inside.extend(outside.drain(..added));
        inside.sort_unstable();
        weights = of_subgame(payoffs, &inside, largest);
    }
}

/// Likewise where only the strategies `inside` may be used. No payoff is above the `largest`.
fn of_subgame(payoffs: &[Vec<f64>], inside: &[usize], largest: f64) -> Vec<f64> {
    let scaled = |&i: &usize| inside.iter().map(|&j| payoffs[i][j] / largest).collect();
    let subgame: Vec<Vec<f64>> = inside.iter().map(scaled).collect();
    let mut weights = vec![0.0; payoffs.len()];
    for (&strategy, weight) in inside.iter().zip(of_whole_game(&subgame)) {
        weights[strategy] = weight;
    }
    weights
}

/// Likewise by the two stages, for `payoffs` of at most 1.
fn of_whole_game(payoffs: &[Vec<f64>]) -> Vec<f64> {
    let centre = central_equilibrium(payoffs);
    let is_used: Vec<bool> =
        centre.weights.iter().zip(&centre.slacks).map(|(p, s)| p > s).collect();
    let mut face = Face::through(&centre, &is_used, payoffs);
    for barrier in BARRIERS {
        face.maximise_entropy(barrier);
    }

    let total: f64 = face.point.weights.iter().sum();
    let mut weights = vec![0.0; payoffs.len()];
    let used = weights.iter_mut().zip(is_used).filter(|(_, is_used)| *is_used);
    for ((weight, _), found) in used.zip(face.point.weights) {
        *weight = found / total;
    }
    weights
}

/// A mixture of strategies, or a change in one.
#[derive(Clone)]
struct Point {
    weights: Vec<f64>,
    /// What strategies lose against the mixture.
    slacks: Vec<f64>,
}

impl Point {
    fn entries(&self) -> impl Iterator<Item = f64> {
        self.weights.iter().chain(&self.slacks).copied()
    }

    fn add_multiple(&mut self, factor: f64, change: &Self) {
        add_multiple(&mut self.weights, factor, &change.weights);
        add_multiple(&mut self.slacks, factor, &change.slacks);
    }

    /// The share of a `change`, up to all of it, that leaves every entry a tenth of its value.
    fn safe_share(&self, change: &Self) -> f64 {
        let falling = self.entries().zip(change.entries()).filter(|&(_, by)| by < 0.0);
        falling.map(|(value, by)| -0.9 * value / by).fold(1.0, f64::min)
    }

    /// The entropy, with a logarithmic `barrier` that keeps the slacks positive.
    fn objective(&self, barrier: f64) -> f64 {
        let entropy: f64 = self.weights.iter().map(|&weight| -weight * libm::log(weight)).sum();
        entropy + barrier * self.slacks.iter().map(|&slack| libm::log(slack)).sum::<f64>()
    }
}

/// Follows the central path of "minimise v, with slacks s = v − Ap ≥ 0". At its end each strategy
/// has either weight or slack (Goldman and Tucker 1956).
fn central_equilibrium(payoffs: &[Vec<f64>]) -> Point {
    let size = payoffs.len();
    let weights = vec![1.0 / size as f64; size];
    let slacks = payoffs.iter().map(|row| 2.0 - dot(row, &weights)).collect();
    let mut point = Point { weights, slacks };
    for _ in 0..MOST_STEPS {
        let gap = dot(&point.weights, &point.slacks) / size as f64;
        if gap < LEAST_GAP {
            break;
        }
        let change = central_step(payoffs, &point, CENTRING * gap);
        if !change.entries().all(f64::is_finite) {
            break;
        }
        point.add_multiple(point.safe_share(&change), &change);
    }
    point
}

/// Newton's step toward pᵢsᵢ = `target`: (diag(s/p) − A) Δp + Δv = target/p − s, with ΣΔp = 0.
fn central_step(payoffs: &[Vec<f64>], point: &Point, target: f64) -> Point {
    let size = payoffs.len();
    let ratio = |i: usize| point.slacks[i] / point.weights[i];
    let equation = |i: usize| {
        let mut row: Vec<f64> = payoffs[i].iter().map(|payoff| -payoff).chain([1.0]).collect();
        row[i] += ratio(i);
        row
    };
    let mut matrix: Vec<Vec<f64>> = (0..size).map(equation).collect();
    matrix.push([vec![1.0; size], vec![0.0]].concat());
    let shortfall = |i: usize| target / point.weights[i] - point.slacks[i];
    let right: Vec<f64> = (0..size).map(shortfall).chain([0.0]).collect();

    let mut weights = solve(matrix, &right);
    weights.truncate(size);
    let slacks = (0..size).map(|i| right[i] - ratio(i) * weights[i]).collect();
    Point { weights, slacks }
}

/// The set of equilibria, by the weights of the used strategies and the slacks of the others.
struct Face {
    point: Point,
    /// A basis of the changes that lead to other equilibria. It is empty if there is only one.
    directions: Vec<Point>,
}

impl Face {
    fn through(centre: &Point, is_used: &[bool], payoffs: &[Vec<f64>]) -> Self {
        let (used, unused): (Vec<usize>, Vec<usize>) =
            (0..is_used.len()).partition(|&i| is_used[i]);
        let against_used = |&i: &usize| used.iter().map(|&j| payoffs[i][j]).collect::<Vec<f64>>();
        let mut fixed: Vec<Vec<f64>> = used.iter().map(against_used).collect();
        fixed.push(vec![1.0; used.len()]);
        let unused_rows: Vec<Vec<f64>> = unused.iter().map(against_used).collect();
        let direction = |weights: Vec<f64>| Point {
            slacks: unused_rows.iter().map(|row| -dot(row, &weights)).collect(),
            weights,
        };
        Self {
            point: Point {
                weights: used.iter().map(|&i| centre.weights[i]).collect(),
                slacks: unused.iter().map(|&i| centre.slacks[i]).collect(),
            },
            directions: null_space(fixed, used.len(), TOLERANCE)
                .into_iter()
                .map(direction)
                .collect(),
        }
    }

    /// Newton's method, with each step halved until it gains.
    fn maximise_entropy(&mut self, barrier: f64) {
        for _ in 0..MOST_STEPS {
            let Some(change) = self.newton_step(barrier) else { return };
            let before = self.point.objective(barrier);
            let longest = self.point.safe_share(&change);
            let mut trials = (0..30).map(|halvings| {
                let mut trial = self.point.clone();
                trial.add_multiple(longest / f64::from(1 << halvings), &change);
                trial
            });
            let Some(better) = trials.find(|trial| trial.objective(barrier) > before) else {
                return;
            };
            self.point = better;
        }
    }

    /// `None` if it promises a gain that is small beside the `barrier`.
    fn newton_step(&self, barrier: f64) -> Option<Point> {
        let Point { weights, slacks } = &self.point;
        let slopes = Point {
            weights: weights.iter().map(|&weight| -1.0 - libm::log(weight)).collect(),
            slacks: slacks.iter().map(|slack| barrier / slack).collect(),
        };
        let along_each = |vector: &Point| -> Vec<f64> {
            let along =
                |to: &Point| dot(&to.weights, &vector.weights) + dot(&to.slacks, &vector.slacks);
            self.directions.iter().map(along).collect()
        };
        let curved = |to: &Point| Point {
            weights: to.weights.iter().zip(weights).map(|(by, weight)| by / weight).collect(),
            slacks: to.slacks.iter().zip(slacks).map(|(by, s)| by * barrier / (s * s)).collect(),
        };
        let gradient = along_each(&slopes);
        if dot(&gradient, &gradient).sqrt() < TOLERANCE {
            return None;
        }
        let curvature = self.directions.iter().map(|to| along_each(&curved(to))).collect();
        let amounts = solve(curvature, &gradient);

        let mut change =
            Point { weights: vec![0.0; weights.len()], slacks: vec![0.0; slacks.len()] };
        for (direction, &amount) in self.directions.iter().zip(&amounts) {
            change.add_multiple(amount, direction);
        }
        (dot(&amounts, &gradient) > barrier / 100.0).then_some(change)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Seed;

    fn game(size: usize, mut payoff: impl FnMut(usize, usize) -> f64) -> Vec<Vec<f64>> {
        let mut payoffs = vec![vec![0.0; size]; size];
        for (i, j) in super::super::table::pairs(size) {
            payoffs[i][j] = payoff(i, j);
            payoffs[j][i] = -payoffs[i][j];
        }
        payoffs
    }

    #[test]
    fn a_strategy_without_weight_can_bound_the_entropy() {
        // 0 and 1 are level. 2 beats 0 by 3 and loses to 1 by 1, so 0 may have a quarter at most.
        let payoffs = game(3, |i, j| [[0.0; 2], [0.0; 2], [3.0, -1.0]][i][j]);
        for (found, expected) in maximum_entropy(&payoffs).iter().zip([0.25, 0.75, 0.0]) {
            assert!((found - expected).abs() < 1e-9, "{found}");
        }
    }

    #[test]
    fn nothing_beats_the_mixture_in_games_full_of_ties() {
        let mut stream = Seed::new(1).stream();
        for round in 0..300 {
            let decisive = stream.uniform();
            let payoffs = game(1 + round % 15, |_, _| match stream.chance(decisive) {
                true => stream.below(5) as f64 - 2.0,
                false => 0.0,
            });
            let weights = maximum_entropy(&payoffs);
            assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
            assert!(weights.iter().all(|&weight| weight >= 0.0));
            assert!(payoffs.iter().all(|row| dot(row, &weights) < 1e-8), "{payoffs:?}");
        }
    }

    #[test]
    fn subgames_give_the_equilibrium_of_the_whole_game() {
        let mut stream = Seed::new(3).stream();
        for (size, spread) in [(200, 0.0), (200, 0.03), (200, 0.1), (260, 0.0), (260, 0.1)] {
            let skills: Vec<f64> = (0..140).map(|_| spread * stream.normal()).collect();
            let distinct = game(140, |i, j| skills[i] - skills[j] + stream.uniform() / 2.0 - 0.25);
            // Copies make the equilibria many.
            let payoffs = game(size, |i, j| distinct[i % 140][j % 140]);
            for (found, whole) in maximum_entropy(&payoffs).into_iter().zip(of_whole_game(&payoffs))
            {
                approx::assert_abs_diff_eq!(found, whole, epsilon = 1e-6);
            }
        }
    }

    #[test]
    fn a_shortlist_has_every_used_strategy_and_few_others() {
        let mut stream = Seed::new(4).stream();
        let payoffs = game(300, |_, _| stream.uniform() - 0.5);
        let weights = of_whole_game(&payoffs);
        let used: Vec<usize> = (0..300).filter(|&strategy| weights[strategy] > 0.0).collect();
        let listed = shortlist(&payoffs);
        assert!(used.iter().all(|strategy| listed.contains(strategy)));
        assert!(listed.len() < used.len() + 45, "{} for {}", listed.len(), used.len());
    }

    #[test]
    fn a_large_game_of_ties_has_even_weights() {
        assert_eq!(maximum_entropy(&game(500, |_, _| 0.0)), [0.002; 500]);
    }

    #[test]
    fn copies_share_their_originals_weight() {
        let mut stream = Seed::new(2).stream();
        for _ in 0..30 {
            let payoffs = game(8, |_, _| stream.normal());
            let original = |i: usize| if i < 8 { i } else { 0 };
            let plain = maximum_entropy(&payoffs);
            let copied = maximum_entropy(&game(11, |i, j| payoffs[original(i)][original(j)]));
            for (i, weight) in copied.iter().enumerate() {
                let sharers = if original(i) == 0 { 4.0 } else { 1.0 };
                assert!((weight - plain[original(i)] / sharers).abs() < 1e-6);
            }
        }
    }
}
