//! The one loop that runs every learner: measuring, stopping and checkpoints.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use m2ical_files::{Error, Result};
use m2ical_learners::Notes;
use m2ical_montecarlo::{Gauge, Reading, Seed};
use serde::{Deserialize, Serialize};

use crate::measurer::Measurer;
use crate::problem::Problem;
use crate::run_plan::RunPlan;
use crate::saved::Candidate;
use crate::setup::{Setup, unchecked};
use crate::trainer::{Run, Trainer};
use crate::work::{PhaseKind, Scheduler, Unit, UnitHandle};

/// The memory of one measurement of a run, without its champion.
pub(crate) const MARK_BYTES: f64 = 120.0;

/// Fewer games may all be drawn by chance.
const FEWEST_TELLING_DRAWS: u64 = 10;

/// One measurement of a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub(crate) iteration: u64,
    pub(crate) games: u64,
    pub(crate) reading: Reading,
    pub(crate) successes: Option<u64>,
    pub(crate) stage: Option<usize>,
    pub(crate) weight_mean_square: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) squared_error: Option<f64>,
    pub(crate) champion: Option<Box<Candidate>>,
}

/// A run as it is stored. The state stays after the end, so that the run can be extended.
#[derive(Default, Serialize, Deserialize)]
struct Record {
    iteration: u64,
    #[serde(with = "serde_bytes")]
    state: Vec<u8>,
    marks: Vec<Mark>,
    ending: Option<Ending>,
    /// Whether an external program has drawn every game of its training.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    only_draws: bool,
}

#[derive(Serialize, Deserialize)]
struct Ending {
    at: u64,
    mark: Mark,
    ranks: Vec<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    species: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    disengaged: Option<u64>,
    finished: bool,
}

/// A finished run.
pub(crate) struct History {
    /// One for each of the plan's times, unless its allowance cut it short. The last has the champion.
    pub(crate) marks: Vec<Mark>,
    pub(crate) ranks: Vec<u64>,
    /// In coevolution, the species at the end.
    pub(crate) species: Option<usize>,
    /// The iterations for which two populations were disengaged.
    pub(crate) disengaged: Option<u64>,
    /// Whether the learner's own rule stopped it.
    pub(crate) finished: bool,
    /// Whether an external program drew every game of its training.
    pub(crate) only_draws: bool,
}

impl History {
    pub(crate) fn last(&self) -> &Mark {
        &self.marks[self.marks.len() - 1]
    }

    /// Each of the plan's `times`, with the strength then.
    pub(crate) fn log(&self, times: &[u64]) -> Vec<(u64, f64)> {
        times.iter().zip(&self.marks).map(|(&at, mark)| (at, mark.reading.value)).collect()
    }

    /// Whether disengagement took 100 iterations or more, and a twentieth of the run. A shorter
    /// spell costs little, and in a small population it comes by chance.
    fn has_stalled(&self) -> bool {
        self.disengaged.is_some_and(|count| count >= (self.last().iteration / 20).max(100))
    }

    /// In training and in measuring.
    pub(crate) fn games(&self) -> u64 {
        self.last().games + self.marks.iter().map(|mark| mark.reading.games).sum::<u64>()
    }
}

/// A warning, if disengagement has stalled any of these runs.
pub(crate) fn disengagement(histories: &[History]) -> Option<String> {
    let stalled = Vec::from_iter(histories.iter().filter(|history| history.has_stalled()));
    let share = |run: &&History| run.disengaged.unwrap_or(0) as f64 / run.last().iteration as f64;
    let longest = stalled.iter().map(share).reduce(f64::max)?;
    Some(format!(
        "The two populations disengaged in {} of {} runs, for up to {:.0}% of a run: nearly all of \
         one won no match, so shared fitness could not rank them. If learner.balanced is off, turn \
         it on; otherwise use a scheme with one population, such as RoundRobin.",
        stalled.len(),
        histories.len(),
        100.0 * longest
    ))
}

/// A warning, if an external program drew every game of any of these runs.
pub(crate) fn all_drawn(histories: &[History]) -> Option<String> {
    let is_drawn = |run: &&History| run.only_draws && run.last().games >= FEWEST_TELLING_DRAWS;
    let drawn = Vec::from_iter(histories.iter().filter(is_drawn));
    let none_passed = drawn.iter().all(|run| run.last().successes == Some(0));
    (!drawn.is_empty()).then(|| {
        format!(
            "In {} of {} runs every game was drawn, and {}. If the program rounds its parameters, \
             make the learner's steps large enough to change them (learner.step, for a climber), \
             or scale the parameters in the program.",
            drawn.len(),
            histories.len(),
            if none_passed { "no challenger passed" } else { "the learner had nothing to go by" }
        )
    })
}

impl Record {
    /// `None` if the run has not ended.
    fn into_history(mut self) -> Option<History> {
        let Ending { mark, ranks, species, disengaged, finished, .. } = self.ending?;
        self.marks.push(mark);
        Some(History {
            marks: self.marks,
            ranks,
            species,
            disengaged,
            finished,
            only_draws: self.only_draws,
        })
    }
}

/// The runs that one cell wants in one phase.
pub(crate) struct Request<'a> {
    pub(crate) cell: usize,
    pub(crate) setup: Setup<'a>,
    pub(crate) plan: RunPlan,
}

/// The runs of one unit.
struct Batch<'a> {
    request: &'a Request<'a>,
    runs: Range<u64>,
}

impl Batch<'_> {
    fn unit(&self) -> Unit {
        let Request { cell, setup, plan } = self.request;
        let number = self.runs.start / setup.runs_a_unit() + 1;
        Unit {
            name: format!("cell{}-{}{number}", cell + 1, plan.unit_tag()),
            goal: format!("runs {:?} to {}", self.runs, plan.end),
            weight: (self.runs.end - self.runs.start) * plan.end,
        }
    }

    /// Takes each run to the end of the plan, from wherever its record has it.
    fn finish(
        &self,
        mut records: Vec<Record>,
        problem: &Problem,
        handle: &UnitHandle,
    ) -> Result<Vec<Record>> {
        let Request { setup, plan, .. } = self.request;
        let first_run = plan.stage.map_or(0, |stage| stage.first_run);
        let reading_games = plan.stage.and_then(|stage| stage.reading_games);
        let runner = Runner {
            trainer: &*setup.trainer(problem).map_err(unchecked)?,
            measurer: Measurer::new(problem, setup.measure, reading_games).map_err(unchecked)?,
            final_measurer: Measurer::new(problem, setup.measure, plan.final_games)
                .map_err(unchecked)?,
            problem,
            marks: plan.marks(),
            stride: setup.runs_a_unit(),
            plan,
            handle,
        };
        records.resize_with(self.runs.clone().count(), Record::default);
        for (index, run) in self.runs.clone().enumerate() {
            let seed = Seed::new(setup.seed).of(plan.phase).at(first_run + run);
            runner.finish(&mut records, index, seed)?;
        }
        Ok(records)
    }
}

/// The runs of each request. All are of one phase, so that threads and shards share all of it.
pub(crate) fn run_all(scheduler: &Scheduler, requests: &[Request]) -> Result<Vec<Vec<History>>> {
    let Some(Request { plan, cell, .. }) = requests.first() else { return Ok(Vec::new()) };
    let repeats = plan.stage.is_some();
    let kind = PhaseKind { name: plan.phase, feeds_others: plan.feeds_others, repeats };
    let mut batches = Vec::new();
    for request in requests {
        let each = request.setup.runs_a_unit();
        for first in (0..request.plan.runs).step_by(each as usize) {
            batches.push(Batch { request, runs: first..request.plan.runs.min(first + each) });
        }
    }
    let units: Vec<Unit> = batches.iter().map(Batch::unit).collect();

    // Units come in the order of their cells, so the last problem is nearly always the next one's.
    let latest: Mutex<Option<(usize, Arc<Problem>)>> = Mutex::default();
    let problem_of = |request: &Request| -> Result<Arc<Problem>> {
        let mut latest = latest.lock().expect("nothing panics while it is held");
        if let Some((_, problem)) = latest.as_ref().filter(|(cell, _)| *cell == request.cell) {
            return Ok(problem.clone());
        }
        let problem = Arc::new(request.setup.problem(&scheduler.job.stop).map_err(unchecked)?);
        // A run has an external problem to itself, which counts its decisive games.
        if problem.game.program().is_none() {
            *latest = Some((request.cell, problem.clone()));
        }
        Ok(problem)
    };
    let work = |unit: usize, earlier: Option<Vec<Record>>, handle: &UnitHandle| {
        let batch = &batches[unit];
        batch.finish(earlier.unwrap_or_default(), &*problem_of(batch.request)?, handle)
    };
    let keep = |records: Vec<Record>| -> Vec<History> {
        records.into_iter().filter_map(Record::into_history).collect()
    };

    let mut histories = scheduler.run(kind, &units, *cell, work, keep)?.into_iter().flatten();
    let of_each = requests
        .iter()
        .map(|request| histories.by_ref().take(request.plan.runs as usize).collect());
    Ok(of_each.collect())
}

struct Runner<'a> {
    trainer: &'a dyn Trainer,
    measurer: Measurer<'a>,
    final_measurer: Measurer<'a>,
    problem: &'a Problem,
    plan: &'a RunPlan,
    marks: Vec<u64>,
    /// Iterations between reports of progress, and between checks for a due checkpoint.
    stride: u64,
    handle: &'a UnitHandle<'a>,
}

impl Runner<'_> {
    /// Takes `records[index]` to the end of the plan, from wherever it is.
    fn finish(&self, records: &mut [Record], index: usize, seed: Seed) -> Result<()> {
        let RunPlan { end, by_games, keep_champions, .. } = *self.plan;
        let allowance = self.plan.stage.map_or(u64::MAX, |stage| stage.allowance);
        // An ending from a shorter plan is dropped, and the run goes on from its state.
        records[index].ending.take_if(|ending| ending.at != end);
        if records[index].ending.is_some() {
            return Ok(());
        }
        // The marks of thousands of runs are most of a forecast's memory. One more is for the end.
        let marks = &mut records[index].marks;
        marks.reserve_exact((self.marks.len() + 1).saturating_sub(marks.len()));
        // Measuring has a stream of its own, so it never moves the one that trains.
        let training = seed.of("training");
        let measuring = seed.of("measuring");
        let before = self.problem.decisive_games();
        let mut run = self.start_or_resume(&records[index].state, training)?;
        if records[index].state.is_empty() {
            records[index].only_draws = before.is_some() && self.problem.decisive_games() == before;
        }
        loop {
            let record = &mut records[index];
            let iteration = record.iteration;
            let finished = run.finished();
            let clock = if by_games { run.games() } else { iteration };
            // A learner that has stopped by its own rule is still measured at every mark left.
            let due_mark =
                self.marks.get(record.marks.len()).filter(|&&at| finished || at <= clock);
            if let Some(&at) = due_mark {
                let seed = measuring.at(at);
                record.marks.push(measure(&*run, iteration, &self.measurer, seed, keep_champions));
            } else if finished || clock >= end || run.games() > allowance {
                self.record_ending(record, &*run, finished, measuring);
                return self.problem.vouch();
            } else {
                record.iteration += 1;
                let before = record.only_draws.then(|| self.problem.decisive_games());
                run.step(training.at(record.iteration));
                record.only_draws =
                    before.is_some_and(|count| count == self.problem.decisive_games());
            }
            if iteration.is_multiple_of(self.stride) {
                self.problem.health()?;
                self.handle.progress(index as u64 * end + clock.min(end));
                if self.handle.checkpoint_due() {
                    self.problem.vouch()?;
                    record.state = run.save();
                    self.handle.checkpoint(&records)?;
                }
            }
        }
    }

    /// The run whose stored state is `state`; a new one if that is empty.
    fn start_or_resume(&self, state: &[u8], training: Seed) -> Result<Box<dyn Run + '_>> {
        if state.is_empty() {
            return Ok(self.trainer.start(training.at(0)));
        }
        self.trainer.resume(state).ok_or_else(|| {
            Error::Failure(
                "a stored run does not fit its learner; remove the folder's work/".into(),
            )
        })
    }

    /// Takes the final measurement, and stores the state so that the run can be extended.
    fn record_ending(&self, record: &mut Record, run: &dyn Run, finished: bool, measuring: Seed) {
        let at = self.plan.end;
        let mark = measure(run, record.iteration, &self.final_measurer, measuring.at(at), true);
        record.state = run.save();
        let Notes { ranks, species, disengaged, .. } = run.notes();
        record.ending = Some(Ending { at, mark, ranks, species, disengaged, finished });
    }
}

/// Measures the run's present champion.
fn measure(
    run: &dyn Run,
    iteration: u64,
    measurer: &Measurer,
    seed: Seed,
    keep_champion: bool,
) -> Mark {
    let champion = run.champion();
    let notes = run.notes();
    Mark {
        iteration,
        games: run.games(),
        reading: measurer.read(&champion, seed),
        successes: notes.successes,
        stage: notes.stage,
        weight_mean_square: if let Candidate::Network(network) = &champion {
            Some(network.mean_square())
        } else {
            None
        },
        squared_error: notes.squared_error,
        champion: keep_champion.then(|| Box::new(champion)),
    }
}
