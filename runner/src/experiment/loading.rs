//! From a file's text to a checked experiment.

mod warnings;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use m2ical_files::{Error, Result, text};
use m2ical_montecarlo::Invalid;

use super::grid::{Experiment, GridPoint, expand, settle, settle_sweep};
use super::ladders::read_named_ladders;
use super::needs::needs;
use super::spec::Spec;
use crate::limits;
use crate::measurer::Measurer;
use crate::saved::{PlayerFiles, Saved, copy_of, is_file_name};
use crate::syntax::{Outline, Registry, path, source};
use crate::task::{CellToCheck, Needs};

/// Puts a fault in its place: an override, or a line of the file.
struct Blame<'a> {
    path: &'a Path,
    outline: Outline<'a>,
    overrides: &'a [(String, String)],
}

impl Blame<'_> {
    fn line(&self, field: &str, cause: impl Display) -> Error {
        Error::in_file(self.path, format!("line {}: {cause}", self.outline.line_of(field)))
    }

    /// Blames whatever set `field` last.
    fn field(&self, field: &str, cause: impl Display) -> Error {
        match self.overrides.iter().rfind(|(set, _)| path::covers(set, field)) {
            Some((set, value)) => {
                Error::in_file(self.path, format!("--set {set}={value}: {cause}"))
            }
            None => self.line(field, cause),
        }
    }

    fn setting(&self, fault: Invalid) -> Error {
        self.field(fault.setting(), &fault)
    }

    /// A cell's fault is the fault of the last axis that sets the field, if any does.
    fn cell(&self, experiment: &Experiment, cell: usize, fault: Invalid) -> Error {
        let axes = &experiment.spec.sweep;
        if axes.is_empty() {
            return self.setting(fault);
        }
        let cause = format!("{fault} (in the sweep's cell {})", experiment.describe(cell));
        match axes.iter().rposition(|axis| path::covers(&axis.field, fault.setting())) {
            Some(axis) => {
                let index = experiment.cells[cell].place[axis];
                self.field(&format!("sweep.{axis}.values.{index}"), cause)
            }
            None => self.field(fault.setting(), cause),
        }
    }
}

/// The file's settings, with the overrides applied.
fn read_spec(text: &str, blame: &Blame) -> Result<Spec> {
    // First, since a later format may have fields that this one does not know.
    if let Some(format) = blame.outline.get("format").and_then(|value| source::parse(value).ok()) {
        text::check_format(format).map_err(|cause| blame.line("format", cause))?;
    }
    let mut spec: Spec = source::parse(text).map_err(|fault| {
        Error::in_file(blame.path, format!("line {}: {}", fault.line, fault.cause))
    })?;
    for (field, value) in blame.overrides {
        spec = spec.with(field, value).map_err(|cause| {
            Error::in_file(blame.path, format!("--set {field}={value}: {cause}"))
        })?;
    }
    text::check_format(spec.format)
        .map_err(|cause| blame.setting(Invalid::new("format", cause)))?;
    Ok(spec)
}

impl Experiment {
    /// Reads and checks a file. Each override is a field's path and its new value in RON.
    ///
    /// # Errors
    /// [`Error::Input`], which names the line or the override at fault.
    pub fn load(path: &Path, overrides: &[(String, String)]) -> Result<Self> {
        let (text, note) = text::read_noting(path, text::EXPERIMENT_BYTES)?;
        let mut experiment = Self::parse(&text, path, overrides)?;
        experiment.warnings.extend(note.map(|note| format!("{}: {note}", path.display())));
        Ok(experiment)
    }

    /// Checks `text`, as if it were the file at `path`: paths in it are taken from there.
    pub fn parse(text: &str, path: &Path, overrides: &[(String, String)]) -> Result<Self> {
        let blame = Blame { path, outline: Outline::new(text), overrides };
        let mut spec = read_spec(text, &blame)?;
        let beside =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        settle(&mut spec, beside).map_err(|fault| blame.setting(fault))?;

        let mut cells = expand(&spec, beside).map_err(|fault| blame.setting(fault))?;
        settle_sweep(&mut spec, &cells, beside).map_err(|fault| blame.setting(fault))?;
        let files = read_players(&mut cells, beside).map_err(|fault| blame.setting(fault))?;
        read_named_ladders(&mut cells, beside).map_err(|fault| blame.setting(fault))?;
        let warnings = warnings::about(&spec, &cells, overrides, beside)
            .iter()
            .map(|warning| format!("{}: {warning}", path.display()))
            .collect();
        let experiment =
            Self { spec, cells, files, ladder_games: 0, copies: None, warnings, path: path.into() };
        let mut total = Needs::default();
        for cell in 0..experiment.cells.len() {
            experiment
                .check_cell(cell, &mut total)
                .map_err(|fault| blame.cell(&experiment, cell, fault))?;
        }
        Ok(experiment)
    }

    /// Checks one cell's problem, learner, measure and task, and adds it to the `total` of all so far.
    fn check_cell(&self, cell: usize, total: &mut Needs) -> std::result::Result<(), Invalid> {
        let setup = self.setup(cell);
        let task = self.cells[cell].spec.task.entry();
        let problem = setup.problem(&Arc::default())?;
        let has_learner = task.needs_learner() || setup.learner.is_some();
        let trainer = has_learner.then(|| setup.trainer(&problem)).transpose()?;
        Measurer::new(&problem, setup.measure, None).map_err(|fault| fault.within("measure"))?;
        Invalid::unless(
            has_learner || setup.measure.ladder().is_none_or(|ladder| ladder.file.is_some()),
            "measure",
            "a ladder is built from runs of the learner, and there is none",
        )?;
        let to_check = CellToCheck { setup, problem: &problem, trainer: trainer.as_deref() };
        task.check(&to_check).map_err(|fault| fault.within("task"))?;

        let needs = needs(task, &setup, &problem);
        total.runs += needs.runs;
        total.kept_bytes += needs.kept_bytes;
        Invalid::unless(
            total.runs <= limits::RUNS,
            "task",
            format_args!("that makes over {} runs in all, which is the limit", limits::RUNS),
        )?;
        let bytes = total.kept_bytes + needs.working_bytes;
        Invalid::unless(
            bytes <= limits::MEMORY_BYTES,
            "task",
            format_args!(
                "it would need about {:.0} GB of memory, and the limit is {} GB",
                bytes / 1e9,
                limits::MEMORY_BYTES / 1e9
            ),
        )
    }
}

/// The player files that the cells name. A results folder's own copy comes before the original.
fn read_players(
    cells: &mut [GridPoint],
    beside: &Path,
) -> std::result::Result<PlayerFiles, Invalid> {
    let mut files = PlayerFiles::new();
    for (field, name) in cells.iter_mut().flat_map(|cell| cell.spec.player_names()) {
        let copy = beside.join(copy_of(name));
        if (copy.is_file() || is_file_name(name, beside)) && !files.contains_key(name) {
            let path = if copy.is_file() { copy } else { beside.join(&name) };
            let saved = Saved::read(&path).map_err(|error| Invalid::new(field, error))?;
            files.insert(name.clone(), Arc::new(saved));
        }
    }
    Ok(files)
}

#[cfg(test)]
mod dialects;

#[cfg(test)]
mod tests {
    use m2ical_montecarlo::{Rule, Schedule};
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
        fn a_path_is_followed_or_blamed(
            field in r"((learner|rule|wins|task|sweep|panel|measure|player|search|0|1|-1|r#seed|é|\(|\x22|)\.){0,4}(wins|0|depth|name|)",
            value in r"(1|1e1|2k|1,000|Some\(|\)|\(|Rule|r#\x22|'|/\*|//|é){1,3}",
        ) {
            match with(&field, &value) {
                Ok(experiment) => prop_assert!(Outline::new(&experiment.to_ron()).get(&field).is_some()),
                Err(error) => prop_assert!(error.to_string().starts_with("x.ron: --set "), "{error}"),
            }
        }

        #[test]
        fn a_rule_or_a_schedule_is_refused_or_reads_back(
            text in "(([0-9]{1,2}/[0-9]{1,2})|[/+,:@ é-]|0|1000|4294967295|18446744073709551615){0,7}",
        ) {
            if let Ok(rule) = text.parse::<Rule>() {
                prop_assert_eq!(rule.to_string().parse::<Rule>().unwrap(), rule);
            }
            if let Ok(schedule) = text.parse::<Schedule>() {
                let written = schedule.to_string();
                prop_assert_eq!(written.parse::<Schedule>().unwrap().to_string(), written);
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
