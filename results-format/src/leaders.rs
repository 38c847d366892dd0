//! Finding the best of several sets of runs, as far as the runs can tell.

use std::collections::BTreeSet;

use crate::comparison::{Comparison, compare_figures};
use crate::conditions::Mismatch;
use crate::figures::Figures;
use crate::ranking::{Contest, Ranking};

/// Among up to this many cells every pair is tested; among more, only the leader against the rest.
const MOST_FULLY_COMPARED: usize = 100;

impl Ranking {
    pub(crate) fn of(all: &[&Figures]) -> Self {
        let sets = alike_sets(all);
        let mismatches: BTreeSet<Mismatch> = pairs(sets.len())
            .filter_map(|(a, b)| all[sets[a][0]].mismatch(all[sets[b][0]]))
            .collect();
        Self {
            mismatches: mismatches.into_iter().collect(),
            contests: sets.iter().filter_map(|set| Contest::among(all, set)).collect(),
        }
    }
}

impl Contest {
    /// `None` unless two of this `set` of indices into `all` have runs.
    fn among(all: &[&Figures], set: &[usize]) -> Option<Self> {
        let order = best_first(all, set);
        if order.len() < 2 {
            return None;
        }
        let ranked: Vec<&Figures> = order.iter().map(|&index| all[index]).collect();
        let leader = ranked[0].outcome.as_ref()?;
        let behind: BTreeSet<usize> = leaders_tests(&ranked)
            .iter()
            .filter(|test| test.significant && leader.merit(test.difference) > 0.0)
            .map(|test| order[test.cells[1] - 1])
            .collect();
        let top = order.iter().filter(|index| !behind.contains(index));
        Some(Self {
            cells: order.iter().map(|index| index + 1).collect(),
            top: top.map(|index| index + 1).collect(),
        })
    }
}

/// The indices into `all`, sorted into sets within which no two have a mismatch.
fn alike_sets(all: &[&Figures]) -> Vec<Vec<usize>> {
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for (index, figures) in all.iter().enumerate() {
        match sets.iter_mut().find(|set| all[set[0]].mismatch(figures).is_none()) {
            Some(set) => set.push(index),
            None => sets.push(vec![index]),
        }
    }
    sets
}

/// Those of a `set` that have runs, by their means. A tournament's run only supplies its players.
fn best_first(all: &[&Figures], set: &[usize]) -> Vec<usize> {
    let with_merit = |&index: &usize| {
        let runs = all[index].outcome.as_ref().filter(|_| all[index].tournament.is_none())?;
        Some((index, runs.merit(runs.mean)))
    };
    let mut merits: Vec<(usize, f64)> = set.iter().filter_map(with_merit).collect();
    merits.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    merits.into_iter().map(|(index, _)| index).collect()
}

/// The first of `ranked` against each other. The same runs chose that leader, so the correction is
/// for all pairs: Holm's, or Bonferroni's where they are too many to test.
fn leaders_tests(ranked: &[&Figures]) -> Vec<Comparison> {
    let count = ranked.len();
    if count <= MOST_FULLY_COMPARED {
        let mut tests = compare_figures(ranked, pairs(count));
        tests.retain(|test| test.cells[0] == 1);
        return tests;
    }
    let all_pairs = (count * (count - 1) / 2) as f64;
    (1..count)
        .filter_map(|other| Comparison::unadjusted(ranked, 0, other))
        .map(|test| test.with_p_value((test.p_value * all_pairs).min(1.0)))
        .collect()
}

/// Every (a, b) with a < b < `count`.
pub(crate) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs under `seed` that ended at these `values`.
    fn runs(measure: &str, seed: u64, values: &[f64]) -> Figures {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let json = serde_json::json!({
            "conditions": {
                "game": "Nim", "measure": measure, "measure_label": "", "opponents": [], "seed": seed
            },
            "final": {
                "measure": measure, "mean": mean, "sd": 0, "runs": values.len(), "best": 0,
                "interval": [0, 0], "games_interval": [0, 0], "stopped_runs": 0, "values": values
            }
        });
        serde_json::from_value(json).unwrap()
    }

    fn top(all: &[Figures]) -> Vec<usize> {
        Ranking::of(&all.iter().collect::<Vec<_>>()).contests[0].top.clone()
    }

    const LOW: [f64; 4] = [1.0, 5.0, 9.0, 13.0];
    /// Against `LOW`, scipy's paired test gives p = 0.0305, and Welch's 0.57.
    const HIGH: [f64; 4] = [2.0, 7.0, 12.0, 17.0];

    #[test]
    fn only_runs_on_one_seed_are_paired() {
        assert_eq!(top(&[runs("S", 1, &LOW), runs("S", 1, &HIGH)]), [2]);
        assert_eq!(top(&[runs("S", 1, &LOW), runs("S", 2, &HIGH)]), [2, 1]);
    }

    #[test]
    fn the_fewest_losses_lead() {
        assert_eq!(top(&[runs("losses", 1, &LOW), runs("losses", 1, &HIGH)]), [1]);
    }

    #[test]
    fn a_lead_must_survive_the_correction_for_all_pairs() {
        // Holm's correction triples 0.0305.
        let all = [runs("S", 1, &LOW), runs("S", 1, &HIGH), runs("S", 1, &LOW)];
        assert_eq!(top(&all), [2, 1, 3]);
    }

    #[test]
    fn among_very_many_cells_only_a_wide_gap_counts() {
        let mut all = vec![runs("S", 1, &LOW); MOST_FULLY_COMPARED];
        all.push(runs("S", 1, &HIGH));
        all.push(runs("S", 1, &LOW.map(|value| value - 1000.0)));
        let top = top(&all);
        assert_eq!(top.len(), all.len() - 1);
        assert!(!top.contains(&all.len()));
    }
}
