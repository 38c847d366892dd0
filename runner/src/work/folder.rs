//! Whose a results folder is, and who may work in it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::store::{is_unfinished, write_whole};
use crate::error::Result;
use crate::experiment::copy_of;
use crate::file::{Spec, source};
use crate::input::text;
use crate::saved::Saved;
use crate::{Error, Experiment, limits};

/// The experiment that the units in `work/` belong to. The copy beside the results is the user's,
/// and may have been edited.
const CLAIM: &str = "work/experiment.ron";

/// A folder that is this experiment's, locked for as long as this lives. The system drops a dead
/// process's locks.
pub(crate) struct Folder {
    pub(crate) path: PathBuf,
    _lock: File,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holding {
    Alone,
    /// With other shards.
    Shared,
}

pub(super) fn lock_file(path: &Path) -> Result<File> {
    let open = || {
        fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| {
            File::options().read(true).write(true).create(true).truncate(false).open(path)
        })
    };
    open().map_err(|cause| Error::cannot("write", path, cause))
}

/// A file system without locks is still safe, since files are whole or absent; work may be done twice.
pub(super) fn got(attempt: std::result::Result<(), TryLockError>) -> bool {
    !matches!(attempt, Err(TryLockError::WouldBlock))
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

impl Folder {
    /// The file that says what the folder at `path` holds, if it is a results folder.
    pub(crate) fn claim_in(path: &Path) -> Option<PathBuf> {
        let finished = path.join("experiment.ron").is_file() && path.join("summary.json").is_file();
        Some(path.join(CLAIM))
            .filter(|claim| claim.is_file())
            .or_else(|| finished.then(|| path.join("experiment.ron")))
    }

    /// Whether nothing in it could be lost. A start that was killed leaves locks and unfinished files.
    pub(crate) fn is_vacant(path: &Path) -> bool {
        let harmless = |file: PathBuf| {
            is_unfinished(&file) || file.ends_with("lock") || file.ends_with("claiming")
        };
        !path.is_file()
            && entries(path).all(|entry| {
                entry.ends_with("work") && entry.is_dir() && entries(&entry).all(harmless)
            })
    }

    /// The first of `base`, `base-2`, `base-3`, … that `fits`.
    pub(crate) fn first_that(base: &Path, fits: impl Fn(&Path) -> bool) -> PathBuf {
        let numbered =
            (2..10_000).map(|number| PathBuf::from(format!("{}-{number}", base.display())));
        [base.to_path_buf()]
            .into_iter()
            .chain(numbered)
            .find(|path| fits(path))
            .unwrap_or_else(|| base.into())
    }

    /// Refuses a folder that holds anything but this experiment, or a smaller run of it.
    fn check(path: &Path, experiment: &Experiment) -> Result<()> {
        let refuse = |what: &str| {
            Err(Error::in_file(
                path,
                format!("{what}, and is left as it is; choose another folder with --out"),
            ))
        };
        // In this order, since another shard may claim the folder in between.
        if Self::is_vacant(path) {
            return Ok(());
        }
        let Some(claim) = Self::claim_in(path) else {
            return refuse("this is not empty and holds no experiment");
        };
        let earlier = source::parse::<Spec>(&text::read(&claim, limits::EXPERIMENT_BYTES)?);
        let same_file = |(name, saved): (&String, &std::sync::Arc<Saved>)| {
            Saved::read(&path.join(copy_of(name))).map_or(true, |copy| copy == **saved)
        };
        match earlier {
            Ok(earlier)
                if experiment.spec.continues(&earlier)
                    && experiment.files.iter().all(same_file) =>
            {
                Ok(())
            }
            Ok(earlier) if earlier.continues(&experiment.spec) && earlier != experiment.spec => {
                refuse("this holds the same experiment with more runs or iterations")
            }
            _ => refuse("this holds another experiment"),
        }
    }

    pub(crate) fn open(path: &Path, experiment: &Experiment, holding: Holding) -> Result<Self> {
        Self::check(path, experiment)?;
        let claiming = lock_file(&path.join("work/claiming"))?;
        let _ = claiming.lock();
        Self::check(path, experiment)?;

        let (lock, text) = (lock_file(&path.join("work/lock"))?, experiment.to_ron());
        let differs =
            |name: &str| fs::read(path.join(name)).map_or(true, |bytes| bytes != text.as_bytes());
        let busy = || {
            Error::Failure(format!("{}: another m2ical is working in this folder", path.display()))
        };
        // Shards of a smaller run must not go on beside those of a larger.
        if holding == Holding::Alone || differs(CLAIM) {
            got(lock.try_lock()).then_some(()).ok_or_else(busy)?;
            let folders = entries(&path.join("work"))
                .chain(["", "work", "players", "inputs"].map(|name| path.join(name)));
            folders
                .flat_map(|folder| entries(&folder))
                .filter(|file| is_unfinished(file))
                .for_each(|file| _ = fs::remove_file(file));
        }
        if holding == Holding::Shared {
            let _ = lock.unlock();
            got(lock.try_lock_shared()).then_some(()).ok_or_else(busy)?;
        }
        for name in [CLAIM, "experiment.ron"].into_iter().filter(|name| differs(name)) {
            write_whole(&path.join(name), text.as_bytes())?;
        }
        for (name, saved) in experiment
            .files
            .iter()
            .filter(|(name, _)| Saved::read(&path.join(copy_of(name))).is_err())
        {
            write_whole(&path.join(copy_of(name)), saved.to_json().as_bytes())?;
        }
        Ok(Self { path: path.into(), _lock: lock })
    }
}

impl Experiment {
    /// The first of `base`, `base-2`, `base-3`, … that is free or already this experiment's.
    pub fn choose_folder(&self, base: &Path) -> PathBuf {
        Folder::first_that(base, |path| Folder::check(path, self).is_ok())
    }

    /// The experiment that a results folder holds.
    pub fn in_folder(path: &Path) -> Result<Self> {
        let claim = Folder::claim_in(path).ok_or_else(|| {
            Error::in_file(path, "this is not the results folder of an experiment")
        })?;
        Self::parse(
            &text::read(&claim, limits::EXPERIMENT_BYTES)?,
            &path.join("experiment.ron"),
            &[],
        )
    }
}
