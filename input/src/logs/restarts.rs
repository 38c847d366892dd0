//! What the user is told of each place where a run's time goes back.

use std::collections::BTreeMap;

use m2ical_files::Spelling;

use super::names::{counted, quoted};
use super::options::Restart;
use super::timeline::{Ground, Sequel};

/// Each reading, and what it does.
const READINGS: [(Restart, &str); 3] = [
    (Restart::Rollback, "drops the earlier rows from there on"),
    (Restart::NewRun, "begins another run"),
    (Restart::Continue, "counts on"),
];

/// A place where a run's time goes back.
pub(super) struct StepBack<'a> {
    pub(super) run: &'a str,
    /// The name of the time.
    pub(super) time: &'a str,
    pub(super) from: String,
    pub(super) to: String,
}

impl StepBack<'_> {
    fn described(&self) -> String {
        let Self { run, time, from, to } = self;
        format!("the {time} of run {} goes back from {from} to {to}", quoted(run))
    }

    /// Why it is refused, if nothing says what it means.
    pub(super) fn ambiguity(&self, spelling: Spelling) -> String {
        format!(
            "{}, and the level does not show why; {}",
            self.described(),
            readings_but(None, spelling)
        )
    }
}

/// The option that chooses this reading.
pub(super) fn option(restart: Restart, spelling: Spelling) -> String {
    let value = match restart {
        _ if spelling == Spelling::Fields => &format!("{restart:?}"),
        Restart::Rollback => "rollback",
        Restart::NewRun => "new-run",
        Restart::Continue => "continue",
    };
    spelling.with("restart", value)
}

/// The options that choose another reading than the one `taken`.
pub(super) fn readings_but(taken: Option<Restart>, spelling: Spelling) -> String {
    let others = READINGS.iter().filter(|(restart, ..)| Some(*restart) != taken);
    let described =
        others.map(|&(restart, effect)| format!("{} {effect}", option(restart, spelling)));
    Vec::from_iter(described).join(", ")
}

/// For each way that steps back were read, the first of them and their number.
#[derive(Default)]
pub(super) struct Restarts {
    by_reading: BTreeMap<Sequel, (String, usize)>,
    pub(super) abandoned_rows: usize,
}

impl Restarts {
    pub(super) fn add(&mut self, sequel: Sequel, step: &StepBack) {
        let (_, count) = self.by_reading.entry(sequel).or_insert_with(|| (step.described(), 0));
        *count += 1;
    }

    pub(super) fn notes(&self, spelling: Spelling) -> Vec<String> {
        let note = |(&sequel, (first, count)): (&Sequel, &(String, usize))| {
            let likewise = match count - 1 {
                0 => String::new(),
                others => format!(" (likewise in {})", counted(others, "other place")),
            };
            let Sequel::Restart(restart, ground) = sequel else {
                let others = readings_but(None, spelling);
                return format!("{first}{likewise}: took the rows as out of order; {others}");
            };
            let others = match ground {
                Ground::Asked => String::new(),
                _ => format!("; {}", readings_but(Some(restart), spelling)),
            };
            format!("{first}{likewise}: {}, {}{others}", choice(restart), reason(restart, ground))
        };
        let mut notes: Vec<String> = self.by_reading.iter().map(note).collect();
        if self.abandoned_rows > 0 {
            notes.push(format!("skipped {}", counted(self.abandoned_rows, "abandoned row")));
        }
        notes
    }
}

fn choice(restart: Restart) -> &'static str {
    match restart {
        Restart::Rollback => "took the earlier rows from there on as an abandoned branch",
        Restart::NewRun => "took the later rows as a new run",
        Restart::Continue => "took it as one run whose count began again",
    }
}

fn reason(restart: Restart, ground: Ground) -> &'static str {
    match ground {
        Ground::Asked => "as asked",
        Ground::Marker => "since a restart marker says so",
        Ground::Checkpoint => "as in a run resumed from a checkpoint",
        Ground::Copy => "since the later rows repeat them",
        Ground::Level if restart == Restart::Continue => "since the level carries on",
        Ground::Level => "since the level starts again too",
        Ground::Header => "since they follow a header or are in a new file",
        Ground::Appended => "since the level does not clearly start again",
    }
}
