//! Backgammon, as an experiment file names it.

use std::sync::Arc;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

use m2ical_games::backgammon::{self, Inputs, Pubeval};
use m2ical_learners::{ByColour, Design, Network, NetworkArena, SecondSeat, Style};
use m2ical_montecarlo::Invalid;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::host::{AnyEncoding, BySeat, Host, Seated, SharedCensus};
use crate::measure::Measure;
use crate::player::{Player, UsualNetwork};
use crate::saved::Saved;
use crate::syntax::{Convert, choices, settings};

settings! { struct Backgammon { opening: Opening = Opening::AnyRoll } }

choices! { enum Opening => backgammon::Opening { AnyRoll, Standard } }

/// The champion of the bundled experiment `backgammon-td-strong`.
static TD: LazyLock<Result<Seated<backgammon::Backgammon>, String>> = LazyLock::new(|| {
    let saved = Saved::parse(include_str!("../../players/td.json"))?;
    host(Default::default()).seat_saved(&saved).map(|[in_either_seat, _]| in_either_seat)
});

impl GameEntry for Backgammon {
    fn title(&self) -> String {
        "backgammon".into()
    }

    fn defaults(&self) -> Defaults {
        let network = Some(UsualNetwork { range: 2.0, ..UsualNetwork::new(20, "race") });
        Defaults {
            player: Player::Network(Default::default()),
            network,
            measure: Measure::Strength(Default::default()),
            games_a_second: 22_000.0,
        }
    }

    fn game(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let mut host = host(backgammon::Backgammon::new(self.opening.convert()));
        host.player_names = &["pubeval", "td"];
        host.own_player = |name| match name {
            "pubeval" => Some(Ok(Arc::new(Pubeval))),
            "td" => Some(TD.clone()),
            _ => None,
        };
        Ok(host.with_notation())
    }
}

fn host(game: backgammon::Backgammon) -> Host<backgammon::Backgammon> {
    Host::new("backgammon", game)
        .with_inputs("race", Inputs::Race)
        .with_inputs("turn", Inputs::Turn)
        .with_inputs("colours", Colours(SecondSeat::Maximises))
        .with_inputs("colours-minimax", Colours(SecondSeat::Minimises))
}

/// Inputs by colour. A position does not tell the colours, so they go by the player's seat.
struct Colours(SecondSeat);

impl AnyEncoding<backgammon::Backgammon> for Colours {
    fn arena(
        &self,
        game: backgammon::Backgammon,
        design: Design,
        _: SharedCensus,
    ) -> Result<Box<dyn NetworkArena>, Invalid> {
        Ok(Box::new(ByColour::new(game, self.0, design)?))
    }

    fn player(
        &self,
        network: Network,
        style: Style,
    ) -> Result<BySeat<backgammon::Backgammon>, Invalid> {
        let [_, as_second] = Inputs::Race.player(self.0.network(&network)?, style)?;
        let [as_first, _] = Inputs::Race.player(network, style)?;
        Ok([as_first, as_second])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_files_default_is_the_librarys() {
        let of_file = backgammon::Backgammon::new(Backgammon::default().opening.convert());
        assert_eq!(of_file, backgammon::Backgammon::default());
    }
}
