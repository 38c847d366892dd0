//! How a caller wants work done, and how it watches.

use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use m2ical_files::Error;

/// How to run. Nothing here changes a result.
///
/// # Example
/// ```
/// use m2ical_runner::Job;
///
/// let mut job = Job::default();
/// job.threads = 2;
/// assert_eq!(job.install(|| Ok(rayon::current_num_threads()))?, 2);
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// Threads to use; by default, one for each core.
    pub threads: usize,
    /// The least time between two checkpoints of a long unit; by default 10 s. Slow checkpoints
    /// are spaced further, so that they take 1% of the time at the most.
    pub checkpoint_every: Duration,
    /// Once this is set, the run saves its work and ends with [`Error::Interrupted`].
    pub stop: Arc<AtomicBool>,
    /// Answers in place of any external program, which is then not started.
    pub stand_in: Option<Arc<dyn StandIn>>,
}

/// Speaks the external protocol within this process. No timeout applies to it.
pub trait StandIn: std::fmt::Debug + Send + Sync {
    /// The line that answers the line of a `request`. Calls come from any thread. `None` ends the
    /// work, with what is finished kept.
    fn answer(&self, request: String) -> Option<String>;
}

impl Default for Job {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            threads,
            checkpoint_every: Duration::from_secs(10),
            stop: Arc::default(),
            stand_in: None,
        }
    }
}

impl Job {
    /// Does `work`, and whatever it does in parallel, on this job's threads.
    ///
    /// # Errors
    /// If the threads cannot be started, or `work` fails.
    pub fn install<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.pool()?.install(work)
    }

    pub(crate) fn pool(&self) -> Result<rayon::ThreadPool, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.max(1)).build();
        pool.map_err(|cause| {
            Error::Failure(format!("cannot start {} threads: {cause}", self.threads))
        })
    }
}

/// One of N shares of the work. It parses from `I/N`, where I runs from 1 to N or from 0 to N − 1.
///
/// # Example
/// ```
/// use m2ical_runner::Shard;
///
/// let last: Shard = "3/3".parse()?;
/// assert_eq!(last, "0/3".parse::<Shard>()?);
/// assert!("4/3".parse::<Shard>().is_err());
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(super) index: usize,
    pub(crate) count: usize,
    /// The place of its one phase among all phases, if it keeps to one.
    pub(crate) phase: Option<usize>,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.parse::<usize>().ok()?, count.parse().ok()?)));
        match numbers {
            Some((index, count)) if count > 0 && index <= count => {
                Ok(Self { index: index % count, count, phase: None })
            }
            _ => Err(Error::Input(format!(
                "a shard is I/N with I at most N, such as 2/3, not {text:?}"
            ))),
        }
    }
}

/// Whoever watches the work. Calls come from any thread.
pub trait Observer: Sync {
    /// A phase begins, with this much to do.
    fn begin(&self, _phase: &str, _total: u64) {}

    /// This much more of it is done.
    fn advance(&self, _amount: u64) {}

    /// Something that the user should know.
    fn note(&self, _message: &str) {}
}

/// Watches nothing.
#[derive(Clone, Copy, Debug)]
pub struct Silent;

impl Observer for Silent {}
