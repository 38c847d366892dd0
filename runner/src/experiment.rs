//! From a file's text to a checked experiment.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use m2ical_montecarlo::Invalid;

use crate::error::Result;
use crate::file::source::{self, Outline};
use crate::file::{Axis, Spec};
use crate::games::Game;
use crate::input::text;
use crate::problem::{PlayerFiles, Problem};
use crate::saved::Saved;
use crate::{Error, estimate, limits, tasks};

/// An experiment in which everything that can be checked without playing has been.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) spec: Spec,
    /// One for each point of the sweep's grid, the last axis changing fastest; or the one itself.
    pub(crate) cells: Vec<Cell>,
    pub(crate) files: PlayerFiles,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) spec: Spec,
    /// Its index along each axis.
    pub(crate) place: Vec<usize>,
}

/// Where a results folder keeps its copy of the player file called `name`.
pub(crate) fn copy_of(name: &str) -> PathBuf {
    let plain: String = name.chars().rev().take(40).filter(char::is_ascii_alphanumeric).collect();
    Path::new("inputs").join(format!(
        "{}-{:08x}.json",
        plain.chars().rev().collect::<String>(),
        crc32fast::hash(name.as_bytes())
    ))
}

/// Whether a player's name is a file's, and not a built-in one.
pub(crate) fn is_file_name(name: &str, beside: &Path) -> bool {
    name.contains(['/', '\\', '.']) || beside.join(name).is_file()
}

/// Puts a fault in its place: an override, or a line of the file.
struct Blame<'a> {
    path: &'a Path,
    outline: Outline,
    overrides: &'a [(String, String)],
}

impl Blame<'_> {
    fn line(&self, field: &str, cause: impl std::fmt::Display) -> Error {
        Error::in_file(self.path, format!("line {}: {cause}", self.outline.line_of(field)))
    }

    fn setting(&self, fault: &Invalid, cell: &str) -> Error {
        let covers =
            |field: &str| format!("{}.", fault.setting()).starts_with(&format!("{field}."));
        match self.overrides.iter().rfind(|(field, _)| covers(field)) {
            Some((field, value)) => {
                Error::in_file(self.path, format!("--set {field}={value}: {fault}{cell}"))
            }
            None => self.line(fault.setting(), format!("{fault}{cell}")),
        }
    }
}

impl Experiment {
    /// Reads and checks a file. Each override is a field's path and its new value in RON.
    pub fn load(path: &Path, overrides: &[(String, String)]) -> Result<Self> {
        Self::parse(&text::read(path, limits::EXPERIMENT_BYTES)?, path, overrides)
    }

    /// Checks `text`, as if it were the file at `path`: paths in it are taken from there.
    pub fn parse(text: &str, path: &Path, overrides: &[(String, String)]) -> Result<Self> {
        let blame = Blame { path, outline: Outline::new(text), overrides };
        // First, since a later format may have fields that this one does not know.
        if let Some(format) =
            blame.outline.find("format").ok().and_then(|span| text.get(span)?.parse().ok())
        {
            text::check_format(format).map_err(|cause| blame.line("format", cause))?;
        }
        let mut spec: Spec = source::parse(text).map_err(|fault| {
            Error::in_file(path, format!("line {}: {}", fault.line, fault.cause))
        })?;
        for (field, value) in overrides {
            spec = spec
                .with(field, value)
                .map_err(|cause| Error::in_file(path, format!("--set {field}={value}: {cause}")))?;
        }
        text::check_format(spec.format)
            .map_err(|cause| blame.setting(&Invalid::new("format", cause), ""))?;
        let beside =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        settle(&mut spec, beside).map_err(|fault| blame.setting(&fault, ""))?;

        let mut cells = expand(&spec, beside).map_err(|fault| blame.setting(&fault, ""))?;
        let mut files = PlayerFiles::new();
        for cell in &mut cells {
            for (field, name) in cell.spec.player_names() {
                let copy = beside.join(copy_of(name));
                if (copy.is_file() || is_file_name(name, beside)) && !files.contains_key(name) {
                    let saved =
                        Saved::read(&if copy.is_file() { copy } else { beside.join(&name) });
                    files.insert(
                        name.clone(),
                        Arc::new(
                            saved
                                .map_err(|error| blame.setting(&Invalid::new(field, error), ""))?,
                        ),
                    );
                }
            }
        }
        let experiment = Self { spec, cells, files };
        let (mut runs, mut kept) = (0, 0.0);
        for (index, cell) in experiment.cells.iter().enumerate() {
            let checked =
                Problem::new(&cell.spec, &experiment.files, &Arc::default()).and_then(|problem| {
                    tasks::check(&cell.spec, &problem)?;
                    let needs = estimate::needs(&cell.spec, &problem);
                    (runs, kept) = (runs + needs.runs, kept + needs.kept_bytes);
                    Invalid::unless(
                        runs <= limits::RUNS,
                        "task",
                        format_args!(
                            "that makes over {} runs in all, which is the limit",
                            limits::RUNS
                        ),
                    )?;
                    let (bytes, most) = (kept + needs.working_bytes, limits::MEMORY_BYTES / 1e9);
                    Invalid::unless(
                        bytes <= limits::MEMORY_BYTES,
                        "task",
                        format_args!(
                            "it would need about {:.0} GB of memory, and the limit is {most} GB",
                            bytes / 1e9
                        ),
                    )
                });
            let place = || {
                if cell.place.is_empty() {
                    String::new()
                } else {
                    format!(" (in the sweep's cell {})", experiment.describe(index))
                }
            };
            checked.map_err(|fault| blame.setting(&fault, &place()))?;
        }
        Ok(experiment)
    }

    /// The file with every default and override written out.
    pub fn to_ron(&self) -> String {
        source::write(&self.spec)
    }

    /// Its `name`, or else what it trains on what.
    pub fn name(&self) -> String {
        let game = self.spec.game.entry().title();
        self.spec.name.clone().unwrap_or_else(|| match &self.spec.learner {
            Some(learner) if self.spec.sweep.iter().all(|axis| axis.field != "learner") => {
                format!("{} on {game}", learner.entry().title())
            }
            Some(_) => format!("Learners on {game}"),
            None => format!("Players of {game}"),
        })
    }

    pub(crate) fn labels(&self, cell: usize) -> Vec<String> {
        self.spec
            .sweep
            .iter()
            .zip(&self.cells[cell].place)
            .map(|(axis, &index)| axis.label(index))
            .collect()
    }

    fn describe(&self, cell: usize) -> String {
        let settings = self
            .spec
            .sweep
            .iter()
            .zip(self.labels(cell))
            .map(|(axis, label)| format!("{} = {label}", axis.field));
        settings.collect::<Vec<_>>().join(", ")
    }
}

/// Writes out the defaults, and makes the file mean the same wherever it is copied to.
fn settle(spec: &mut Spec, beside: &Path) -> std::result::Result<(), Invalid> {
    spec.fill();
    if let Game::External(external) = &mut spec.game {
        let directory = beside.join(&external.directory);
        let found = directory.canonicalize().map_err(|cause| {
            Invalid::new("game.directory", format!("{}: {cause}", directory.display()))
        })?;
        external.directory = found.to_string_lossy().into_owned();
    }
    Ok(())
}

fn expand(spec: &Spec, beside: &Path) -> std::result::Result<Vec<Cell>, Invalid> {
    let count = spec.sweep.iter().map(|axis| axis.values.len() as f64).product::<f64>();
    let most = limits::SWEEP_CELLS;
    Invalid::outside("sweep", spec.sweep.len(), 0..=16)?;
    Invalid::unless(
        count <= most as f64,
        "sweep",
        format_args!("that makes {count} cells, and the limit is {most}"),
    )?;
    let mut cells =
        vec![Cell { spec: Spec { sweep: Vec::new(), ..spec.clone() }, place: Vec::new() }];
    for (number, axis @ Axis { field, values, labels }) in spec.sweep.iter().enumerate() {
        let part = |name: &str| format!("sweep.{number}.{name}");
        Invalid::unless(!values.is_empty(), &part("values"), "an axis needs at least one value")?;
        Invalid::unless(
            labels.is_empty() || labels.len() == values.len(),
            &part("labels"),
            "there must be one for each value",
        )?;
        Invalid::unless(
            !["", "sweep", "format", "name"].contains(&&field[..]),
            &part("field"),
            "that cannot be swept",
        )?;
        let grown = cells
            .iter()
            .flat_map(|cell| (0..values.len()).map(move |index| (cell, index)))
            .map(|(cell, index)| {
                let mut spec = cell.spec.with(field, axis.value(index)).map_err(|cause| {
                    Invalid::new(part(&format!("values.{index}")), format!("for {field}: {cause}"))
                })?;
                settle(&mut spec, beside)?;
                Ok(Cell { spec, place: [&cell.place[..], &[index]].concat() })
            });
        cells = grown.collect::<std::result::Result<_, Invalid>>()?;
    }
    let same_task = cells
        .iter()
        .all(|cell| std::mem::discriminant(&cell.spec.task) == std::mem::discriminant(&spec.task));
    Invalid::unless(same_task, "sweep", "every cell must have the experiment's kind of task")
        .map(|()| cells)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const FILE: &str = "Experiment(\n  game: Backgammon, // a comment (with a bracket\n  learner: Scsa,\n  task: Train(runs: 2),\n)";

    fn with(field: &str, value: &str) -> Result<Experiment> {
        Experiment::parse(FILE, Path::new("x.ron"), &[(field.into(), value.into())])
    }

    #[test]
    fn an_override_reaches_into_defaults_and_replaces_variants() {
        assert!(with("player.hidden", "3").unwrap().to_ron().contains("hidden: 3,"));
        assert!(
            with("learner", "Pso(topology: Star)").unwrap().to_ron().contains("topology: Star,")
        );
        assert!(with("measure.panel.0", "pubeval").unwrap().to_ron().contains("[\"pubeval\"]"));
        assert!(with("task.runs", "3, games: 4").is_err());
    }

    proptest! {
        #![proptest_config(crate::seeded(400))]

        #[test]
        fn any_override_is_refused_or_reads_back(
            field in "(seed|name|task|task.runs|player|player.range|measure.games|game.opening|learner.rule.wins|[a-z.]{0,5})",
            value in "([-0-9.,:()\"\\[\\]/* é\\\\]|NaN|None|Table|Standard|Train){0,6}",
        ) {
            if let Ok(experiment) = with(&field, &value) {
                prop_assert_eq!(Experiment::parse(&experiment.to_ron(), Path::new("y.ron"), &[]).unwrap().spec, experiment.spec);
            }
        }

        #[test]
        fn any_name_stays_text(name in "[^\"].{0,20}") {
            let experiment = with("name", source::write(&name).trim()).unwrap();
            prop_assert_eq!(Experiment::parse(&experiment.to_ron(), Path::new("y.ron"), &[]).unwrap().name(), name);
        }

        #[test]
        fn a_damaged_file_never_panics(at in 0..FILE.len(), damage in "[()\",:/*#ré]{0,3}") {
            let text = format!("{}{damage}{}", &FILE[..at], &FILE[at + 1..]);
            if let Err(error) = Experiment::parse(&text, Path::new("x.ron"), &[]) {
                prop_assert!(error.to_string().starts_with("x.ron: line "));
            }
        }
    }
}
