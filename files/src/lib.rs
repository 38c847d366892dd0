#![doc = include_str!("../README.md")]

mod count;
mod error;
mod printable;
mod shell;
mod spelling;
pub mod text;
mod write;

pub use count::parse_count;
pub use error::{Error, Result, suggestion};
pub use printable::printable;
pub use shell::quoted;
pub use spelling::Spelling;
pub use text::FORMAT;
pub use write::write_whole;
#[doc(hidden)]
pub use write::{is_unfinished, take_sync_note};
