//! Every format becomes delimited text before anything interprets it.
//!
//! `json` and `arrays` parse into the tree of `node`, in which `document` and `series` find tables.
//! `json_lines` and `workbook` give tables directly. A file may hold several, and `choice` takes
//! the one that a reader can use.

mod archive;
mod arrays;
mod choice;
mod document;
mod grid;
mod gzip;
mod json;
mod json_lines;
mod node;
mod opening;
mod series;
mod table;
mod workbook;

pub(crate) use choice::{ambiguity, note_on_choice, split_part};
pub(crate) use gzip::{GZIP_MAGIC, Gunzip};
pub(crate) use node::write_text;
pub(crate) use opening::{
    Contents, Unread, may_hold_tables, open, read_file, read_stream, unreadable,
};
pub(crate) use series::{LogNames, Purpose, UNNAMED};
pub(crate) use table::{Origin, Table, check_size};
