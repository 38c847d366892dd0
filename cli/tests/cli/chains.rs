//! Transition matrices, as tools print and save them.
