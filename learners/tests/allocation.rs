//! Nothing is allocated per move.
#![allow(unsafe_code, reason = "counting allocations takes a global allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use m2ical_games::backgammon::{Backgammon, Inputs, Pubeval};
use m2ical_games::checkers::Checkers;
use m2ical_games::tictactoe::TicTacToe;
use m2ical_games::{Encoding, Game, Marks, Player, RandomMover, play};
use m2ical_learners::{Design, Networks};
use m2ical_montecarlo::{Arena, Seed};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: both calls go to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations<G: Game>(
    game: G,
    encoding: impl Encoding<G>,
    design: Design,
    opponent: &dyn Player<G>,
) -> u64 {
    let arena = Networks::new(game.clone(), encoding, design).unwrap();
    let network = arena.draw(Seed::new(1));
    // The first game may fill tables.
    play(&game, &arena.player(&network), opponent, 0);
    let before = ALLOCATIONS.get();
    (1..50).for_each(|seed| _ = play(&game, &arena.player(&network), opponent, seed));
    ALLOCATIONS.get() - before
}

#[test]
fn whole_games_allocate_nothing() {
    let mut searching = Design::layered(5);
    searching.style.search.depth = 3;
    assert_eq!(allocations(Backgammon::default(), Inputs::Race, Design::layered(20), &Pubeval), 0);
    assert_eq!(
        allocations(Backgammon::default(), Inputs::Turn, Design::layered(200), &RandomMover),
        0
    );
    assert_eq!(allocations(Checkers::default(), Marks::Sides, searching, &RandomMover), 0);
    assert_eq!(allocations(Checkers::default(), Marks::Sides, Design::layered(5), &RandomMover), 0);
    assert_eq!(allocations(TicTacToe, Marks::Sides, searching, &RandomMover), 0);
    assert_eq!(allocations(TicTacToe, Marks::Sides, Design::layered(7), &RandomMover), 0);
}
