//! Backgammon beside `bkgm`, and on two threads.

use std::hint::black_box;

use m2ical_benches::{Contests, Entrant, threads};
use m2ical_games::backgammon::{Backgammon, Inputs, Pubeval};
use m2ical_games::{Chance, Game, Notation, RandomMover, conformance, play};
use m2ical_learners::coevolution::{Evolver, Scheme, Settings};
use m2ical_learners::td::Td;
use m2ical_learners::{Design, Learner, Network, Networks, Vectors, allow_vector_instructions};
use m2ical_montecarlo::{Arena, Seed};
use rayon::prelude::*;

use crate::peer;

pub(crate) fn run(contests: &mut Contests) {
    let game = Backgammon::default();
    let mut design = Design::layered(20);
    design.range = 2.0;
    let arena = Networks::new(game, Inputs::Race, design).expect("a valid design");
    let networks: Vec<Network> = (0..100).map(|seed| arena.draw(Seed::new(seed))).collect();
    let ours = |seed: u64| our_game(&arena, &networks, seed);
    beside_the_peer(contests, "backgammon network games", &arena, &networks);
    beside_the_peer(contests, "backgammon trained games", &arena, &trained());
    paths(contests, ours);

    let weights = peer::pubeval_weights();
    let our_pubeval = |seed: u64| u64::from(play(&game, &Pubeval, &Pubeval, seed).plies);
    let their_pubeval =
        |seed: u64| peer::play(seed, |_, before, results| peer::pubeval(&weights, before, results));
    // Both sides must play the same games, but for ties and rounding.
    assert!((0..100).filter(|&seed| our_pubeval(seed) == their_pubeval(seed)).count() > 70);

    contests.group(
        "backgammon pubeval games",
        1,
        &mut [("bkgm, plain", &mut { their_pubeval }), ("m2ical", &mut { our_pubeval })],
    );
    let mut chance = Chance::new(0);
    contests.group(
        "backgammon random games",
        1,
        &mut [
            ("bkgm", &mut |seed| {
                peer::play(seed, |_, _, results| results[chance.below(results.len())])
            }),
            ("m2ical", &mut |seed| play(&game, &RandomMover, &RandomMover, seed).plies.into()),
        ],
    );
    lists(contests, game);

    let [one, two] = [1, 2].map(threads);
    let batch = |call: u64| {
        (0..1000u32)
            .into_par_iter()
            .with_max_len(10)
            .map(|i| ours(1000 * call + u64::from(i)))
            .sum()
    };
    contests.group(
        "backgammon threads",
        1000,
        &mut [
            ("one", &mut |call| one.install(|| batch(call))),
            ("two", &mut |call| two.install(|| batch(call))),
        ],
    );

    let linear = Networks::new(game, Inputs::Turn, Design::layered(0)).expect("a valid design");
    for (name, size, games, scheme) in [
        ("round robin threads", 15, 11, Scheme::RoundRobin),
        ("losers first threads", 100, 1, Scheme::LosersFirst { gate_games: 11 }),
    ] {
        let mut settings = Settings::default();
        (settings.size, settings.games, settings.scheme) = (size, games, scheme);
        let evolver = Evolver::new(&linear, None, settings).expect("valid settings");
        let run = || evolver.games(&evolver.train(100, Seed::new(1)));
        contests.group(
            name,
            run(),
            &mut [("one", &mut |_| one.install(run)), ("two", &mut |_| two.install(run))],
        );
    }
}

type Layered = Networks<Backgammon, Inputs>;

fn seats(networks: &[Network], seed: u64) -> [&Network; 2] {
    [seed, 37 * seed + 1].map(|index| &networks[index as usize % networks.len()])
}

fn our_game(arena: &Layered, networks: &[Network], seed: u64) -> u64 {
    let [first, second] = seats(networks, seed).map(|network| arena.player(network));
    play(&Backgammon::default(), &first, &second, seed).plies.into()
}

fn beside_the_peer(contests: &mut Contests, name: &str, arena: &Layered, networks: &[Network]) {
    let ours = |seed: u64| our_game(arena, networks, seed);
    let theirs = |seed: u64| {
        peer::play(seed, |seat, _, results| {
            peer::best(results, |after| peer::dense(seats(networks, seed)[seat].weights(), after))
        })
    };
    // Both sides must play the same games, but for ties and rounding.
    assert!((0..100).filter(|&seed| ours(seed) == theirs(seed)).count() > 70);
    contests.group(name, 1, &mut [("bkgm, dense", &mut { theirs }), ("m2ical", &mut { ours })]);
}

/// Two networks after 20,000 games of self-play each.
fn trained() -> [Network; 2] {
    let arena = Networks::new(Backgammon::default(), Inputs::Race, Design::layered(20))
        .expect("a valid design");
    let learner = Td::new(&arena, Default::default()).expect("valid settings");
    [0, 1].map(|seed| learner.champion(&learner.train(20_000, Seed::new(seed))))
}

/// The same games on each kind of vector that this CPU has.
fn paths(contests: &mut Contests, game: impl Fn(u64) -> u64 + Copy) {
    let on = |vectors: Vectors| {
        let work = move |seed: u64| {
            vectors.set_limit();
            game(seed)
        };
        (format!("{vectors:?}"), work)
    };
    let mut paths: Vec<_> = Vectors::present().into_iter().map(on).collect();
    let mut entrants: Vec<Entrant> =
        paths.iter_mut().map(|(name, work)| (name.as_str(), work as _)).collect();
    contests.group("backgammon vectors", 1, &mut entrants);
    allow_vector_instructions(true);
}

/// Enough positions from play that the processor cannot learn their branches.
fn lists(contests: &mut Contests, game: Backgammon) {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    conformance::each_move(&game, 300, |position, dice, _| {
        let same = bkgm::codecs::gnuid::decode_position::<15>(&game.write_position(position))
            .expect("a valid ID");
        ours.push((*position, dice));
        theirs.push((same, bkgm::Dice::new(dice.pips().0.into(), dice.pips().1.into())));
    });
    contests.group(
        "backgammon lists of results",
        ours.len() as u64,
        &mut [
            ("bkgm", &mut |_| {
                theirs
                    .iter()
                    .map(|(position, dice)| black_box(peer::results(*position, dice)).len() as u64)
                    .sum()
            }),
            ("m2ical", &mut |_| {
                ours.iter()
                    .map(|(position, dice)| black_box(game.results(position, *dice)).len() as u64)
                    .sum()
            }),
        ],
    );
}
