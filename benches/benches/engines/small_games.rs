//! Modulo nim, tic-tac-toe and checkers.

use std::path::Path;
use std::process::Command;

use m2ical_benches::{Contests, threads};
use m2ical_games::checkers::Checkers;
use m2ical_games::modnim::ModNim;
use m2ical_games::tictactoe::{Position, Sensor, TicTacToe};
use m2ical_games::{Chance, Encoding, Game, Marks, Outcome, Player, RandomMover, perft, play};
use m2ical_learners::{Design, Layout, NetworkArena, Networks, Tables};
use m2ical_montecarlo::{Arena, Seed};
use rayon::prelude::*;

pub(crate) fn run(contests: &mut Contests) {
    modnim(contests);
    engine(contests, "tictactoe", TicTacToe, 9, 7);
    engine(contests, "checkers", Checkers::default(), 8, 5);
    command(contests);
    losses(contests, "losses, raw sensor", Sensor::Raw);
    losses(contests, "losses, canonical sensor", Sensor::Canonical);
}

fn modnim(contests: &mut Contests) {
    let arena = Tables(ModNim::new(100, 3).expect("a valid game"));
    let fast = |call: u64| {
        arena.strength(&arena.draw(Seed::new(call)), 1000, Seed::new(!call)).to_bits() >> 40
    };
    let mut plain = |call: u64| {
        let (table, mut chance) = (arena.draw(Seed::new(call)), Chance::new(!call));
        let pairs = (0..1000).map(|_| {
            let opponent = arena.0.random_table(&mut chance);
            play(&arena.0, &table, &opponent, 0).outcome as u64
                + play(&arena.0, &opponent, &table, 0).outcome.reversed() as u64
        });
        pairs.sum()
    };
    contests.group("modnim strengths", 1, &mut [("plain", &mut plain), ("m2ical", &mut { fast })]);
    let [one, two] = [1, 2].map(threads);
    let batch = |call: u64| {
        (0..500u32).into_par_iter().with_max_len(10).map(|i| fast(500 * call + u64::from(i))).sum()
    };
    contests.group(
        "modnim threads",
        500,
        &mut [
            ("one", &mut |call| one.install(|| batch(call))),
            ("two", &mut |call| two.install(|| batch(call))),
        ],
    );
}

fn engine<G: Game>(contests: &mut Contests, name: &str, game: G, depth: u32, hidden: usize)
where
    Marks: Encoding<G>,
{
    let count = || perft(&game, std::hint::black_box(&game.start()), depth).expect("no dice");
    contests.group(&format!("{name} perft leaves"), count(), &mut [("m2ical", &mut |_| count())]);
    contests.group(
        &format!("{name} random games"),
        1,
        &mut [("m2ical", &mut |seed| play(&game, &RandomMover, &RandomMover, seed).plies.into())],
    );
    let arena =
        Networks::new(game.clone(), Marks::Sides, Design::layered(hidden)).expect("a valid design");
    let networks: Vec<_> = (0..100).map(|seed| arena.draw(Seed::new(seed))).collect();
    let mut duel = |call: u64| {
        arena
            .duel(
                &networks[call as usize % 100],
                &networks[call as usize / 100 % 100],
                Seed::new(call),
            )
            .points()
            .into()
    };
    contests.group(&format!("{name} network games"), 1, &mut [("m2ical", &mut duel)]);
}

/// The whole `match` command beside the engine, if `cargo build --release` has made it.
fn command(contests: &mut Contests) {
    const GAMES: u64 = 2_000_000;
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release/m2ical");
    if !program.exists() {
        return eprintln!("To time `m2ical match` too, run `cargo build --release` first.");
    }
    let mut engine = |call: u64| {
        let game = |seed| u64::from(play(&TicTacToe, &RandomMover, &RandomMover, seed).plies);
        (call * GAMES..(call + 1) * GAMES).map(game).sum()
    };
    let mut command = |call: u64| {
        let output = Command::new(&program)
            .args(["match", "tictactoe", "random", "random", "--threads=1", "--quiet"])
            .args([format!("--games={GAMES}"), format!("--seed={call}")])
            .output()
            .expect("the command starts");
        assert!(output.status.success());
        output.stdout.len() as u64
    };
    let entrants = &mut [("engine", &mut engine as _), ("m2ical match", &mut command as _)];
    contests.group("tictactoe random matches", GAMES, entrants);
}

fn recursion(
    player: &impl Player<TicTacToe>,
    position: &Position,
    own_turn: bool,
    chance: &mut Chance,
) -> u64 {
    if let Some(outcome) = TicTacToe.outcome(position) {
        return u64::from(own_turn && outcome == Outcome::Loss);
    }
    if own_turn {
        return player
            .choose(&TicTacToe, position, (), chance)
            .map_or(0, |after| recursion(player, &after, false, chance));
    }
    let mut losses = 0;
    TicTacToe.moves(position, (), |after| losses += recursion(player, &after, true, chance));
    losses
}

fn losses(contests: &mut Contests, name: &str, sensor: Sensor) {
    let arena =
        Networks::new(TicTacToe, sensor, Design::new(Layout::Complete { nodes: 10, bias: true }))
            .expect("a valid design");
    let (census, mut chance) = (arena.census().expect("a small game"), Chance::new(0));
    let network = |call: u64| arena.draw(Seed::new(call));
    contests.group(
        name,
        1,
        &mut [
            ("plain recursion", &mut |call| {
                [true, false]
                    .map(|first| {
                        recursion(
                            &arena.player(&network(call)),
                            &TicTacToe.start(),
                            first,
                            &mut chance,
                        )
                    })
                    .iter()
                    .sum()
            }),
            ("m2ical", &mut |call| census.losses(&network(call)) as u64),
        ],
    );
}
