//! An experiment, and the grid of its sweep.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use m2ical_montecarlo::Invalid;

use super::spec::{Axis, Spec, on_one_line};
use crate::external::Copies;
use crate::ladder::StoredLadder;
use crate::limits;
use crate::saved::PlayerFiles;
use crate::setup::Setup;
use crate::syntax::{Outline, path, source};

/// The label of an axis whose field a later axis has taken away.
const ABSENT: &str = "absent";

/// An experiment in which everything that can be checked without playing has been.
///
/// # Example
/// ```
/// use m2ical_runner::Experiment;
///
/// let text = "Experiment(game: ModNim, learner: Scsa, task: Train(runs: 3))";
/// let overrides = [("game.sticks".into(), "21".into())];
/// let experiment = Experiment::parse(text, "nim.ron".as_ref(), &overrides)?;
/// assert_eq!(experiment.name(), "SCSA on ModNim(21, 3)");
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) spec: Spec,
    /// One for each point of the sweep's grid, the last axis changing fastest; or the one itself.
    pub(crate) cells: Vec<GridPoint>,
    pub(crate) files: PlayerFiles,
    /// Those that building its ladders has taken.
    pub(super) ladder_games: u64,
    /// Those of external programs, while a job is running it.
    pub(super) copies: Option<Arc<Copies>>,
    pub(super) warnings: Vec<String>,
    /// Its file, for messages.
    pub(super) path: PathBuf,
}

#[derive(Clone, Debug)]
pub(crate) struct GridPoint {
    pub(crate) spec: Spec,
    /// Its index along each axis.
    pub(crate) place: Vec<usize>,
    /// What it is measured on: a named ladder from loading on, and any other once it is built.
    pub(super) ladder: Option<Arc<StoredLadder>>,
}

impl GridPoint {
    /// The label of its value on one axis, or what it runs with if later axes change that value.
    fn label(&self, axes: &[Axis], number: usize) -> String {
        let axis = &axes[number];
        if axes[number + 1..].iter().any(|later| path::covers(&later.field, &axis.field)) {
            let text = source::write(&self.spec);
            return Outline::new(&text).get(&axis.field).map_or_else(|| ABSENT.into(), on_one_line);
        }
        let given = axis.labels.get(self.place[number]).cloned();
        given.unwrap_or_else(|| on_one_line(&self.amended_value(axes, number)))
    }

    /// Its value on one axis as written, with the parts replaced that later axes set.
    fn amended_value(&self, axes: &[Axis], number: usize) -> String {
        let axis = &axes[number];
        let mut value = axis.value(self.place[number]).to_string();
        for (later, &index) in axes.iter().zip(&self.place).skip(number + 1) {
            let outline = Outline::new(&value);
            if let Some(inner) = path::below(&axis.field, &later.field)
                && let Ok(span) = outline.find(inner)
            {
                value = outline.replaced(&span, later.value(index));
            }
        }
        value
    }
}

impl Experiment {
    /// The file with every default and override written out.
    pub fn to_ron(&self) -> String {
        source::write(&self.spec)
    }

    /// What is valid in the file or the overrides but probably not meant, such as a setting that a
    /// later one cancels.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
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

    pub(super) fn setup(&self, cell: usize) -> Setup<'_> {
        let GridPoint { spec, ladder, .. } = &self.cells[cell];
        Setup {
            ladder: ladder.as_ref(),
            copies: self.copies.as_ref(),
            ..spec.setup(&self.files, &self.path)
        }
    }

    /// The label of a cell's value on each axis.
    pub(super) fn labels(&self, cell: usize) -> Vec<String> {
        let axes = &self.spec.sweep;
        (0..axes.len()).map(|number| self.cells[cell].label(axes, number)).collect()
    }

    /// The label of each value of one axis. Where its cells run with different values, it names all.
    pub(super) fn axis_labels(&self, number: usize) -> Vec<String> {
        let axes = &self.spec.sweep;
        let mut of_values = vec![Vec::new(); axes[number].values.len()];
        for cell in &self.cells {
            let label = cell.label(axes, number);
            let labels = &mut of_values[cell.place[number]];
            if !labels.contains(&label) {
                labels.push(label);
            }
        }
        of_values.iter().map(|labels| labels.join(" or ")).collect()
    }

    /// A cell as `field = label, …`.
    pub(super) fn describe(&self, cell: usize) -> String {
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
pub(super) fn settle(spec: &mut Spec, beside: &Path) -> Result<(), Invalid> {
    spec.fill();
    match spec.game.entry_mut() {
        Some(game) => game.anchor(beside).map_err(|fault| fault.within("game")),
        None => Ok(()),
    }
}

/// Likewise for the directories in its sweep, whose `cells` these are.
pub(super) fn settle_sweep(
    spec: &mut Spec,
    cells: &[GridPoint],
    beside: &Path,
) -> Result<(), Invalid> {
    let is_swept = spec.sweep.iter().any(|axis| path::covers(&axis.field, "game.directory"));
    let is_external = cells.iter().any(|cell| cell.spec.game.entry().command().is_some());
    let base = spec.sweep_base(beside);
    spec.sweep_directory = None;
    if is_swept && is_external {
        let found = base.canonicalize().map_err(|cause| {
            Invalid::new("sweep_directory", format!("{}: {cause}", base.display()))
        })?;
        spec.sweep_directory = Some(found.to_string_lossy().into_owned());
    }
    Ok(())
}

/// The cells of the sweep.
pub(super) fn expand(spec: &Spec, beside: &Path) -> Result<Vec<GridPoint>, Invalid> {
    let count = spec.sweep.iter().map(|axis| axis.values.len() as f64).product::<f64>();
    let most = limits::SWEEP_CELLS;
    Invalid::outside("sweep", spec.sweep.len(), 0..=16)?;
    Invalid::unless(
        count <= most as f64,
        "sweep",
        format_args!("that makes {count} cells, and the limit is {most}"),
    )?;
    let unswept = Spec { sweep: Vec::new(), sweep_directory: None, ..spec.clone() };
    let mut cells = vec![GridPoint { spec: unswept, place: Vec::new(), ladder: None }];
    for (number, axis) in spec.sweep.iter().enumerate() {
        let path = format!("sweep.{number}");
        check_axis(axis, &path)?;
        cells = cross(&cells, axis, &path, &spec.sweep_base(beside))?;
    }
    let same_task = cells
        .iter()
        .all(|cell| std::mem::discriminant(&cell.spec.task) == std::mem::discriminant(&spec.task));
    Invalid::unless(same_task, "sweep", "every cell must have the experiment's kind of task")?;
    Ok(cells)
}

/// `path` is the axis's own, for the messages.
fn check_axis(axis: &Axis, path: &str) -> Result<(), Invalid> {
    let Axis { field, values, labels } = axis;
    Invalid::unless(
        !values.is_empty(),
        &format!("{path}.values"),
        "an axis needs at least one value",
    )?;
    Invalid::unless(
        labels.is_empty() || labels.len() == values.len(),
        &format!("{path}.labels"),
        "there must be one for each value",
    )?;
    Invalid::unless(
        !["", "sweep", "sweep_directory", "format", "name"].contains(&field.as_str()),
        &format!("{path}.field"),
        "that cannot be swept",
    )
}

/// Each of `cells` with each value of `axis`, which changes fastest.
fn cross(
    cells: &[GridPoint],
    axis: &Axis,
    path: &str,
    beside: &Path,
) -> Result<Vec<GridPoint>, Invalid> {
    let field = &axis.field;
    let mut crossed = Vec::new();
    for cell in cells {
        for index in 0..axis.values.len() {
            let mut spec = cell.spec.with(field, axis.value(index)).map_err(|cause| {
                Invalid::new(format!("{path}.values.{index}"), format!("for {field}: {cause}"))
            })?;
            settle(&mut spec, beside)?;
            let place = [&cell.place[..], &[index]].concat();
            crossed.push(GridPoint { spec, place, ladder: None });
        }
    }
    Ok(crossed)
}
