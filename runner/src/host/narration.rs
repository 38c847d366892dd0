//! A person in one seat of a game with hidden information.

use m2ical_games::Chance;
use m2ical_games::general::{Action, Strategy, Trainable, Turn};
use m2ical_montecarlo::Seed;

use crate::game::Human;

/// A game in words. Seats are numbered from 0 here, and from 1 for people.
pub(crate) trait Narrated: Trainable {
    /// What a reader of a match's wins and losses must know.
    const MATCH_NOTE: Option<&str> = None;

    /// What a person in `seat` is told before the game.
    fn introduce(&self, seat: usize) -> String;

    /// What they are told on their turn.
    fn describe(&self, view: &Self::View) -> String;

    fn prompt(&self, view: &Self::View) -> String;

    /// A legal action; or else a sentence that says which there are.
    fn read_action(&self, view: &Self::View, text: &str) -> Result<Action<Self>, String>;

    /// What the rules let `seat` see once the game is over.
    fn reveal(&self, state: &Self::State, seat: usize) -> String;
}

/// Asks until the person gives a legal action, or leaves.
fn ask<R: Narrated>(rules: &R, view: &R::View, human: &mut dyn Human) -> Option<Action<R>> {
    human.show(&format!("\n{}", rules.describe(view)));
    loop {
        let answer = human.ask(&rules.prompt(view))?.trim().to_lowercase();
        if ["q", "quit", "exit"].contains(&answer.as_str()) {
            return None;
        }
        match rules.read_action(view, &answer) {
            Ok(action) => return Some(action),
            Err(hint) => human.show(&hint),
        }
    }
}

/// Plays one game, with `opponent` in every other seat. `None` if the person left.
pub(super) fn play<R: Narrated>(
    rules: &R,
    opponent: &dyn Strategy<R>,
    own_seat: usize,
    seed: Seed,
    human: &mut dyn Human,
) -> Option<()> {
    let mut cards = Chance::new(seed.at(0).get());
    let mut mixing = Chance::new(seed.at(1).get());
    let mut state = rules.start();
    human.show(&rules.introduce(own_seat));
    let ending = loop {
        let seats = match rules.turn(&state) {
            Turn::Over(ending) => break ending,
            Turn::Chance => Vec::new(),
            Turn::Seats(seats) => seats,
        };
        let mut actions = Vec::new();
        for seat in seats {
            let view = rules.view(&state, seat);
            actions.push(if seat == own_seat {
                ask(rules, &view, human)?
            } else {
                opponent.pick(rules, &view, &rules.choices(&state, seat), &mut mixing)
            });
        }
        rules.advance(&mut state, &actions, &mut cards);
    };
    human.show(&format!("\n{}", rules.reveal(&state, own_seat)));
    let gain = ending.returns[own_seat];
    human.show(&if ending.winners.is_empty() {
        "A draw.".into()
    } else if ending.winners.contains(&own_seat) {
        format!("You win {gain}.")
    } else {
        format!("You lose {}.", -gain)
    });
    Some(())
}
