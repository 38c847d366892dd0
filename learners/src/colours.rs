//! Backgammon networks whose inputs are by colour (Oon 2007, §7.3).
//!
//! Such a network in the first seat sees what [`Inputs::Race`] shows. In the second seat it sees
//! the same with the two sides' inputs exchanged, so exchanging their weights once, before the
//! game, lets the kernels of `Inputs::Race` play for it too.

use m2ical_games::backgammon::{Backgammon, Inputs};
use m2ical_montecarlo::{Arena, Invalid, Outcome, Seed};

use crate::arenas::{Design, Episode, NetworkArena, Networks, Vary};
use crate::{Census, Network, Shape};

/// Four for each of 24 points.
const POINT_INPUTS: usize = 96;
/// The first of the two inputs for the bar, which the two for checkers borne off follow.
const BAR: usize = 2 * POINT_INPUTS;
const RACE: usize = BAR + 4;

/// The input that says of the other side what `input` says of one.
fn counterpart(input: usize) -> usize {
    match input {
        ..POINT_INPUTS => input + POINT_INPUTS,
        POINT_INPUTS..BAR => input - POINT_INPUTS,
        BAR..RACE => input ^ 1,
        _ => input,
    }
}

/// What the second seat does with the output of a network that has its inputs by colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SecondSeat {
    /// It takes the highest, as the first seat does.
    Maximises,
    /// It takes the lowest, so the output is a position's value to the first seat.
    Minimises,
}

impl SecondSeat {
    /// The network that plays on [`Inputs::Race`] as `by_colour` does in the second seat. In the
    /// first seat, that is `by_colour` itself.
    ///
    /// # Errors
    /// Unless the network has 197 inputs.
    pub fn network(self, by_colour: &Network) -> Result<Network, Invalid> {
        let has = by_colour.shape().inputs();
        let needs = RACE + 1;
        Invalid::unless(
            has == needs,
            "inputs",
            format_args!("the network has {has} inputs, but this game gives it {needs}"),
        )?;
        let mut network = by_colour.with_inputs_from(counterpart);
        if self == Self::Minimises {
            network.negate_score();
        }
        Ok(network)
    }
}

/// Backgammon between networks that have their inputs by colour.
///
/// The inputs are those of [`Inputs::Race`], with the first seat in the mover's place and the second
/// in the opponent's, whoever has moved. Each side numbers the points for itself.
///
/// # Example
/// ```
/// use m2ical_games::backgammon::Backgammon;
/// use m2ical_learners::{ByColour, Design, SecondSeat};
/// use m2ical_montecarlo::{Arena, Outcome, Seed};
///
/// let arena = ByColour::new(Backgammon::default(), SecondSeat::Minimises, Design::layered(20))?;
/// let [first, second] = [1, 2].map(|seed| arena.draw(Seed::new(seed)));
/// assert_ne!(arena.duel(&first, &second, Seed::new(3)), Outcome::Draw);
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Debug)]
pub struct ByColour {
    by_side: Networks<Backgammon, Inputs>,
    second_seat: SecondSeat,
}

impl ByColour {
    /// Checks that `design` suits the game.
    ///
    /// # Errors
    /// As for [`Networks::new`].
    pub fn new(game: Backgammon, second_seat: SecondSeat, design: Design) -> Result<Self, Invalid> {
        Ok(Self { by_side: Networks::new(game, Inputs::Race, design)?, second_seat })
    }

    fn in_second_seat(&self, network: &Network) -> Network {
        self.second_seat.network(network).expect("the network is for other inputs")
    }
}

impl Arena for ByColour {
    type Candidate = Network;

    fn draw(&self, seed: Seed) -> Network {
        self.by_side.draw(seed)
    }

    fn duel(&self, first: &Network, second: &Network, seed: Seed) -> Outcome {
        self.by_side.duel(first, &self.in_second_seat(second), seed)
    }
}

impl Vary for ByColour {
    fn draw_within(&self, range: f64, seed: Seed) -> Network {
        self.by_side.draw_within(range, seed)
    }

    fn mutate(&self, parent: &Network, step: f64, seed: Seed) -> Network {
        self.by_side.mutate(parent, step, seed)
    }

    fn blend(&self, from: &Network, toward: &Network, share: f64) -> Network {
        self.by_side.blend(from, toward, share)
    }
}

impl NetworkArena for ByColour {
    fn self_play(&self, network: &Network, exploration: f64, seed: Seed) -> Episode {
        let seats = [network, &self.in_second_seat(network)];
        let mut episode = self.by_side.episode(seats, exploration, seed);
        episode.rename_second_seats_inputs(counterpart);
        if self.second_seat == SecondSeat::Minimises {
            episode.score_for_first_seat();
        }
        episode
    }

    fn census(&self) -> Result<Census, Invalid> {
        Err(Invalid::new("", "it counts losses over every game, but backgammon has too many"))
    }

    fn network_shape(&self) -> Shape {
        self.by_side.shape()
    }
}
