//! One running copy of an external program, which answers a line with a line.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{self, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const LONGEST_ANSWER: u64 = 64 << 20;
const KEPT_LINES: usize = 10;
/// How long a child gets to answer after a request to stop, or to end after its input is closed.
const GRACE: Duration = Duration::from_millis(500);

pub(super) struct Child {
    process: process::Child,
    /// The pipes belong to a thread, since a write to a child that hangs would block for ever.
    requests: Option<Sender<String>>,
    answers: Receiver<String>,
    complaints: Arc<Mutex<VecDeque<String>>>,
    listener: JoinHandle<()>,
}

fn read_line(reader: &mut impl BufRead, longest: u64) -> Option<String> {
    let mut line = Vec::new();
    reader.take(longest).read_until(b'\n', &mut line).ok().filter(|&length| length > 0)?;
    Some(String::from_utf8_lossy(&line).trim().to_string())
}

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

        let ((requests, pending), (answered, answers)) =
            (mpsc::channel::<String>(), mpsc::channel());
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            pending.iter().try_for_each(|request| {
                input.write_all(request.as_bytes()).ok()?;
                answered.send(read_line(&mut output, LONGEST_ANSWER)?).ok()
            })
        });
        let complaints = Arc::new(Mutex::new(VecDeque::new()));
        let (kept, mut errors) = (complaints.clone(), BufReader::new(errors));
        let listener = thread::spawn(move || {
            while let (Some(line), Ok(mut kept)) = (read_line(&mut errors, 500), kept.lock()) {
                kept.push_back(line);
                if kept.len() > KEPT_LINES {
                    kept.pop_front();
                }
            }
        });
        Ok(Self { process, requests: Some(requests), answers, complaints, listener })
    }

    /// Sends a line and waits for the answer. The error says what the child did instead.
    pub(super) fn ask(
        &mut self,
        request: String,
        timeout: Duration,
        stop: &AtomicBool,
    ) -> Result<String, String> {
        let start = Instant::now();
        self.requests.iter().for_each(|requests| _ = requests.send(request.clone()));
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
    pub(super) fn last_words(mut self) -> Vec<String> {
        self.kill();
        wait_until(|| self.listener.is_finished());
        self.complaints.lock().map(|lines| lines.iter().cloned().collect()).unwrap_or_default()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.requests = None;
        wait_until(|| self.has_ended());
        self.kill();
    }
}
