//! Units of work, and the folder that keeps them. It knows no game, learner or experiment.

mod folder;
mod job;
pub(crate) mod memory;
mod scheduler;
pub(crate) mod store;

pub(crate) use folder::{Claim, Folder, Holding};
pub use job::{Job, Observer, Shard, Silent, StandIn};
pub(crate) use scheduler::{PhaseKind, Role, Scheduler, Unit, UnitHandle, gather};
