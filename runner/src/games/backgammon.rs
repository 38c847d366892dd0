//! Backgammon, as an experiment file names it.

use std::sync::Arc;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

use m2ical_games::backgammon::{self, Inputs, Pubeval};
use m2ical_montecarlo::Invalid;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::host::{Host, Seated};
use crate::measure::Measure;
use crate::player::{Player, UsualNetwork};
use crate::saved::Saved;
use crate::syntax::{Convert, choices, settings};

settings! { struct Backgammon { opening: Opening = Opening::AnyRoll } }

choices! { enum Opening => backgammon::Opening { AnyRoll, Standard } }

/// The champion of the bundled experiment `backgammon-td-strong`.
static TD: LazyLock<Result<Seated<backgammon::Backgammon>, String>> = LazyLock::new(|| {
    host(Default::default()).seat_saved(&Saved::parse(include_str!("../../players/td.json"))?)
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
