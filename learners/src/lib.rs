#![doc = include_str!("../README.md")]

mod arenas;
pub mod backprop;
mod census;
mod climbers;
pub mod coevolution;
mod colours;
mod compiled;
mod crossover;
pub mod ep;
pub mod es;
mod exact;
pub mod ga;
mod learner;
mod mirrored;
mod network;
mod player;
mod policies;
mod pool;
pub mod pso;
mod selection;
pub mod spsa;
mod style;
pub mod td;
pub mod tuner;
mod variation;

pub use arenas::{
    Design, Episode, NetworkArena, Networks, Tables, Vary, arena_outcome, for_first_seat,
};
pub use census::Census;
pub use climbers::{Climbing, HillClimber, Start};
pub use colours::{ByColour, SecondSeat};
pub use crossover::Crossover;
pub use learner::{Learner, Notes};
pub use network::{Layout, Network, Shape, Vectors, allow_vector_instructions};
pub use player::NetworkPlayer;
pub use policies::{Policies, Policy};
pub use pool::Pool;
pub use selection::Selection;
pub use style::Style;
