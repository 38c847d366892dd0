//! The checks that every game must pass. Call them from a test; they panic on the first fault.

use std::collections::HashSet;

use crate::{Chance, Encoding, Game, Notation, RandomMover, play};

/// Plays `games` seeded random games, and calls `inspect` with each position, roll and result.
///
/// # Panics
///
/// If [`Game::random_move`] and [`Game::moves`] disagree on whether a side is blocked.
pub fn each_move<G: Game>(
    game: &G,
    games: u64,
    mut inspect: impl FnMut(&G::Position, G::Roll, &G::Position),
) {
    for seed in 0..games {
        let mut chance = Chance::new(seed);
        let mut position = game.start();
        for ply in 0..game.ply_cap() {
            if game.outcome(&position).is_some() {
                break;
            }
            let roll = game.roll(ply, &mut chance);
            let after = game.random_move(&position, roll, &mut chance);
            assert_eq!(
                after.is_none(),
                game.results(&position, roll).is_empty(),
                "blocked in {position:?}"
            );
            after.inspect(|after| inspect(&position, roll, after));
            position = after.unwrap_or_else(|| game.pass(&position));
        }
    }
}

/// Checks the contract of [`Game`].
///
/// # Panics
///
/// At the first breach found in 40 random games.
pub fn check<G: Game>(game: &G) {
    assert_eq!(game.outcome(&game.start()), None, "the game is over at the start");
    each_move(game, 40, |position, roll, after| {
        let results = game.results(position, roll);
        let distinct: HashSet<_> = results.iter().copied().collect();
        assert_eq!(distinct.len(), results.len(), "a result is repeated in {position:?}");
        assert!(distinct.contains(after), "the random move is illegal in {position:?}");
        let mut reached = HashSet::new();
        game.paths(position, roll, |after| _ = reached.insert(after));
        assert_eq!(reached, distinct, "paths and moves differ in {position:?}");
        assert_eq!(game.pass(&game.pass(position)), *position, "two passes change the position");
        if game.outcome(after).is_some() {
            assert_eq!(game.results(after, roll), [], "there are moves after the end");
        }
    });
    for seed in 0..40 {
        let record = play(game, &RandomMover, &RandomMover, seed);
        assert_eq!(record, play(game, &RandomMover, &RandomMover, seed), "a seed gives two games");
        assert!(!record.capped, "random play does not end");
    }
}

/// Checks that what a [`Notation`] writes, it reads back.
///
/// # Panics
///
/// At the first position or move, in 40 random games, that does not read back or has a blank board.
pub fn check_notation<G: Notation>(game: &G) {
    each_move(game, 40, |position, roll, after| {
        let text = game.write_position(after);
        assert_eq!(game.read_position(&text).map(|read| game.write_position(&read)), Ok(text));
        assert_eq!(
            game.read_move(position, roll, &game.write_move(position, roll, after)),
            Ok(*after)
        );
        assert!(!game.board(after).is_empty(), "the board is blank");
    });
}

/// Checks the contract of an [`Encoding`].
///
/// # Panics
///
/// At the first input, in 40 random games, that is out of order, out of range or not finite.
pub fn check_encoding<G: Game>(game: &G, encoding: &impl Encoding<G>) {
    each_move(game, 40, |_, _, after| {
        let mut next = 0;
        encoding.encode(after, |input, value| {
            assert!(
                (next..encoding.inputs()).contains(&input),
                "input {input} is out of order or range"
            );
            assert!(value.is_finite(), "input {input} is {value}");
            next = input + 1;
        });
    });
}
