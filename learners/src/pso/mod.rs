//! Particle swarms (Messerschmidt 2005, §2.7 and §3.2.2). The pool holds every particle and its
//! personal best, since a score only means something against the present opponents.

mod topology;

use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};
pub use topology::Topology;

use crate::pool::MOST_MEMBERS;
use crate::selection::ranked;
use crate::{Learner, Network, NetworkArena, Pool};

/// GCPSO: a particle that leads its own neighbourhood searches around its best (eq. 2.16).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guarantee {
    /// The first radius of that search (ρ).
    pub radius: f32,
    /// The radius doubles after this many successes in a row.
    pub successes: u32,
    /// It halves after this many failures in a row.
    pub failures: u32,
    /// Acts only when the particle also stands on its best, as the thesis has it (eq. 2.15).
    pub only_at_best: bool,
}

impl Default for Guarantee {
    fn default() -> Self {
        Self { radius: 1.0, successes: 15, failures: 5, only_at_best: false }
    }
}

/// The defaults are the thesis's lbest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Particles in the swarm.
    pub size: usize,
    /// Their neighbourhoods.
    pub topology: Topology,
    /// The share of its velocity that a particle keeps (w).
    pub inertia: f32,
    /// The pull of its own best (c₁).
    pub cognitive: f32,
    /// The pull of its neighbourhood's best (c₂).
    pub social: f32,
    /// Each component of a velocity stays within this.
    pub max_velocity: f32,
    /// Makes it GCPSO.
    pub guarantee: Option<Guarantee>,
    /// How particles and bests are scored.
    pub pool: Pool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: 50,
            topology: Topology::Ring(5),
            inertia: 1.0,
            cognitive: 1.0,
            social: 1.0,
            max_velocity: 0.1,
            guarantee: None,
            pool: Pool::default(),
        }
    }
}

/// The learner.
pub struct Pso<'a> {
    arena: &'a dyn NetworkArena,
    settings: Settings,
}

/// A swarm.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    particles: Vec<Particle>,
    bests: Vec<Network>,
    champion: usize,
    games: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Particle {
    position: Network,
    velocity: Vec<f32>,
    radius: f32,
    /// Successes in a row, or failures as a negative number.
    streak: i64,
}

impl Particle {
    fn at(position: Network, radius: f32) -> Self {
        Self { velocity: vec![0.0; position.weights().len()], position, radius, streak: 0 }
    }

    /// Sets each component of the velocity to `rule(index, position, velocity)`, and moves.
    fn advance(&mut self, limit: f32, mut rule: impl FnMut(usize, f32, f32) -> f32) {
        self.position = self.position.map(|index, x| {
            self.velocity[index] = rule(index, x, self.velocity[index]).clamp(-limit, limit);
            x + self.velocity[index]
        });
    }

    /// The usual step, toward its `own` best and its `leader`'s (eq. 2.13 and 2.14).
    fn fly(
        &mut self,
        settings: &Settings,
        own: &[f32],
        leader: &[f32],
        mut random: impl FnMut() -> f32,
    ) {
        self.advance(settings.max_velocity, |index, x, v| {
            settings.inertia * v
                + settings.cognitive * random() * (own[index] - x)
                + settings.social * random() * (leader[index] - x)
        });
    }

    /// GCPSO's step, to a random point around its `best` (eq. 2.16, written as a velocity).
    fn probe(&mut self, settings: &Settings, best: &[f32], mut random: impl FnMut() -> f32) {
        let radius = self.radius;
        self.advance(settings.max_velocity, |index, x, v| {
            best[index] - x + settings.inertia * v + radius * (1.0 - 2.0 * random())
        });
    }

    /// Doubles or halves the radius after a long enough streak.
    fn adapt_radius(&mut self, guarantee: &Guarantee, success: bool) {
        self.streak = if success { self.streak.max(0) + 1 } else { self.streak.min(0) - 1 };
        if self.streak >= guarantee.successes.into() {
            self.radius = (2.0 * self.radius).min(1000.0);
        } else if -self.streak >= guarantee.failures.into() {
            self.radius = (self.radius / 2.0).max(1e-20);
        }
    }
}

impl<'a> Pso<'a> {
    /// Checks the settings.
    ///
    /// # Errors
    /// If a setting is out of range, or a ring is wider than the swarm.
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        let Settings { size, inertia, cognitive, social, max_velocity, .. } = settings;
        Invalid::outside("size", size, 1..=MOST_MEMBERS)?;
        if let Topology::Ring(width) = settings.topology {
            Invalid::unless(
                width <= size,
                "topology",
                format_args!("a neighbourhood of {width} is wider than the swarm of {size}"),
            )?;
            Invalid::outside("topology", width, 1..=size)?;
        }
        let radius = settings.guarantee.unwrap_or_default().radius;
        for (name, value) in [
            ("inertia", inertia),
            ("cognitive", cognitive),
            ("social", social),
            ("max_velocity", max_velocity),
            ("guarantee.radius", radius),
        ] {
            Invalid::outside(name, value, 0.0..=1000.0)?;
        }
        settings.pool.check()?;
        Ok(Self { arena, settings })
    }
}

impl Learner for Pso<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let bests: Vec<Network> =
            (0..self.settings.size as u64).map(|index| self.arena.draw(seed.at(index))).collect();
        let radius = self.settings.guarantee.unwrap_or_default().radius;
        State {
            particles: bests.iter().map(|best| Particle::at(best.clone(), radius)).collect(),
            bests,
            champion: 0,
            games: 0,
        }
    }

    fn step(&self, State { particles, bests, champion, games }: &mut State, seed: Seed) {
        let settings = &self.settings;
        let size = particles.len();
        let pool: Vec<&Network> =
            particles.iter().map(|particle| &particle.position).chain(&*bests).collect();
        let scores = settings.pool.scores(self.arena, &pool, seed.at(0), games);
        let improved = |index: usize| scores[index] > scores[size + index];
        for index in (0..size).filter(|&index| improved(index)) {
            bests[index] = particles[index].position.clone();
        }
        let fitness: Vec<f64> =
            (0..size).map(|index| scores[index].max(scores[size + index])).collect();
        *champion = ranked(&fitness)[0];

        let mut stream = seed.at(1).stream();
        for (index, particle) in particles.iter_mut().enumerate() {
            let neighbours = settings.topology.neighbours(index, size).into_iter();
            let leader = neighbours
                .reduce(|best, next| if fitness[next] > fitness[best] { next } else { best })
                .unwrap_or(index);
            let random = || stream.uniform() as f32;
            let guarantee = settings.guarantee.filter(|guarantee| {
                leader == index && (!guarantee.only_at_best || particle.position == bests[index])
            });
            match guarantee {
                Some(guarantee) => {
                    particle.adapt_radius(&guarantee, improved(index));
                    particle.probe(settings, bests[index].weights(), random);
                }
                None => {
                    particle.fly(settings, bests[index].weights(), bests[leader].weights(), random)
                }
            }
        }
    }

    fn champion(&self, state: &State) -> Network {
        state.bests[state.champion].clone()
    }

    fn games(&self, state: &State) -> u64 {
        state.games
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::{Layout, Shape};

    fn fixture() -> (Settings, Particle) {
        let position =
            Network::new(Shape::new(2, Layout::Layered { hidden: 0 }).unwrap(), &[1.0, -1.0])
                .unwrap();
        let settings = Settings {
            inertia: 0.5,
            cognitive: 2.0,
            social: 1.5,
            max_velocity: 1.0,
            ..Settings::default()
        };
        (settings, Particle { velocity: vec![0.2, -0.4], ..Particle::at(position, 0.25) })
    }

    #[test]
    fn a_pso_step_worked_on_paper() {
        let (settings, mut particle) = fixture();
        let mut random = [0.1, 0.4, 0.5, 0.9].into_iter();
        particle.fly(&settings, &[2.0, -2.0], &[0.0, -3.0], || random.next().unwrap());
        // 0.1 + 2(0.1)(1) + 1.5(0.4)(−1) = −0.3; −0.2 + 2(0.5)(−1) + 1.5(0.9)(−2) = −3.9, held to −1.
        assert_abs_diff_eq!(&particle.velocity[..], &[-0.3, -1.0][..], epsilon = 1e-6);
        assert_abs_diff_eq!(particle.position.weights(), &[0.7, -2.0][..], epsilon = 1e-6);
    }

    #[test]
    fn a_gcpso_step_worked_on_paper() {
        let (settings, mut particle) = fixture();
        let mut random = [0.1, 0.75].into_iter();
        particle.probe(&settings, &[1.2, -0.5], || random.next().unwrap());
        // 1.2 + 0.1 + 0.25(0.8) = 1.5; −0.5 − 0.2 + 0.25(−0.5) = −0.825.
        assert_abs_diff_eq!(particle.position.weights(), &[1.5, -0.825][..], epsilon = 1e-6);
    }

    #[test]
    fn the_radius_doubles_after_15_successes_and_halves_after_5_failures() {
        let (_, mut particle) = fixture();
        let mut radius_after = |success, times| {
            (0..times).for_each(|_| particle.adapt_radius(&Guarantee::default(), success));
            particle.radius
        };
        assert_eq!(
            [
                radius_after(true, 14),
                radius_after(true, 1),
                radius_after(false, 4),
                radius_after(false, 1)
            ],
            [0.25, 0.5, 0.5, 0.25]
        );
    }
}
