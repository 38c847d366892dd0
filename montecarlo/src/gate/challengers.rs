//! The distribution of challengers' leads, and integration over it.

use super::mixture::{self, Atom, LARGEST_ELO, Measurement};
use crate::Invalid;
use crate::rule::Prospect;
use crate::tails::normal_density;

/// A normal distribution is integrated this many half deviations either way.
const HALF_DEVIATIONS: i32 = 12;
/// How often a panel of that integral may be halved.
const MOST_HALVINGS: u32 = 20;

/// The distribution of challengers' leads over the incumbent, in Elo.
#[derive(Clone, Debug)]
pub struct Challengers(Law);

#[derive(Clone, Debug)]
enum Law {
    Normal { mean: f64, sd: f64 },
    Mixture(Vec<Atom>),
}

/// One term of an expectation over the challengers.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) lead: f64,
    pub(super) weight: f64,
    /// A lead of 0 ends one panel and starts the next, and is weaker only in the first.
    pub(super) is_weaker: bool,
    pub(super) prospect: Prospect,
}

impl Challengers {
    /// A normal distribution. With a deviation of 0, all challengers are alike.
    ///
    /// # Errors
    /// If `sd` is negative, or either number is beyond 10,000.
    pub fn normal(mean: f64, sd: f64) -> Result<Self, Invalid> {
        Invalid::outside("mean", mean, -LARGEST_ELO..=LARGEST_ELO)?;
        let cause = format_args!("a standard deviation cannot be negative, as {sd} is");
        Invalid::unless(sd >= 0.0 || sd.is_nan(), "sd", cause)?;
        Invalid::outside("sd", sd, 0.0..=LARGEST_ELO)?;
        Ok(Self(match sd < 1e-9 {
            true => Law::Mixture(vec![Atom { lead: mean, weight: 1.0 }]),
            false => Law::Normal { mean, sd },
        }))
    }

    /// A mixture on a grid, fitted to past tests by maximum likelihood. They must include those that
    /// failed; how each was stopped does not matter.
    ///
    /// # Errors
    /// Unless there are 10 to 100,000 tests, with leads within 10,000 Elo and errors above 0.
    ///
    /// # Example
    /// ```
    /// use m2ical_montecarlo::gate::{Challengers, Measurement};
    ///
    /// // These differ by no more than their errors, so the challengers hardly differ at all.
    /// let tests = [-4.0, -2.0].repeat(10).into_iter().map(|elo| Measurement::new(elo, 2.0));
    /// let challengers = Challengers::fitted(&tests.collect::<Vec<_>>())?;
    /// assert!((challengers.mean() + 3.0).abs() < 0.1);
    /// # Ok::<(), m2ical_montecarlo::Invalid>(())
    /// ```
    pub fn fitted(tests: &[Measurement]) -> Result<Self, Invalid> {
        mixture::fit(tests).map(|atoms| Self(Law::Mixture(atoms)))
    }

    /// The mean lead.
    pub fn mean(&self) -> f64 {
        match &self.0 {
            Law::Normal { mean, .. } => *mean,
            Law::Mixture(atoms) => atoms.iter().map(|atom| atom.weight * atom.lead).sum(),
        }
    }

    /// The terms of an expectation of `prospect`, which is a function of the lead.
    pub(super) fn nodes(&self, prospect: impl Fn(f64) -> Prospect) -> Vec<Node> {
        let node = |lead: f64, weight: f64| Node {
            lead,
            weight,
            is_weaker: lead < 0.0,
            prospect: prospect(lead),
        };
        match self.0 {
            Law::Normal { mean, sd } => simpson(mean, sd, |lead| node(lead, 0.0)),
            Law::Mixture(ref atoms) => {
                atoms.iter().map(|atom| node(atom.lead, atom.weight)).collect()
            }
        }
    }
}

struct Panel {
    low: Node,
    high: Node,
    halvings: u32,
}

impl Panel {
    /// Whether the odds of passing change by more than a factor of e, or the games by a quarter.
    fn is_steep(&self) -> bool {
        let [low, high] = [self.low, self.high].map(|node| node.prospect);
        let log_odds = |chance: f64| libm::log((chance + 1e-4) / (1.0 + 1e-2 - chance));
        (log_odds(high.success) - log_odds(low.success)).abs() > 1.0
            || low.games.max(high.games) > 1.25 * low.games.min(high.games)
    }
}

/// Simpson's rule for a normal distribution. A long match tells apart leads that are much closer
/// than its deviation, so panels are halved wherever they are steep.
fn simpson(mean: f64, sd: f64, node_at: impl Fn(f64) -> Node) -> Vec<Node> {
    let steps = -HALF_DEVIATIONS..=HALF_DEVIATIONS;
    let mut edges: Vec<f64> = steps.map(|step| mean + sd * f64::from(step) / 2.0).collect();
    let first_stronger = edges.partition_point(|&edge| edge < 0.0);
    if (1..edges.len()).contains(&first_stronger) && edges[first_stronger] > 0.0 {
        edges.insert(first_stronger, 0.0);
    }
    let edges: Vec<Node> = edges.into_iter().map(&node_at).collect();
    let panel = |ends: &[Node]| Panel { low: ends[0], high: ends[1], halvings: 0 };
    let mut panels: Vec<Panel> = edges.windows(2).map(panel).collect();

    let mut nodes = Vec::new();
    while let Some(panel) = panels.pop() {
        let Panel { low, high, halvings } = panel;
        let middle = node_at(low.lead.midpoint(high.lead));
        if halvings < MOST_HALVINGS && panel.is_steep() {
            panels.push(Panel { low, high: middle, halvings: halvings + 1 });
            panels.push(Panel { low: middle, high, halvings: halvings + 1 });
            continue;
        }
        for (node, factor) in [(low, 1.0), (middle, 4.0), (high, 1.0)] {
            let weight = factor * (high.lead - low.lead) * normal_density((node.lead - mean) / sd);
            nodes.push(Node { weight, is_weaker: middle.is_weaker, ..node });
        }
    }
    let total: f64 = nodes.iter().map(|node| node.weight).sum();
    nodes.iter_mut().for_each(|node| node.weight /= total);
    nodes
}
