//! Which experiment a results folder belongs to.

use std::fs;
use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result, write_whole};
use m2ical_results::folder::{self, CLAIM, COPY, FINISHED};

use super::grid::Experiment;
use super::spec::Spec;
use crate::ladder::StoredLadder;
use crate::saved::{Saved, copy_of};
use crate::syntax::source;
use crate::work::{Claim, Observer};

impl Claim for Experiment {
    /// A folder may be empty, or hold this experiment or a smaller run of it.
    fn check(&self, path: &Path) -> Result<()> {
        let refuse = |what: &str| {
            Err(Error::in_file(
                path,
                format!("{what}, and is left as it is; choose another folder with --out"),
            ))
        };
        // In this order, since another shard may claim the folder in between.
        if folder::is_vacant(path) {
            return Ok(());
        }
        let Some(claim) = folder::read_claim(path)? else {
            return refuse("this is not empty and holds no experiment");
        };
        let earlier: Spec = match source::parse(&claim) {
            Ok(earlier) => earlier,
            Err(fault) => {
                let cause = fault.cause;
                return refuse(&format!(
                    "this holds another experiment, which this program cannot read ({cause})"
                ));
            }
        };
        let has_same_players = self.files.iter().all(|(name, saved)| {
            Saved::read(&path.join(copy_of(name))).map_or(true, |copy| copy == **saved)
        });
        let has_same_ladders = self.named_ladders().iter().all(|(copy, ladder)| {
            StoredLadder::read(&path.join(copy))
                .map_or(true, |copy| copy.checksum == ladder.checksum)
        });
        if self.spec.continues(&earlier) && has_same_players && has_same_ladders {
            Ok(())
        } else if earlier.continues(&self.spec) && earlier != self.spec {
            refuse("this holds the same experiment with more runs or iterations")
        } else {
            refuse("this holds another experiment")
        }
    }

    fn text(&self) -> String {
        self.to_ron()
    }

    /// The claim changes last, so that a process that dies on the way leaves nothing misleading.
    fn mark(&self, path: &Path, observer: &dyn Observer) -> Result<()> {
        let text = self.to_ron();
        let earlier = folder::read_claim(path)?;
        match &earlier {
            Some(earlier) => self.remember_finished(path, earlier)?,
            // At once, since other shards refuse a folder with files and no claim.
            None => write_whole(&path.join(CLAIM), text.as_bytes())?,
        }
        self.update_copy(path, earlier.as_deref(), observer)?;
        if !holds(&path.join(CLAIM), text.as_bytes()) {
            write_whole(&path.join(CLAIM), text.as_bytes())?;
        }
        self.copy_inputs(path, observer)
    }
}

fn holds(file: &Path, bytes: &[u8]) -> bool {
    fs::read(file).is_ok_and(|found| found == bytes)
}

/// Whether the user's copy of the `earlier` experiment is as m2ical wrote it.
fn is_untouched(folder: &Path, earlier: &str) -> bool {
    let copy = folder.join(COPY);
    if folder.join(CLAIM).exists() {
        return holds(&copy, earlier.as_bytes());
    }
    // A claim that was read from the copy itself may have comments, which writing it out drops.
    source::parse::<Spec>(earlier).is_ok_and(|spec| holds(&copy, source::write(&spec).as_bytes()))
}

fn keep_aside(path: &Path, name: &Path, observer: &dyn Observer) -> Result<()> {
    if let Some(note) = folder::keep_aside(path, name)? {
        observer.note(&note);
    }
    Ok(())
}

/// Writes the copy of an input, which is missing or damaged.
fn replace_input(path: &Path, copy: &Path, json: &str, observer: &dyn Observer) -> Result<()> {
    let file = path.join(copy);
    // Another shard may have written it since it was found to be missing.
    if file.exists() && !holds(&file, json.as_bytes()) {
        keep_aside(path, copy, observer)?;
    }
    write_whole(&file, json.as_bytes())
}

impl Experiment {
    /// Before a finished run is raised, stores the settings that its results belong to.
    fn remember_finished(&self, path: &Path, earlier: &str) -> Result<()> {
        let is_raised = source::parse::<Spec>(earlier).is_ok_and(|spec| spec != self.spec);
        if is_raised && path.join("summary.json").exists() && !path.join(FINISHED).exists() {
            write_whole(&path.join(FINISHED), earlier.as_bytes())?;
        }
        Ok(())
    }

    /// Makes the user's copy say this experiment. An edited copy that does so stays as it is.
    fn update_copy(
        &self,
        path: &Path,
        earlier: Option<&str>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let copy = path.join(COPY);
        let text = self.to_ron();
        // In this order, since another shard may update the copy in between.
        let is_edited =
            copy.exists() && !earlier.is_some_and(|earlier| is_untouched(path, earlier));
        if holds(&copy, text.as_bytes()) {
            return Ok(());
        }
        if is_edited {
            if Self::load(&copy, &[]).is_ok_and(|edited| edited.spec == self.spec) {
                return Ok(());
            }
            keep_aside(path, Path::new(COPY), observer)?;
        }
        write_whole(&copy, text.as_bytes())
    }

    fn copy_inputs(&self, path: &Path, observer: &dyn Observer) -> Result<()> {
        for (name, saved) in &self.files {
            let copy = copy_of(name);
            if Saved::read(&path.join(&copy)).is_err() {
                replace_input(path, &copy, &saved.to_json(), observer)?;
            }
        }
        for (copy, ladder) in self.named_ladders() {
            if StoredLadder::read(&path.join(&copy)).is_err() {
                replace_input(path, &copy, &ladder.to_json(), observer)?;
            }
        }
        Ok(())
    }

    /// The first of `base`, `base-2`, `base-3`, … that is free or already this experiment's.
    pub fn choose_folder(&self, base: &Path) -> PathBuf {
        folder::first_that(base, |path| Claim::check(self, path).is_ok())
    }

    /// The experiment that a results folder holds.
    pub fn in_folder(path: &Path) -> Result<Self> {
        let claim = folder::read_claim(path)?.ok_or_else(|| {
            Error::in_file(path, "this is not the results folder of an experiment")
        })?;
        Self::parse(&claim, &path.join(COPY), &[])
    }
}
