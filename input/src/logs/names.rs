//! What a column's name says of it.

use crate::units::words;

const RUNS: &str = "run seed runid runname runidx runindex trial trialid trialname rep replicate \
    replication repeat repetition job jobid fold randomseed";
const TIMES: &str = "iteration iterations iter iters itr it step steps globalstep trainstep \
    trainingstep trainingiteration timestep timesteps totaltimesteps totalsteps timestepstotal \
    numtimesteps envstep envsteps totalenvinteracts epoch epochs generation generations gen \
    episode episodes update updates round";
/// These are the time only where none of the [`TIMES`] is.
const OTHER_TIMES: &str = "t x time tick games game frame frames evaluations evals nfev samples \
    tokens batch checkpoint";
/// The step that Stable-Baselines3 and Weights & Biases plot by.
const TOOLS_OWN_TIMES: [&str; 2] = ["time/total_timesteps", "_step"];
/// Columns that are logged beside a measure, and are never taken for it unasked.
const INCIDENTAL: &str = "walltime timestamp runtime elapsed timeelapsed elapsedtime seconds \
    duration date datetime lr learningrate epochlearningrate fps index unnamed0 hpmetric";
/// A column with one of these words is a measure of its own, and no run of a wide table.
const MEASURE_WORDS: &str = "loss losses acc accuracy reward rewards rew return returns score \
    scores win wins winrate rate strength fitness elo rating error err value values mean avg \
    average median min max best worst std sd var stderr low high lower upper success train \
    training val valid validation test eval length len entropy kl ppl perplexity precision recall \
    auc mae mse rmse bleu top norm grad epsilon cost regret size count draw draws metric objective";
/// Columns that say which measure a row has.
const TAGS: &str = "tag metric key variable measure name";

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

/// Without case, spaces or punctuation.
pub(crate) fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn without_unit(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or_default()
}

fn without_section(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or_default()
}

/// `Time/Steps (total)` as `steps`.
fn core(name: &str) -> String {
    plain(without_section(without_unit(name)))
}

/// The indices of the `names` that `wanted` means: those equal to it, else those equal but for case
/// and punctuation, else those that add a unit in brackets, else those that add a section such as
/// `eval/`.
pub(super) fn matching<Name: AsRef<str>>(names: &[Name], wanted: &str) -> Vec<usize> {
    let plainly = plain(wanted);
    let is_alike = |name: &str| !plainly.is_empty() && plain(name) == plainly;
    let tests: [&dyn Fn(&str) -> bool; 4] =
        [&|name| name == wanted, &is_alike, &|name| is_alike(without_unit(name)), &|name| {
            is_alike(without_section(name))
        }];
    let mut found = tests.into_iter().map(|test| indices(names, test));
    found.find(|found| !found.is_empty()).unwrap_or_default()
}

pub(super) fn indices<Name: AsRef<str>>(names: &[Name], test: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..names.len()).filter(|&index| test(names[index].as_ref())).collect()
}

/// The columns that may be the time, of the likeliest kind that there is.
pub(super) fn possible_times(names: &[String]) -> Vec<usize> {
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|name| plain(without_unit(name)) == "iteration",
        &|name| TOOLS_OWN_TIMES.contains(&name),
        &|name| is_among(TIMES, &core(name)),
        &|name| is_among(OTHER_TIMES, &core(name)),
    ];
    let mut found = tests.into_iter().map(|test| indices(names, test));
    found.find(|found| !found.is_empty()).unwrap_or_default()
}

pub(super) fn is_run(name: &str) -> bool {
    is_among(RUNS, &core(name))
}

pub(super) fn is_tag(name: &str) -> bool {
    is_among(TAGS, &plain(name))
}

/// Whether a column counts time in some way, or is only logged beside the measures.
pub(super) fn is_incidental(name: &str) -> bool {
    let core = core(name);
    name.is_empty()
        || name.starts_with("time/")
        || name.starts_with("lr-")
        || [TIMES, OTHER_TIMES, INCIDENTAL].iter().any(|list| is_among(list, &core))
}

pub(super) fn is_measure(name: &str) -> bool {
    plain(name) == "f1" || words(name).iter().any(|word| is_among(MEASURE_WORDS, word))
}

/// Some names in quotes, for a message.
pub(super) fn listed<Name: AsRef<str>>(names: impl IntoIterator<Item = Name>) -> String {
    const SHOWN: usize = 40;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// In quotes, and cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// As one word of a shell command.
pub(super) fn as_argument(name: &str) -> String {
    let is_safe = |letter: char| letter.is_alphanumeric() || "_-./".contains(letter);
    match name.chars().all(is_safe) {
        true => name.to_string(),
        false => format!("'{}'", name.escape_debug().to_string().replace("\\'", "'\\''")),
    }
}

/// `1 row`, `2 rows`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
