//! The figures that judge a network without playing games.

use m2ical_montecarlo::{Invalid, Seed};

use crate::{Census, Network, NetworkArena};

/// A figure to minimise, which is 0 for a perfect player.
pub(crate) enum ExactFigure<'a> {
    Losses(Census),
    Exploitability(&'a dyn NetworkArena),
}

impl<'a> ExactFigure<'a> {
    pub(crate) fn losses(arena: &dyn NetworkArena) -> Result<Self, Invalid> {
        Ok(Self::Losses(arena.census()?))
    }

    pub(crate) fn exploitability(arena: &'a dyn NetworkArena) -> Result<Self, Invalid> {
        let specimen = Network::random(arena.network_shape(), 1.0, &mut Seed::new(0).stream());
        arena.exploitability(&specimen)?;
        Ok(Self::Exploitability(arena))
    }

    pub(crate) fn of(&self, network: &Network) -> f64 {
        match self {
            Self::Losses(census) => census.losses(network),
            Self::Exploitability(arena) => {
                arena.exploitability(network).expect("it was found for a specimen")
            }
        }
    }
}
