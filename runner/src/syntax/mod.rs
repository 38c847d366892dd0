//! The syntax of experiment files. It knows no game, learner or task.

mod explain;
mod mask;
mod open;
mod outline;
pub(crate) mod path;
mod reader;
mod registry;
mod repair;
mod settings;
pub(crate) mod source;

pub(crate) use open::{Added, Additions, Extensible, Open};
pub(crate) use outline::Outline;
pub(crate) use registry::{Registry, registry};
pub(crate) use settings::{Convert, choices, settings};
