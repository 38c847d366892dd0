//! One running copy of an external program, which answers a line with a line.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use m2ical_files::printable;

use super::protocol::{is_an_answer, quoted};
#[cfg(unix)]
use super::watchdog::Watchdog;

/// In bytes, with its newline.
pub(super) const LONGEST_ANSWER: u64 = 64 << 20;
/// How many of the last lines of standard error are kept for a message.
const KEPT_LINES: usize = 10;
const LONGEST_STDERR_LINE: u64 = 500;
/// How long a child gets to answer after a request to stop, and its pipes to drain.
const GRACE: Duration = Duration::from_millis(500);
/// How long a child gets to save its files and end, once its input is closed.
const TIME_TO_END: Duration = Duration::from_secs(10);
/// How often a child that is silent is checked for having ended.
const POLL: Duration = Duration::from_millis(50);
pub(super) const STRAY_LINE: &str = "wrote a line that nobody asked for";

pub(super) enum Answer {
    Line(String),
    /// It is over [`LONGEST_ANSWER`]. The rest is unread, so the child is of no further use.
    TooLong,
}

/// What a child did instead of answering.
pub(super) enum Silence {
    TimedOut,
    /// It had written this line before it was asked.
    Stray(String),
    Failed(String),
}

/// How a child ended once its input was closed.
pub(super) struct Ending {
    /// An answer that was left over. Those before it may have belonged to other requests.
    pub(super) stray: Option<String>,
    /// What it did instead of exiting with status 0 in time.
    pub(super) complaint: Option<String>,
}

pub(super) struct Child {
    process: process::Child,
    /// `None` on a system without a shell.
    #[cfg(unix)]
    _watchdog: Option<Watchdog>,
    /// The pipe belongs to a thread, since a write to a child that hangs would block for ever.
    requests: Option<Sender<String>>,
    answers: Receiver<Answer>,
    has_answered: bool,
    /// Whether the process has ended well, and left one of its own children to answer.
    is_launcher: bool,
    input_closed: Option<Instant>,
    stderr_tail: Arc<Mutex<VecDeque<String>>>,
    stderr_reader: JoinHandle<()>,
}

/// The next line, or its first `longest` bytes.
fn read_line(reader: &mut impl BufRead, longest: u64) -> Option<Vec<u8>> {
    let mut line = Vec::new();
    reader.take(longest).read_until(b'\n', &mut line).ok().filter(|&length| length > 0)?;
    Some(line)
}

fn as_text(line: &[u8]) -> String {
    String::from_utf8_lossy(line).trim().to_string()
}

fn next_answer(reader: &mut impl BufRead) -> Option<Answer> {
    let line = read_line(reader, LONGEST_ANSWER + 1)?;
    let fits = line.len() as u64 <= LONGEST_ANSWER;
    Some(if fits { Answer::Line(as_text(&line)) } else { Answer::TooLong })
}

/// Reads `stream` to its end, with its latest lines in `tail` all the while.
fn keep_last_lines(stream: impl Read, tail: &Mutex<VecDeque<String>>) {
    let mut reader = BufReader::new(stream);
    while let Some(line) = read_line(&mut reader, LONGEST_STDERR_LINE) {
        let Ok(mut tail) = tail.lock() else { return };
        tail.push_back(printable(&as_text(&line)).into());
        if tail.len() > KEPT_LINES {
            tail.pop_front();
        }
    }
}

/// Waits until `done`, but no longer than [`GRACE`].
fn wait_until(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() && start.elapsed() < GRACE {
        thread::sleep(Duration::from_millis(2));
    }
}

impl Child {
    pub(super) fn start(mut command: Command) -> std::io::Result<Self> {
        // In a group of its own, Ctrl-C does not reach it, and its own children can be ended with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let pipes = (process.stdin.take(), process.stdout.take(), process.stderr.take());
        let (Some(mut input), Some(output), Some(errors)) = pipes else {
            unreachable!("all three are piped")
        };

        let (requests, pending) = mpsc::channel::<String>();
        thread::spawn(move || {
            pending.iter().try_for_each(|request| input.write_all(request.as_bytes()))
        });
        // Bounded, so that a child that writes without end is made to wait.
        let (answered, answers) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            std::iter::from_fn(|| next_answer(&mut output)).try_for_each(|line| answered.send(line))
        });
        let stderr_tail = Arc::new(Mutex::new(VecDeque::new()));
        let stderr_reader = thread::spawn({
            let tail = stderr_tail.clone();
            move || keep_last_lines(errors, &tail)
        });
        Ok(Self {
            #[cfg(unix)]
            _watchdog: Watchdog::over(&process).ok(),
            process,
            requests: Some(requests),
            answers,
            has_answered: false,
            is_launcher: false,
            input_closed: None,
            stderr_tail,
            stderr_reader,
        })
    }

    pub(super) fn has_answered(&self) -> bool {
        self.has_answered
    }

    /// Sends a line and waits for the answer.
    pub(super) fn ask(
        &mut self,
        request: String,
        timeout: Duration,
        stop: &AtomicBool,
    ) -> Result<Answer, Silence> {
        if let Ok(Answer::Line(line)) = self.answers.try_recv() {
            return Err(Silence::Stray(line));
        }
        let start = Instant::now();
        if let Some(requests) = &self.requests {
            // If the child is gone, that shows below.
            let _ = requests.send(request);
        }
        loop {
            match self.answers.recv_timeout(POLL.min(timeout)) {
                Ok(answer) => return Ok(self.accept(answer)),
                Err(RecvTimeoutError::Disconnected) => return Err(self.ended_early()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.has_died() {
                // Its own children hold the pipe open, and its last line may still be in there.
                self.kill();
                return self.answers.recv_timeout(GRACE).map_err(|_| self.ended_early());
            }
            if stop.load(Ordering::Relaxed) && start.elapsed() >= GRACE {
                return Err(Silence::Failed("was interrupted".into()));
            }
            if start.elapsed() >= timeout {
                return Err(match self.status() {
                    Some(_) if !self.is_launcher => self.ended_early(),
                    _ => Silence::TimedOut,
                });
            }
        }
    }

    fn accept(&mut self, answer: Answer) -> Answer {
        if !self.has_answered {
            self.is_launcher = self.status().is_some_and(|status| status.success());
        }
        self.has_answered = true;
        answer
    }

    fn ended_early(&mut self) -> Silence {
        wait_until(|| self.status().is_some());
        let status = self.status().map_or("it closed a pipe".into(), |status| status.to_string());
        Silence::Failed(format!("ended without an answer ({status})"))
    }

    fn status(&mut self) -> Option<ExitStatus> {
        self.process.try_wait().ok().flatten()
    }

    /// Whether it has ended, and cannot be a launcher whose child will answer.
    fn has_died(&mut self) -> bool {
        let may_be_launcher = self.is_launcher || !self.has_answered;
        self.status().is_some_and(|status| !(status.success() && may_be_launcher))
    }

    /// Whether another line follows soon, though every request has had one.
    pub(super) fn writes_more(&self) -> bool {
        self.answers.recv_timeout(GRACE).is_ok()
    }

    fn kill(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.process),
            rustix::process::Signal::KILL,
        );
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }

    /// Kills it, and adds the last lines of its standard error to `cause`.
    pub(super) fn kill_and_explain(&mut self, cause: &str) -> String {
        self.kill();
        wait_until(|| self.stderr_reader.is_finished());
        let tail = self.stderr_tail.lock().map(|lines| Vec::from(lines.clone()));
        match &tail.unwrap_or_default()[..] {
            [] => format!("{cause}. It wrote nothing to standard error"),
            lines => {
                format!("{cause}. The last lines of its standard error:\n  {}", lines.join("\n  "))
            }
        }
    }

    /// Asks it to end. Its [`TIME_TO_END`] runs from the first call, whose time this returns.
    pub(super) fn close_input(&mut self) -> Instant {
        self.requests = None;
        *self.input_closed.get_or_insert_with(Instant::now)
    }

    /// Closes its input, reads its output to the end, and kills whatever is left of it.
    pub(super) fn end(mut self) -> Ending {
        let deadline = self.close_input() + TIME_TO_END;
        let mut stray = None;
        // A word of farewell is harmless: after a line too many, a real answer is left over.
        let mut inspect = |answer| match answer {
            Answer::Line(line) if is_an_answer(&line) => _ = stray.get_or_insert(line),
            Answer::Line(_) | Answer::TooLong => {}
        };
        let pause = Duration::from_millis(2);
        let status = loop {
            let mut is_open = true;
            match self.answers.recv_timeout(pause) {
                Ok(answer) => inspect(answer),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => is_open = false,
            }
            let status = self.status().filter(|_| !(self.is_launcher && is_open));
            if status.is_some() || Instant::now() >= deadline {
                break status;
            }
            if !is_open {
                thread::sleep(pause);
            }
        };
        self.kill();
        let drained = Instant::now() + GRACE;
        while let Some(left) = drained.checked_duration_since(Instant::now())
            && let Ok(answer) = self.answers.recv_timeout(left)
        {
            inspect(answer);
        }
        let complaint = match status {
            Some(status) if status.success() => None,
            Some(status) => Some(format!("failed after its input was closed ({status})")),
            None => Some(format!(
                "was killed, since it had not ended {} s after its input was closed",
                TIME_TO_END.as_secs()
            )),
        };
        let stray = stray.map(|line| format!("{STRAY_LINE}: {} was left over", quoted(&line)));
        Ending {
            stray: stray.map(|cause| self.kill_and_explain(&cause)),
            complaint: complaint.map(|cause| self.kill_and_explain(&cause)),
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.kill();
    }
}
