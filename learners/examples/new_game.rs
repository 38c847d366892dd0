//! A new game, trained by PSO: the players add 1 to 4 to a total in turn, and whoever reaches 23 wins.

use m2ical_games::{Encoding, Game, Outcome, RandomMover, conformance, play};
use m2ical_learners::pso::{Pso, Settings};
use m2ical_learners::{Design, Learner, Networks};
use m2ical_montecarlo::{Invalid, Seed};

const GOAL: usize = 23;

#[derive(Clone)]
struct Race;

impl Game for Race {
    type Position = usize;
    type Roll = ();

    fn start(&self) -> usize {
        0
    }

    fn outcome(&self, total: &usize) -> Option<Outcome> {
        (*total == GOAL).then_some(Outcome::Loss)
    }

    fn moves(&self, total: &usize, (): (), visit: impl FnMut(usize)) {
        (total + 1..=GOAL).take(4).for_each(visit);
    }

    fn pass(&self, total: &usize) -> usize {
        *total
    }
}

/// One input for each total.
#[derive(Clone)]
struct OneHot;

impl Encoding<Race> for OneHot {
    fn inputs(&self) -> usize {
        GOAL + 1
    }

    fn encode(&self, total: &usize, mut emit: impl FnMut(usize, f32)) {
        emit(*total, 1.0);
    }
}

fn main() -> Result<(), Invalid> {
    conformance::check(&Race);
    conformance::check_encoding(&Race, &OneHot);

    let arena = Networks::new(Race, OneHot, Design::layered(0))?;
    let swarm = Pso::new(&arena, Settings::default())?;
    for iterations in [0, 200] {
        let champion = swarm.champion(&swarm.train(iterations, Seed::new(1)));
        let won = |seed: &u64| {
            play(&Race, &arena.player(&champion), &RandomMover, *seed).outcome == Outcome::Win
        };
        println!(
            "after {iterations} iterations: {} wins in 1000 games against a random mover",
            (0..1000).filter(won).count()
        );
    }
    Ok(())
}
