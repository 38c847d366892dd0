//! What is trained.

use m2ical_learners::{Design, Layout, Style};
use serde::{Deserialize, Serialize};

use crate::syntax::{Convert, settings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Player {
    /// What to take at each count of sticks, in modulo nim.
    Table,
    Network(Network),
    Complete(Complete),
    /// Whatever an external program makes.
    Opaque,
}

settings! {
    /// A `None` is the game's default.
    struct Network {
        hidden: Option<usize> = None,
        inputs: Option<String> = None,
        range: Option<f32> = None,
        search: Search = Search::default(),
        temperature: Option<f32> = None,
    }
}

settings! {
    struct Complete {
        nodes: usize = 10,
        bias: bool = true,
        inputs: Option<String> = None,
        range: Option<f32> = None,
        search: Search = Search::default(),
        temperature: Option<f32> = None,
    }
}

settings! {
    struct Search => m2ical_games::Search {
        depth: u32 = 1,
        node_budget: Option<u64> = None,
        prune: bool = true,
        captures: bool = false,
        endings: bool = false,
        random_ties: bool = false,
    }
}

impl Search {
    pub(crate) fn style(&self, temperature: f32) -> Style {
        let mut style = Style::default();
        style.search = self.convert();
        style.temperature = temperature;
        style
    }
}

/// A game's usual network.
#[derive(Clone, Copy)]
pub(crate) struct UsualNetwork {
    pub(crate) hidden: usize,
    pub(crate) inputs: &'static str,
    /// The inputs of a complete network.
    pub(crate) sensor: &'static str,
    pub(crate) range: f32,
    pub(crate) temperature: f32,
}

impl UsualNetwork {
    /// With first weights in ±1, and without mixing.
    pub(crate) fn new(hidden: usize, inputs: &'static str) -> Self {
        Self { hidden, inputs, sensor: inputs, range: 1.0, temperature: 0.0 }
    }
}

/// The parts of a network player, whatever its layout.
pub(crate) struct Blueprint<'a> {
    pub(crate) design: Design,
    pub(crate) inputs: &'a str,
    pub(crate) search: &'a Search,
}

impl Player {
    pub(crate) fn fill(&mut self, defaults: UsualNetwork) {
        match self {
            Self::Network(network) => {
                network.hidden.get_or_insert(defaults.hidden);
                network.inputs.get_or_insert_with(|| defaults.inputs.into());
                network.range.get_or_insert(defaults.range);
                network.temperature.get_or_insert(defaults.temperature);
            }
            Self::Complete(complete) => {
                complete.inputs.get_or_insert_with(|| defaults.sensor.into());
                complete.range.get_or_insert(defaults.range);
                complete.temperature.get_or_insert(defaults.temperature);
            }
            Self::Table | Self::Opaque => {}
        }
    }

    /// `None` unless it is a network, with its defaults filled in.
    pub(crate) fn blueprint(&self) -> Option<Blueprint<'_>> {
        let (layout, inputs, range, search, temperature) = match self {
            Self::Network(Network { hidden, inputs, range, search, temperature }) => {
                (Layout::Layered { hidden: (*hidden)? }, inputs, range, search, temperature)
            }
            Self::Complete(Complete { nodes, bias, inputs, range, search, temperature }) => (
                Layout::Complete { nodes: *nodes, bias: *bias },
                inputs,
                range,
                search,
                temperature,
            ),
            Self::Table | Self::Opaque => return None,
        };
        let mut design = Design::new(layout);
        design.range = (*range)?;
        design.style = search.style((*temperature)?);
        Some(Blueprint { design, inputs: inputs.as_deref()?, search })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_files_default_network_is_the_librarys() {
        let mut player = Player::Network(Network::default());
        player.fill(UsualNetwork::new(7, ""));
        assert_eq!(player.blueprint().unwrap().design, Design::layered(7));
    }
}
