//! One line for each game.

use m2ical_games::backgammon::{Backgammon, Inputs};
use m2ical_games::checkers::Checkers;
use m2ical_games::general::{self, Alternating, Seated};
use m2ical_games::modnim::ModNim;
use m2ical_games::tictactoe::{Sensor, TicTacToe};
use m2ical_games::{Encoding, Marks, Notation, RandomMover, conformance, play};

fn conforms<G: Notation>(game: G, encodings: &[impl Encoding<G>]) {
    conformance::check(&game);
    conformance::check_notation(&game);
    encodings.iter().for_each(|encoding| conformance::check_encoding(&game, encoding));
    for seed in 0..50 {
        let [mut first, mut second] = [(); 2].map(|()| Seated(game.clone(), RandomMover));
        let ending =
            general::play(&Alternating(game.clone()), &mut [&mut first, &mut second], seed)
                .unwrap();
        let score = play(&game, &RandomMover, &RandomMover, seed).outcome.score();
        assert_eq!(
            ending.returns,
            [2.0 * score - 1.0, 1.0 - 2.0 * score],
            "the general driver plays another game"
        );
    }
}

#[test]
fn every_game_conforms() {
    let nim = ModNim::new(100, 3).unwrap();
    let marks = [Marks::Sides, Marks::Colours, Marks::Turned];
    conforms(nim, &[nim]);
    conforms(TicTacToe, &marks);
    conforms(TicTacToe, &[Sensor::Raw, Sensor::Canonical]);
    conforms(Checkers::default(), &marks);
    conforms(Backgammon::default(), &[Inputs::Race, Inputs::Turn]);
}
