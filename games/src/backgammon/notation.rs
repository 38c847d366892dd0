//! Moves in the usual notation, and a text board.

use super::position::{BAR, OFF, count};
use super::walk::{Path, Walk, slot_at};
use super::{Backgammon, Dice, Paths, Position, id, pasted};
use crate::notation::illegal;
use crate::{Error, Game, Notation};

fn slot_name(slot: usize) -> String {
    match slot {
        OFF => "off".into(),
        BAR => "bar".into(),
        point => point.to_string(),
    }
}

fn read_slot(text: &str) -> Option<usize> {
    match text.trim_end_matches('*') {
        "off" | "o" => Some(OFF),
        "bar" | "b" => Some(BAR),
        point => point.parse().ok().filter(|slot| *slot <= BAR),
    }
}

/// The steps that `text` names, each from one slot to another.
fn read_steps(text: &str) -> Option<Vec<(usize, usize)>> {
    let mut steps = Vec::new();
    for word in
        text.to_lowercase().split([' ', ',', '\t', '\r', '\n']).filter(|word| !word.is_empty())
    {
        let (route, times) =
            word.trim_end_matches(['*', ')']).split_once('(').unwrap_or((word, "1"));
        let slots: Vec<usize> = route.split(['/', '-']).map(read_slot).collect::<Option<_>>()?;
        let times: i32 = times.parse().ok()?;
        if !(1..=4).contains(&times) || slots.len() < 2 {
            return None;
        }
        for _ in 0..times {
            steps.extend(slots.windows(2).map(|step| (step[0], step[1])));
        }
    }
    Some(steps)
}

/// Makes the move in `text`, legal or not, hitting on the points that it names.
fn make_unchecked(position: &Position, text: &str) -> Option<Position> {
    let mut steps = read_steps(text)?;
    // Rearmost first, so that a checker arrives on a point before it moves on from there.
    steps.sort_by(|a, b| b.cmp(a));
    steps.into_iter().try_fold(*position, |now, (from, to)| {
        let hit = to != OFF && count(now.other, BAR - to) == 1;
        (to < from && count(now.own, from) > 0).then(|| now.moved(from, to, hit))
    })
}

/// A slot on one checker's route, and whether the checker hits there.
#[derive(Clone, Copy)]
struct Stop {
    slot: usize,
    hit: bool,
}

/// Joins the steps of `path` into one route for each checker. A route keeps its two ends, and
/// between them only its hits. `blots` has a bit for each mark with a lone opposing checker.
fn routes(path: Path, mut blots: u32) -> Vec<Vec<Stop>> {
    let mut steps = path.steps();
    steps.sort_unstable();
    let mut routes: Vec<Vec<Stop>> = Vec::new();
    for (from, to) in steps.into_iter().filter(|&(_, to)| to != 0) {
        let start = Stop { slot: slot_at(from), hit: false };
        let end = Stop { slot: slot_at(to), hit: blots >> to & 1 == 1 };
        blots &= !(1 << to);
        match routes.iter_mut().find(|route| route[route.len() - 1].slot == start.slot) {
            Some(route) => {
                route.pop_if(|passed| !passed.hit);
                route.push(end);
            }
            None => routes.push(vec![start, end]),
        }
    }
    routes
}

/// Writes a route that `checkers` checkers take, such as `13/11*(2)`.
fn write_route(route: &[Stop], checkers: usize) -> String {
    let stops: Vec<String> =
        route.iter().map(|stop| slot_name(stop.slot) + if stop.hit { "*" } else { "" }).collect();
    let text = stops.join("/");
    if checkers > 1 { format!("{text}({checkers})") } else { text }
}

/// One line of the text board, with the bar after the sixth point.
fn board_line(points: [usize; 12], cell: impl Fn(usize) -> String) -> String {
    let half = |points: &[usize]| {
        points.iter().map(|&point| format!("{:>3}", cell(point))).collect::<String>()
    };
    format!("|{} |{} |\n", half(&points[..6]), half(&points[6..]))
}

/// What the board shows on `point` at `height`, from 0 to 4. A pile of over five ends in its count.
fn board_cell(position: &Position, point: usize, height: u8) -> String {
    let own = count(position.own, point);
    let other = count(position.other, BAR - point);
    match own + other {
        pile if pile <= height => if height == 0 { "." } else { "" }.to_string(),
        pile if height == 4 && pile > 5 => pile.to_string(),
        _ => if own > 0 { "X" } else { "O" }.to_string(),
    }
}

fn side_summary(side: u128) -> String {
    let pips: usize = (1..=BAR).map(|slot| slot * usize::from(count(side, slot))).sum();
    format!("{} on the bar, {} off, {pips} pips", count(side, BAR), count(side, OFF))
}

impl Notation for Backgammon {
    fn read_position(&self, text: &str) -> Result<Position, Error> {
        Ok(pasted::read(text)?.position)
    }

    fn roll_in_position(&self, text: &str) -> Option<Dice> {
        pasted::read(text).ok()?.dice
    }

    fn write_position(&self, position: &Position) -> String {
        id::write(position)
    }

    fn board(&self, position: &Position) -> String {
        let top = std::array::from_fn(|i| 13 + i);
        let bottom = std::array::from_fn(|i| 12 - i);
        let mut text = board_line(top, |point| point.to_string());
        for height in 0..5 {
            text += &board_line(top, |point| board_cell(position, point, height));
        }
        text += &board_line(top, |_| String::new());
        for height in (0..5).rev() {
            text += &board_line(bottom, |point| board_cell(position, point, height));
        }
        text += &board_line(bottom, |point| point.to_string());
        let own = side_summary(position.own);
        let other = side_summary(position.other);
        format!("{text}X (on roll, toward 1): {own}\nO: {other}")
    }

    fn write_move(&self, position: &Position, dice: Dice, after: &Position) -> String {
        let mut walk = Walk::new(position);
        let mut paths = Paths(Default::default());
        walk.run(dice, (), &mut paths);
        let path = paths.0.into_iter().find(|&path| walk.result(position, path) == *after);
        let routes = routes(path.unwrap_or_default(), walk.start().blots);
        let slots = |route: &[Stop]| route.iter().map(|stop| stop.slot).collect::<Vec<_>>();
        let words = routes
            .chunk_by(|a, b| slots(a) == slots(b))
            .map(|same| write_route(&same[0], same.len()));
        words.collect::<Vec<_>>().join(" ")
    }

    /// Stars are optional, and so is a hit on the way where no other move ends the same.
    fn read_move(&self, position: &Position, dice: Dice, text: &str) -> Result<Position, Error> {
        let made = make_unchecked(position, text).ok_or_else(|| illegal(text))?.turned();
        let mut legal = self.results(position, dice);
        // Keep the moves that leave the mover's checkers where the text does, whatever they hit.
        legal.retain(|after| after.other == made.other);
        match legal[..] {
            _ if legal.contains(&made) => Ok(made),
            [only] => Ok(only),
            [] => Err(illegal(text)),
            _ => Err(Error::new(format!(
                "{text:?} could hit in more than one way: name the point, as in 24/18*/13"
            ))),
        }
    }
}
