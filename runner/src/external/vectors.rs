//! An external problem whose candidates are vectors, as the learners of weights see it.

use std::sync::{Arc, Once};

use m2ical_files::printable;
use m2ical_learners::{Census, Episode, Layout, Network, NetworkArena, Shape, Vary};
use m2ical_montecarlo::{Arena, Duel, Invalid, Outcome, Seed};

use super::arena::ExternalArena;
use crate::saved::Opaque;

/// The most numbers that the duels of one request hold, to keep long vectors within memory.
const NUMBERS_A_REQUEST: usize = 4_000_000;

/// The shape that holds `length` numbers: without hidden units, there is a weight for each input.
pub(crate) fn shape_of(length: usize) -> Result<Shape, Invalid> {
    Shape::new(length, Layout::Layered { hidden: 0 })
}

/// `candidate` as a vector of this `shape`. The error says what it is instead.
pub(crate) fn read_vector(candidate: &Opaque, shape: Shape) -> Result<Network, String> {
    let numbers: Vec<f64> = serde_json::from_str(&candidate.0).map_err(|_| {
        let start: String = candidate.0.chars().take(60).collect();
        format!("{}, which is not a list of numbers", printable(&start))
    })?;
    if numbers.len() != shape.weights() {
        return Err(format!("a vector of length {}", numbers.len()));
    }
    let weights: Vec<f32> = numbers.iter().map(|&number| number as f32).collect();
    Network::new(shape, &weights).map_err(|_| "a vector with a number beyond ±1000000".into())
}

/// The program draws the vectors and compares them. All that changes them is done here.
pub(crate) struct Vectors {
    program: Arc<ExternalArena>,
    shape: Shape,
    length_check: Once,
}

impl Vectors {
    pub(crate) fn new(program: Arc<ExternalArena>, shape: Shape) -> Self {
        Self { program, shape, length_check: Once::new() }
    }

    /// How many duels to write out at once. Each thread needs one, however long the vectors are.
    fn duels_in_memory(&self) -> usize {
        (NUMBERS_A_REQUEST / (2 * self.shape.weights())).max(self.program.parallel_duels())
    }

    fn ask_duels(&self, duels: &[Duel<Network>]) -> Vec<Outcome> {
        let written: Vec<[Opaque; 2]> =
            duels.iter().map(|&(first, second, _)| [first, second].map(Opaque::vector)).collect();
        let duels: Vec<_> = written
            .iter()
            .zip(duels)
            .map(|([first, second], &(_, _, seed))| (first, second, seed))
            .collect();
        self.program.duels(&duels)
    }

    /// After a fault it is a placeholder, as the program's other answers are.
    fn checked(&self, drawn: &Opaque) -> Network {
        read_vector(drawn, self.shape).unwrap_or_else(|found| {
            self.program.contradict("game.vector", self.shape.weights(), "draw", found);
            Network::random(self.shape, 0.0, &mut Seed::new(0).stream())
        })
    }
}

impl Arena for Vectors {
    type Candidate = Network;

    fn draw(&self, seed: Seed) -> Network {
        self.checked(&self.program.draw(seed))
    }

    fn draws(&self, seeds: &[Seed]) -> Vec<Network> {
        self.program.draws(seeds).iter().map(|drawn| self.checked(drawn)).collect()
    }

    fn duel(&self, first: &Network, second: &Network, seed: Seed) -> Outcome {
        self.duels(&[(first, second, seed)])[0]
    }

    fn duels(&self, duels: &[Duel<Network>]) -> Vec<Outcome> {
        // The GA makes its own first vectors, so nothing else would show it a wrong length.
        self.length_check.call_once(|| _ = self.draw(Seed::new(0)));
        duels.chunks(self.duels_in_memory()).flat_map(|batch| self.ask_duels(batch)).collect()
    }

    fn deterministic(&self) -> bool {
        self.program.deterministic()
    }

    fn batch(&self) -> usize {
        self.program.batch().min(self.duels_in_memory())
    }

    fn parallel_duels(&self) -> usize {
        self.program.parallel_duels()
    }
}

impl Vary for Vectors {
    fn draw_within(&self, range: f64, seed: Seed) -> Network {
        self.checked(&self.program.draw_within(range, seed))
    }

    fn mutate(&self, parent: &Network, step: f64, seed: Seed) -> Network {
        parent.mutated(step, seed)
    }

    fn blend(&self, from: &Network, toward: &Network, share: f64) -> Network {
        from.blended(toward, share)
    }
}

/// Why a learner that needs more than matches cannot work here.
fn only_duels(need: &str) -> Invalid {
    let cause = format!(
        "it {need}, but an external program only compares candidates; use a learner that needs \
         only matches, such as Ep, Pso, Coevolution or Ga(fitness: Pool)"
    );
    Invalid::new("", cause)
}

impl NetworkArena for Vectors {
    fn self_play(&self, _: &Network, _: f64, _: Seed) -> Episode {
        Episode::default()
    }

    fn check_self_play(&self) -> Result<(), Invalid> {
        Err(only_duels("learns the values of positions"))
    }

    fn census(&self) -> Result<Census, Invalid> {
        Err(only_duels("counts losses over every position"))
    }

    fn network_shape(&self) -> Shape {
        self.shape
    }
}
