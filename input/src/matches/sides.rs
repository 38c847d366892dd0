//! The two sides of a game, as headings and cells name them: `home_team`, `score_a`, `White wins`.

use super::options::{ResultError, ResultOptions};
use crate::headings::{Headings, is_among};
use crate::logs::plain;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Seated,
    Unseated,
    WinnerFirst,
}

/// The words for each side, in the order of preference. `player` alone has none.
const NAMINGS: [([&str; 2], Order); 10] = [
    (["first", "second"], Order::Seated),
    (["white", "black"], Order::Seated),
    (["home fth h", "away visitor visiting fta a"], Order::Seated),
    (["1 p1 one", "2 p2 two"], Order::Seated),
    (["a", "b"], Order::Seated),
    (["", "opponent opp"], Order::Unseated),
    (["winner winning", "loser losing"], Order::WinnerFirst),
    (["left", "right"], Order::Seated),
    (["red", "blue"], Order::Seated),
    (["0 p0", "1 p1"], Order::Seated),
];
/// What a side may be called, beside its word.
const NOUNS: [&str; 8] = ["", "player", "model", "team", "engine", "agent", "bot", "system"];
// What a heading or a cell may say of a side.
const NAME: &str = " name id";
const POINTS: &str = "score goals points pts runs g reward return";
const WINS: &str = "wins win won winner";
const VICTORY: &str = " wins win won";
/// Alone, these head row numbers, odds or statistics, and not players.
const NO_PLAYERS: &str = " id 0 1 2 h";

/// If a plain `name` says one of the `things` of the side with these `words`: the place of that
/// thing, and of the noun.
fn rank(name: &str, words: &str, things: &str) -> Option<(usize, usize)> {
    let nouns = NOUNS.iter().enumerate().filter(|(_, noun)| name.contains(**noun));
    let ranks = nouns.filter_map(|(place, noun)| {
        let name = name.replacen(noun, "", 1);
        let rests =
            words.split(' ').flat_map(|word| [name.strip_prefix(word), name.strip_suffix(word)]);
        let thing = |rest: &str| things.split(' ').position(|thing| thing == rest);
        Some((rests.flatten().filter_map(thing).min()?, place))
    });
    ranks.min()
}

/// The columns that best say one of the `things` of each side.
fn best_pair(headings: &Headings, words: [&str; 2], things: &str) -> Option<[usize; 2]> {
    let best = |words: &str| {
        let names = headings.plain().iter().enumerate();
        let names = names.filter(|(_, name)| !is_among(NO_PLAYERS, name));
        names.filter_map(|(column, name)| Some((rank(name, words, things)?, column))).min()
    };
    let (_, first) = best(words[0])?;
    let (_, second) = best(words[1])?;
    (first != second).then_some([first, second])
}

/// The column that an option names: exactly, or else but for case and punctuation.
pub(super) fn named(headings: &Headings, wanted: &str) -> Option<usize> {
    let plainly = plain(wanted);
    let alike = || headings.plain().iter().position(|name| *name == plainly && !name.is_empty());
    headings.written().iter().position(|name| name == wanted.trim()).or_else(alike)
}

#[derive(Clone)]
pub(super) struct Sides {
    /// The columns of the players' names, with the first seat's first.
    pub(super) players: [usize; 2],
    pub(super) order: Order,
    words: [String; 2],
}

impl Sides {
    /// `None` if the `headings` do not name two players, or not those of the `options`.
    pub(super) fn of(headings: &Headings, options: &ResultOptions) -> Option<Self> {
        let mut usual = NAMINGS.iter().filter_map(|&(words, order)| {
            let players = best_pair(headings, words, NAME)?;
            Some(Self { players, order, words: words.map(String::from) })
        });
        let column = |option: &Option<String>| match option {
            Some(wanted) => named(headings, wanted).map(Some),
            None => Some(None),
        };
        let wanted = [column(&options.first)?, column(&options.second)?];
        let is_wanted = |sides: &Self| {
            wanted.iter().zip(sides.players).all(|(wanted, own)| wanted.is_none_or(|it| it == own))
        };
        let as_wanted = |sides: Self| [sides.clone(), sides.reversed()].into_iter().find(is_wanted);
        usual.find_map(as_wanted).or_else(|| {
            let players = [wanted[0]?, wanted[1]?];
            let words = players.map(|column| headings.plain()[column].clone());
            Some(Self { players, order: Order::Seated, words })
        })
    }

    /// Refuses two columns of one name, and one column for both players.
    pub(super) fn check(&self, headings: &Headings) -> Result<(), ResultError> {
        let [first, second] = self.players;
        if first == second {
            let cause =
                format!("the column {:?} cannot hold both players", headings.written()[first]);
            return Err(ResultError::settled_by("second", cause));
        }
        for column in self.players {
            let names = headings.written();
            let alike = (0..names.len()).filter(|&other| names[other] == names[column]);
            headings.only(&Vec::from_iter(alike))?;
        }
        Ok(())
    }

    pub(super) fn reversed(mut self) -> Self {
        self.players.reverse();
        self.words.reverse();
        self
    }

    fn words(&self) -> [&str; 2] {
        [&self.words[0], &self.words[1]]
    }

    /// The columns of each side's points. A list of winners may tell them only by their places, each
    /// after its side's name; pandas then numbers the second.
    pub(super) fn points(&self, headings: &Headings) -> Option<[usize; 2]> {
        let are_points = |column: &usize| {
            let name = headings.plain().get(*column);
            name.is_some_and(|name| is_among(POINTS, name.trim_end_matches('1')))
        };
        let beside = self.players.map(|column| column + 1);
        let is_by_place = self.order == Order::WinnerFirst && beside.iter().all(are_points);
        best_pair(headings, self.words(), POINTS).or(is_by_place.then_some(beside))
    }

    /// The columns of each side's wins.
    pub(super) fn wins(&self, headings: &Headings) -> Option<[usize; 2]> {
        best_pair(headings, self.words(), WINS).filter(|_| self.order != Order::WinnerFirst)
    }

    /// The seat that has this `word`, such as `black`.
    pub(super) fn seat_of(&self, word: &str) -> Option<usize> {
        self.words.iter().position(|words| is_among(words, word))
    }

    /// The seat that a `cell` names as the winner's.
    pub(super) fn seat_named(&self, cell: &str) -> Option<usize> {
        let name = plain(cell);
        // `-1` and `1.0` are no seats.
        if name.is_empty() || !cell.starts_with(char::is_alphabetic) && name != cell {
            return None;
        }
        self.words.iter().position(|words| rank(&name, words, VICTORY).is_some())
    }

    /// The seat whose word alone starts with the one letter of a `cell`.
    pub(super) fn seat_of_initial(&self, cell: &str) -> Option<usize> {
        let initial = cell.to_lowercase();
        let starts = |seat: usize| cell.len() == 1 && self.words[seat].starts_with(&initial);
        (0..2).find(|&seat| starts(seat) && !starts(1 - seat))
    }
}
