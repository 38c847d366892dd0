//! A game's positions and moves as text, and play against a person.

use m2ical_games::{Chance, Notation, Roll};
use m2ical_montecarlo::{Outcome, Seed};

use super::perft;
use super::rules::Host;
use crate::game::{AnyGame, AnyPlayer, Human, Played, Positions};
use crate::work::Observer;

/// How many legal moves are listed after an illegal one.
const MOVES_IN_A_HINT: usize = 9;

impl<G: Notation> Host<G> {
    /// As a game that `moves`, `perft` and `play` work on too.
    pub(crate) fn with_notation(mut self) -> Box<dyn AnyGame> {
        self.as_positions = |host| Some(host);
        Box::new(self)
    }

    fn position(&self, text: &str) -> Result<G::Position, String> {
        if text.trim() == "start" {
            Ok(self.game.start())
        } else {
            self.game.read_position(text).map_err(|cause| format!("position: {cause}"))
        }
    }

    /// Asks until the person gives a legal move, or leaves.
    fn ask_move(
        &self,
        position: &G::Position,
        roll: G::Roll,
        human: &mut dyn Human,
    ) -> Option<G::Position> {
        let prompt = if G::Roll::ONLY.is_some() {
            "Your move: ".into()
        } else {
            format!("You roll {}. Your move: ", roll.write())
        };
        loop {
            let answer = human
                .ask(&prompt)
                .filter(|answer| !["q", "quit", "exit"].contains(&answer.trim()))?;
            match self.game.read_move(position, roll, &answer) {
                Ok(after) => return Some(after),
                Err(_) if answer.trim() == "?" => {
                    human.show(&self.move_hint(position, roll, usize::MAX))
                }
                Err(cause) => {
                    let hint = self.move_hint(position, roll, MOVES_IN_A_HINT);
                    human.show(&format!("{cause}. {hint}"));
                }
            }
        }
    }

    /// A sentence that lists the legal moves, up to `most` of them.
    fn move_hint(&self, position: &G::Position, roll: G::Roll, most: usize) -> String {
        let results = self.game.results(position, roll);
        let shown: Vec<String> = results
            .iter()
            .take(most)
            .map(|after| self.game.write_move(position, roll, after))
            .collect();
        let more = if shown.len() < results.len() { ", … (? lists all)" } else { "" };
        format!("You can play {}{more}, or quit.", shown.join(", "))
    }

    /// Tells of a turn that the person did not choose. `after` is `None` if there was no move.
    fn describe_turn(
        &self,
        subject: &str,
        position: &G::Position,
        roll: G::Roll,
        after: Option<&G::Position>,
    ) -> String {
        let rolled = if G::Roll::ONLY.is_some() {
            String::new()
        } else {
            format!(" roll {} and", roll.write())
        };
        let action = match after {
            Some(after) => format!("play {}", self.game.write_move(position, roll, after)),
            None => "cannot move".into(),
        };
        format!("{subject}{rolled} {action}.")
    }
}

impl<G: Notation> Positions for Host<G> {
    fn moves(&self, text: &str, dice: Option<&str>) -> Result<Vec<(String, String)>, String> {
        let game = &self.game;
        let position = self.position(text)?;
        let roll = match dice {
            Some(dice) => G::Roll::read(dice).map_err(|cause| format!("--dice: {cause}"))?,
            None => G::Roll::ONLY
                .or_else(|| game.roll_in_position(text))
                .ok_or_else(|| format!("{} needs a roll, such as --dice 31", self.name))?,
        };
        Ok(game
            .results(&position, roll)
            .iter()
            .map(|after| (game.write_position(after), game.write_move(&position, roll, after)))
            .collect())
    }

    fn perft(&self, position: &str, depth: u32, observer: &dyn Observer) -> Result<u64, String> {
        perft::count(&self.game, self.position(position)?, depth, observer)
    }

    fn sit(
        &self,
        opponent: &AnyPlayer,
        first: bool,
        seed: Seed,
        human: &mut dyn Human,
    ) -> Result<Option<Played>, String> {
        let game = &self.game;
        let [as_first, as_second] = self.seat(opponent)?;
        let opponent = if first { as_second } else { as_first };
        let mut position = game.start();
        let mut dice = Chance::new(seed.at(0).get());
        let mut choices = Chance::new(seed.at(1).get());
        for ply in 0..game.ply_cap() {
            let is_human_turn = (ply % 2 == 0) == first;
            if let Some(outcome) = game.outcome(&position) {
                // Positions and outcomes are the mover's; the person sees them from their own side.
                let shown = if is_human_turn { position } else { game.pass(&position) };
                human.show(&format!("\n{}", game.board(&shown)));
                let outcome = if is_human_turn { outcome } else { outcome.reversed() };
                let outcome = [Outcome::Loss, Outcome::Draw, Outcome::Win][outcome as usize];
                return Ok(Some(Played {
                    margin: game.margin(&position),
                    ..Played::plain(outcome)
                }));
            }
            let roll = game.roll(ply, &mut dice);
            position = if is_human_turn && !game.results(&position, roll).is_empty() {
                human.show(&format!("\n{}", game.board(&position)));
                let Some(after) = self.ask_move(&position, roll, human) else { return Ok(None) };
                after
            } else {
                let after = opponent.choose(game, &position, roll, &mut choices);
                let subject = if is_human_turn { "You" } else { "They" };
                human.show(&self.describe_turn(subject, &position, roll, after.as_ref()));
                after.unwrap_or_else(|| game.pass(&position))
            };
        }
        Ok(Some(Played { capped: true, ..Played::plain(Outcome::Draw) }))
    }
}
