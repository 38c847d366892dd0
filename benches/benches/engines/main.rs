//! `cargo bench -p m2ical-benches`

mod backgammon;
mod peer;
mod small_games;

/// `bkgm` allocates a list for each move, and its own benchmarks use this allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let mut contests = m2ical_benches::Contests::from_args();
    backgammon::run(&mut contests);
    small_games::run(&mut contests);
    contests.finish();
}
