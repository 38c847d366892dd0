use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::checkers::{self, Material};
use m2ical_games::{Marks, Search};
use m2ical_montecarlo::Invalid;

use super::hosted::{Hosted, Seated, Wiring, host};
use super::{Board, Defaults, GameEntry};
use crate::file::player::{Player, Usual};
use crate::file::task::Measure;
use crate::file::{Convert, choices, settings};

settings! { struct Checkers { draw: DrawRule = DrawRule::Plies { plies: 200 } } }

choices! { enum DrawRule => checkers::DrawRule { Plies { plies: u32 }, NoProgress { plies: u32 } } }

impl GameEntry for Checkers {
    fn title(&self) -> String {
        "checkers".into()
    }

    fn usual(&self) -> Defaults {
        let network = Some(Usual { hidden: 5, inputs: "sides", sensor: "sides", range: 1.0 });
        Defaults {
            player: Player::Network(Default::default()),
            network,
            measure: Measure::S(Default::default()),
            games_a_second: 40_000.0,
        }
    }

    fn board(&self, _: &Arc<AtomicBool>) -> Result<Box<dyn Board>, Invalid> {
        let (DrawRule::Plies { plies } | DrawRule::NoProgress { plies }) = self.draw;
        Invalid::outside("draw.plies", plies, 1..=10_000)
            .map(|()| host(checkers::Checkers::new(self.draw.convert())))
    }
}

impl Hosted for checkers::Checkers {
    const NAME: &str = "checkers";
    const BUILT_IN: &[&str] = &["material:DEPTH"];

    fn wirings(&self) -> Vec<(&'static str, Box<dyn Wiring<Self>>)> {
        vec![
            ("sides", Box::new(Marks::Sides)),
            ("colours", Box::new(Marks::Colours)),
            ("turned", Box::new(Marks::Turned)),
        ]
    }

    fn built_in(&self, name: &str) -> Option<Result<Seated<Self>, String>> {
        let depth = name
            .strip_prefix("material:")?
            .parse()
            .map_err(|_| "its depth is a number, as in material:2".to_string());
        Some(depth.and_then(|depth| {
            let mut search = Search::default();
            (search.depth, search.endings, search.random_ties) = (depth, true, true);
            Ok(Arc::new(search.over(Material).map_err(|cause| cause.to_string())?) as _)
        }))
    }
}
