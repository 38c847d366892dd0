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
/// These are the time only where nothing else is.
const CLOCKS: &str = "timestamp timestampms timems unixtime";
/// A time is still one with these words beside it, as in `training_steps` or `num_games`.
const QUALIFIERS: &str = "total num n nb number no idx index count global train training env \
    environment agent learner gradient grad optimizer cumulative current sampled seen lifetime";
/// These words of a section do not say what was measured.
const SPLITS: &str = "train training val valid validation test eval metric best count";
/// The columns of these sections hold a run's settings.
const SETTINGS: &str = "config params hparams args";
/// A column with one of these words may sum up the runs beside it.
const STATISTICS: &str = "mean avg average median iqm std sd stdev stddev dev deviation standard \
    var variance se sem stderr min max minimum maximum low high lower upper ci";
/// So may one with these, but it may as well be a measure of its own.
const TOTALS: &str = "sum total overall count err error";
/// The step that Stable-Baselines3 and Weights & Biases plot by.
const TOOLS_OWN_TIMES: [&str; 2] = ["time/total_timesteps", "_step"];
/// Columns that are logged beside a measure, and are never taken for it unasked.
const INCIDENTAL: &str = "walltime runtime elapsed timeelapsed elapsedtime seconds \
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

/// `Time/Steps (total)` as `Steps`. In `Reward/episode` the section is what was measured, and stays.
fn subject(name: &str) -> &str {
    let name = without_unit(name);
    let is_quantity = |word: &String| is_among(MEASURE_WORDS, word) && !is_among(SPLITS, word);
    match name.rsplit('/').nth(1) {
        Some(section) if words(section).iter().any(is_quantity) => name,
        _ => without_section(name),
    }
}

/// `Time/Steps (total)` as `steps`.
fn core(name: &str) -> String {
    plain(subject(name))
}

/// Whether a name is one of a `list` of times with [`QUALIFIERS`].
fn is_qualified(list: &str, name: &str) -> bool {
    let words = words(subject(name));
    let mut nouns = words.iter().filter(|word| !is_among(QUALIFIERS, word));
    let is_time = nouns.next().is_some_and(|noun| noun.len() > 1 && is_among(list, noun));
    is_time && nouns.next().is_none() && words.len() > 1
}

/// The indices of the `names` that `wanted` means: those equal to it, else those equal but for case
/// and punctuation, else those that add a unit in brackets, else those that add a section such as
/// `eval/`, else those that add both.
pub(super) fn matching<Name: AsRef<str>>(names: &[Name], wanted: &str) -> Vec<usize> {
    let plainly = plain(wanted);
    let is_alike = |name: &str| !plainly.is_empty() && plain(name) == plainly;
    let tests: [&dyn Fn(&str) -> bool; 5] = [
        &|name| name == wanted,
        &is_alike,
        &|name| is_alike(without_unit(name)),
        &|name| is_alike(without_section(name)),
        &|name| is_alike(without_section(without_unit(name))),
    ];
    let mut found = tests.into_iter().map(|test| indices(names, test));
    found.find(|found| !found.is_empty()).unwrap_or_default()
}

/// Whether an option is given, and means this `name`.
pub(super) fn is_called(name: &str, wanted: &Option<String>) -> bool {
    wanted.as_ref().is_some_and(|wanted| !matching(&[name], wanted).is_empty())
}

pub(super) fn indices<Name: AsRef<str>>(names: &[Name], test: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..names.len()).filter(|&index| test(names[index].as_ref())).collect()
}

/// The columns that may be the time, of the likeliest kind that there is.
pub(super) fn possible_times(names: &[String]) -> Vec<usize> {
    let tests: [&dyn Fn(&str) -> bool; 7] = [
        &|name| plain(without_unit(name)) == "iteration",
        &|name| TOOLS_OWN_TIMES.contains(&name),
        &|name| is_among(TIMES, &core(name)),
        &|name| is_qualified(TIMES, name) && !is_setting(name),
        &|name| is_among(OTHER_TIMES, &core(name)),
        &|name| is_qualified(OTHER_TIMES, name) && !is_setting(name),
        &|name| is_among(CLOCKS, &core(name)),
    ];
    let mut found = tests.into_iter().map(|test| indices(names, test));
    found.find(|found| !found.is_empty()).unwrap_or_default()
}

/// Of some columns that may be the time, the step, if the others only count epochs.
pub(super) fn step_among_epochs(names: &[String], times: &[usize]) -> Option<usize> {
    let mut others = times.iter().filter(|&&column| core(&names[column]) != "epoch");
    let step = *others.next()?;
    (others.next().is_none() && core(&names[step]).ends_with("step")).then_some(step)
}

pub(super) fn is_clock(name: &str) -> bool {
    is_among(CLOCKS, &core(name)) || is_among("t time walltime date datetime", &core(name))
}

/// Whether a column counts something that may be time, as `num_steps` does.
pub(super) fn is_count(name: &str) -> bool {
    is_qualified(TIMES, name) || is_qualified(OTHER_TIMES, name)
}

pub(super) fn is_setting(name: &str) -> bool {
    name.split_once('/').is_some_and(|(section, _)| is_among(SETTINGS, &plain(section)))
}

/// Whether a name is only a statistic's, as `mean` and `ci95_low` are.
pub(super) fn is_statistic(name: &str) -> bool {
    let words = words(name);
    !words.is_empty() && words.iter().all(|word| is_among(STATISTICS, word))
}

/// Whether a name has a statistic's and no run's number, as `reward_std` has.
pub(super) fn has_statistic(name: &str) -> bool {
    !name.contains(|letter: char| letter.is_ascii_digit())
        && words(name).iter().any(|word| is_among(STATISTICS, word) || is_among(TOTALS, word))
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
        || [TIMES, OTHER_TIMES, CLOCKS, INCIDENTAL].iter().any(|list| is_among(list, &core))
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
