//! ModNim, as an experiment file names it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::modnim;
use m2ical_learners::Tables;
use m2ical_montecarlo::Invalid;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::host::Host;
use crate::measure::Measure;
use crate::player::{Player, UsualNetwork};
use crate::syntax::settings;

settings! { struct ModNim { sticks: usize = 100, max_take: usize = 3 } }

impl GameEntry for ModNim {
    fn title(&self) -> String {
        format!("ModNim({}, {})", self.sticks, self.max_take)
    }

    fn defaults(&self) -> Defaults {
        let network = Some(UsualNetwork::new(0, "count"));
        Defaults {
            player: Player::Table,
            network,
            measure: Measure::Strength(Default::default()),
            games_a_second: 5e8 / self.sticks.max(10) as f64,
        }
    }

    fn game(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let blamed =
            if modnim::ModNim::new(self.sticks, 1).is_err() { "sticks" } else { "max_take" };
        let game = modnim::ModNim::new(self.sticks, self.max_take)
            .map_err(|cause| Invalid::new(blamed, cause))?;
        let mut host = Host::new("modnim", game).with_inputs("count", game);
        host.own_player = |name| (name == "perfect").then(|| Ok(Arc::new(modnim::Perfect) as _));
        host.is_small = true;
        host.tables = Some(Tables(game));
        host.table_player = |game, takes| match game.table(takes.to_vec()) {
            Ok(table) => Ok(Arc::new(table)),
            Err(cause) => Err(cause.to_string()),
        };
        Ok(host.with_notation())
    }
}
