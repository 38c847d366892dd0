//! Kuhn poker, as an experiment file names it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::Chance;
use m2ical_games::general::{Bet, KuhnPoker, KuhnState, KuhnView, Rules, Strategy};
use m2ical_montecarlo::Invalid;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::host::{GeneralHost, Named, Narrated, usual_network};
use crate::measure::Measure;
use crate::player::Player;
use crate::syntax::settings;

/// From the lowest. Two seats play without the ace.
const CARDS: [&str; 4] = ["jack", "queen", "king", "ace"];

settings! { struct Kuhn { seats: usize = 2 } }

impl GameEntry for Kuhn {
    fn title(&self) -> String {
        match self.seats {
            2 => "Kuhn poker".into(),
            seats => format!("Kuhn poker for {seats}"),
        }
    }

    fn defaults(&self) -> Defaults {
        Defaults {
            player: Player::Network(Default::default()),
            network: Some(usual_network(0)),
            measure: self.exact_measure().unwrap_or(Measure::Strength(Default::default())),
            games_a_second: 800_000.0,
        }
    }

    fn exact_measure(&self) -> Option<Measure> {
        (self.seats == 2).then_some(Measure::Exploitability)
    }

    fn counts_a_second(&self) -> f64 {
        400_000.0
    }

    fn game(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let rules = KuhnPoker::new(self.seats).map_err(|cause| Invalid::new("seats", cause))?;
        let mut players = vec![Named { name: "always-bet", strategy: Arc::new(AlwaysBet) }];
        if self.seats == 2 {
            players.push(Named { name: "perfect", strategy: Arc::new(Equilibrium) });
        }
        Ok(Box::new(GeneralHost { rules, name: "kuhn", players }))
    }
}

struct AlwaysBet;

impl Strategy<KuhnPoker> for AlwaysBet {
    fn pick(&self, _: &KuhnPoker, _: &KuhnView, _: &Vec<Bet>, _: &mut Chance) -> Bet {
        Bet::Bet
    }

    fn is_mixed(&self) -> bool {
        false
    }
}

/// Of the equilibria for two seats, the one in which the first seat bluffs most.
struct Equilibrium;

impl Equilibrium {
    /// How many times in three it bets or calls.
    fn thirds(view: &KuhnView) -> usize {
        let by_card = match view.bets[..] {
            [] | [Bet::Pass] => [1, 0, 3],
            [Bet::Bet] => [0, 1, 3],
            _ => [0, 2, 3],
        };
        view.card.map_or(0, |card| by_card[card])
    }
}

impl Strategy<KuhnPoker> for Equilibrium {
    fn pick(&self, _: &KuhnPoker, view: &KuhnView, _: &Vec<Bet>, chance: &mut Chance) -> Bet {
        if chance.below(3) < Self::thirds(view) { Bet::Bet } else { Bet::Pass }
    }

    fn is_mixed(&self) -> bool {
        true
    }
}

/// The words for passing and for betting, after these `bets`.
fn verbs(bets: &[Bet]) -> [&'static str; 2] {
    if bets.contains(&Bet::Bet) { ["fold", "call"] } else { ["check", "bet"] }
}

/// A sentence for each action so far.
fn betting(bets: &[Bet], seats: usize) -> Vec<String> {
    let sentence = |(turn, &bet): (usize, &Bet)| {
        let verb = verbs(&bets[..turn])[usize::from(bet == Bet::Bet)];
        format!("Seat {} {verb}s.", turn % seats + 1)
    };
    bets.iter().enumerate().map(sentence).collect()
}

fn card_name(view: &KuhnView) -> &'static str {
    CARDS[view.card.expect("the cards are dealt first")]
}

impl Narrated for KuhnPoker {
    const MATCH_NOTE: Option<&str> = Some(
        "the score follows chips, not pots: each game counts as won by lot, with odds that rise \
         with its return",
    );

    fn introduce(&self, seat: usize) -> String {
        format!(
            "You are in seat {} of {}. The cards, from the lowest, are {}. Each seat has paid 1, \
             and a bet is 1 more.",
            seat + 1,
            self.seats(),
            CARDS[..=self.seats()].join(", ")
        )
    }

    fn describe(&self, view: &KuhnView) -> String {
        let mut sentences = vec![format!("You hold the {}.", card_name(view))];
        sentences.extend(betting(&view.bets, self.seats()));
        sentences.join(" ")
    }

    fn prompt(&self, view: &KuhnView) -> String {
        format!("Your move ({}): ", verbs(&view.bets).join(" or "))
    }

    fn read_action(&self, view: &KuhnView, text: &str) -> Result<Bet, String> {
        let [pass, bet] = verbs(&view.bets);
        if [pass, "pass", "p"].contains(&text) {
            Ok(Bet::Pass)
        } else if [bet, "bet", "b"].contains(&text) {
            Ok(Bet::Bet)
        } else {
            Err(format!("You can play {pass} (p), {bet} (b), or quit."))
        }
    }

    /// Only a showdown shows cards, and only those of the seats that have not folded.
    fn reveal(&self, state: &KuhnState, seat: usize) -> String {
        let seats = self.seats();
        let bets = self.view(state, seat).bets;
        let is_in = |&each: &usize| {
            let mut own_bets = bets.iter().skip(each).step_by(seats);
            !bets.contains(&Bet::Bet) || own_bets.any(|&bet| bet == Bet::Bet)
        };
        let still_in: Vec<usize> = (0..seats).filter(is_in).collect();
        let mut sentences = betting(&bets, seats);
        if still_in.len() > 1 {
            sentences.extend(still_in.iter().map(|&each| {
                format!("Seat {} shows the {}.", each + 1, card_name(&self.view(state, each)))
            }));
        }
        sentences.join(" ")
    }
}

#[cfg(test)]
mod tests {
    use m2ical_games::general::SequenceForm;

    use super::*;

    #[test]
    fn the_perfect_player_cannot_be_exploited() {
        let form = SequenceForm::new(&KuhnPoker::new(2).unwrap()).unwrap();
        let exploitability = form.exploitability(|view| {
            let bet = Equilibrium::thirds(view) as f64 / 3.0;
            vec![1.0 - bet, bet]
        });
        assert!(exploitability < 1e-15, "{exploitability}");
    }
}
