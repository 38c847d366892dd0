//! Games as arenas.

use std::sync::{Arc, OnceLock};

use m2ical_games::modnim::{ModNim, Table};
use m2ical_games::{
    self as games, Chance, Encoding, Game, Player, Record, Roll, Solved, play, play_opened,
};
use m2ical_montecarlo::{Arena, Invalid, Outcome, Seed};

use crate::network::{Sparse, sparse};
use crate::{Census, Layout, Network, NetworkPlayer, Shape, Style};

/// How a game ended for its first seat, as an arena reports it.
#[inline]
pub fn for_first_seat(record: &Record) -> Outcome {
    arena_outcome(record.outcome)
}

/// A game's outcome as an arena's, for the same side. It serves an [`Arena`] over a game of your own.
pub fn arena_outcome(outcome: games::Outcome) -> Outcome {
    match outcome {
        games::Outcome::Loss => Outcome::Loss,
        games::Outcome::Draw => Outcome::Draw,
        games::Outcome::Win => Outcome::Win,
    }
}

/// Modulo nim between tables.
#[derive(Clone, Copy, Debug)]
pub struct Tables(pub ModNim);

impl Arena for Tables {
    type Candidate = Table;

    fn draw(&self, seed: Seed) -> Table {
        self.0.random_table(&mut Chance::new(seed.get()))
    }

    fn duel(&self, first: &Table, second: &Table, _: Seed) -> Outcome {
        for_first_seat(&play(&self.0, first, second, 0))
    }

    fn deterministic(&self) -> bool {
        true
    }

    fn strength(&self, table: &Table, opponents: usize, seed: Seed) -> f64 {
        let [first, second] =
            self.0.wins_against_random(table, opponents, &mut Chance::new(seed.get()));
        (first + second) as f64 / (2 * opponents) as f64
    }
}

/// An arena whose candidates can be changed a little at a time.
pub trait Vary: Arena {
    /// A random candidate within `range` of the origin; 0 gives the origin itself.
    fn draw_within(&self, range: f64, seed: Seed) -> Self::Candidate;

    /// A random candidate at a distance of about `step` from `parent`.
    fn mutate(&self, parent: &Self::Candidate, step: f64, seed: Seed) -> Self::Candidate;

    /// The candidate that lies `share` of the way from `from` to `toward`.
    fn blend(
        &self,
        from: &Self::Candidate,
        toward: &Self::Candidate,
        share: f64,
    ) -> Self::Candidate;
}

/// Networks of one shape at one game. Learners see no more of the game than this.
pub trait NetworkArena: Vary<Candidate = Network> {
    /// A game of `network` against itself, with each move random at the rate of `exploration`.
    fn self_play(&self, network: &Network, exploration: f64, seed: Seed) -> Episode;

    /// Every position of the game, if it is small and its players look one ply ahead.
    ///
    /// # Errors
    /// If the game cannot be solved, or the players have any but the default [`Style`].
    fn census(&self) -> Result<Census, Invalid>;

    /// The shape of its networks. The default draws one to see.
    fn network_shape(&self) -> Shape {
        self.draw(Seed::new(0)).shape()
    }

    /// Checks that [`self_play`](Self::self_play) has something to learn from.
    ///
    /// # Errors
    /// If its networks do not score the positions of a game.
    fn check_self_play(&self) -> Result<(), Invalid> {
        Ok(())
    }

    /// What a best response gains a game against `network`, exactly, averaged over the two seats.
    ///
    /// # Errors
    /// Unless the arena is of [`Policies`](crate::Policies) at a small game of two seats. It then
    /// fails for every network.
    fn exploitability(&self, _network: &Network) -> Result<f64, Invalid> {
        let cause = "exploitability is for small two-seat games with hidden information, such as \
                     Kuhn poker";
        Err(Invalid::new("", cause))
    }
}

/// The inputs of each result in one game, and how it ended.
#[derive(Clone, Debug, Default)]
pub struct Episode {
    inputs: Vec<(u32, f32)>,
    /// For each ply, its part of `inputs`.
    spans: Vec<std::ops::Range<usize>>,
    /// For the side that moved last, unless `is_for_first_seat`.
    pub(crate) score: f32,
    /// Whether every output is a value to the first seat, and not to the side that has just moved.
    pub(crate) is_for_first_seat: bool,
}

impl Episode {
    /// The inputs of each result, from the last move to the first.
    #[inline(always)]
    pub(crate) fn backward(&self) -> impl Iterator<Item = &Sparse> {
        self.spans.iter().rev().map(|span| &self.inputs[span.clone()])
    }

    /// In the results of the second seat's moves, gives each input the number `renamed(input)`.
    pub(crate) fn rename_second_seats_inputs(&mut self, renamed: impl Fn(usize) -> usize) {
        for span in self.spans.iter().skip(1).step_by(2) {
            let inputs = &mut self.inputs[span.clone()];
            for (input, _) in inputs.iter_mut() {
                *input = renamed(*input as usize) as u32;
            }
            inputs.sort_unstable_by_key(|&(input, _)| input);
        }
    }

    pub(crate) fn score_for_first_seat(&mut self) {
        let second_moved_last = self.spans.len().is_multiple_of(2);
        if second_moved_last {
            self.score = 1.0 - self.score;
        }
        self.is_for_first_seat = true;
    }
}

/// What the networks of an arena are like.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// How their units are connected.
    pub layout: Layout,
    /// A random network's weights are uniform within this of 0. The default is 1.
    pub range: f32,
    /// How they pick moves.
    pub style: Style,
    /// Opening plies that each duel plays at random. The default is none.
    pub random_plies: u32,
}

impl Design {
    /// The defaults, with this layout.
    pub fn new(layout: Layout) -> Self {
        Self { layout, range: 1.0, style: Style::default(), random_plies: 0 }
    }

    /// The defaults, with one layer of `hidden` units.
    pub fn layered(hidden: usize) -> Self {
        Self::new(Layout::Layered { hidden })
    }

    /// Checks all but the style, and gives the shape of its networks with this many `inputs`.
    pub(crate) fn shape(&self, inputs: usize) -> Result<Shape, Invalid> {
        Invalid::unless(
            self.range > 0.0,
            "range",
            format_args!("weights within ±{} make an empty range", self.range),
        )?;
        Invalid::outside("range", self.range, 0.0..=1000.0)?;
        Invalid::outside("random_plies", self.random_plies, 0..=1000)?;
        Shape::new(inputs, self.layout)
    }
}

/// Any game between networks.
///
/// # Example
/// ```
/// use m2ical_games::{Marks, tictactoe::TicTacToe};
/// use m2ical_learners::{Design, Networks};
/// use m2ical_montecarlo::{Arena, Seed};
///
/// let arena = Networks::new(TicTacToe, Marks::Sides, Design::layered(7))?;
/// let first = arena.draw(Seed::new(1));
/// let second = arena.draw(Seed::new(2));
///
/// // With no dice and no random opening, a duel does not depend on its seed.
/// assert!(arena.deterministic());
/// let outcome = arena.duel(&first, &second, Seed::new(3));
/// assert_eq!(outcome, arena.duel(&first, &second, Seed::new(4)));
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Debug)]
pub struct Networks<G, E> {
    game: G,
    encoding: E,
    design: Design,
    shape: Shape,
    census: Arc<OnceLock<Census>>,
}

impl<G: Game, E: Encoding<G>> Networks<G, E> {
    /// Checks that `design` suits the game.
    ///
    /// # Errors
    /// If the style does not suit the game, or the layout, `range` or `random_plies` is outside its
    /// limits.
    pub fn new(game: G, encoding: E, design: Design) -> Result<Self, Invalid> {
        design.style.check::<G>()?;
        let shape = design.shape(encoding.inputs())?;
        Ok(Self { game, encoding, design, shape, census: Arc::default() })
    }

    /// The same, with its census kept in a place that arenas of this game and encoding can share.
    #[doc(hidden)]
    pub fn sharing(self, census: Arc<OnceLock<Census>>) -> Self {
        Self { census, ..self }
    }

    /// The shape of its networks.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// One of its networks as a player.
    ///
    /// # Panics
    /// If the network has another number of inputs.
    pub fn player<'a>(&self, network: &'a Network) -> NetworkPlayer<&'a Network, E> {
        assert_eq!(
            network.shape().inputs(),
            self.shape.inputs(),
            "the network is for other inputs"
        );
        NetworkPlayer { network, encoding: self.encoding.clone(), style: self.design.style }
    }

    /// A game between the networks in these `seats`, with random moves at the rate of `exploration`.
    pub(crate) fn episode(&self, seats: [&Network; 2], exploration: f64, seed: Seed) -> Episode {
        let game = &self.game;
        let players = seats.map(|network| self.player(network));
        let mut chance = Chance::new(seed.get());
        let mut stream = seed.at(0).stream();
        let mut position = game.start();
        let mut episode = Episode { score: 0.5, ..Episode::default() };
        for ply in 0..game.ply_cap() {
            if let Some(outcome) = game.outcome(&position) {
                episode.score = outcome.reversed().score() as f32;
                break;
            }
            let roll = game.roll(ply, &mut chance);
            let at_random = ply < self.design.random_plies || stream.chance(exploration);
            let after = if at_random {
                game.random_move(&position, roll, &mut chance)
            } else {
                players[ply as usize % 2].choose(game, &position, roll, &mut chance)
            };
            position = after.unwrap_or_else(|| game.pass(&position));
            let start = episode.inputs.len();
            sparse(&self.encoding, &position, &mut episode.inputs);
            episode.spans.push(start..episode.inputs.len());
        }
        episode
    }
}

impl<G: Game, E: Encoding<G>> Arena for Networks<G, E> {
    type Candidate = Network;

    fn draw(&self, seed: Seed) -> Network {
        self.draw_within(self.design.range.into(), seed)
    }

    fn duel(&self, first: &Network, second: &Network, seed: Seed) -> Outcome {
        for_first_seat(&play_opened(
            &self.game,
            &self.player(first),
            &self.player(second),
            seed.get(),
            self.design.random_plies,
        ))
    }

    fn deterministic(&self) -> bool {
        let Design { style, random_plies, .. } = self.design;
        G::Roll::ONLY.is_some()
            && random_plies == 0
            && style.temperature == 0.0
            && !style.search.random_ties
    }
}

impl<G: Game, E: Encoding<G>> Vary for Networks<G, E> {
    fn draw_within(&self, range: f64, seed: Seed) -> Network {
        Network::random(self.shape, range as f32, &mut seed.stream())
    }

    /// Gaussian noise, scaled so that its root mean square is exactly `step` (Oon 2007, eq. 7.1).
    fn mutate(&self, parent: &Network, step: f64, seed: Seed) -> Network {
        parent.mutated(step, seed)
    }

    fn blend(&self, from: &Network, toward: &Network, share: f64) -> Network {
        from.blended(toward, share)
    }
}

impl<G: Game, E: Encoding<G>> NetworkArena for Networks<G, E> {
    fn self_play(&self, network: &Network, exploration: f64, seed: Seed) -> Episode {
        self.episode([network; 2], exploration, seed)
    }

    fn census(&self) -> Result<Census, Invalid> {
        let census = match self.census.get() {
            Some(census) => census,
            None => {
                let solved = Solved::new(&self.game).map_err(|cause| {
                    Invalid::new("", format!("it counts losses over every game, but {cause}"))
                })?;
                self.census.get_or_init(|| Census::new(&solved, &self.encoding))
            }
        };
        let cause =
            "it counts losses over every game, so its player must take the best move at one ply";
        Invalid::unless(self.design.style == Style::default(), "", cause)?;
        Ok(census.clone())
    }

    fn network_shape(&self) -> Shape {
        self.shape
    }
}
