//! Steady-state coevolution (Çakman 2008). An iteration drops the worst member, breeds a newcomer,
//! and ranks it by one of the [`Scheme`]s. Its games run on all the threads that are free.

mod breeding;
mod league;

pub use breeding::Breeding;
use breeding::Parents;
pub use league::Scheme;
use league::{League, Referee, Vacancy};
use m2ical_montecarlo::{Gauge, Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::selection::ranked;
use crate::{Learner, Network, NetworkArena, Notes};

/// The defaults are the thesis's round robin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Members of each population.
    pub size: usize,
    /// Games in a match. The seats alternate.
    pub games: u32,
    /// Whether each two games of a match share their dice.
    pub paired_dice: bool,
    /// How a newcomer is ranked.
    pub scheme: Scheme,
    /// How it is bred.
    pub breeding: Breeding,
    /// Keeps two populations from disengaging: one that scores under 0.4 against the other gets
    /// every newcomer, and scores break ties in fitness. In the thesis they always take turns.
    pub balanced: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: 15,
            games: 11,
            paired_dice: false,
            scheme: Scheme::RoundRobin,
            breeding: Breeding::default(),
            balanced: true,
        }
    }
}

impl Settings {
    /// The games that it takes to rank the first members.
    pub fn first_games(&self) -> u64 {
        self.scheme.first_matches(self.size as u64) * u64::from(self.games)
    }
}

/// The learner.
pub struct Evolver<'a> {
    arena: &'a dyn NetworkArena,
    benchmark: Option<Box<dyn Gauge<Network> + 'a>>,
    settings: Settings,
}

/// The populations, and their results.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    league: League<Network>,
    /// For each population, the members of each species.
    species: Vec<Vec<Vec<usize>>>,
    /// How many newcomers have entered at each rank, the best first.
    ranks: Vec<u64>,
    games: u64,
    /// The iterations that have ended with two populations disengaged.
    #[serde(default)]
    disengaged: u64,
}

impl<'a> Evolver<'a> {
    /// Checks the settings. Only [`Scheme::FixedOpponent`] uses the `benchmark`, and it needs one.
    ///
    /// # Errors
    /// If a setting is out of range, or that scheme has no `benchmark`.
    pub fn new(
        arena: &'a dyn NetworkArena,
        benchmark: Option<Box<dyn Gauge<Network> + 'a>>,
        settings: Settings,
    ) -> Result<Self, Invalid> {
        Invalid::outside("size", settings.size, 2..=2000)?;
        Invalid::outside("games", settings.games, 1..=10_000)?;
        Invalid::unless(
            benchmark.is_some() || settings.scheme != Scheme::FixedOpponent,
            "scheme",
            "it needs an opponent",
        )?;
        settings.scheme.check().map_err(|fault| fault.within("scheme"))?;
        settings.breeding.check().map_err(|fault| fault.within("breeding"))?;
        Ok(Self { arena, benchmark, settings })
    }

    /// The first population, unless balancing has found that it lags.
    fn champions_team(&self, state: &State) -> usize {
        usize::from(self.settings.balanced && state.league.lagging_team() == Some(0))
    }

    fn referee(&self, seed: Seed) -> Referee<'_, dyn NetworkArena + 'a> {
        let Settings { games, paired_dice, .. } = self.settings;
        Referee {
            arena: self.arena,
            benchmark: self.benchmark.as_deref(),
            games,
            paired_dice,
            seed,
            played: 0,
        }
    }
}

impl Learner for Evolver<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let Settings { size, scheme, breeding, .. } = self.settings;
        let draw = |team: usize| {
            (0..size)
                .map(|member| self.arena.draw(seed.of("members").at((team * size + member) as u64)))
                .collect()
        };
        let teams: Vec<Vec<Network>> = (0..scheme.teams()).map(draw).collect();
        let species = teams.iter().map(|networks| {
            let mut species = Vec::new();
            (0..size).for_each(|member| breeding.classify(member, networks, &mut species));
            species
        });
        let species = species.collect();
        let mut referee = self.referee(seed.at(0));
        State {
            league: League::new(teams, scheme, &mut referee),
            species,
            ranks: vec![0; size],
            games: referee.played,
            disengaged: 0,
        }
    }

    fn step(&self, State { league, species, ranks, games, disengaged }: &mut State, seed: Seed) {
        let breeding = &self.settings.breeding;
        let vacancy =
            if self.settings.balanced { league.balanced_vacancy() } else { league.vacancy() };
        let Vacancy { team, slot } = vacancy;
        let species = &mut species[team];
        species.iter_mut().for_each(|members| members.retain(|&member| member != slot));
        species.retain(|members| !members.is_empty());

        let parents =
            Parents { networks: league.members(team), fitness: league.fitness(team), species };
        let newcomer = breeding.child(&parents, &mut seed.stream());
        let mut referee = self.referee(seed.at(0));
        let rank = league.admit(newcomer, vacancy, self.settings.scheme, &mut referee);
        ranks[rank] += 1;
        breeding.classify(slot, league.members(team), species);
        *games += referee.played;
        *disengaged += u64::from(league.is_disengaged());
    }

    fn champion(&self, state: &State) -> Network {
        let team = self.champions_team(state);
        state.league.members(team)[ranked(state.league.fitness(team))[0]].clone()
    }

    fn games(&self, state: &State) -> u64 {
        state.games
    }

    fn notes(&self, state: &State) -> Notes {
        Notes {
            ranks: state.ranks.clone(),
            species: Some(state.species[self.champions_team(state)].len()),
            disengaged: (self.settings.scheme.teams() == 2).then_some(state.disengaged),
            ..Notes::default()
        }
    }
}
