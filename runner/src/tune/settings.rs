//! What to tune, and for how many games.

use m2ical_files::{Error, Result, Spelling};
use m2ical_input::{Parameter, Parameters};
use m2ical_learners::tuner::{self, Search};
use m2ical_montecarlo::Seed;

use super::journal::MOST_GAMES;

/// In seconds.
const USUAL_TIMEOUT: f64 = 600.0;
const LONGEST_TIMEOUT: f64 = 1e7;

/// Finds the values of named parameters with which a program wins most.
///
/// # Example
/// ```no_run
/// use m2ical_runner::{Job, Parameter, Parameters, Silent, Tune};
///
/// let parameters = Parameters::from_list(vec![Parameter::new("king_safety", 100.0, 0.0, 400.0)])?;
/// let tune = Tune::new(parameters, vec!["./engine".into()], 20_000);
/// let answer = tune.run("results/engine".as_ref(), &Job::default(), &Silent)?;
/// println!("{} Elo, with {}", answer.gain.elo, answer.parameters[0].value);
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tune {
    /// What to tune.
    pub parameters: Parameters,
    /// The program and its arguments. It must answer `duel` in the external protocol.
    pub command: Vec<String>,
    /// The games that choose the values.
    pub games: u64,
    /// The games that then measure the gain; by default a tenth as many.
    pub check_games: Option<u64>,
    /// The seconds that one game may take; by default 600.
    pub timeout: f64,
    /// By default 1.
    pub seed: u64,
    /// How messages write these fields.
    pub spelling: Spelling,
}

impl Tune {
    /// With the defaults.
    pub fn new(parameters: Parameters, command: Vec<String>, games: u64) -> Self {
        Self {
            parameters,
            command,
            games,
            check_games: None,
            timeout: USUAL_TIMEOUT,
            seed: 1,
            spelling: Spelling::Fields,
        }
    }

    pub(super) fn pairs(&self) -> u64 {
        self.games / 2
    }

    pub(super) fn check_pairs(&self) -> u64 {
        self.check_games.unwrap_or(self.games / 10) / 2
    }

    pub(super) fn checked_search(&self) -> Result<Search> {
        let refuse = |field: &str, cause: String| {
            Err(Error::Input(format!("{}: {cause}", self.spelling.of(field))))
        };
        let ranges = self.parameters.list().iter().map(range_of).collect::<Result<_>>()?;
        let search = Search::new(ranges, Seed::new(self.seed))
            .map_err(|fault| Error::Input(fault.to_string()))?;
        let fewest = 2 * search.fewest_pairs() as u64;
        if self.games < fewest {
            let count = self.parameters.list().len();
            let plural = if count == 1 { "" } else { "s" };
            let cause = format!(
                "{} are too few for {count} parameter{plural}; give {fewest} or more",
                self.games
            );
            return refuse("games", cause);
        }
        if self.games > MOST_GAMES {
            return refuse("games", format!("the limit is {MOST_GAMES}, not {}", self.games));
        }
        if let Some(games) = self.check_games.filter(|games| !(2..=MOST_GAMES).contains(games)) {
            return refuse("check_games", format!("give from 2 to {MOST_GAMES}, not {games}"));
        }
        if !(self.timeout > 0.0 && self.timeout <= LONGEST_TIMEOUT) {
            let cause =
                format!("give seconds above 0 and up to {LONGEST_TIMEOUT}, not {}", self.timeout);
            return refuse("timeout", cause);
        }
        if self.command.first().is_none_or(String::is_empty) {
            return Err(Error::Input("the program's name is empty".into()));
        }
        Ok(search)
    }
}

fn range_of(parameter: &Parameter) -> Result<tuner::Parameter> {
    let &Parameter { start, low, high, .. } = parameter;
    let range = match parameter.is_whole {
        true => tuner::Parameter::whole(start as i64, low as i64, high as i64),
        false => tuner::Parameter::new(start, low, high),
    };
    range.map_err(|fault| {
        Error::Input(format!("the parameter {:?}: {}", parameter.name, fault.cause()))
    })
}
