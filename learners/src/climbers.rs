use m2ical_montecarlo::{Arena, Climb, Climber, Invalid, Schedule, Seed};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Learner, Notes, Vary};

/// Where a [`HillClimber`] starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    /// At one of the arena's random candidates.
    Random,
    /// At a random candidate within this of the origin. 0 is the all-zero network.
    Within(f64),
}

/// The climber of HC-Gammon (Pollack and Blair 1998): a challenger is a mutant of the incumbent,
/// and on success pulls the incumbent toward it.
#[derive(Clone, Debug)]
pub struct HillClimber {
    start: Start,
    step: f64,
    inheritance: f64,
    schedule: Schedule,
}

impl HillClimber {
    /// `step` is the size of a mutation (0.05 in the paper). `inheritance` is the share of the
    /// incumbent that a descendant keeps (0.95); 0 is plain replacement. The `schedule` may
    /// [anneal](Schedule::with_annealing) the step.
    ///
    /// # Errors
    /// Unless `step` and the start's range are from 0 to 1,000, and `inheritance` is from 0 to 1.
    pub fn new(
        start: Start,
        step: f64,
        inheritance: f64,
        schedule: Schedule,
    ) -> Result<Self, Invalid> {
        if let Start::Within(range) = start {
            Invalid::outside("start", range, 0.0..=1000.0)?;
        }
        Invalid::outside("step", step, 0.0..=1000.0)?;
        Invalid::outside("inheritance", inheritance, 0.0..=1.0)?;
        Ok(Self { start, step, inheritance, schedule })
    }
}

impl<A: Vary + ?Sized> Climber<A> for HillClimber {
    fn first(&self, arena: &A, seed: Seed) -> A::Candidate {
        match self.start {
            Start::Random => arena.draw(seed),
            Start::Within(range) => arena.draw_within(range, seed),
        }
    }

    fn challenger(&self, arena: &A, incumbent: &A::Candidate, seed: Seed) -> A::Candidate {
        arena.mutate(incumbent, self.step, seed)
    }

    fn scaled_challenger(
        &self,
        arena: &A,
        incumbent: &A::Candidate,
        factor: f64,
        seed: Seed,
    ) -> A::Candidate {
        arena.mutate(incumbent, factor * self.step, seed)
    }

    fn descendant(
        &self,
        arena: &A,
        incumbent: &A::Candidate,
        challenger: A::Candidate,
    ) -> A::Candidate {
        if self.inheritance > 0.0 {
            arena.blend(incumbent, &challenger, 1.0 - self.inheritance)
        } else {
            challenger
        }
    }

    fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    fn inherits(&self) -> bool {
        self.inheritance > 0.0
    }

    fn challengers_share(&self) -> Option<f64> {
        Some(1.0 - self.inheritance)
    }
}

/// Any climber in an arena, as a [`Learner`].
#[derive(Debug)]
pub struct Climbing<'a, A: ?Sized, C> {
    /// The arena that supplies candidates and duels.
    pub arena: &'a A,
    /// The climber that makes challengers and descendants.
    pub climber: C,
}

impl<A: Arena<Candidate: Serialize + DeserializeOwned> + ?Sized, C: Climber<A>> Learner
    for Climbing<'_, A, C>
{
    type Candidate = A::Candidate;
    type State = Climb<A::Candidate>;

    fn start(&self, seed: Seed) -> Self::State {
        Climb::new(self.climber.first(self.arena, seed))
    }

    fn step(&self, climb: &mut Self::State, seed: Seed) {
        climb.step(self.arena, &self.climber, seed);
    }

    fn champion(&self, climb: &Self::State) -> A::Candidate {
        climb.incumbent().clone()
    }

    fn games(&self, climb: &Self::State) -> u64 {
        climb.games()
    }

    fn notes(&self, climb: &Self::State) -> Notes {
        let staged = self.climber.schedule().rules().len() > 1;
        Notes {
            successes: Some(climb.successes()),
            stage: staged.then_some(climb.stage()),
            ..Notes::default()
        }
    }
}
