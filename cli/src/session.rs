//! The terminal and the process: output, progress, threads and signals.

use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use m2ical_files::printable;
use m2ical_report::Text;
use m2ical_runner::{Error, Job, Observer};
use serde::Serialize;
use signal_hook::consts::signal;

/// After Ctrl-C or TERM, work that has not saved itself by now is left at its last checkpoint.
const GRACE: Duration = Duration::from_millis(1500);

#[derive(clap::Args)]
#[command(next_help_heading = "Options for every command")]
pub(crate) struct Options {
    /// Print one JSON object, and not the text for people
    #[arg(long, global = true)]
    json: bool,
    /// Show no progress and no notes
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

pub(crate) struct Session {
    options: Options,
    /// Drawn on standard error, and only if that is a terminal. It has no colour.
    bar: ProgressBar,
}

/// How a command ended.
pub(crate) type Done = Result<(), Error>;

/// `PATH=VALUE`
pub(crate) fn assignment(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').filter(|(path, _)| !path.trim().is_empty());
    parts
        .map(|(path, value)| (path.trim().into(), value.trim().into()))
        .ok_or_else(|| "give PATH=VALUE, such as game.sticks=37".into())
}

/// Whether HUP is known not to be ignored. Under `nohup` it is, and a handler would undo that.
#[cfg(unix)]
fn hangup_would_kill() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = ignored.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask & (1 << (signal::SIGHUP - 1)) == 0)
}

impl Session {
    pub(crate) fn new(options: Options) -> Self {
        if std::env::var_os("M2ICAL_PORTABLE").is_some() {
            m2ical_learners::allow_vector_instructions(false);
        }
        let bar = ProgressBar::with_draw_target(
            None,
            if options.quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() },
        );
        let style =
            ProgressStyle::with_template("{msg:12} [{wide_bar}] {percent:>3}%  {eta:>4} left")
                .expect("a valid template");
        bar.set_style(style.progress_chars("=> "));
        Self { options, bar }
    }

    pub(crate) fn job(&self) -> Job {
        let mut job = Job::default();
        job.threads = self.options.threads.map_or(job.threads, usize::from);
        job
    }

    /// A job that Ctrl-C, TERM and HUP ask to save its work and stop.
    pub(crate) fn stoppable_job(&self) -> Job {
        let job = self.job();
        for signal in [signal::SIGINT, signal::SIGTERM] {
            let _ = signal_hook::flag::register(signal, job.stop.clone());
        }
        #[cfg(unix)]
        if hangup_would_kill() {
            let _ = signal_hook::flag::register(signal::SIGHUP, job.stop.clone());
        }
        // Past a limit on file size, a write then fails with a message and does not kill.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal::SIGXFSZ, Arc::default());
        let stop = job.stop.clone();
        let bar = self.bar.clone();
        std::thread::spawn(move || {
            while !stop.load(Ordering::Relaxed) {
                std::thread::sleep(Duration::from_millis(50));
            }
            std::thread::sleep(GRACE);
            bar.finish_and_clear();
            let _ = writeln!(std::io::stderr(), "error: {}", Error::Interrupted);
            std::process::exit(1);
        });
        job
    }

    /// Writes to standard output, without control codes. A reader that has gone is no failure.
    pub(crate) fn print(&self, text: &str) -> Done {
        self.bar.finish_and_clear();
        let mut output = std::io::stdout().lock();
        match output.write_all(printable(text).as_bytes()).and_then(|()| output.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::Failure(format!("cannot write to standard output: {error}")))
            }
            _ => Ok(()),
        }
    }

    /// Prints the `answer` as JSON under `--json`, and else the `lines`.
    pub(crate) fn result(
        &self,
        answer: &impl Serialize,
        lines: impl IntoIterator<Item = String>,
    ) -> Done {
        self.print(&if self.options.json {
            serde_json::to_string_pretty(answer).expect("an answer is plain data") + "\n"
        } else {
            lines.into_iter().map(|line| line + "\n").collect()
        })
    }

    /// Likewise for its `text`, whose warnings go to standard error.
    pub(crate) fn answer(&self, answer: &impl Serialize, text: Text) -> Done {
        self.result(answer, text.lines)?;
        text.warnings.iter().for_each(|warning| self.warn(warning));
        Ok(())
    }

    pub(crate) fn notes(&self, notes: &[String]) {
        notes.iter().for_each(|note| self.note(note));
    }

    /// Prints the notes that came before an analysis failed.
    pub(crate) fn explain(&self, error: m2ical_analysis::Error) -> Error {
        self.notes(error.notes());
        error.into()
    }

    fn print_diagnostic(&self, kind: &str, message: impl std::fmt::Display) {
        let line = format!("{kind}: {message}");
        let _ = self.bar.suspend(|| writeln!(std::io::stderr(), "{}", printable(&line)));
    }

    pub(crate) fn warn(&self, message: &str) {
        self.print_diagnostic("warning", message);
    }

    pub(crate) fn fail(&self, error: &Error) {
        self.bar.finish_and_clear();
        self.print_diagnostic("error", error);
    }
}

impl Observer for Session {
    fn begin(&self, phase: &str, total: u64) {
        self.bar.reset();
        self.bar.set_length(total);
        self.bar.set_message(phase.to_string());
    }

    fn advance(&self, amount: u64) {
        if !self.bar.is_hidden() {
            self.bar.inc(amount);
        }
    }

    fn note(&self, message: &str) {
        if !self.options.quiet {
            self.print_diagnostic("note", message);
        }
    }
}
