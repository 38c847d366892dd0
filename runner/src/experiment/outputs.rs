//! From the cells' findings to the results folder.

use std::time::{Instant, SystemTime};

use m2ical_analysis::pilots;
use m2ical_files::{Error, FORMAT, Result, write_whole};
use m2ical_results::folder::{FINISHED, Ledger};
use m2ical_results::parts::{CellParts, ResultsParts, SummaryParts, SweepAxisParts, SweepParts};
use m2ical_results::{Cell, Figures, Results, Summary, Sweep, SweepAxis};

use super::grid::Experiment;
use super::spec::Axis;
use super::unequal_games::unequal_games;
use crate::findings::{Findings, best_of};
use crate::setup::unchecked;
use crate::syntax::Registry;
use crate::work::Scheduler;

pub(super) struct Outputs<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) scheduler: &'a Scheduler<'a>,
    /// One for each cell.
    pub(super) findings: Vec<Findings>,
    pub(super) started: Instant,
}

impl Outputs<'_> {
    pub(super) fn write(mut self) -> Result<Results> {
        let experiment = self.experiment;
        let is_sweep = !experiment.spec.sweep.is_empty();
        let mut ledger = self.open_ledger()?;
        self.write_players(is_sweep, &mut ledger)?;
        experiment.write_ladders(&mut ledger)?;

        if is_sweep {
            for (found, cell) in self.findings.iter_mut().zip(1..) {
                found.curve.iter_mut().for_each(|row| row.cell = Some(cell));
            }
        }
        let rows = self.findings.iter().flat_map(|found| found.curve.iter().copied());
        let summary = Summary::from(SummaryParts {
            format: FORMAT,
            name: experiment.name(),
            seed: experiment.spec.seed,
            games_played: experiment.ladder_games
                + self.findings.iter().map(|found| found.games).sum::<u64>(),
            measure_label: experiment.setup(0).measure.label(),
            by_games: experiment.cells[0].spec.task.entry().games().is_some(),
            figures: Default::default(),
            sweep: None,
        });
        let mut results = Results::from(ResultsParts {
            summary,
            curve: rows.collect(),
            runs: Vec::new(),
            model: None,
            logs: None,
            experiment: Some(experiment.to_ron()),
        });
        let run_games: Vec<_> = self.findings.iter().map(|found| found.run_games).collect();
        if is_sweep {
            self.add_rivals(&mut results.summary.figures);
            results.summary.sweep = Some(sweep(experiment, std::mem::take(&mut self.findings)));
        } else if let Some(found) = self.findings.pop() {
            results.summary.figures = found.figures;
            results.model = found.model;
            results.runs = found.runs;
        }
        experiment.complete(&mut results.summary);
        if let Some(warning) = unequal_games(&results.summary, &run_games) {
            results.summary.figures.warn(warning);
        }

        let folder = &self.scheduler.folder.path;
        write_whole(
            &folder.join("provenance.json"),
            format!("{:#}\n", self.provenance()).as_bytes(),
        )?;
        results.write(&mut ledger)?;
        ledger.close()?.iter().for_each(|note| self.scheduler.observer.note(note));
        Ok(results)
    }

    /// Readies the folder for new results. A smaller run's summary goes first, so that the folder
    /// is unfinished for as long as it holds files of both.
    fn open_ledger(&self) -> Result<Ledger> {
        let folder = &self.scheduler.folder.path;
        // Without a record, results are m2ical's own if the folder has been finished before.
        let is_finished = folder.join("summary.json").exists();
        let looks_ours: fn(&[u8]) -> bool = if is_finished { |_| true } else { |_| false };
        let mut ledger = Ledger::open(folder, "results", looks_ours);
        let earlier = folder.join(FINISHED);
        if earlier.exists() {
            ledger.remove("summary.json")?;
            std::fs::remove_file(&earlier)
                .map_err(|cause| Error::cannot("remove", &earlier, cause))?;
        }
        Ok(ledger)
    }

    /// The best player of all; each cell's best in a sweep; and those that the task keeps, which in a
    /// sweep are only a tournament's.
    fn write_players(&self, is_sweep: bool, ledger: &mut Ledger) -> Result<()> {
        let best_value =
            |found: &Findings| found.figures.outcome.as_ref().map_or(0.0, |runs| runs.best);
        let rivals = self.experiment.cells_like_the_first();
        let bests: Vec<f64> = rivals.iter().map(|&cell| best_value(&self.findings[cell])).collect();
        let best_cell = rivals[best_of(&bests, self.experiment.setup(0).measure)];

        for (cell, found) in self.findings.iter().enumerate() {
            let Some(best) = &found.best else { continue };
            let mut players = Vec::new();
            if cell == best_cell {
                players.push(("best".to_string(), best));
            }
            let prefix = if is_sweep { format!("cell-{}-", cell + 1) } else { String::new() };
            if is_sweep {
                players.push((format!("cell-{}", cell + 1), best));
            }
            if !is_sweep || found.figures.tournament.is_some() {
                let kept = found.players.iter();
                players.extend(kept.map(|(name, player)| (format!("{prefix}{name}"), player)));
            }
            let problem =
                self.experiment.setup(cell).problem(&self.scheduler.job.stop).map_err(unchecked)?;
            for (name, player) in players {
                let json = problem.saved(player.clone()).to_json();
                ledger.write(&format!("players/{name}.json"), json.as_bytes())?;
            }
        }
        Ok(())
    }

    /// Says which cell will lead, if all are lagged forecasts of one measure on one game, to one
    /// horizon in iterations or in games.
    fn add_rivals(&self, figures: &mut Figures) {
        let experiment = self.experiment;
        let forecasts: Option<Vec<_>> =
            self.findings.iter().map(|found| found.lagged.as_ref()).collect();
        let Some(forecasts) = forecasts else { return };
        let cells = 0..experiment.cells.len();
        let games = |cell: usize| experiment.cells[cell].spec.task.entry().games();
        let iterations = |cell: usize| forecasts[cell].curve.last().map(|point| point.iteration);
        let shares_horizon = |cell: usize| {
            games(cell) == games(0) && (games(0).is_some() || iterations(cell) == iterations(0))
        };
        if experiment.cells_like_the_first().len() == cells.len()
            && cells.clone().all(shares_horizon)
        {
            let names = cells.map(|cell| experiment.labels(cell).join(", "));
            pilots::add_rivals(names.collect(), &forecasts, figures);
        }
    }

    /// What differs from run to run, and so has a file of its own.
    fn provenance(&self) -> serde_json::Value {
        let host = std::fs::read_to_string("/proc/sys/kernel/hostname")
            .ok()
            .or_else(|| std::env::var("HOSTNAME").ok());
        serde_json::json!({
            "format": FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "experiment": self.experiment.to_ron(),
            "host": host.as_deref().map(str::trim),
            "os": std::env::consts::OS,
            "arch": std::env::consts::ARCH,
            "threads": self.scheduler.job.threads,
            "finished_unix_time": SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs()),
            "seconds": self.started.elapsed().as_secs_f64(),
            "saving_thread_seconds": self.scheduler.saving.lock().map_or(0.0, |time| time.as_secs_f64()),
        })
    }
}

fn sweep(experiment: &Experiment, findings: Vec<Findings>) -> Sweep {
    let axes = &experiment.spec.sweep;
    let cells = findings.into_iter().enumerate().map(|(cell, found)| {
        let labels = experiment.labels(cell);
        Cell::from(CellParts { labels, games_played: found.games, figures: found.figures })
    });
    let cells: Vec<Cell> = cells.collect();

    let stored = |(number, axis): (usize, &Axis)| {
        let labels = experiment.axis_labels(number);
        SweepAxis::from(SweepAxisParts { field: axis.field.clone(), labels })
    };
    Sweep::from(SweepParts {
        axes: axes.iter().enumerate().map(stored).collect(),
        cells,
        comparisons: Vec::new(),
    })
}
