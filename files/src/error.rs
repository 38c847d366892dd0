//! The errors that a user sees.

use std::fmt::Display;
use std::path::Path;

/// Why something was not done, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a setting or an argument is wrong.
    #[error("{0}")]
    Input(String),
    /// The run was asked to stop.
    #[error("interrupted; the work so far is saved, and the same command carries on")]
    Interrupted,
    /// These units of work have no result yet.
    #[error("{}", missing(.0))]
    Missing(Vec<String>),
    /// Anything else, such as a full disk.
    #[error("{0}")]
    Failure(String),
}

/// The result of anything that touches files.
pub type Result<T> = std::result::Result<T, Error>;

fn missing(units: &[String]) -> String {
    const SHOWN: usize = 100;
    let more = if units.len() > SHOWN {
        format!(" and {} more", units.len() - SHOWN)
    } else {
        String::new()
    };
    let names = units[..units.len().min(SHOWN)].join(", ");
    format!(
        "missing units ({}): {names}{more}. Run their shards, or finish with `m2ical run`",
        units.len()
    )
}

impl Error {
    /// Bad input in the file at `path`.
    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("{}: {cause}", path.display()))
    }

    /// A failure to read or write the file at `path`.
    pub fn cannot(action: &str, path: &Path, cause: impl Display) -> Self {
        Self::Failure(format!("cannot {action} {}: {cause}", path.display()))
    }
}

/// "; did you mean `x`?" for the nearest of the `known` names, and else the list of them.
pub fn suggestion<S: AsRef<str>>(found: &str, known: &[S]) -> String {
    let likeness = |name: &&str| strsim::jaro_winkler(&found.to_lowercase(), &name.to_lowercase());
    let names: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    match names.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(&nearest) > 0.7 => format!("; did you mean `{nearest}`?"),
        Some(_) => format!("; the known ones are {}", names.join(", ")),
        None => String::new(),
    }
}
