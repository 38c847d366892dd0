//! Work on threads of its own, which Python polls. Those threads never touch the interpreter: Python
//! itself calls the user's functions, and so their exceptions and Ctrl-C are ordinary ones.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use m2ical_runner::{Error, Job, Observer, StandIn};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::keywords::Keywords;

const MOST_THREADS: u64 = 4096;

enum Event {
    Request(String, Sender<String>),
    Ended(Result<Box<Answer>, Error>),
}

/// What the work has to tell.
#[derive(Debug, Default)]
struct News {
    phase: String,
    done: u64,
    total: u64,
    notes: Vec<String>,
    /// The option that the error blames, if it is known.
    field: Option<String>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The work's side of a [`Task`].
#[derive(Debug)]
pub(crate) struct Line {
    events: Sender<Event>,
    news: Mutex<News>,
}

impl Line {
    /// Passes on what came before an analysis failed.
    pub(crate) fn explain(&self, error: m2ical_analysis::Error) -> Error {
        error.notes().iter().for_each(|note| self.note(note));
        locked(&self.news).field = Some(error.field().into());
        error.into()
    }
}

impl Observer for Line {
    fn begin(&self, phase: &str, total: u64) {
        let mut news = locked(&self.news);
        news.phase = phase.into();
        news.done = 0;
        news.total = total;
    }

    fn advance(&self, amount: u64) {
        locked(&self.news).done += amount;
    }

    fn note(&self, message: &str) {
        locked(&self.news).notes.push(message.into());
    }
}

impl StandIn for Line {
    fn answer(&self, request: String) -> Option<String> {
        let (reply, replies) = mpsc::channel();
        self.events.send(Event::Request(request, reply)).ok()?;
        replies.recv().ok()
    }
}

/// One library call, under way.
#[pyclass(frozen, module = "m2ical._native")]
pub(crate) struct Task {
    line: Arc<Line>,
    job: Job,
    events: Mutex<Receiver<Event>>,
    /// Where each request's answer goes, by the request's number. A slot is used again.
    replies: Mutex<Vec<Option<Sender<String>>>>,
    outcome: Mutex<Option<Result<Box<Answer>, Error>>>,
}

impl Task {
    /// Of the `keywords` it reads `threads`, and `stand_in`: the name of whatever in Python
    /// answers for the program.
    pub(crate) fn start(
        keywords: &Keywords,
        work: impl FnOnce(&Job, &Line) -> Result<Answer, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let (sender, events) = mpsc::channel();
        let line = Arc::new(Line { events: sender, news: Mutex::default() });
        let mut job = Job::default();
        job.threads = keywords.size("threads", [1, MOST_THREADS])?.unwrap_or(job.threads);
        if keywords.label("stand_in")?.is_some() {
            job.stand_in = Some(line.clone());
        }
        let own = (job.clone(), line.clone());
        std::thread::Builder::new().spawn(move || {
            let (job, line) = own;
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&job, &line).map(Box::new)));
            let fault = || Error::Failure("m2ical has met a fault of its own, shown above".into());
            let _ = line.events.send(Event::Ended(outcome.unwrap_or_else(|_| Err(fault()))));
        })?;
        let events = Mutex::new(events);
        Ok(Self { line, job, events, replies: Mutex::default(), outcome: Mutex::default() })
    }

    fn is_stopped(&self) -> bool {
        self.job.stop.load(Ordering::Relaxed)
    }

    fn number_for(&self, reply: Sender<String>) -> usize {
        let mut replies = locked(&self.replies);
        let number = replies.iter().position(Option::is_none).unwrap_or(replies.len());
        if number == replies.len() {
            replies.push(None);
        }
        replies[number] = Some(reply);
        number
    }
}

#[pymethods]
impl Task {
    /// Waits at most so many `seconds` for the end, or for a request, which it returns with its number.
    fn wait(&self, python: Python, seconds: f64) -> Option<(usize, String)> {
        let timeout = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        match python.detach(|| locked(&self.events).recv_timeout(timeout)) {
            Ok(Event::Request(request, reply)) if !self.is_stopped() => {
                return Some((self.number_for(reply), request));
            }
            Ok(Event::Ended(outcome)) => *locked(&self.outcome) = Some(outcome),
            Ok(Event::Request(..))
            | Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => {}
        }
        None
    }

    /// Answers the request with this `number`.
    fn reply(&self, number: usize, answer: String) {
        if let Some(reply) = locked(&self.replies).get_mut(number).and_then(Option::take) {
            let _ = reply.send(answer);
        }
    }

    /// Asks the work to save itself and end. No open request will be answered.
    fn stop(&self) {
        self.job.stop.store(true, Ordering::Relaxed);
        locked(&self.replies).clear();
    }

    /// The phase, how much of it is done, and how much there is.
    fn progress(&self) -> (String, u64, u64) {
        let news = locked(&self.line.news);
        (news.phase.clone(), news.done, news.total)
    }

    /// The notes since the last call.
    fn take_notes(&self) -> Vec<String> {
        std::mem::take(&mut locked(&self.line.news).notes)
    }

    /// Whether `wait` has seen the end.
    fn has_ended(&self) -> bool {
        locked(&self.outcome).is_some()
    }

    /// The option that the error blames, if it is known.
    fn blamed(&self) -> Option<String> {
        locked(&self.line.news).field.clone()
    }

    /// The answer, once it has ended.
    fn finish(&self) -> PyResult<Answer> {
        let outcome = locked(&self.outcome).take().unwrap_or(Err(Error::Interrupted));
        outcome.map(|answer| *answer).map_err(raised)
    }
}

pub(crate) fn raised(error: Error) -> PyErr {
    match error {
        Error::Input(_) => PyValueError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}
