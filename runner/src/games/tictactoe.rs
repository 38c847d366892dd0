//! Tic-tac-toe, as an experiment file names it.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use m2ical_games::Marks;
use m2ical_games::tictactoe::{self, Sensor, SixRules};
use m2ical_montecarlo::Invalid;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::host::{Host, Solution};
use crate::measure::Measure;
use crate::player::{Player, UsualNetwork};
use crate::syntax::settings;

settings! { struct TicTacToe {} }

/// One for all the cells of a sweep, since solving takes far longer than the rest of a cell's checks.
static SOLUTION: LazyLock<Arc<Solution<tictactoe::TicTacToe>>> = LazyLock::new(Solution::new);

impl GameEntry for TicTacToe {
    fn title(&self) -> String {
        "tic-tac-toe".into()
    }

    fn defaults(&self) -> Defaults {
        let network = Some(UsualNetwork { sensor: "sensor", ..UsualNetwork::new(7, "sides") });
        Defaults {
            player: Player::Network(Default::default()),
            network,
            measure: Measure::S(Default::default()),
            games_a_second: 800_000.0,
        }
    }

    fn game(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let mut host = Host::new("tictactoe", tictactoe::TicTacToe)
            .with_inputs("sides", Marks::Sides)
            .with_inputs("colours", Marks::Colours)
            .with_inputs("sensor", Sensor::Raw)
            .with_inputs("canonical", Sensor::Canonical);
        host.player_names = &["six-rules"];
        host.own_player = |name| (name == "six-rules").then(|| Ok(Arc::new(SixRules) as _));
        host.is_small = true;
        host.solution = SOLUTION.clone();
        // As Messerschmidt rounds it.
        host.random_wins = 0.873;
        Ok(host.with_notation())
    }
}
