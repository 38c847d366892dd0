//! Ending an external program when m2ical dies without the chance to, as under SIGKILL.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

/// Reads the number of a process group, and kills that group when its input ends.
const SCRIPT: &str =
    r#"trap '' HUP INT TERM; read -r group || exit; read -r rest; kill -s KILL -- "-$group""#;

/// A shell that waits on a pipe from this process, which the system closes however the process
/// ends. Unlike Linux's signal on a parent's death, it reaches the program's own children too.
pub(super) struct Watchdog {
    shell: Child,
}

impl Watchdog {
    /// Watches over the process group that `leader` heads, until it is dropped.
    pub(super) fn over(leader: &Child) -> io::Result<Self> {
        let shell = Command::new("/bin/sh")
            .args(["-c", SCRIPT])
            .env_clear()
            // In a group of its own, it outlives a signal to the whole of ours.
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let mut watchdog = Self { shell };
        if let Some(input) = &mut watchdog.shell.stdin {
            input.write_all(format!("{}\n", leader.id()).as_bytes())?;
        }
        Ok(watchdog)
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let _ = self.shell.kill().and_then(|()| self.shell.wait());
    }
}
