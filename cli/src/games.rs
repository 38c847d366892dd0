//! The commands that take a game: `match`, `moves`, `perft` and `play`.

use std::hash::{BuildHasher, RandomState};

use m2ical_files::parse_count;
use m2ical_montecarlo::Rule;
use m2ical_report::Text;
use m2ical_runner::{Error, Human, Playground};
use serde::Serialize;

use crate::session::{Done, Session, assignment};

#[derive(clap::Args)]
struct Game {
    /// modnim, tictactoe, checkers (English draughts, 8×8), backgammon, kuhn (Kuhn poker) or sealed-bid
    game: String,
    /// Change one of the game's settings, such as sticks=37, opening=Standard or seats=3
    #[arg(long, value_name = "PATH=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
}

impl Game {
    fn open(&self) -> Result<Playground, Error> {
        Playground::new(&self.game, &self.set)
    }
}

#[derive(clap::Args)]
pub(crate) struct Match {
    #[command(flatten)]
    game: Game,
    /// random, perfect, six-rules, material:DEPTH, pubeval, td, always-bet, even, or a saved player's path
    a: String,
    /// Its opponent, likewise
    b: String,
    /// With more than two seats, a player for each of the others [default: A and B take them in turn]
    more: Vec<String>,
    /// The games to play; with --sprt or --rule, the most [default: 1000; with --sprt, 1000000; with
    /// --rule, all that it needs]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    games: Option<u64>,
    /// The seed of the dice
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Stop as soon as the result is clear
    #[arg(long)]
    sprt: bool,
    /// With --sprt, the smallest lead that matters
    #[arg(long, value_name = "ELO", default_value_t = 10.0, requires = "sprt")]
    sprt_margin: f64,
    /// Stop when this rule passes or fails A: 'sprt(0,5)', 'nsprt(0,2)', 220/400 or the like. It
    /// takes the place of --sprt's own test
    #[arg(long, value_name = "RULE", value_parser = rule, conflicts_with = "sprt_margin")]
    rule: Option<Rule>,
    /// Open each pair with this many random moves, which gives deterministic players different games
    #[arg(long, value_name = "N", default_value_t = 0)]
    random_plies: u32,
}

fn rule(text: &str) -> Result<Rule, String> {
    text.parse().map_err(|fault| Rule::explain(&fault))
}

impl Match {
    pub(crate) fn run(self, session: &Session) -> Done {
        let mut rules = m2ical_runner::Match::default();
        rules.games = self.games.unwrap_or(match self.rule {
            Some(rule) => rule.games().max(1).into(),
            None if self.sprt => 1_000_000,
            None => 1000,
        });
        rules.rule = self.rule;
        rules.seed = self.seed;
        rules.random_plies = self.random_plies;
        rules.sprt_margin = (self.sprt && self.rule.is_none()).then_some(self.sprt_margin);
        let players: Vec<&str> =
            [&self.a, &self.b].into_iter().chain(&self.more).map(String::as_str).collect();
        let answer = self.game.open()?.answer(&players, &rules, &session.job(), session)?;
        session.answer(&answer, Text::from(&answer))
    }
}

#[derive(clap::Args)]
pub(crate) struct Moves {
    #[command(flatten)]
    game: Game,
    /// `start`, or a count of sticks, nine of X, O and '.', a PDN FEN, GNU Backgammon's
    /// Position ID with or without its Match ID, or an XGID
    #[arg(allow_hyphen_values = true)]
    position: String,
    /// The roll, in backgammon [default: that of the Match ID or XGID]
    #[arg(long)]
    dice: Option<String>,
    /// After each result, a tab and the move that leads to it
    #[arg(long)]
    with_moves: bool,
}

#[derive(Serialize)]
struct MoveList {
    moves: Vec<Move>,
}

#[derive(Serialize)]
struct Move {
    result: String,
    #[serde(rename = "move")]
    text: String,
}

impl Moves {
    pub(crate) fn run(self, session: &Session) -> Done {
        let moves = self.game.open()?.moves(&self.position, self.dice.as_deref())?;
        let moves = moves.into_iter().map(|(result, text)| Move { result, text });
        let list = MoveList { moves: moves.collect() };
        let lines = list.moves.iter().map(|Move { result, text }| {
            if self.with_moves { format!("{result}\t{text}") } else { result.clone() }
        });
        session.result(&list, lines)
    }
}

#[derive(clap::Args)]
pub(crate) struct Perft {
    #[command(flatten)]
    game: Game,
    /// `start`, or a position as for `moves`
    #[arg(allow_hyphen_values = true)]
    position: String,
    /// Moves in each sequence
    depth: u32,
}

#[derive(Serialize)]
struct Sequences {
    count: u64,
}

impl Perft {
    pub(crate) fn run(self, session: &Session) -> Done {
        let count = self.game.open()?.perft_observed(&self.position, self.depth, session)?;
        session.result(&Sequences { count }, [count.to_string()])
    }
}

#[derive(clap::Args)]
pub(crate) struct Play {
    #[command(flatten)]
    game: Game,
    /// Your opponent, as for `match`
    player: String,
    /// Take the second seat
    #[arg(long)]
    second: bool,
    /// Take this seat; your opponent takes all the others [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "second")]
    seat: Option<usize>,
    /// The seed of the dice [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

/// The person at the terminal.
struct Keyboard<'a> {
    session: &'a Session,
}

impl Human for Keyboard<'_> {
    fn show(&mut self, text: &str) {
        let _ = self.session.print(&format!("{text}\n"));
    }

    fn ask(&mut self, prompt: &str) -> Option<String> {
        use std::io::{BufRead, Read, Write};

        // The session passes over a closed pipe, but a person who sees no prompt has left.
        let mut screen = std::io::stdout();
        screen.write_all(prompt.as_bytes()).ok()?;
        screen.flush().ok()?;
        let mut line = Vec::new();
        std::io::stdin()
            .lock()
            .take(1000)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&length| length > 0)?;
        Some(String::from_utf8_lossy(&line).into_owned())
    }
}

impl Play {
    pub(crate) fn run(self, session: &Session) -> Done {
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(0));
        let seat = self.seat.unwrap_or(if self.second { 2 } else { 1 });
        let finished =
            self.game.open()?.sit_in(seat, &self.player, seed, &mut Keyboard { session })?;
        session.print(if finished { "" } else { "\nYou left the game.\n" })
    }
}
