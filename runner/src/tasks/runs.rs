//! The one loop that runs every learner: measuring, stopping and checkpoints.

use std::sync::{Arc, Mutex};

use m2ical_montecarlo::{Gauge, Reading, Seed};
use serde::{Deserialize, Serialize};

use super::{Context, Course};
use crate::Error;
use crate::error::Result;
use crate::file::Spec;
use crate::file::player::Player;
use crate::learners::{Run, Trainer};
use crate::measure::Yardstick;
use crate::problem::Problem;
use crate::saved::Candidate;
use crate::work::{Stage, Unit, Workplace};

/// One measurement of a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Mark {
    pub(super) iteration: u64,
    pub(super) games: u64,
    pub(super) reading: Reading,
    pub(super) successes: Option<u64>,
    pub(super) stage: Option<usize>,
    pub(super) weight_mean_square: Option<f64>,
    pub(super) champion: Option<Box<Candidate>>,
}

/// A run as it is stored. The state stays after the end, so that the run can be extended.
#[derive(Default, Serialize, Deserialize)]
struct Record {
    iteration: u64,
    #[serde(with = "serde_bytes")]
    state: Vec<u8>,
    marks: Vec<Mark>,
    ending: Option<Ending>,
}

#[derive(Serialize, Deserialize)]
struct Ending {
    at: u64,
    mark: Mark,
    ranks: Vec<u64>,
    finished: bool,
}

/// A finished run.
pub(super) struct History {
    /// One for each of the course's times. The last has the champion.
    pub(super) marks: Vec<Mark>,
    pub(super) ranks: Vec<u64>,
    /// Whether the learner's own rule stopped it.
    pub(super) finished: bool,
}

impl History {
    pub(super) fn last(&self) -> &Mark {
        &self.marks[self.marks.len() - 1]
    }

    /// Each of the course's `times`, with the strength then.
    pub(super) fn log(&self, times: &[u64]) -> Vec<(u64, f64)> {
        times.iter().zip(&self.marks).map(|(&at, mark)| (at, mark.reading.value)).collect()
    }

    /// In training and in measuring.
    pub(super) fn games(&self) -> u64 {
        self.last().games + self.marks.iter().map(|mark| mark.reading.games).sum::<u64>()
    }
}

/// Runs of tables are too short to be worth a file each.
pub(crate) fn runs_a_unit(spec: &Spec) -> u64 {
    if spec.player == Some(Player::Table) { 250 } else { 1 }
}

/// Runs a course for each of some cells, as one phase, so that threads and shards share all of it.
pub(super) fn run_all(
    context: &Context,
    courses: &[(usize, Course)],
    feeds_others: bool,
) -> Result<Vec<Vec<History>>> {
    let Some(name) = courses.first().map(|course| course.1.phase) else { return Ok(Vec::new()) };
    let (mut batches, mut units) = (Vec::new(), Vec::new());
    for (cell, course) in courses {
        let each = runs_a_unit(context.spec(*cell));
        for first in (0..course.runs).step_by(each as usize) {
            let runs = first..course.runs.min(first + each);
            let goal = format!("runs {runs:?} to {}", course.end);
            units.push(Unit {
                name: format!("cell{}-{}", cell + 1, first / each + 1),
                goal,
                weight: (runs.end - first) * course.end,
            });
            batches.push((*cell, course, runs));
        }
    }
    // Units come in the order of their cells, so the last problem is nearly always the next one's.
    let latest: Mutex<Option<(usize, Arc<Problem>)>> = Mutex::default();
    let problem_of =
        |cell: usize| match &mut *latest.lock().expect("nothing panics while it is held") {
            Some((known, problem)) if *known == cell => Ok(problem.clone()),
            other => Ok(other.insert((cell, Arc::new(context.problem(cell)?))).1.clone()),
        };
    let work = |unit: usize, earlier: Option<Vec<Record>>, workplace: &Workplace| {
        let (cell, course, runs) = batches[unit].clone();
        let (spec, problem) = (context.spec(cell), problem_of(cell)?);
        let measure = super::measure(spec);
        let runner = Runner {
            trainer: &*super::trainer(spec, &problem).map_err(super::unchecked)?,
            yardstick: Yardstick::new(&problem, measure, None).map_err(super::unchecked)?,
            final_yardstick: Yardstick::new(&problem, measure, course.final_games)
                .map_err(super::unchecked)?,
            problem: &problem,
            marks: course.marks(),
            stride: runs_a_unit(spec),
            course,
            workplace,
        };
        let mut records = earlier.unwrap_or_default();
        records.resize_with(runs.clone().count(), Record::default);
        runs.enumerate().try_for_each(|(index, run)| {
            runner.finish(&mut records, index, Seed::new(spec.seed).of(name).at(run))
        })?;
        Ok(records)
    };
    let keep = |records: Vec<Record>| -> Vec<History> {
        let ended = records.into_iter().filter_map(|record| Some((record.marks, record.ending?)));
        ended
            .map(|(marks, Ending { mark, ranks, finished, .. })| History {
                marks: marks.into_iter().chain([mark]).collect(),
                ranks,
                finished,
            })
            .collect()
    };
    let mut histories = context
        .scheduler
        .run(Stage { name, feeds_others, repeats: false }, &units, 0, work, keep)?
        .into_iter()
        .flatten();
    Ok(courses
        .iter()
        .map(|(_, course)| histories.by_ref().take(course.runs as usize).collect())
        .collect())
}

struct Runner<'a> {
    trainer: &'a dyn Trainer,
    yardstick: Yardstick<'a>,
    final_yardstick: Yardstick<'a>,
    problem: &'a Problem,
    course: &'a Course,
    marks: Vec<u64>,
    /// Iterations between looks at the clock.
    stride: u64,
    workplace: &'a Workplace<'a>,
}

impl Runner<'_> {
    /// Takes `records[index]` to the end of the course, from wherever it is.
    fn finish(&self, records: &mut [Record], index: usize, seed: Seed) -> Result<()> {
        let Course { end, by_games, keep_champions, .. } = *self.course;
        if records[index].ending.take_if(|ending| ending.at != end).is_none()
            && records[index].ending.is_some()
        {
            return Ok(());
        }
        // Measuring has a stream of its own, so it never moves the one that trains.
        let (training, measuring) = (seed.of("training"), seed.of("measuring"));
        let mut run = match &records[index].state[..] {
            [] => self.trainer.start(training.at(0)),
            state => self.trainer.resume(state).ok_or_else(|| {
                Error::Failure(
                    "a stored run does not fit its learner; remove the folder's work/".into(),
                )
            })?,
        };
        loop {
            let record = &mut records[index];
            let (iteration, finished) = (record.iteration, run.finished());
            let clock = if by_games { run.games() } else { iteration };
            match self.marks.get(record.marks.len()) {
                Some(&at) if finished || at <= clock => record.marks.push(mark(
                    &*run,
                    iteration,
                    &self.yardstick,
                    measuring.at(at),
                    keep_champions,
                )),
                _ if finished || clock >= end => {
                    let mark =
                        mark(&*run, iteration, &self.final_yardstick, measuring.at(end), true);
                    (record.state, record.ending) = (
                        run.save(),
                        Some(Ending { at: end, mark, ranks: run.notes().ranks, finished }),
                    );
                    return self.problem.health();
                }
                _ => {
                    record.iteration += 1;
                    run.step(training.at(record.iteration));
                }
            }
            if iteration % self.stride == 0 {
                self.problem.health()?;
                self.workplace.progress(index as u64 * end + clock.min(end));
                if self.workplace.checkpoint_due() {
                    record.state = run.save();
                    self.workplace.checkpoint(&records)?;
                }
            }
        }
    }
}

fn mark(
    run: &dyn Run,
    iteration: u64,
    yardstick: &Yardstick,
    seed: Seed,
    keep_champion: bool,
) -> Mark {
    let (champion, notes) = (run.champion(), run.notes());
    Mark {
        iteration,
        games: run.games(),
        reading: yardstick.read(&champion, seed),
        successes: notes.successes,
        stage: notes.stage,
        weight_mean_square: if let Candidate::Network(network) = &champion {
            Some(network.mean_square())
        } else {
            None
        },
        champion: keep_champion.then(|| Box::new(champion)),
    }
}
