//! The syntax of experiment files.
