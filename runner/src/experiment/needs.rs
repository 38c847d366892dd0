//! What one cell will take, reckoned from its settings alone: nothing is played or started.

use m2ical_montecarlo::{Arena, Seed};

use crate::game::AnyArena;
use crate::measure::Measure;
use crate::measurer::Measurer;
use crate::problem::Problem;
use crate::run_plan::{PILOTS, RUNS, RunPlan};
use crate::runs::MARK_BYTES;
use crate::setup::Setup;
use crate::task::{Needs, TaskEntry};

/// The cell has been checked.
pub(super) fn needs(task: &dyn TaskEntry, setup: &Setup, problem: &Problem) -> Needs {
    let candidate_bytes = match &problem.arena {
        AnyArena::Networks(arena) => 4 * arena.network_shape().weights() + 300,
        AnyArena::Tables(arena) => arena.draw(Seed::new(0)).takes().len() + 100,
        AnyArena::External(_) => 1000,
    } as f64;
    let mut needs = Needs {
        candidate_bytes,
        working_bytes: 4.0 * setup.learner_cost().candidates * candidate_bytes,
        ..Needs::default()
    };
    needs.reading_games =
        Measurer::new(problem, setup.measure, None).map_or(0, |measurer| measurer.games());
    for plan in task.run_plans(setup.learner_cost()).iter().filter(|plan| plan.runs > 0) {
        add_runs(&mut needs, plan, setup);
        if plan.phase == RUNS {
            needs.real_games = needs.games;
        }
    }
    task.add_needs(&mut needs, setup);
    needs
}

fn add_runs(needs: &mut Needs, plan: &RunPlan, setup: &Setup) {
    let games_a_reading = needs.reading_games as f64;
    let RunPlan { runs, end, by_games, final_games, .. } = *plan;
    let cost = setup.learner_cost();
    let iterations = if by_games { end as f64 / cost.games } else { end as f64 };
    let marks = plan.marks().len() as f64;
    let measuring =
        marks * games_a_reading + final_games.map_or(games_a_reading, |games| games as f64);
    let mark_bytes = MARK_BYTES + if plan.keep_champions { needs.candidate_bytes } else { 0.0 };

    needs.games += runs as f64 * (cost.first_games as f64 + iterations * cost.games + measuring);
    needs.counts += runs as f64 * iterations * cost.counts;
    needs.runs += runs;
    needs.kept_bytes += runs as f64 * (needs.candidate_bytes + marks * mark_bytes);

    let kind = if plan.phase == PILOTS { "pilot runs" } else { "runs" };
    let unit = if by_games { "games" } else { "iterations" };
    let counts_losses = cost.counts > 0.0 && setup.game.exact_measure() == Some(Measure::Losses);
    needs.may_stop_early |= counts_losses;
    let early = if counts_losses { "; a run stops at zero losses, often far sooner" } else { "" };
    needs
        .steps
        .push(format!("{runs} {kind} of {end} {unit}, each measured {} times{early}", marks + 1.0));
}
