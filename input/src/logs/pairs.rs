//! The names and values in one printed line, such as `Epoch 3/10 | val loss: 0.31, lr=1e-3`.

use std::collections::HashMap;

use super::cells::is_value;
use super::names;

/// Longer lines are dumps, and are not searched.
const LONGEST_LINE: usize = 1 << 16;
/// A name has at most this many words, as in `mean episode reward`.
const MOST_WORDS: usize = 3;
const LOG_LEVELS: [&str; 6] = ["DEBUG", "INFO", "WARN", "WARNING", "ERROR", "root"];
/// After these, a word such as `epoch` is not the present time.
const NOT_NOW: [&str; 9] = ["best", "max", "min", "num", "per", "of", "from", "at", "last"];
/// What Python prints around a number.
const WRAPPERS: [&str; 4] = ["tensor(", "np.float64(", "np.float32(", "array("];

#[derive(Debug, PartialEq)]
pub(super) struct Pair {
    pub(super) name: String,
    pub(super) value: String,
}

/// Remembers which words count time, since those need no `:` before their number.
pub(super) struct Counters<'a> {
    is_time: &'a dyn Fn(&str) -> bool,
    known: HashMap<String, bool>,
}

impl<'a> Counters<'a> {
    const MOST_KNOWN: usize = 10_000;

    pub(super) fn new(is_time: &'a dyn Fn(&str) -> bool) -> Self {
        Self { is_time, known: HashMap::new() }
    }

    fn has(&mut self, word: &str) -> bool {
        if let Some(&is_time) = self.known.get(word) {
            return is_time;
        }
        let is_time = (self.is_time)(word);
        if self.known.len() < Self::MOST_KNOWN {
            self.known.insert(word.into(), is_time);
        }
        is_time
    }
}

fn without_colours(line: &str) -> String {
    let mut parts = line.split('\x1b');
    let first = parts.next().unwrap_or_default();
    let after_code =
        parts.map(|part| part.split_once(char::is_alphabetic).map_or("", |(_, rest)| rest));
    [first].into_iter().chain(after_code).collect()
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_/.@-".contains(letter)
}

/// The text after the `:` or `=` that it starts with, perhaps after a quote or a unit.
fn after_mark(text: &str) -> Option<&str> {
    let text = text.trim_start_matches(['\'', '"']).trim_start_matches(' ');
    let text = text.strip_prefix("(%)").unwrap_or(text).trim_start_matches(' ');
    text.strip_prefix([':', '=']).map(str::trim_start)
}

/// The value at the start of the text, and the rest. A comma between digits is part of a number.
fn value_in(text: &str) -> (&str, &str) {
    let text = WRAPPERS.iter().find_map(|call| text.strip_prefix(call)).unwrap_or(text);
    let text = text.trim_start_matches(['\'', '"']);
    let is_end = |&(at, letter): &(usize, char)| match letter {
        ',' => !text[at + 1..].starts_with(|next: char| next.is_ascii_digit()),
        _ => letter.is_whitespace() || ";|)]}'\"(=".contains(letter),
    };
    let end = text.char_indices().find(is_end).map_or(text.len(), |(at, _)| at);
    (text[..end].trim_end_matches(['.', ':']), &text[end..])
}

/// The 3 of `3/10`, `[3/10]` and `[3][20/391]`.
fn count_in(text: &str) -> Option<(&str, &str)> {
    let (value, rest) = value_in(text.trim_start_matches([' ', '[', '#']));
    let count = value.split('/').next().unwrap_or_default();
    (count.starts_with(|first: char| first.is_ascii_digit()) && is_value(count))
        .then_some((count, rest))
}

/// The `rest` from its number on, where a measure's `word` has one with no mark, as in `loss 0.31`.
fn bare_number<'a>(word: &str, rest: &'a str) -> Option<&'a str> {
    let text = rest.strip_prefix(' ')?.trim_start();
    let (value, _) = value_in(text);
    (value.contains('.') && is_value(value) && names::is_measure(word)).then_some(text)
}

pub(super) fn in_line(line: &str, counters: &mut Counters) -> Vec<Pair> {
    if line.len() > LONGEST_LINE {
        return Vec::new();
    }
    let line = without_colours(line);
    let mut pairs = Vec::new();
    // The words just before the one in hand, and a label such as the `val` of `val: loss=0.3`.
    let mut words = Vec::new();
    let mut section = String::new();
    let mut has_time = false;
    let mut rest = line.as_str();
    while let Some(start) = rest.find(is_in_name) {
        if &rest[..start] != " " {
            words.clear();
        }
        let length = rest[start..].find(|letter| !is_in_name(letter)).unwrap_or(rest.len() - start);
        let word = &rest[start..start + length];
        rest = &rest[start + length..];
        if !word.contains(char::is_alphabetic)
            || word.starts_with(|first: char| first.is_ascii_digit())
            || LOG_LEVELS.contains(&word)
        {
            words.clear();
            continue;
        }
        let word = word.trim_start_matches('-');
        let marked = after_mark(rest);
        let is_now = !words
            .last()
            .is_some_and(|last: &&str| NOT_NOW.iter().any(|word| word.eq_ignore_ascii_case(last)));
        if let Some((count, after)) = count_in(marked.unwrap_or(rest))
            && (marked.is_some() || word.len() > 1)
            && counters.has(word)
        {
            if is_now {
                has_time = true;
                pairs.push(Pair { name: word.to_lowercase(), value: count.into() });
            }
            words.clear();
            rest = after;
            continue;
        }
        let Some(marked) = marked.or_else(|| bare_number(word, rest).filter(|_| has_time)) else {
            words.push(word);
            continue;
        };
        let name = name_of(&words, word);
        words.clear();
        let (value, after) = value_in(marked);
        if value.starts_with(char::is_alphabetic)
            && !is_value(value)
            && (value.contains(':') || starts_a_name(marked, rest))
        {
            section = name;
            rest = marked;
            continue;
        }
        if !value.is_empty() && !value.starts_with('{') {
            let is_plain = section.is_empty() || names::is_run(&name);
            let name = if is_plain { name } else { format!("{section}/{name}") };
            pairs.push(Pair { name, value: value.into() });
            rest = after;
        }
    }
    number_namesakes(&mut pairs);
    pairs
}

/// Whether the word after a mark is itself a name, as in `val: loss=0.3` and `Test set: Average
/// loss: 0.3`. `at_mark` is the text from the mark on.
fn starts_a_name(text: &str, at_mark: &str) -> bool {
    let may_be_sentence = at_mark.starts_with(": ");
    let mut rest = text;
    for _ in 0..if may_be_sentence { MOST_WORDS } else { 1 } {
        rest = rest.trim_start_matches(is_in_name);
        if after_mark(rest).is_some() {
            return rest.len() + text.find(' ').unwrap_or(text.len()) >= text.len()
                || text.starts_with(char::is_uppercase);
        }
        rest = rest.strip_prefix(' ').unwrap_or_default();
    }
    false
}

/// Before a word that is a whole name, such as `val_acc`, the others are its section.
fn name_of(before: &[&str], last: &str) -> String {
    let before = &before[before.len().saturating_sub(MOST_WORDS - 1)..];
    match before {
        [] => last.into(),
        _ if names::is_run(last) => last.into(),
        _ if last.contains(['_', '/']) => format!("{}/{last}", before.join(" ")),
        _ => format!("{} {last}", before.join(" ")),
    }
}

/// Two values of one name in a line are `loss (1)` and `loss (2)`.
fn number_namesakes(pairs: &mut [Pair]) {
    let mut places = HashMap::<String, Vec<usize>>::new();
    for (place, pair) in pairs.iter().enumerate() {
        places.entry(pair.name.clone()).or_default().push(place);
    }
    for namesakes in places.values().filter(|places| places.len() > 1) {
        for (number, &place) in (1..).zip(namesakes) {
            pairs[place].name += &format!(" ({number})");
        }
    }
}
