#![doc = include_str!("../README.md")]

mod count;
mod error;
mod shell;
#[doc(hidden)]
pub mod text;
mod write;

#[doc(hidden)]
pub use count::parse_count;
pub use error::Error;
#[doc(hidden)]
pub use error::{Result, suggestion};
#[doc(hidden)]
pub use shell::quoted;
pub use text::FORMAT;
pub use write::write_whole;
#[doc(hidden)]
pub use write::{is_unfinished, take_sync_note};
