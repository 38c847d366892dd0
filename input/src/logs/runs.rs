//! Joins the files' pieces into runs.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::collection::{self, LogFile};
use super::names::{counted, plain, quoted};
use super::options::{Grouping, LogOptions, Restart};
use super::piece::{Entry, Format, Span};
use super::refusal::LogError;
use super::restarts::{Restarts, StepBack};
use super::sources::distinct_parts;
use super::timeline::{Part, Sequel, Timeline};
use crate::units::Reading;

/// A run falls if it starts this many SDs of its second half above that half's mean.
const CLEAR_FALL: f64 = 2.0;
/// Counts that begin again are added up no further than this, far from overflow.
const FURTHEST_COUNT: u64 = 1 << 60;

pub(super) struct Run<'a> {
    pub(super) name: String,
    /// Empty without groups.
    pub(super) group: String,
    /// What tells its file from the others, and the first folder of that if it has one.
    pub(super) file_name: &'a str,
    pub(super) folder: Option<&'a str>,
    /// In the order that they were written.
    pub(super) parts: Vec<Part<'a>>,
    span: Option<Span>,
    /// What is taken from each time.
    origin: u64,
}

/// What tells each file's run from the others.
pub(super) struct FileNames {
    names: Vec<String>,
    folders: Vec<Option<String>>,
}

impl FileNames {
    pub(super) fn of(files: &[LogFile]) -> Self {
        let paths: Vec<_> = files.iter().map(LogFile::run_path).collect();
        let mut parts = distinct_parts(&Vec::from_iter(paths.iter().map(|path| -> &Path { path })));
        // A run in the top folder has only that folder's name, which tells no others apart.
        let top = parts.iter().find(|parts| parts.len() == 1).cloned().unwrap_or_default();
        if parts.iter().all(|parts| parts.starts_with(&top))
            && parts.iter().any(|parts| *parts != top)
        {
            parts.iter_mut().for_each(|parts| drop(parts.drain(..top.len())));
        }
        Self {
            names: parts
                .iter()
                .map(|parts| if parts.is_empty() { ".".into() } else { parts.join("/") })
                .collect(),
            folders: parts
                .iter()
                .map(|parts| parts.first().filter(|_| parts.len() > 1).cloned())
                .collect(),
        }
    }
}

impl Run<'_> {
    pub(super) fn readings(&self) -> impl Iterator<Item = (u64, Reading)> {
        self.parts.iter().flat_map(|part| {
            part.kept().map(|(time, entry)| (time - self.origin, entry.reading(part.file)))
        })
    }

    /// Of its group's name and each number of its first rows, abandoned or not.
    pub(super) fn checksums(&self) -> Vec<u32> {
        let append = |checksum: &mut u32, entry: &Entry| {
            let row = [entry.time.to_le_bytes(), entry.value.to_le_bytes()];
            *checksum = crc32c::crc32c_append(*checksum, row.as_flattened());
            Some(*checksum)
        };
        let written = self.parts.iter().flat_map(|part| part.written);
        written.scan(crc32c::crc32c(self.group.as_bytes()), append).collect()
    }

    pub(super) fn has_several_times(&self) -> bool {
        self.span.is_some_and(|span| span.first < span.last)
    }

    pub(super) fn count_from_start(&mut self) {
        self.origin += self.readings().map(|(time, _)| time).min().unwrap_or(0);
    }

    /// Whether its first tenth lies clearly above its second half.
    pub(super) fn falls(&self) -> bool {
        let Some(Span { first, last }) = Span::of(self.readings().map(|(time, _)| time)) else {
            return false;
        };
        let mean = |from: u64, to: u64, term: &dyn Fn(f64) -> f64| {
            let rows = || self.readings().filter(|(time, _)| (from..=to).contains(time));
            rows().map(|(_, reading)| term(reading.value)).sum::<f64>() / rows().count() as f64
        };
        let middle = first.midpoint(last) + 1;
        let early = mean(first, first + (last - first) / 10, &|value| value);
        let late = mean(middle, last, &|value| value);
        let variance = mean(middle, last, &|value| (value - late) * (value - late));
        early - late > CLEAR_FALL * variance.sqrt()
    }
}

/// What pieces must share to be of one run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Label<'a> {
    group: &'a str,
    name: &'a str,
    /// Files that differ only in their format or packing are still different runs.
    own_file: &'a str,
    runs_before: usize,
}

/// Gives each part to its run.
struct Joiner<'a, 'b> {
    files: &'a [LogFile],
    file_names: &'a FileNames,
    options: &'b LogOptions,
    runs: Vec<(Run<'a>, Timeline<'a>)>,
    /// The latest run of each label, and how many have had that label.
    latest: HashMap<Label<'a>, (usize, usize)>,
    restarts: Restarts,
}

impl<'a> Joiner<'a, '_> {
    fn label(&self, part: &Part<'a>) -> Label<'a> {
        let file = &self.files[part.file];
        let file_name = self.file_names.names[part.file].as_str();
        let folder = self.file_names.folders[part.file].as_deref();
        let name = part.piece.run.as_deref().unwrap_or(file_name);
        let group = match (&part.piece.group, self.options.grouping()) {
            (Some(group), _) => group,
            (None, Some(Grouping::File)) => file_name,
            (None, Some(Grouping::Folder)) => folder.unwrap_or(file_name),
            (None, Some(Grouping::Run)) => name,
            (None, None) => "",
        };
        let is_own_run = part.piece.run.is_none()
            && file.run_path() != file.source.path.parent().unwrap_or(Path::new(""));
        let own_file = if is_own_run { file.source.path.to_str().unwrap_or_default() } else { "" };
        Label { group, name, own_file, runs_before: part.piece.runs_before }
    }

    fn add(&mut self, part: Part<'a>) -> Result<(), LogError> {
        let label = self.label(&part);
        let Some(&(index, _)) = self.latest.get(&label) else {
            self.begin_run(label, part);
            return Ok(());
        };
        let (run, timeline) = &mut self.runs[index];
        let log = &self.files[part.file].log;
        // A monitor's steps were counted over all the files of its run, restarts and all.
        let sequel = match log.format {
            Format::Monitor => Sequel::Onward,
            _ => timeline.sequel(&part, self.options.restart),
        };
        if sequel == Sequel::Onward {
            timeline.push(part, sequel);
            return Ok(());
        }

        let to = part.marker().into_iter().chain(part.span.map(|span| span.first)).min();
        let step = StepBack {
            run: &run.name,
            time: &log.time,
            from: timeline.end().to_string(),
            to: to.unwrap_or(0).to_string(),
        };
        if let Some(first) = part.written.first().filter(|_| sequel == Sequel::Unclear) {
            let place = collection::describe(self.files, first.reading(part.file).place);
            let message = format!("{place}: {}", step.ambiguity(self.options.spelling));
            return Err(LogError { option: Some("restart"), message });
        }
        let is_new_run = matches!(sequel, Sequel::Restart(Restart::NewRun, _));
        // That two files each have a run `1` is no news.
        let is_namesake = part.piece.run.is_some() && run.parts[0].file != part.file;
        if !(is_new_run && is_namesake) {
            self.restarts.add(sequel, &step);
        }
        if is_new_run {
            self.begin_run(label, part);
        } else if timeline.reach() < FURTHEST_COUNT {
            timeline.push(part, sequel);
        } else {
            let cause = format!("the {} begins again too often to be added up", log.time);
            return Err(self.files[part.file].source.error(cause.into()));
        }
        Ok(())
    }

    fn begin_run(&mut self, label: Label<'a>, part: Part<'a>) {
        let (latest, namesakes) = self.latest.entry(label).or_insert((0, label.runs_before));
        *latest = self.runs.len();
        *namesakes += 1;
        let run = Run {
            name: match *namesakes {
                1 => label.name.to_string(),
                number => format!("{} ({number})", label.name),
            },
            group: label.group.into(),
            file_name: &self.file_names.names[part.file],
            folder: self.file_names.folders[part.file].as_deref(),
            parts: vec![part],
            span: None,
            origin: 0,
        };
        let mut timeline = Timeline::default();
        timeline.push(part, Sequel::Onward);
        self.runs.push((run, timeline));
    }
}

/// The runs, in the order of their groups and names. Pieces of one name are one run, unless its
/// timeline says that another begins.
pub(super) fn join<'a>(
    files: &'a [LogFile],
    file_names: &'a FileNames,
    options: &LogOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Run<'a>>, LogError> {
    let mut joiner = Joiner {
        files,
        file_names,
        options,
        runs: Vec::new(),
        latest: HashMap::new(),
        restarts: Restarts::default(),
    };
    for (index, file) in files.iter().enumerate() {
        for piece in &file.log.pieces {
            for part in Part::all_of(index, piece, options.restart.is_some()) {
                joiner.add(part)?;
            }
        }
    }
    let mut runs = Vec::new();
    for (mut run, timeline) in joiner.runs {
        run.parts = timeline.finish();
        run.span = Span::of(run.readings().map(|(time, _)| time));
        let written: usize = run.parts.iter().map(|part| part.written.len()).sum();
        joiner.restarts.abandoned_rows += written - run.readings().count();
        runs.push(run);
    }
    notes.extend(joiner.restarts.notes(options.spelling));
    name_by_file_where_shared(&mut runs, files);
    runs.sort_by(|a, b| (&a.group, &a.name).cmp(&(&b.group, &b.name)));
    Ok(runs)
}

/// Where several files each have a run `1`, these are `a/1` and `b/1`.
fn name_by_file_where_shared(runs: &mut [Run], files: &[LogFile]) {
    if files.len() == 1 {
        return;
    }
    let label = |run: &Run| Some((run.group.clone(), run.parts[0].piece.run.clone()?));
    let mut counts = BTreeMap::<_, usize>::new();
    runs.iter().filter_map(label).for_each(|label| *counts.entry(label).or_default() += 1);
    for run in runs {
        if let Some(label) = label(run).filter(|label| counts[label] > 1) {
            run.name = format!("{}/{}", run.file_name, label.1);
        }
    }
}

/// Gives a lone row to the run whose name differs from its own only in case or punctuation.
pub(super) fn adopt_misspelt(runs: &mut Vec<Run>) -> Option<String> {
    let is_lone = |run: &Run| run.span.is_some() && !run.has_several_times();
    if !runs.iter().any(is_lone) {
        return None;
    }
    let key = |run: &Run| (run.group.clone(), run.parts[0].file, plain(&run.name));
    // `None` where several runs are spelt alike.
    let mut owners = HashMap::new();
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| run.has_several_times()) {
        owners.entry(key(run)).and_modify(|owner| *owner = None).or_insert(Some(index));
    }
    let mut adopted = Vec::new();
    for index in 0..runs.len() {
        if is_lone(&runs[index])
            && let Some(&Some(owner)) = owners.get(&key(&runs[index]))
        {
            let parts = std::mem::take(&mut runs[index].parts);
            runs[owner].parts.splice(..0, parts);
            adopted.push(format!("{} as {}", quoted(&runs[index].name), quoted(&runs[owner].name)));
        }
    }
    runs.retain(|run| !run.parts.is_empty());
    let first = adopted.first()?;
    Some(format!(
        "took the name in {} as misspelt, such as {first}",
        counted(adopted.len(), "lone row")
    ))
}
