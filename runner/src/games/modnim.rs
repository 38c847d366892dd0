use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::modnim;
use m2ical_learners::Tables;
use m2ical_montecarlo::Invalid;

use super::hosted::{Hosted, Seated, Wiring, host};
use super::{Board, Defaults, GameEntry};
use crate::file::player::{Player, Usual};
use crate::file::settings;
use crate::file::task::Measure;

settings! { struct ModNim { sticks: usize = 100, max_take: usize = 3 } }

impl GameEntry for ModNim {
    fn title(&self) -> String {
        format!("ModNim({}, {})", self.sticks, self.max_take)
    }

    fn usual(&self) -> Defaults {
        let network = Some(Usual { hidden: 0, inputs: "count", sensor: "count", range: 1.0 });
        Defaults {
            player: Player::Table,
            network,
            measure: Measure::Strength(Default::default()),
            games_a_second: 5e8 / self.sticks.max(10) as f64,
        }
    }

    fn board(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn Board>, Invalid> {
        let blamed =
            if modnim::ModNim::new(self.sticks, 1).is_err() { "sticks" } else { "max_take" };
        modnim::ModNim::new(self.sticks, self.max_take)
            .map(host)
            .map_err(|cause| Invalid::new(blamed, cause))
    }
}

impl Hosted for modnim::ModNim {
    const NAME: &str = "modnim";
    const BUILT_IN: &[&str] = &[];
    const SMALL: bool = true;

    fn wirings(&self) -> Vec<(&'static str, Box<dyn Wiring<Self>>)> {
        vec![("count", Box::new(*self))]
    }

    fn built_in(&self, name: &str) -> Option<Result<Seated<Self>, String>> {
        (name == "perfect").then(|| Ok(Arc::new(modnim::Perfect) as _))
    }

    fn tables(&self) -> Option<Tables> {
        Some(Tables(*self))
    }

    fn table(&self, takes: &[u8]) -> Result<Seated<Self>, String> {
        Ok(Arc::new(
            modnim::ModNim::table(self, takes.to_vec()).map_err(|cause| cause.to_string())?,
        ))
    }
}
