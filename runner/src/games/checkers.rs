//! Checkers, as an experiment file names it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::checkers::{self, Material};
use m2ical_games::{Marks, Search};
use m2ical_montecarlo::Invalid;

use crate::game::{AnyGame, Defaults, GameEntry};
use crate::host::{Host, Seated};
use crate::measure::Measure;
use crate::player::{Player, UsualNetwork};
use crate::syntax::{Convert, choices, settings};

settings! { struct Checkers { draw: DrawRule = DrawRule::Plies(Plies::default()) } }

choices! { enum DrawRule => checkers::DrawRule { Plies(Plies { plies }), NoProgress(NoProgress { plies }) } }

settings! { struct Plies { plies: u32 = 200 } }
settings! { struct NoProgress { plies: u32 = 80 } }

impl GameEntry for Checkers {
    fn title(&self) -> String {
        "checkers".into()
    }

    fn defaults(&self) -> Defaults {
        let network = Some(UsualNetwork::new(5, "sides"));
        Defaults {
            player: Player::Network(Default::default()),
            network,
            measure: Measure::S(Default::default()),
            games_a_second: 40_000.0,
        }
    }

    fn game(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let (DrawRule::Plies(Plies { plies }) | DrawRule::NoProgress(NoProgress { plies })) =
            self.draw;
        Invalid::outside("draw.plies", plies, 1..=10_000)?;
        let mut host = Host::new("checkers", checkers::Checkers::new(self.draw.convert()))
            .with_inputs("sides", Marks::Sides)
            .with_inputs("colours", Marks::Colours)
            .with_inputs("turned", Marks::Turned);
        host.player_names = &["material:DEPTH"];
        host.own_player = |name| name.strip_prefix("material:").map(material);
        Ok(host.with_notation())
    }
}

fn material(depth: &str) -> Result<Seated<checkers::Checkers>, String> {
    let mut search = Search::default();
    search.depth = depth.parse().map_err(|_| "its depth is a number, as in material:2")?;
    search.endings = true;
    search.random_ties = true;
    Ok(Arc::new(search.over(Material).map_err(|cause| cause.to_string())?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_files_default_is_the_librarys() {
        let of_file = checkers::Checkers::new(Checkers::default().draw.convert());
        assert_eq!(of_file, checkers::Checkers::default());
    }
}
