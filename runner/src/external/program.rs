//! An external program: how to start it, how messages name it, and what is known of it.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use super::child::Child;
use super::pace::Pace;
use super::settings::External;

/// An item that the program has answered, and that takes no game. It can be asked for again.
pub(super) struct Probe {
    pub(super) op: &'static str,
    pub(super) item: String,
    pub(super) result: String,
}

pub(super) struct Program {
    pub(super) command: Vec<String>,
    pub(super) directory: String,
    /// The most items that it takes in a request.
    pub(super) batch: usize,
    pub(super) timeout: Duration,
    pub(super) probe: OnceLock<Probe>,
    pub(super) stop: Arc<AtomicBool>,
    paces: Mutex<BTreeMap<&'static str, Pace>>,
}

impl Program {
    pub(super) fn new(settings: External, stop: Arc<AtomicBool>) -> Self {
        Self {
            command: settings.command,
            directory: settings.directory,
            batch: settings.batch,
            timeout: Duration::try_from_secs_f64(settings.timeout).unwrap_or(Duration::MAX),
            probe: OnceLock::new(),
            stop,
            paces: Mutex::default(),
        }
    }

    pub(super) fn with_pace<T>(&self, op: &'static str, action: impl FnOnce(&mut Pace) -> T) -> T {
        let mut paces = self.paces.lock().unwrap_or_else(PoisonError::into_inner);
        action(paces.entry(op).or_insert_with(|| Pace::new(self.batch)))
    }

    /// Whether a copy of `other` would do as a copy of this.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        self.command == other.command && self.directory == other.directory
    }

    /// A sentence about it, of which `deed` is the predicate.
    pub(super) fn blame(&self, deed: &str) -> String {
        format!("the command {:?} {deed}", self.command)
    }

    pub(super) fn start(&self) -> Result<Child, String> {
        let Some((name, arguments)) = self.command.split_first() else {
            return Err(self.blame("names no program"));
        };
        // A path is relative to `directory`; a bare name is looked up in `PATH`.
        let is_path = Path::new(name).components().count() > 1;
        let file = Path::new(&self.directory).join(name);
        let mut command = Command::new(if is_path { &file } else { Path::new(name) });
        command.args(arguments).current_dir(&self.directory);
        Child::start(command).map_err(|cause| {
            let advice = advice(&cause, name, is_path, file.is_file());
            self.blame(&format!("could not be started in {}: {cause}{advice}", self.directory))
        })
    }
}

/// What to do about a program that did not start. `is_there` says whether its folder has the file.
fn advice(cause: &io::Error, name: &str, is_path: bool, is_there: bool) -> String {
    match cause.kind() {
        _ if is_there && !is_path => {
            format!(". A bare name is looked up in PATH; for the file here, write \"./{name}\"")
        }
        ErrorKind::NotFound if is_there => {
            ". The file is there, so check the interpreter in its `#!` line".into()
        }
        ErrorKind::NotFound if !is_path && name.contains(' ') => {
            ". No shell splits it, so give the program and each argument separately".into()
        }
        ErrorKind::PermissionDenied if is_there => {
            ". Make it executable with `chmod +x`, or put its interpreter first".into()
        }
        _ => String::new(),
    }
}
