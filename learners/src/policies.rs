//! Networks at games with hidden information, simultaneous moves or more than two seats.

use std::borrow::Borrow;
use std::sync::OnceLock;

use m2ical_games::general::{Action, SequenceForm, Strategy, Trainable, duel};
use m2ical_games::{Chance, Search};
use m2ical_montecarlo::{Arena, Invalid, Outcome, Seed};

use crate::style::log_sigmoid;
use crate::{Census, Design, Episode, Network, NetworkArena, Shape, Style, Vary, arena_outcome};

fn check_style(style: Style) -> Result<(), Invalid> {
    Invalid::outside("temperature", style.temperature, 0.0..=1000.0)?;
    Invalid::unless(
        style.search == Search::default(),
        "search",
        "a player that sees only its own view cannot search",
    )
}

/// A network, owned or borrowed, as a [`Strategy`]. It scores each action from its seat's view, and
/// draws one in proportion to its output to the power 1 / temperature. At a temperature of 0 it
/// takes the first of the best.
#[derive(Clone, Debug)]
pub struct Policy<N> {
    network: N,
    temperature: f32,
}

impl<N: Borrow<Network>> Policy<N> {
    /// Checks that the network and the style suit the game.
    ///
    /// # Errors
    /// If the network has another number of inputs, or the style has a search or a bad temperature.
    pub fn new(rules: &impl Trainable, network: N, style: Style) -> Result<Self, Invalid> {
        let has = network.borrow().shape().inputs();
        let needs = rules.inputs();
        Invalid::unless(
            has == needs,
            "inputs",
            format_args!(
                "the network has {has} inputs, but with {} seats this game gives it {needs}",
                rules.seats()
            ),
        )?;
        check_style(style)?;
        Ok(Self { network, temperature: style.temperature })
    }

    /// The probability of each of the view's [actions](Trainable::actions).
    pub fn probabilities<R: Trainable>(&self, rules: &R, view: &R::View) -> Vec<f64> {
        self.distribution(rules, view, &rules.actions(view))
    }

    fn distribution<R: Trainable>(
        &self,
        rules: &R,
        view: &R::View,
        actions: &[Action<R>],
    ) -> Vec<f64> {
        let mut inputs = Vec::new();
        let score = |action| {
            inputs.clear();
            rules.encode(view, action, |input, value| inputs.push((input as u32, value)));
            self.network.borrow().score_inputs(&inputs[..])
        };
        let scores: Vec<f32> = actions.iter().map(score).collect();
        let best = scores.iter().copied().fold(f32::MIN, f32::max);
        if self.temperature == 0.0 {
            let first_best = scores.iter().position(|&score| score == best);
            return (0..scores.len()).map(|index| f64::from(Some(index) == first_best)).collect();
        }
        // Relative to the best, so that the powers cannot all underflow.
        let log_best = log_sigmoid(best);
        let weight =
            |&score: &f32| libm::exp((log_sigmoid(score) - log_best) / f64::from(self.temperature));
        let mut weights: Vec<f64> = scores.iter().map(weight).collect();
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        weights
    }
}

impl<R: Trainable, N: Borrow<Network> + Send + Sync> Strategy<R> for Policy<N> {
    fn pick(&self, rules: &R, view: &R::View, _: &R::Choices, chance: &mut Chance) -> Action<R> {
        let mut actions = rules.actions(view);
        let mut left = chance.uniform();
        let drawn = self.distribution(rules, view, &actions).iter().position(|probability| {
            left -= probability;
            left < 0.0
        });
        // Rounding can leave the probabilities just short of 1.
        actions.swap_remove(drawn.unwrap_or(actions.len() - 1))
    }

    fn is_mixed(&self) -> bool {
        self.temperature > 0.0
    }
}

/// Any [`Trainable`] game between networks, each of which is a [`Policy`]. They meet in a
/// [`duel`], so a score is linear in the game's returns.
///
/// # Example
/// ```
/// use m2ical_games::general::KuhnPoker;
/// use m2ical_learners::{Design, Learner, NetworkArena, Policies, es};
/// use m2ical_montecarlo::Seed;
///
/// let mut design = Design::layered(0);
/// design.style.temperature = 1.0;
/// let arena = Policies::new(KuhnPoker::new(2)?, design)?;
///
/// let mut settings = es::Settings::default();
/// settings.fitness = es::Fitness::Exploitability;
/// let learner = es::Es::new(&arena, settings)?;
/// let champion = learner.champion(&learner.train(1000, Seed::new(1)));
/// assert!(arena.exploitability(&champion)? < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Policies<R: Trainable> {
    rules: R,
    design: Design,
    shape: Shape,
    /// Listed on first use.
    sequence_form: OnceLock<Result<SequenceForm<R::View>, m2ical_games::Error>>,
}

impl<R: Trainable> Policies<R> {
    /// Checks that `design` suits the game.
    ///
    /// # Errors
    /// If the style has a search, or a setting is outside its limits.
    pub fn new(rules: R, design: Design) -> Result<Self, Invalid> {
        check_style(design.style)?;
        let shape = design.shape(rules.inputs())?;
        Ok(Self { rules, design, shape, sequence_form: OnceLock::new() })
    }

    fn policy<'a>(&self, network: &'a Network) -> Policy<&'a Network> {
        assert_eq!(
            network.shape().inputs(),
            self.shape.inputs(),
            "the network is for other inputs"
        );
        Policy { network, temperature: self.design.style.temperature }
    }
}

impl<R: Trainable> Arena for Policies<R> {
    type Candidate = Network;

    fn draw(&self, seed: Seed) -> Network {
        self.draw_within(self.design.range.into(), seed)
    }

    fn duel(&self, first: &Network, second: &Network, seed: Seed) -> Outcome {
        let first = self.policy(first);
        let second = self.policy(second);
        let game = duel(&self.rules, &first, &second, seed.get(), self.design.random_plies);
        arena_outcome(game.expect("a game lists only legal actions").outcome)
    }

    fn deterministic(&self) -> bool {
        R::DETERMINISTIC && self.design.random_plies == 0 && self.design.style.temperature == 0.0
    }
}

impl<R: Trainable> Vary for Policies<R> {
    fn draw_within(&self, range: f64, seed: Seed) -> Network {
        Network::random(self.shape, range as f32, &mut seed.stream())
    }

    fn mutate(&self, parent: &Network, step: f64, seed: Seed) -> Network {
        parent.mutated(step, seed)
    }

    fn blend(&self, from: &Network, toward: &Network, share: f64) -> Network {
        from.blended(toward, share)
    }
}

/// Why a learner that works on positions cannot work here.
fn no_positions(need: &str) -> Invalid {
    let cause = format!(
        "it {need}, but in this game a player sees only its own view; use a learner that needs \
         only matches, such as Ep, Pso or Coevolution"
    );
    Invalid::new("", cause)
}

impl<R: Trainable> NetworkArena for Policies<R> {
    fn self_play(&self, _: &Network, _: f64, _: Seed) -> Episode {
        Episode::default()
    }

    fn check_self_play(&self) -> Result<(), Invalid> {
        Err(no_positions("learns the values of positions"))
    }

    fn census(&self) -> Result<Census, Invalid> {
        Err(no_positions("counts losses over every position"))
    }

    fn exploitability(&self, network: &Network) -> Result<f64, Invalid> {
        let form = self.sequence_form.get_or_init(|| SequenceForm::new(&self.rules));
        let form = form.as_ref().map_err(|cause| {
            Invalid::new("", format!("exploitability needs a small game of two seats, but {cause}"))
        })?;
        let policy = self.policy(network);
        Ok(form.exploitability(|view| policy.probabilities(&self.rules, view)))
    }
}
