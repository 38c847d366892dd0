//! Stored runs can carry on only if every game goes as it did. The digests are those that this file
//! gives at the release 63b650f: never renew them.

use m2ical_games::backgammon::{Backgammon, Inputs, Pubeval};
use m2ical_games::checkers::{Checkers, Material};
use m2ical_games::tictactoe::{Sensor, TicTacToe};
use m2ical_games::{Encoding, Game, Marks, Player, RandomMover, Search, play_opened};
use m2ical_learners::{Design, Networks};
use m2ical_montecarlo::{Arena, Seed};

/// The outcomes, margins and lengths of ten games.
fn records<G: Game>(game: &G, first: &dyn Player<G>, second: &dyn Player<G>) -> Vec<u64> {
    let record = |seed: u64| {
        let record = play_opened(game, first, second, seed, (seed % 5) as u32);
        [(2.0 * record.outcome.score()) as u64, record.margin.into(), record.plies.into()]
    };
    (0..10).flat_map(record).collect()
}

fn network_records<G: Game>(game: G, encoding: impl Encoding<G>, search: Search) -> Vec<u64> {
    let of_width = |hidden: usize| {
        let mut design = Design::layered(hidden);
        design.style.search = search;
        let arena = Networks::new(game.clone(), encoding.clone(), design).unwrap();
        let [first, second] = [1, 2].map(|seed| arena.draw(Seed::new(seed)));
        records(&game, &arena.player(&first), &arena.player(&second))
    };
    [0, 3, 7, 12, 16, 20, 24, 30, 80, 100, 130].into_iter().flat_map(of_width).collect()
}

/// FNV-1a, by words.
fn digest(records: Vec<u64>) -> u64 {
    let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x100_0000_01b3);
    records.into_iter().fold(0xcbf2_9ce4_8422_2325, mix)
}

fn searching(depth: u32, change: impl FnOnce(&mut Search)) -> Search {
    let mut search = Search::default();
    search.depth = depth;
    change(&mut search);
    search
}

#[test]
fn backgammon_goes_as_released() {
    let game = Backgammon::default();
    let found = [
        network_records(game, Inputs::Race, Search::default()),
        network_records(game, Inputs::Turn, Search::default()),
        records(&game, &Pubeval, &RandomMover),
    ];
    let released = [0x2614_12ea_adb5_342d, 0xd1ce_a320_9ea4_a0e5, 0xf8c8_9acb_48d5_20cd];
    assert_eq!(found.map(digest), released);
}

#[test]
fn tictactoe_goes_as_released() {
    let found = [
        network_records(TicTacToe, Marks::Sides, Search::default()),
        network_records(TicTacToe, Marks::Colours, searching(4, |_| ())),
        network_records(TicTacToe, Marks::Sides, searching(3, |search| search.endings = true)),
        network_records(TicTacToe, Sensor::Canonical, Search::default()),
        records(&TicTacToe, &RandomMover, &RandomMover),
    ];
    let released = [
        0x9de4_103c_d59a_06b6,
        0xa334_4bb0_d482_6f1f,
        0x435a_1360_d418_9c74,
        0x68b0_5200_178b_c9a6,
        0x70b1_9642_e3c6_aea1,
    ];
    assert_eq!(found.map(digest), released);
}

#[test]
fn checkers_goes_as_released() {
    let game = Checkers::default();
    let material = |search: Search| {
        let player = search.over::<Checkers, _>(Material).unwrap();
        records(&game, &player, &player)
    };
    let found = [
        network_records(game, Marks::Sides, Search::default()),
        network_records(game, Marks::Turned, searching(2, |search| search.captures = true)),
        material(searching(4, |_| ())),
        material(searching(3, |search| search.random_ties = true)),
        material(searching(6, |search| search.node_budget = Some(300))),
        records(&game, &RandomMover, &RandomMover),
    ];
    let released = [
        0xcbac_d465_68d0_f89c,
        0x67dc_a920_fdaa_540c,
        0xcd92_85a7_e229_655f,
        0x6879_d324_451e_90d1,
        0x8b80_f9d6_7dd6_2495,
        0x3d3e_40f0_6a94_2d39,
    ];
    assert_eq!(found.map(digest), released);
}
