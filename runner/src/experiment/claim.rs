//! Which experiment a results folder belongs to.

use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result, text, write_whole};
use m2ical_results::folder;

use super::grid::Experiment;
use super::spec::Spec;
use crate::saved::{Saved, copy_of};
use crate::syntax::source;
use crate::work::Claim;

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
        let Some(claim) = folder::claim_in(path) else {
            return refuse("this is not empty and holds no experiment");
        };
        let earlier: Spec = match source::parse(&text::read(&claim, text::EXPERIMENT_BYTES)?) {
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
        if self.spec.continues(&earlier) && has_same_players {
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

    fn copy_inputs(&self, path: &Path) -> Result<()> {
        for (name, saved) in &self.files {
            let copy = path.join(copy_of(name));
            if Saved::read(&copy).is_err() {
                write_whole(&copy, saved.to_json().as_bytes())?;
            }
        }
        Ok(())
    }
}

impl Experiment {
    /// The first of `base`, `base-2`, `base-3`, … that is free or already this experiment's.
    pub fn choose_folder(&self, base: &Path) -> PathBuf {
        folder::first_that(base, |path| Claim::check(self, path).is_ok())
    }

    /// The experiment that a results folder holds.
    pub fn in_folder(path: &Path) -> Result<Self> {
        let claim = folder::claim_in(path).ok_or_else(|| {
            Error::in_file(path, "this is not the results folder of an experiment")
        })?;
        Self::parse(&text::read(&claim, text::EXPERIMENT_BYTES)?, &path.join("experiment.ron"), &[])
    }
}
