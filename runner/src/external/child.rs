//! One running copy of an external program, which answers a line with a line.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{self, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

#[cfg(unix)]
use super::watchdog::Watchdog;

/// In bytes, with its newline.
pub(super) const LONGEST_ANSWER: u64 = 64 << 20;
/// How many of the last lines of standard error are kept for a message.
const KEPT_LINES: usize = 10;
const LONGEST_STDERR_LINE: u64 = 500;
/// How long a child gets to answer after a request to stop, or to end after its input is closed.
const GRACE: Duration = Duration::from_millis(500);

pub(super) enum Answer {
    Line(String),
    /// It is over [`LONGEST_ANSWER`]. The rest is unread, so the child is of no further use.
    TooLong,
}

pub(super) struct Child {
    process: process::Child,
    /// `None` on a system without a shell.
    #[cfg(unix)]
    _watchdog: Option<Watchdog>,
    /// The pipes belong to a thread, since a write to a child that hangs would block for ever.
    requests: Option<Sender<String>>,
    answers: Receiver<Answer>,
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
        tail.push_back(as_text(&line));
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
        let (answered, answers) = mpsc::channel();
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            pending.iter().try_for_each(|request| {
                input.write_all(request.as_bytes()).ok()?;
                answered.send(next_answer(&mut output)?).ok()
            })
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
            stderr_tail,
            stderr_reader,
        })
    }

    /// Sends a line and waits for the answer. The error says what the child did instead.
    pub(super) fn ask(
        &mut self,
        request: String,
        timeout: Duration,
        stop: &AtomicBool,
    ) -> Result<Answer, String> {
        let start = Instant::now();
        if let Some(requests) = &self.requests {
            // If the child is gone, that shows below as a disconnection.
            let _ = requests.send(request);
        }
        loop {
            match self.answers.recv_timeout(GRACE.min(timeout)) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Timeout)
                    if start.elapsed() < timeout && !stop.load(Ordering::Relaxed) => {}
                Err(RecvTimeoutError::Timeout) => {
                    self.kill();
                    return Err(format!(
                        "gave no answer within {} s (does it flush its output?)",
                        timeout.as_secs_f64()
                    ));
                }
                Err(RecvTimeoutError::Disconnected) => {
                    wait_until(|| self.has_ended());
                    let status = self
                        .process
                        .try_wait()
                        .ok()
                        .flatten()
                        .map_or("it closed a pipe".into(), |status| status.to_string());
                    return Err(format!("ended without an answer ({status})"));
                }
            }
        }
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.process.try_wait(), Ok(None))
    }

    fn kill(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.process),
            rustix::process::Signal::KILL,
        );
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }

    /// Ends it, and gives the last lines of its standard error.
    pub(super) fn kill_and_read_stderr(mut self) -> Vec<String> {
        self.kill();
        wait_until(|| self.stderr_reader.is_finished());
        self.stderr_tail.lock().map(|lines| lines.iter().cloned().collect()).unwrap_or_default()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // This closes its standard input, which asks it to end.
        self.requests = None;
        wait_until(|| self.has_ended());
        self.kill();
    }
}
