//! The `m2ical` command: arguments, progress and exit codes.
//!
//! It is a library too, so that a program with games or learners of its own can be the whole command.

mod chain;
mod examples;
mod experiments;
mod forecast;
mod games;
mod gate;
mod plan;
mod rate;
mod results;
mod session;
mod submit;
mod tune;
mod whatif;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use m2ical_runner::Error;
use session::Session;

/// Forecast how strong a learner that picks winners by noisy matches will get, and train the
/// classic learners on the classic games.
#[derive(Parser)]
#[command(
    name = "m2ical",
    version,
    max_term_width = 100,
    after_help = "Example:\n  m2ical examples modnim-scsa > first.ron\n  m2ical run first.ron\n\nThe exit code is 0 on success, 2 for bad input, and 1 for any other failure."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: session::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Run an experiment file, or carry on with it
    #[command(
        after_help = "Example:\n  m2ical run experiments/modnim-scsa.ron --set game.sticks=37 --seed 2"
    )]
    Run(experiments::Run),
    /// Check an experiment file, and print its plan and what it will take
    #[command(after_help = "Example:\n  m2ical check experiments/backgammon-scsa.ron")]
    Check(experiments::Check),
    /// List the bundled experiments, or print one
    #[command(after_help = "Example:\n  m2ical examples modnim-scsa > first.ron")]
    Examples(examples::Examples),
    /// Analyse any transition matrix
    #[command(after_help = "Example:\n  m2ical chain matrix.csv --start 0 --steps 100 --target 2")]
    Chain(chain::Chain),
    /// Forecast from anyone's training logs
    #[command(
        after_help = "Example:\n  m2ical forecast runs.csv --strength win_rate --iterations 5000 --target 0.9"
    )]
    Forecast(forecast::Forecast),
    /// Forecast another match rule from stored samples, without playing
    #[command(after_help = "Example:\n  m2ical whatif results/backgammon-scsa --rule 5/6")]
    Whatif(whatif::Whatif),
    /// Find the best schedule of match rules for a budget of games
    #[command(after_help = "Example:\n  m2ical plan results/backgammon-scsa --games 2000")]
    Plan(plan::Plan),
    /// Weigh match rules for challengers of known Elo, or by past tests; or say where a running test stands
    #[command(
        after_help = "Example:\n  m2ical gate --mean -5 --sd 20 --cost 2000 --rule 220/400 --rule 'sprt(0,20)' --best\n  m2ical gate --results test.pgn --rule 'nsprt(0,5)'"
    )]
    Gate(gate::Gate),
    /// Rate players by anyone's results, with the first seat's advantage, cycles and Nash averages
    #[command(after_help = "Example:\n  m2ical rate games.pgn more-games.csv --out ratings")]
    Rate(rate::Rate),
    /// Tune a program's named parameters by its own games, with no settings to guess
    #[command(
        after_help = "Example:\n  m2ical tune toga2.csv --games 4000 -- python3 uci_engine.py toga2 --depth 2"
    )]
    Tune(tune::Tune),
    /// Play two players against each other, in seat-swapped pairs
    #[command(after_help = "Example:\n  m2ical match backgammon td pubeval --games 10000")]
    Match(games::Match),
    /// List each distinct result of a move
    #[command(after_help = "Example:\n  m2ical moves backgammon 4HPwATDgc/ABMA --dice 31")]
    Moves(games::Moves),
    /// Count the sequences of moves from a position
    #[command(after_help = "Example:\n  m2ical perft checkers start 8")]
    Perft(games::Perft),
    /// Play against a player, in the terminal
    #[command(after_help = "Example:\n  m2ical play backgammon td")]
    Play(games::Play),
    /// Draw a folder's report again, or several folders side by side
    #[command(
        after_help = "Example:\n  m2ical report results/tictactoe-ep results/tictactoe-lbest"
    )]
    Report(results::Report),
    /// Run an experiment on a cluster
    #[command(
        after_help = "Example:\n  m2ical submit experiments/tictactoe-grid.ron --slurm --tasks 125 --cpus 8 --time 1:00:00"
    )]
    Submit(submit::Submit),
    /// Finish a folder that shards have filled
    #[command(after_help = "Example:\n  m2ical merge results/tictactoe-grid")]
    Merge(experiments::Merge),
    /// Print a shell's completions
    #[command(
        after_help = "Example:\n  m2ical completions bash > ~/.local/share/bash-completion/completions/m2ical"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line of this process. Games and learners that were added before, with
/// [`m2ical_runner::add_game`] and [`m2ical_runner::add_learner`], work like the built-in ones.
///
/// On bad arguments, and for `--help`, it ends the process itself.
pub fn run() -> ExitCode {
    ExitCode::from(run_parsed(Arguments::parse(), None))
}

/// Likewise with these `arguments`, within a process that is not the command itself, such as an
/// interpreter. The first is the command's own path, which batch scripts call. Returns the exit code.
pub fn run_as(arguments: &[OsString]) -> u8 {
    run_parsed(Arguments::parse_from(arguments), arguments.first().map(PathBuf::from))
}

fn run_parsed(Arguments { command, options }: Arguments, program: Option<PathBuf>) -> u8 {
    let session = Session::new(options);
    let done = match command {
        Command::Run(command) => command.run(&session),
        Command::Check(command) => command.run(&session),
        Command::Examples(command) => command.run(&session),
        Command::Chain(command) => command.run(&session),
        Command::Forecast(command) => command.run(&session),
        Command::Whatif(command) => command.run(&session),
        Command::Plan(command) => command.run(&session),
        Command::Gate(command) => command.run(&session),
        Command::Rate(command) => command.run(&session),
        Command::Tune(command) => command.run(&session),
        Command::Match(command) => command.run(&session),
        Command::Moves(command) => command.run(&session),
        Command::Perft(command) => command.run(&session),
        Command::Play(command) => command.run(&session),
        Command::Report(command) => command.run(&session),
        Command::Submit(command) => command.run(&session, program),
        Command::Merge(command) => command.run(&session),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "m2ical", &mut script);
            session.print(&String::from_utf8_lossy(&script))
        }
    };
    let Err(error) = done else { return 0 };
    session.fail(&error);
    if matches!(error, Error::Input(_)) { 2 } else { 1 }
}
