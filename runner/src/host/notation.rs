//! A game's positions and moves as text, and play against a person.

use m2ical_games::{self as games, Chance, Notation, Roll};
use m2ical_montecarlo::{Outcome, Seed};

use super::rules::Host;
use crate::game::{AnyGame, AnyPlayer, Human, Played, Positions};

impl<G: Notation> Host<G> {
    /// As a game that `moves`, `perft` and `play` work on too.
    pub(crate) fn with_notation(mut self) -> Box<dyn AnyGame> {
        self.as_positions = |host| Some(host);
        Box::new(self)
    }

    fn position(&self, text: &str) -> Result<G::Position, String> {
        if text == "start" {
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
                Err(cause) => {
                    let legal: Vec<String> = self
                        .game
                        .results(position, roll)
                        .iter()
                        .map(|after| self.game.write_move(position, roll, after))
                        .collect();
                    let shown = if answer.trim() == "?" { legal.len() } else { legal.len().min(9) };
                    let cause =
                        if answer.trim() == "?" { String::new() } else { format!("{cause}. ") };
                    let more = if shown < legal.len() { ", … (? lists all)" } else { "" };
                    human.show(&format!(
                        "{cause}You can play {}{more}, or quit.",
                        legal[..shown].join(", ")
                    ));
                }
            }
        }
    }
}

impl<G: Notation> Positions for Host<G> {
    fn moves(&self, position: &str, dice: Option<&str>) -> Result<Vec<(String, String)>, String> {
        let game = &self.game;
        let position = self.position(position)?;
        let roll = match dice {
            Some(dice) => G::Roll::read(dice).map_err(|cause| format!("--dice: {cause}"))?,
            None => G::Roll::ONLY
                .ok_or_else(|| format!("{} needs a roll, such as --dice 31", self.name))?,
        };
        Ok(game
            .results(&position, roll)
            .iter()
            .map(|after| (game.write_position(after), game.write_move(&position, roll, after)))
            .collect())
    }

    fn perft(&self, position: &str, depth: u32) -> Result<u64, String> {
        games::perft(&self.game, &self.position(position)?, depth)
            .map_err(|cause| cause.to_string())
    }

    fn sit(
        &self,
        opponent: &AnyPlayer,
        first: bool,
        seed: Seed,
        human: &mut dyn Human,
    ) -> Result<Option<Played>, String> {
        let game = &self.game;
        let opponent = self.seat(opponent)?;
        let mut position = game.start();
        let mut dice = Chance::new(seed.at(0).get());
        let mut choices = Chance::new(seed.at(1).get());
        for ply in 0..game.ply_cap() {
            let own_turn = (ply % 2 == 0) == first;
            if let Some(outcome) = game.outcome(&position) {
                human.show(&format!(
                    "\n{}",
                    game.board(&if own_turn { position } else { game.pass(&position) })
                ));
                let outcome = [Outcome::Loss, Outcome::Draw, Outcome::Win]
                    [if own_turn { outcome } else { outcome.reversed() } as usize];
                return Ok(Some(Played { outcome, margin: game.margin(&position), capped: false }));
            }
            let roll = game.roll(ply, &mut dice);
            let who = if own_turn { "You" } else { "They" };
            let rolled = if G::Roll::ONLY.is_some() {
                String::new()
            } else {
                format!(" roll {} and", roll.write())
            };
            position = if own_turn && !game.results(&position, roll).is_empty() {
                human.show(&format!("\n{}", game.board(&position)));
                let Some(after) = self.ask_move(&position, roll, human) else { return Ok(None) };
                after
            } else {
                let after = opponent.choose(game, &position, roll, &mut choices);
                let action = after.map_or("cannot move".into(), |after| {
                    format!("play {}", game.write_move(&position, roll, &after))
                });
                human.show(&format!("{who}{rolled} {action}."));
                after.unwrap_or_else(|| game.pass(&position))
            };
        }
        Ok(Some(Played { outcome: Outcome::Draw, margin: 1, capped: true }))
    }
}
