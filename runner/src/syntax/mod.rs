//! The syntax of experiment files. It knows no game, learner or task.

mod open;
mod registry;
mod settings;
pub(crate) mod source;

pub(crate) use open::{Added, Additions, Extensible, Open};
pub(crate) use registry::{Registry, registry};
pub(crate) use settings::{Convert, choices, settings};
