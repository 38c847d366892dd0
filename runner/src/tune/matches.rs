//! Getting a tune's games played, by a copy of the program on each thread.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use m2ical_files::{Error, Result};
use m2ical_montecarlo::{Duel, Outcome, Seed};
use serde_json::Value;

use super::journal::{Journal, Stage};
use super::settings::Tune;
use crate::external::{ExternalArena, Pace};
use crate::saved::Opaque;
use crate::work::{Job, Observer};

/// Requests are sized for at most this timeout, so that a kill loses little: a game, if games are slow.
const PACING_TIMEOUT: Duration = Duration::from_secs(1);
const MOST_ITEMS: usize = 200;
/// Confirming answers restarts the program, so it waits for the end of a round this long after the last.
const CONFIRM_EVERY: Duration = Duration::from_secs(600);

/// The values of the two sides, by the number of their pair.
type Sides<'a> = &'a (dyn Fn(u64) -> [Vec<f64>; 2] + Sync);

pub(super) struct Matches<'a> {
    tune: &'a Tune,
    program: &'a ExternalArena,
    job: &'a Job,
    observer: &'a dyn Observer,
    /// The parameters' names, as JSON.
    keys: Vec<String>,
    shared: Mutex<Shared>,
    confirmed_at: Instant,
}

struct Shared {
    journal: Journal,
    /// The games that no thread has yet taken.
    waiting: VecDeque<u64>,
    pace: Pace,
    failure: Option<Error>,
}

impl<'a> Matches<'a> {
    pub(super) fn new(
        tune: &'a Tune,
        program: &'a ExternalArena,
        journal: Journal,
        job: &'a Job,
        observer: &'a dyn Observer,
    ) -> Self {
        let key = |name: &str| Value::from(name).to_string();
        let shared = Shared {
            journal,
            waiting: VecDeque::new(),
            pace: Pace::new(MOST_ITEMS),
            failure: None,
        };
        Self {
            tune,
            program,
            job,
            observer,
            keys: tune.parameters.list().iter().map(|each| key(&each.name)).collect(),
            shared: Mutex::new(shared),
            confirmed_at: Instant::now(),
        }
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The first side's outcomes in each of the `pairs`. Games in the journal are not played again.
    pub(super) fn play(
        &mut self,
        stage: Stage,
        pairs: Range<u64>,
        sides: Sides,
    ) -> Result<Vec<[Outcome; 2]>> {
        let games = 2 * pairs.start..2 * pairs.end;
        let mut shared = self.shared();
        shared.waiting =
            games.filter(|&game| shared.journal.outcome(stage, game).is_none()).collect();
        let missing = shared.waiting.len();
        drop(shared);
        self.observer.advance(2 * (pairs.end - pairs.start) - missing as u64);

        thread::scope(|scope| {
            for _ in 1..self.job.threads.min(missing) {
                // If the system has no more threads, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, || self.work(stage, sides));
            }
            self.work(stage, sides);
        });
        if let Some(failure) = self.shared().failure.take() {
            return Err(failure);
        }
        if self.confirmed_at.elapsed() > CONFIRM_EVERY {
            self.program.confirm().map_err(Error::Failure)?;
            self.shared().journal.confirm()?;
            self.confirmed_at = Instant::now();
        }

        let journal = &self.shared().journal;
        let of_pair = |pair: u64| {
            Some([
                journal.outcome(stage, 2 * pair)?,
                journal.outcome(stage, 2 * pair + 1)?.reversed(),
            ])
        };
        pairs.map(of_pair).collect::<Option<_>>().ok_or(Error::Interrupted)
    }

    /// Ends the program. If one of its lines answered no request, the games since the last
    /// confirmation are dropped, and that is the error, whatever was `played`.
    pub(super) fn finish<T>(self, played: Result<T>) -> Result<T> {
        let ended = self.program.end();
        ended.notes.iter().for_each(|note| self.observer.note(note));
        let journal = &mut self.shared().journal;
        match ended.stray_line {
            Some(cause) => journal.drop_unconfirmed().and(Err(Error::Failure(cause))),
            None => journal.confirm().and(played),
        }
    }

    fn work(&self, stage: Stage, sides: Sides) {
        while let Some(games) = self.take_games() {
            if let Err(failure) = self.request(stage, games, sides) {
                self.shared().failure.get_or_insert(failure);
            }
        }
    }

    /// Consecutive games for one request.
    fn take_games(&self) -> Option<Range<u64>> {
        let mut shared = self.shared();
        if shared.failure.is_some() || self.job.stop.load(Ordering::Relaxed) {
            return None;
        }
        let first = *shared.waiting.front()?;
        let timeout = PACING_TIMEOUT.min(Duration::from_secs_f64(self.tune.timeout));
        let most = shared.pace.size(shared.waiting.len(), self.job.threads.max(1), timeout);
        let in_a_row = shared.waiting.iter().take(most).zip(first..);
        let count = in_a_row.take_while(|&(&game, expected)| game == expected).count();
        shared.waiting.drain(..count);
        Some(first..first + count as u64)
    }

    fn request(&self, stage: Stage, games: Range<u64>, sides: Sides) -> Result<()> {
        let first_pair = games.start / 2;
        let candidates = |pair: u64| sides(pair).map(|values| self.candidate(&values));
        let pairs: Vec<[Opaque; 2]> = (first_pair..games.end.div_ceil(2)).map(candidates).collect();
        let seed = Seed::new(self.tune.seed).of(&stage.name());
        let duel = |game: u64| {
            let [one, other] = &pairs[(game / 2 - first_pair) as usize];
            let (first, second) = if game.is_multiple_of(2) { (one, other) } else { (other, one) };
            (first, second, seed.at(game / 2))
        };
        let duels: Vec<Duel<Opaque>> = games.clone().map(duel).collect();

        let start = Instant::now();
        let outcomes =
            self.program.try_duels(&duels).map_err(|cause| self.error(cause, start.elapsed()))?;
        let mut shared = self.shared();
        let Some(outcomes) = outcomes else {
            shared.pace.limit(1);
            games.rev().for_each(|game| shared.waiting.push_front(game));
            return Ok(());
        };
        shared.pace.record(duels.len(), start.elapsed());
        shared.journal.add(stage, games.start, &outcomes)?;
        self.observer.advance(duels.len() as u64);
        Ok(())
    }

    /// An object from each name to its value. A whole number is written without a point.
    fn candidate(&self, values: &[f64]) -> Opaque {
        let mut json = String::from("{");
        for ((key, parameter), &value) in
            self.keys.iter().zip(self.tune.parameters.list()).zip(values)
        {
            let value =
                if parameter.is_whole { Value::from(value as i64) } else { Value::from(value) };
            json.extend([key, ":", &value.to_string(), ","]);
        }
        json.pop();
        json.push('}');
        Opaque(json.into())
    }

    /// A program that fails before its first game, and not by taking too long, could not start.
    fn error(&self, cause: String, waited: Duration) -> Error {
        if self.job.stop.load(Ordering::Relaxed) {
            Error::Interrupted
        } else if self.shared().journal.is_empty() && waited.as_secs_f64() < self.tune.timeout {
            Error::Input(cause)
        } else {
            Error::Failure(cause)
        }
    }
}
