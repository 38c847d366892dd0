//! Logs, as tools write them.
