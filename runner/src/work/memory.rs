//! How much memory this process may have.

use std::fs;
use std::path::Path;

/// A ceiling on the process's memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ceiling {
    pub(crate) bytes: f64,
    /// What sets it, in words for the user.
    pub(crate) source: &'static str,
}

/// The lowest ceiling that the system tells of.
pub(crate) fn ceiling() -> Option<Ceiling> {
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    let mut ceilings = resource_limits();
    ceilings.extend(of_cgroups(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup")));
    ceilings.extend(of_machine(&read("/proc/meminfo")));
    ceilings.into_iter().min_by(|one, other| one.bytes.total_cmp(&other.bytes))
}

#[cfg(all(unix, not(target_os = "openbsd")))]
fn resource_limits() -> Vec<Ceiling> {
    use rustix::process::{Resource, getrlimit};
    let limits = [(Resource::As, "`ulimit -v`"), (Resource::Data, "`ulimit -d`")];
    let ceiling = |(resource, source)| {
        getrlimit(resource).current.map(|bytes| Ceiling { bytes: bytes as f64, source })
    };
    limits.into_iter().filter_map(ceiling).collect()
}

#[cfg(not(all(unix, not(target_os = "openbsd"))))]
fn resource_limits() -> Vec<Ceiling> {
    Vec::new()
}

/// The limits of the process's control groups and of their ancestors. Each line of `membership`
/// is `ID:CONTROLLERS:PATH`, and names no controller under version 2.
fn of_cgroups(membership: &str, mount: &Path) -> Vec<Ceiling> {
    let mut files = Vec::new();
    for line in membership.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let file = match controllers {
            "" => "memory.max",
            _ if controllers.split(',').any(|name| name == "memory") => "memory.limit_in_bytes",
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        files.extend(groups.map(|group| mount.join(controllers).join(group).join(file)));
    }
    let ceiling = |file| {
        let bytes = fs::read_to_string(file).ok()?.trim().parse().ok()?;
        Some(Ceiling { bytes, source: "the cgroup of its job or container" })
    };
    files.into_iter().filter_map(ceiling).collect()
}

fn of_machine(meminfo: &str) -> Option<Ceiling> {
    let kibibytes = |name: &str| -> Option<f64> {
        let value = meminfo.lines().find_map(|line| line.strip_prefix(name))?;
        value.split_whitespace().next()?.parse().ok()
    };
    let total = kibibytes("MemTotal:")? + kibibytes("SwapTotal:").unwrap_or(0.0);
    Some(Ceiling { bytes: 1024.0 * total, source: "this machine's memory and swap" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cgroup_is_bound_by_its_ancestors_in_either_version() {
        let mount = tempfile::tempdir().unwrap();
        for (name, limit) in [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "2000\n"),
            ("other/memory.max", "1\n"),
            ("memory/memory.limit_in_bytes", "3000\n"),
        ] {
            m2ical_files::write_whole(&mount.path().join(name), limit.as_bytes()).unwrap();
        }
        let limits = |membership| -> Vec<f64> {
            of_cgroups(membership, mount.path()).iter().map(|ceiling| ceiling.bytes).collect()
        };
        assert_eq!(limits("0::/job/step\n"), [2000.0]);
        assert_eq!(limits("5:cpu:/other\n4:memory:/container/1\n"), [3000.0]);
        assert!(limits("nonsense").is_empty());
    }

    #[test]
    fn a_machine_has_its_memory_and_its_swap() {
        let meminfo = "MemTotal:    3 kB\nMemFree:    1 kB\nSwapTotal:    2 kB\n";
        assert_eq!(of_machine(meminfo).unwrap().bytes, 5120.0);
        assert_eq!(of_machine(""), None);
    }
}
