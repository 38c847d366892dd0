use std::sync::Arc;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

use m2ical_games::backgammon::{self, Inputs, Pubeval};
use m2ical_montecarlo::Invalid;

use super::hosted::{Hosted, Seated, Wiring, host, seat_saved};
use super::{Board, Defaults, GameEntry};
use crate::file::player::{Player, Usual};
use crate::file::task::Measure;
use crate::file::{Convert, choices, settings};
use crate::saved::Saved;

settings! { struct Backgammon { opening: Opening = Opening::AnyRoll } }

choices! { enum Opening => backgammon::Opening { AnyRoll, Standard } }

/// The champion of the bundled experiment `backgammon-td-strong`.
static TD: LazyLock<Result<Seated<backgammon::Backgammon>, String>> = LazyLock::new(|| {
    seat_saved(&Default::default(), &Saved::parse(include_str!("../../players/td.json"))?)
});

impl GameEntry for Backgammon {
    fn title(&self) -> String {
        "backgammon".into()
    }

    fn usual(&self) -> Defaults {
        let network = Some(Usual { hidden: 20, inputs: "race", sensor: "race", range: 2.0 });
        Defaults {
            player: Player::Network(Default::default()),
            network,
            measure: Measure::Strength(Default::default()),
            games_a_second: 22_000.0,
        }
    }

    fn board(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn Board>, Invalid> {
        Ok(host(backgammon::Backgammon::new(self.opening.convert())))
    }
}

impl Hosted for backgammon::Backgammon {
    const NAME: &str = "backgammon";
    const BUILT_IN: &[&str] = &["pubeval", "td"];

    fn wirings(&self) -> Vec<(&'static str, Box<dyn Wiring<Self>>)> {
        vec![("race", Box::new(Inputs::Race)), ("turn", Box::new(Inputs::Turn))]
    }

    fn built_in(&self, name: &str) -> Option<Result<Seated<Self>, String>> {
        match name {
            "pubeval" => Some(Ok(Arc::new(Pubeval))),
            "td" => Some(TD.clone()),
            _ => None,
        }
    }
}
