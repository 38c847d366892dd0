//! Calling `sbatch` and `scancel`.

use std::path::Path;
use std::process::Command;

use m2ical_files::{Error, Result};

/// A job that Slurm has accepted.
pub(super) struct Queued {
    pub(super) name: String,
    pub(super) number: String,
    /// A number means something only on its own cluster. `None` is the default one.
    cluster: Option<String>,
}

impl Queued {
    /// From a line of `sbatch --parsable`: `number` or `number;cluster`.
    fn parse(name: &str, line: &str) -> Option<Self> {
        let mut parts = line.trim().split(';');
        let number = parts.next().filter(|number| number.parse::<u64>().is_ok())?;
        let cluster = parts.next().filter(|cluster| !cluster.is_empty());
        Some(Self { name: name.into(), number: number.into(), cluster: cluster.map(String::from) })
    }

    fn cluster_option(&self) -> Option<String> {
        self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}"))
    }

    /// What a job needs from `sbatch` to start once this one has succeeded.
    fn options_to_follow(&self) -> Vec<String> {
        // Without the second option, one failed task would leave the later jobs pending for ever.
        let dependency =
            [format!("--dependency=afterok:{}", self.number), "--kill-on-invalid-dep=yes".into()];
        dependency.into_iter().chain(self.cluster_option()).collect()
    }

    /// Cancels it, and says in a sentence how that went.
    pub(super) fn cancel(&self) -> String {
        let arguments: Vec<_> =
            self.cluster_option().into_iter().chain([self.number.clone()]).collect();
        let output = Command::new("scancel").args(&arguments).output();
        let Self { name, number, .. } = self;
        if output.is_ok_and(|output| output.status.success()) {
            format!("Job {number} (`{name}`) is cancelled.")
        } else {
            format!(
                "Job {number} (`{name}`) is still queued: `scancel {}` failed.",
                arguments.join(" ")
            )
        }
    }
}

/// Submits `script` as the job `name`, to start once the job `after` has succeeded.
pub(super) fn sbatch(
    name: &str,
    arguments: &[String],
    script: &Path,
    after: Option<&Queued>,
) -> Result<Queued> {
    let output = Command::new("sbatch")
        .arg("--parsable")
        .args(arguments)
        .args(after.map(Queued::options_to_follow).unwrap_or_default())
        .arg(script)
        .output();
    let output = output.map_err(|cause| {
        Error::Failure(format!("cannot run sbatch: {cause}. Is this a Slurm login node?"))
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    let complaint = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(Error::Failure(format!(
            "sbatch refused the job `{name}`: {}",
            complaint.trim()
        )));
    }
    // A site's wrapper may print more lines.
    answer.lines().rev().find_map(|line| Queued::parse(name, line)).ok_or_else(|| {
        Error::Failure(format!(
            "sbatch gave no number for the job `{name}`, so no other can wait for it. It may be \
             queued: look for m2ical-{name} in `squeue`. sbatch printed {:?}",
            format!("{answer}{complaint}").trim()
        ))
    })
}
