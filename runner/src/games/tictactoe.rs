use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::Marks;
use m2ical_games::tictactoe::{self, Sensor, SixRules};
use m2ical_montecarlo::Invalid;

use super::hosted::{Hosted, Seated, Wiring, host};
use super::{Board, Defaults, GameEntry};
use crate::file::player::{Player, Usual};
use crate::file::settings;
use crate::file::task::Measure;

settings! { struct TicTacToe {} }

impl GameEntry for TicTacToe {
    fn title(&self) -> String {
        "tic-tac-toe".into()
    }

    fn usual(&self) -> Defaults {
        let network = Some(Usual { hidden: 7, inputs: "sides", sensor: "sensor", range: 1.0 });
        Defaults {
            player: Player::Network(Default::default()),
            network,
            measure: Measure::S(Default::default()),
            games_a_second: 800_000.0,
        }
    }

    fn board(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn Board>, Invalid> {
        Ok(host(tictactoe::TicTacToe))
    }
}

impl Hosted for tictactoe::TicTacToe {
    const NAME: &str = "tictactoe";
    const BUILT_IN: &[&str] = &["six-rules"];
    const SMALL: bool = true;
    /// As Messerschmidt rounds it.
    const RANDOM_WINS: f64 = 0.873;

    fn wirings(&self) -> Vec<(&'static str, Box<dyn Wiring<Self>>)> {
        vec![
            ("sides", Box::new(Marks::Sides)),
            ("colours", Box::new(Marks::Colours)),
            ("sensor", Box::new(Sensor::Raw)),
            ("canonical", Box::new(Sensor::Canonical)),
        ]
    }

    fn built_in(&self, name: &str) -> Option<Result<Seated<Self>, String>> {
        (name == "six-rules").then(|| Ok(Arc::new(SixRules) as _))
    }
}
