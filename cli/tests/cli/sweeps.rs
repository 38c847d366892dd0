//! Sweeps, tournaments and their intervals.
