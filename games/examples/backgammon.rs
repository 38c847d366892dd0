//! The backgammon engine alone: pubeval's opening moves, and a short match against a random mover.

use m2ical_games::backgammon::{Backgammon, Dice, Pubeval};
use m2ical_games::{Chance, Error, Game, Notation, Outcome, Player, RandomMover, Roll, play};

fn main() -> Result<(), Error> {
    let game = Backgammon::default();
    let start = game.start();
    println!("{}\n", game.board(&start));
    for dice in ["31", "42", "61", "65"] {
        let dice = Dice::read(dice)?;
        if let Some(after) = Pubeval.choose(&game, &start, dice, &mut Chance::new(0)) {
            println!("{}: {}", dice.write(), game.write_move(&start, dice, &after));
        }
    }
    let records = (0..10_000).map(|seed| play(&game, &Pubeval, &RandomMover, seed));
    let wins: Vec<_> = records.filter(|record| record.outcome == Outcome::Win).collect();
    let gammons = wins.iter().filter(|record| record.margin > 1).count();
    println!("\npubeval won {} of 10000 games, {gammons} by a gammon or more", wins.len());
    Ok(())
}
