//! Which tune a folder holds.

use std::fs;
use std::path::Path;

use m2ical_files::{Error, FORMAT, Result, is_unfinished, text, write_whole};
use m2ical_results::folder::{TUNE_CLAIM, entries};
use serde::{Deserialize, Serialize};

use super::journal::{JOURNAL, Journal};
use super::settings::Tune;
use crate::work::{Claim, Observer};

/// All that decides which games are played, and how they end. The budget and the timeout do not.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct TuneClaim {
    format: u32,
    seed: u64,
    command: Vec<String>,
    parameters: Vec<Range>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Range {
    name: String,
    start: f64,
    low: f64,
    high: f64,
    is_whole: bool,
}

impl TuneClaim {
    pub(super) fn new(tune: &Tune) -> Self {
        let range = |parameter: &m2ical_input::Parameter| Range {
            name: parameter.name.clone(),
            start: parameter.start,
            low: parameter.low,
            high: parameter.high,
            is_whole: parameter.is_whole,
        };
        Self {
            format: FORMAT,
            seed: tune.seed,
            command: tune.command.clone(),
            parameters: tune.parameters.list().iter().map(range).collect(),
        }
    }

    fn difference(&self, other: &Self) -> Option<&'static str> {
        if self.parameters != other.parameters {
            Some("other parameters")
        } else if self.command != other.command {
            Some("another command")
        } else if self.seed != other.seed {
            Some("another seed")
        } else {
            None
        }
    }
}

/// Whether it holds at most what a tune leaves that never got a result, such as one with a mistyped
/// command.
fn has_nothing_to_lose(folder: &Path) -> bool {
    let is_harmless = |file: &Path| {
        is_unfinished(file)
            || ["lock", "claiming", TUNE_CLAIM, JOURNAL].iter().any(|name| file.ends_with(name))
    };
    let is_work = |entry: &Path| {
        entry.ends_with("work") && entry.is_dir() && entries(entry).all(|file| is_harmless(&file))
    };
    entries(folder).all(|entry| is_work(&entry)) && !Journal::has_games(folder)
}

impl Claim for TuneClaim {
    fn check(&self, folder: &Path) -> Result<()> {
        let refuse = |holding: &str| {
            Err(Error::in_file(folder, format!("{holding}; choose another folder")))
        };
        if folder.is_file() {
            return refuse("this is a file");
        }
        if has_nothing_to_lose(folder) {
            return Ok(());
        }
        if !folder.join(TUNE_CLAIM).is_file() {
            return refuse("this holds other files, and no tune to carry on");
        }
        match self.difference(&text::read_json(&folder.join(TUNE_CLAIM))?) {
            Some(difference) => refuse(&format!("this holds a tune with {difference}")),
            None => Ok(()),
        }
    }

    fn text(&self) -> String {
        serde_json::to_string_pretty(self).expect("it is plain data") + "\n"
    }

    fn mark(&self, folder: &Path, _: &dyn Observer) -> Result<()> {
        let path = folder.join(TUNE_CLAIM);
        if fs::read(&path).is_ok_and(|stored| stored == self.text().as_bytes()) {
            return Ok(());
        }
        write_whole(&path, self.text().as_bytes())
    }
}
