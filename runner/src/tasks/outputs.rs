//! From the cells' findings to the results folder.

use std::time::{Instant, SystemTime};

use super::{Context, Findings, courses, measure, pilots, train};
use crate::error::Result;
use crate::results::{Cell, Group, Results, Row, Summary, Sweep, SweepAxis, compare};
use crate::{FORMAT, write_whole};

/// Cells are compared along an axis of up to this many values.
const MOST_COMPARED: usize = 30;

pub(super) fn write(
    context: &Context,
    mut findings: Vec<Findings>,
    started: Instant,
) -> Result<Results> {
    let (experiment, folder) = (context.experiment, &context.scheduler.folder.path);
    let swept = !experiment.spec.sweep.is_empty();

    let bests: Vec<f64> = findings
        .iter()
        .map(|cell| cell.figures.outcome.as_ref().map_or(0.0, |outcome| outcome.best))
        .collect();
    let best_cell = train::best_of(&bests, measure(context.spec(0)));
    for (cell, found) in findings.iter_mut().enumerate().filter(|(_, found)| found.best.is_some()) {
        let names = (cell == best_cell)
            .then(|| "best".into())
            .into_iter()
            .chain(swept.then(|| format!("cell-{}", cell + 1)));
        let others = std::mem::take(&mut found.players).into_iter().filter(|_| !swept);
        let problem = context.problem(cell)?;
        for (name, candidate) in names.zip(found.best.iter().cycle().cloned()).chain(others) {
            write_whole(
                &folder.join(format!("players/{name}.json")),
                problem.saved(candidate).to_json().as_bytes(),
            )?;
        }
    }

    let rows = findings.iter().zip(1..).flat_map(|(found, cell)| {
        found.curve.iter().map(move |row| Row { cell: swept.then_some(cell), ..*row })
    });
    let curve = rows.collect();
    let mut summary = Summary {
        format: FORMAT,
        name: experiment.name(),
        seed: experiment.spec.seed,
        games_played: findings.iter().map(|found| found.games).sum(),
        measure_label: measure(context.spec(0)).label(),
        by_games: courses(context.spec(0))[0].by_games,
        figures: Default::default(),
        sweep: None,
    };
    let (mut model, mut runs) = (None, Vec::new());
    if swept {
        summary.figures.groups = leaders(context, &findings).unwrap_or_default();
        summary.sweep = Some(sweep(context, findings));
    } else if let Some(found) = findings.pop() {
        (summary.figures, model, runs) = (found.figures, found.model, found.runs);
    }
    let results = Results { summary, curve, runs, model, experiment: Some(experiment.to_ron()) };
    write_whole(
        &folder.join("provenance.json"),
        format!("{:#}\n", provenance(context, started)).as_bytes(),
    )?;
    results.write(folder).map(|()| results)
}

/// Which cell will lead, if all are lagged forecasts of one measure on one game.
fn leaders(context: &Context, findings: &[Findings]) -> Option<Vec<Group>> {
    let first = context.spec(0);
    let is_alike = |cell: usize| {
        let spec = context.spec(cell);
        // Random candidates differ with the player, and so does a score against them.
        let same_panel = spec.player == first.player || !measure(spec).has_random_candidates();
        spec.game == first.game && spec.measure == first.measure && same_panel
    };
    let names = context.cells().map(|cell| context.experiment.labels(cell).join(", ")).collect();
    context.cells().all(is_alike).then(|| pilots::groups(names, findings))?
}

fn sweep(context: &Context, findings: Vec<Findings>) -> Sweep {
    let (experiment, axes) = (context.experiment, &context.experiment.spec.sweep);
    let cells: Vec<Cell> = findings
        .into_iter()
        .enumerate()
        .map(|(cell, found)| Cell {
            labels: experiment.labels(cell),
            games_played: found.games,
            figures: found.figures,
        })
        .collect();
    // Each cell meets those that differ from it in the first axis alone.
    let stride = cells.len() / axes[0].values.len();
    let pairs = (0..cells.len())
        .flat_map(|a| (a + stride..cells.len()).step_by(stride).map(move |b| (a, b)));
    let outcomes: Vec<_> = cells.iter().map(|cell| cell.figures.outcome.as_ref()).collect();
    Sweep {
        axes: axes
            .iter()
            .map(|axis| SweepAxis {
                field: axis.field.clone(),
                labels: (0..axis.values.len()).map(|index| axis.label(index)).collect(),
            })
            .collect(),
        comparisons: if axes[0].values.len() <= MOST_COMPARED {
            compare(&outcomes, pairs)
        } else {
            Vec::new()
        },
        cells,
    }
}

/// What differs from run to run, and so has a file of its own.
fn provenance(context: &Context, started: Instant) -> serde_json::Value {
    let host = std::fs::read_to_string("/proc/sys/kernel/hostname")
        .ok()
        .or_else(|| std::env::var("HOSTNAME").ok());
    serde_json::json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "host": host.as_deref().map(str::trim),
        "os": std::env::consts::OS,
        "arch": std::env::consts::ARCH,
        "threads": context.scheduler.job.threads,
        "finished_unix_time": SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs()),
        "seconds": started.elapsed().as_secs_f64(),
        "saving_thread_seconds": context.scheduler.saving.lock().map_or(0.0, |time| time.as_secs_f64()),
    })
}
