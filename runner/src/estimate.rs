//! What an experiment will take, reckoned from its settings alone: nothing is played or started.

use std::sync::Arc;

use m2ical_learners::Layout;
use serde::Serialize;

use crate::Experiment;
use crate::file::Spec;
use crate::file::player::Player;
use crate::file::task::{Estimator, Task};
use crate::games::Game;
use crate::measure::Yardstick;
use crate::problem::Problem;
use crate::saved::Candidate;
use crate::tasks::{self, Course};

/// Counts of losses that one core makes in a second.
const COUNTS_A_SECOND: f64 = 8000.0;

/// A rough reckoning of an experiment.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The experiment's name.
    pub name: String,
    /// Cells in its sweep; 1 without one.
    pub cells: usize,
    /// What the first cell does, a line for each step.
    pub plan: Vec<String>,
    /// The programs that running it would start, each with its arguments.
    pub commands: Vec<Vec<String>>,
    /// Games in all.
    pub games: f64,
    /// Seconds, on the threads asked for.
    pub seconds: f64,
    /// Bytes of memory.
    pub memory_bytes: f64,
}

#[derive(Default)]
pub(crate) struct Needs {
    plan: Vec<String>,
    games: f64,
    counts: f64,
    pub(crate) runs: u64,
    /// Memory held until the end, and for a while by each thread.
    pub(crate) kept_bytes: f64,
    pub(crate) working_bytes: f64,
}

/// Between two of the experiment's players, on one core.
pub(crate) fn games_a_second(spec: &Spec) -> f64 {
    let usual = spec.game.entry().usual();
    let (Some(network), Some(parts)) =
        (usual.network, spec.player.as_ref().and_then(Player::blueprint))
    else {
        return usual.games_a_second;
    };
    let units = match parts.design.layout {
        Layout::Layered { hidden } => hidden,
        Layout::Complete { nodes, .. } => 8 * nodes,
        _ => network.hidden,
    };
    let search = parts.search;
    let growth =
        libm::pow(if search.prune { 3.5 } else { 6.0 }, f64::from(search.depth.saturating_sub(1)))
            * if search.captures { 2.0 } else { 1.0 };
    usual.games_a_second * (20 + network.hidden) as f64
        / (20 + units) as f64
        / growth.min(search.node_budget.map_or(f64::MAX, |nodes| 1.0 + nodes as f64 / 6.0))
}

/// `spec` has been checked.
pub(crate) fn needs(spec: &Spec, problem: &Problem) -> Needs {
    let candidate_bytes = match problem.specimen() {
        Some(Candidate::Network(network)) => 4 * network.weights().len() + 300,
        Some(Candidate::Table(table)) => table.takes().len() + 100,
        _ => 1000,
    } as f64;
    let cost = spec.learner.as_ref().map(|learner| learner.entry().cost()).unwrap_or_default();
    let reading = spec
        .measure
        .as_ref()
        .and_then(|measure| Yardstick::new(problem, measure, None).ok())
        .map_or(0, |yardstick| yardstick.games()) as f64;
    let mut needs =
        Needs { working_bytes: 4.0 * cost.candidates * candidate_bytes, ..Needs::default() };

    for course in tasks::courses(spec).iter().filter(|course| course.runs > 0) {
        let Course { runs, end, by_games, final_games, .. } = *course;
        let (iterations, marks) = (
            if by_games { end as f64 / cost.games } else { end as f64 },
            course.marks().len() as f64,
        );
        let measuring = marks * reading + final_games.map_or(reading, |games| games as f64);
        needs.games +=
            runs as f64 * (cost.first_games as f64 + iterations * cost.games + measuring);
        needs.counts += runs as f64 * iterations * cost.counts;
        needs.runs += runs;
        needs.kept_bytes += runs as f64
            * (candidate_bytes
                + marks * (120.0 + if course.keep_champions { candidate_bytes } else { 0.0 }));
        let (kind, unit) = (
            if course.phase == "pilots" { "pilot runs" } else { "runs" },
            if by_games { "games" } else { "iterations" },
        );
        let early =
            if cost.counts > 0.0 { "; a run stops at zero losses, often far sooner" } else { "" };
        needs.plan.push(format!(
            "{runs} {kind} of {end} {unit}, each measured {} times{early}",
            marks + 1.0
        ));
    }
    match &spec.task {
        Task::Forecast(crate::file::task::Forecast {
            estimator: Estimator::Classic(classic),
            ..
        }) => {
            let [classes, sample, fill] =
                [classic.classes, classic.sample, classic.fill].map(|count| count as f64);
            let neighbours = match spec.learner {
                Some(crate::learners::Learner::Scsa(_)) => 0.0,
                _ => {
                    classes
                        * (classic.challengers + classic.classes / 2 * classic.descendants) as f64
                }
            };
            needs.games += 2.0 * classic.opponents as f64 * (sample + classes * fill + neighbours)
                + classes * classes * classic.pair_games as f64;
            needs.working_bytes +=
                sample * candidate_bytes + 400.0 * classes * classes + 200.0 * neighbours;
            needs.plan.insert(0, format!("sort {sample} candidates into {classes} classes, and play {} pairs of games between each two", classic.pair_games));
        }
        Task::Tournament(tournament) => {
            let (entrants, longest) = (
                tournament.champions as f64 + tournament.players.len() as f64,
                tournament.match_games.last().copied().unwrap_or(0),
            );
            needs.games += entrants * (entrants - 1.0) / 2.0 * longest as f64
                + 2.0 * (tournament.champions * tournament.predecessor_games) as f64;
            needs
                .plan
                .push(format!("a round robin of {entrants} players, with {longest} games a match"));
        }
        _ => {}
    }
    needs
}

impl Experiment {
    /// Reckons the work, for this many threads. The time can be off by a factor of three.
    pub fn estimate(&self, threads: usize) -> Estimate {
        let mut estimate = Estimate {
            name: self.name(),
            cells: self.cells.len(),
            plan: Vec::new(),
            commands: Vec::new(),
            games: 0.0,
            seconds: 0.0,
            memory_bytes: 2e7,
        };
        let mut working = 0.0_f64;
        for spec in self.cells.iter().map(|cell| &cell.spec) {
            let Ok(problem) = Problem::new(spec, &self.files, &Arc::default()) else { continue };
            let needs = needs(spec, &problem);
            estimate.games += needs.games.round();
            estimate.seconds += (needs.games / games_a_second(spec)
                + needs.counts / COUNTS_A_SECOND)
                / threads.max(1) as f64;
            estimate.memory_bytes += needs.kept_bytes;
            working = working.max(needs.working_bytes * threads as f64);
            if estimate.plan.is_empty() {
                estimate.plan = needs.plan;
            }
            if let Game::External(external) = &spec.game
                && !estimate.commands.contains(&external.command)
            {
                estimate.commands.push(external.command.clone());
            }
        }
        Estimate { memory_bytes: estimate.memory_bytes + working, ..estimate }
    }
}
