//! The commands that take a game: `match`, `moves`, `perft` and `play`.

use std::hash::{BuildHasher, RandomState};

use m2ical_files::parse_count;
use m2ical_montecarlo::Rule;
use m2ical_runner::{Error, Human, MatchResult, MeanReturn, Playground};
use serde_json::json;

use crate::gate::cause;
use crate::session::{Done, Session, assignment, pretty};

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
    text.parse().map_err(|fault| cause(&fault))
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
        if !self.more.is_empty() {
            return self.run_full_table(&rules, session);
        }
        let result = self.game.open()?.play(&self.a, &self.b, &rules, &session.job(), session)?;
        session.result(|| pretty(json!(result)), self.lines(&result))?;
        if result.repeated && result.games > 2 {
            session.warn(
                "both players are deterministic, so every pair of games was the same and the \
                 interval says nothing; add --random-plies",
            );
        }
        if result.ended_in_opening > 0 {
            session.warn(&format!(
                "the random opening ended {} of the {} games before either player had moved, \
                 which makes the players look level; lower --random-plies",
                result.ended_in_opening, result.games
            ));
        }
        Ok(())
    }

    /// A match with another player in each seat.
    fn run_full_table(&self, rules: &m2ical_runner::Match, session: &Session) -> Done {
        let names: Vec<&str> =
            [&self.a, &self.b].into_iter().chain(&self.more).map(String::as_str).collect();
        let returns = self.game.open()?.play_seats(&names, rules, &session.job(), session)?;
        let games = returns[0].games;
        let mut lines = vec![format!("{games} games, with each player in each seat on each deal:")];
        let mut players = Vec::new();
        for (name, found) in names.iter().zip(&returns) {
            lines.push(format!("  {name}: {}", return_in_words(found)));
            players.push(json!({ "name": name, "return": found }));
        }
        session.result(|| pretty(json!({ "games": games, "players": players })), lines)
    }

    fn lines(&self, result: &MatchResult) -> Vec<String> {
        let [low, high] = result.interval;
        let mut lines = vec![
            format!(
                "{} against {}: {} games, {} won, {} drawn, {} lost",
                self.a, self.b, result.games, result.wins, result.draws, result.losses
            ),
            format!("  score {:.4} (95% interval {low:.4} to {high:.4})", result.score),
            format!("  Elo {}", elo_in_words(result)),
        ];
        if let Some(found) = &result.mean_return {
            lines.push(format!("  {}", return_in_words(found)));
        }
        for (name, [won, lost]) in
            [("gammons", result.gammons), ("backgammons", result.backgammons)]
        {
            lines.extend((won + lost > 0).then(|| format!("  {name}: {won} won, {lost} lost")));
        }
        lines.extend(
            (result.capped > 0).then(|| {
                format!("  {} of the draws were stopped by the cap on plies", result.capped)
            }),
        );
        lines.extend(result.sprt.map(|decision| match self.rule {
            Some(rule) => format!("  {} under the rule {rule}: {decision}", self.a),
            None => format!(
                "  sequential test, with a margin of {} Elo: {} is {decision}",
                self.sprt_margin, self.a
            ),
        }));
        lines
    }
}

fn return_in_words(found: &MeanReturn) -> String {
    let interval =
        found.interval.map(|[low, high]| format!(" (95% interval {low:+.4} to {high:+.4})"));
    format!("return {:+.4} a game{}", found.mean, interval.unwrap_or_default())
}

/// A clean sweep bounds the difference on one side only.
fn elo_in_words(result: &MatchResult) -> String {
    match result.elo_interval {
        [f64::NEG_INFINITY, f64::INFINITY] => "unknown".into(),
        [low, f64::INFINITY] => format!("{low:+.0} or more (the interval has no upper end)"),
        [f64::NEG_INFINITY, high] => format!("{high:+.0} or less (the interval has no lower end)"),
        [low, high] => format!("{:+.0} ({low:+.0} to {high:+.0})", result.elo),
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

impl Moves {
    pub(crate) fn run(self, session: &Session) -> Done {
        let moves = self.game.open()?.moves(&self.position, self.dice.as_deref())?;
        let list: Vec<_> =
            moves.iter().map(|(result, text)| json!({ "result": result, "move": text })).collect();
        let lines = moves.iter().map(|(result, text)| {
            if self.with_moves { format!("{result}\t{text}") } else { result.clone() }
        });
        session.result(|| pretty(json!({ "moves": list })), lines)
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

impl Perft {
    pub(crate) fn run(self, session: &Session) -> Done {
        let count = self.game.open()?.perft_observed(&self.position, self.depth, session)?;
        session.result(|| pretty(json!({ "count": count })), [count.to_string()])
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
