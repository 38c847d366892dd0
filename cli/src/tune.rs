//! The command `tune`.

use std::path::PathBuf;

use m2ical_files::{Spelling, parse_count};
use m2ical_runner::Parameters;

use crate::results::{default_folder, publish_tune};
use crate::session::{Done, Session};

#[derive(clap::Args)]
pub(crate) struct Tune {
    /// A table with the columns name, start, low, high and perhaps type (int or float); or a list of
    /// fishtest's or OpenBench's
    parameters: PathBuf,
    /// The games that choose the values; give more later to carry on
    #[arg(long, value_name = "N", value_parser = parse_count)]
    games: u64,
    /// The games that then measure the gain over the start [default: a tenth of --games]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    check_games: Option<u64>,
    /// How long one game may take [default: 600]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    timeout: Option<f64>,
    /// The seed [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The folder for its games and results [default: results/ and the name of the table]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The program that plays the games, and its arguments
    #[arg(last = true, required = true)]
    program: Vec<String>,
}

impl Tune {
    pub(crate) fn run(self, session: &Session) -> Done {
        let parameters = Parameters::read(&self.parameters)?;
        session.notes(parameters.notes());
        let mut tune = m2ical_runner::Tune::new(parameters, self.program, self.games);
        tune.check_games = self.check_games;
        tune.timeout = self.timeout.unwrap_or(tune.timeout);
        tune.seed = self.seed.unwrap_or(tune.seed);
        tune.spelling = Spelling::Flags;
        let folder =
            self.out.unwrap_or_else(|| tune.choose_folder(&default_folder(&self.parameters)));
        let answer = tune.run(&folder, &session.stoppable_job(), session)?;
        publish_tune(session, &answer, &folder)
    }
}
