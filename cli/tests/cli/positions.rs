//! Positions and matches.
