//! Moves in the usual notation, and a text board.

use super::position::{BAR, OFF, count};
use super::walk::{Walk, slot_at};
use super::{Backgammon, Dice, Paths, Position, id};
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

/// Makes the move in `text`, legal or not, hitting on the points that it names.
fn make(position: &Position, text: &str) -> Option<Position> {
    let mut steps = Vec::new();
    for word in
        text.to_lowercase().split([' ', ',', '\t', '\r', '\n']).filter(|word| !word.is_empty())
    {
        let (route, times) =
            word.trim_end_matches(['*', ')']).split_once('(').unwrap_or((word, "1"));
        let slots: Vec<usize> = route.split(['/', '-']).map(read_slot).collect::<Option<_>>()?;
        for _ in 0..times.parse().ok().filter(|times| (1..=4).contains(times) && slots.len() > 1)? {
            steps.extend(slots.windows(2).map(|step| (step[0], step[1])));
        }
    }
    steps.sort_by(|a, b| b.cmp(a));
    steps.into_iter().try_fold(*position, |now, (from, to)| {
        let hit = to != OFF && count(now.other, BAR - to) == 1;
        (to < from && count(now.own, from) > 0).then(|| now.moved(from, to, hit))
    })
}

impl Notation for Backgammon {
    fn read_position(&self, text: &str) -> Result<Position, Error> {
        id::read(text)
    }

    fn write_position(&self, position: &Position) -> String {
        id::write(position)
    }

    fn board(&self, position: &Position) -> String {
        let Position { own, other } = *position;
        let line = |points: [usize; 12], cell: &dyn Fn(usize) -> String| {
            let half = |points: &[usize]| {
                points.iter().map(|&point| format!("{:>3}", cell(point))).collect::<String>()
            };
            format!("|{} |{} |\n", half(&points[..6]), half(&points[6..]))
        };
        let checker = |point: usize, height: u8| {
            let (mine, theirs) = (count(own, point), count(other, BAR - point));
            match mine + theirs {
                pile if pile <= height => if height == 0 { "." } else { "" }.to_string(),
                pile if height == 4 && pile > 5 => pile.to_string(),
                _ => if mine > 0 { "X" } else { "O" }.to_string(),
            }
        };
        let (top, bottom) = (std::array::from_fn(|i| 13 + i), std::array::from_fn(|i| 12 - i));
        let mut text = line(top, &|point| point.to_string());
        (0..5).for_each(|height| text += &line(top, &|point| checker(point, height)));
        text += &line(top, &|_| String::new());
        (0..5).rev().for_each(|height| text += &line(bottom, &|point| checker(point, height)));
        text += &line(bottom, &|point| point.to_string());
        let status = |side: u128| {
            let pips: usize = (1..=BAR).map(|slot| slot * usize::from(count(side, slot))).sum();
            format!("{} on the bar, {} off, {pips} pips", count(side, BAR), count(side, OFF))
        };
        format!("{text}X (on roll, toward 1): {}\nO: {}", status(own), status(other))
    }

    fn write_move(&self, position: &Position, dice: Dice, after: &Position) -> String {
        let (mut walk, mut paths) = (Walk::new(position), Paths(Default::default()));
        walk.run(dice, (), &mut paths);
        let path = paths.0.into_iter().find(|&path| walk.result(position, path) == *after);
        let mut steps = path.unwrap_or_default().steps();
        steps.sort_unstable();

        // Each checker's route: the slots that it stops on, and whether it hits there.
        let mut routes: Vec<Vec<(usize, bool)>> = Vec::new();
        let mut blots = walk.start().blots;
        for (from, to) in steps.into_iter().filter(|step| step.1 != 0) {
            let (from, stop) = (slot_at(from), (slot_at(to), blots >> to & 1 == 1));
            blots &= !(1 << to);
            match routes.iter_mut().find(|route| route[route.len() - 1].0 == from) {
                Some(route) => {
                    route.pop_if(|passed| !passed.1);
                    route.push(stop);
                }
                None => routes.push(vec![(from, false), stop]),
            }
        }
        let slots = |route: &[(usize, bool)]| route.iter().map(|stop| stop.0).collect::<Vec<_>>();
        let words = routes.chunk_by(|a, b| slots(a) == slots(b)).map(|same| {
            let stops: Vec<String> = same[0]
                .iter()
                .map(|&(slot, hit)| slot_name(slot) + if hit { "*" } else { "" })
                .collect();
            stops.join("/")
                + &if same.len() > 1 { format!("({})", same.len()) } else { String::new() }
        });
        words.collect::<Vec<_>>().join(" ")
    }

    /// Stars are optional, and so is a hit on the way where no other move ends the same.
    fn read_move(&self, position: &Position, dice: Dice, text: &str) -> Result<Position, Error> {
        let made = make(position, text).ok_or_else(|| illegal(text))?.turned();
        let mut legal = self.results(position, dice);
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
