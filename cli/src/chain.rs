//! The `chain` command, which analyses any transition matrix.

use std::path::PathBuf;

use m2ical_analysis::Spelling;
use m2ical_files::parse_count;
use m2ical_report::Text;

use crate::session::{Done, Session};

#[derive(clap::Args)]
pub(crate) struct Chain {
    /// A square table of probabilities, each row summing to 1: CSV, Matrix Market, or as numpy,
    /// pandas, R, Julia or MATLAB print it
    file: PathBuf,
    /// Each column, and not each row, holds the transitions from one state
    #[arg(long)]
    transpose: bool,
    /// The numbers are counts: divide those from each state by their sum
    #[arg(long)]
    counts: bool,
    /// Also give the limit from this state, and the time to get near it
    #[arg(long, value_name = "STATE", allow_negative_numbers = true)]
    start: Option<String>,
    /// Also give the distribution after this many steps
    #[arg(long, value_name = "N", requires = "start", value_parser = parse_count)]
    steps: Option<u64>,
    /// Also give the expected steps from each state to any of these, and the chance of arriving
    #[arg(long, value_name = "STATE", allow_negative_numbers = true)]
    target: Vec<String>,
}

impl Chain {
    pub(crate) fn run(self, session: &Session) -> Done {
        let mut question = m2ical_analysis::Chain::default();
        question.transpose = self.transpose;
        question.counts = self.counts;
        question.start = self.start;
        question.steps = self.steps;
        question.target = self.target;
        question.spelling = Spelling::Flags;
        let answer = question.of_file(&self.file).map_err(|error| session.explain(error))?;
        session.notes(&answer.notes);
        session.answer(&answer, Text::from(&answer))
    }
}
