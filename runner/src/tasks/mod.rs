//! The tasks that a file can name. A new one is a module here and its line in the registry.

mod forecast;
mod tournament;
mod train;

use crate::ladder::{LADDER, LADDER_RUNS};
use crate::run_plan::{PILOTS, RUNS};
use crate::syntax::{Registry, registry};
use crate::task::TaskEntry;

registry! {
    enum Task: TaskEntry {
        forecast::Forecast,
        train::Train,
        tournament::Tournament,
    }
}

/// Every phase there is. Each is built only on those before it.
pub(crate) fn all_phases() -> Vec<&'static str> {
    let mut phases = vec![LADDER_RUNS, LADDER, PILOTS, RUNS];
    for phase in Task::defaults().iter().flat_map(|task| task.entry().phases()) {
        if !phases.contains(&phase) {
            phases.push(phase);
        }
    }
    phases
}
