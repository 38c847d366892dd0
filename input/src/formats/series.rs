//! Lists of values, one for each measure. Those of one length, or with the same times, are a table.

use std::collections::{BTreeMap, HashMap};

use super::grid::Grid;
use super::node::Node;
use super::table::{STEP, Tables, nested};
use crate::Fault;
use crate::record::MOST_COLUMNS;

/// The column of a list that has no name.
pub(crate) const UNNAMED: &str = "(unnamed)";

/// What the names of a log's columns mean.
#[derive(Clone, Copy)]
pub(crate) struct LogNames<'a> {
    pub(crate) is_time: &'a dyn Fn(&str) -> bool,
    pub(crate) is_run: &'a dyn Fn(&str) -> bool,
    /// Whether this is the measure that was asked for.
    pub(crate) is_asked: &'a dyn Fn(&str) -> bool,
}

/// A log's rows need a time and a run, which lists give only by their order.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    Log(LogNames<'a>),
    Other,
}

/// A list of values, or of lists of values.
pub(super) struct List<'a> {
    name: String,
    items: &'a [Node],
}

impl<'a> List<'a> {
    /// Adds the `items` to the `lists`, if they are such a list.
    pub(super) fn add(lists: &mut Vec<Self>, name: &str, items: &'a [Node]) -> Result<(), Fault> {
        let is_flat = |items: &[Node]| items.iter().all(Node::is_scalar);
        let is_grid = || items.iter().all(|row| row.list().is_some_and(is_flat));
        if !items.is_empty() && (is_flat(items) || is_grid()) {
            lists.push(Self { name: name.into(), items });
        }
        match lists.len() > MOST_COLUMNS {
            true => Err(format!("there are more than the limit of {MOST_COLUMNS} lists")),
            false => Ok(()),
        }
    }

    fn is_grid(&self) -> bool {
        !self.items[0].is_scalar()
    }

    fn column(&self) -> &str {
        if self.name.is_empty() { UNNAMED } else { &self.name }
    }
}

/// Writes the `lists` that lie under this `path`.
pub(super) fn write(
    tables: &mut Tables,
    path: &str,
    lists: &[List],
    purpose: Purpose,
) -> Result<(), Fault> {
    let Purpose::Log(names) = purpose else {
        let (grids, flat): (Vec<_>, Vec<_>) = lists.iter().partition(|list| list.is_grid());
        for grid in grids {
            let part = nested(path, &grid.name)?;
            let mut rows = grid.items.iter().filter_map(Node::list);
            rows.try_for_each(|cells| tables.add_cells(&part, cells))?;
        }
        return by_length(flat).try_for_each(|group| side_by_side(tables, path, &group, false));
    };
    let mut rest = with_own_times(tables, path, lists)?;
    if evaluations(tables, path, &rest, names)? {
        return Ok(());
    }
    let grids: Vec<&List> = rest.extract_if(.., |list| list.is_grid()).collect();
    let is_time = |list: &&List| (names.is_time)(&list.name);
    for list in grids {
        let times: Vec<_> =
            rest.iter().copied().filter(is_time).map(|time| (time.column(), time.items)).collect();
        if let Some(grid) = Grid::of(list.column(), list.items) {
            grid.write(tables, &nested(path, &list.name)?, &times)?;
        }
    }
    // Lists in a section that has a time of its own, such as `val/step`, go with that.
    let timed: Vec<String> =
        rest.iter().copied().filter(is_time).map(|list| section(&list.name).into()).collect();
    let mut sections = BTreeMap::<&str, Vec<&List>>::new();
    for list in rest {
        let own = section(&list.name);
        let is_timed =
            timed.iter().any(|other| other == own) && timed.iter().any(|other| other != own);
        sections.entry(if is_timed { own } else { "" }).or_default().push(list);
    }
    for group in sections.into_values().flat_map(by_length) {
        let has_numbers = |list: &&List| list.items.iter().any(|item| item.number().is_some());
        if group.iter().filter(|list| !is_time(list)).any(has_numbers) {
            side_by_side(tables, path, &group, !group.iter().any(is_time))?;
        }
    }
    Ok(())
}

fn section(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(section, _)| section)
}

fn by_length<'a>(lists: Vec<&'a List<'a>>) -> impl Iterator<Item = Vec<&'a List<'a>>> {
    let mut groups = BTreeMap::<usize, Vec<&List>>::new();
    for list in lists {
        groups.entry(list.items.len()).or_default().push(list);
    }
    groups.into_values()
}

/// Lists of one length. Their table is called after the first of them.
fn side_by_side(
    tables: &mut Tables,
    path: &str,
    lists: &[&List],
    is_numbered: bool,
) -> Result<(), Fault> {
    let part = nested(path, &lists[0].name)?;
    for row in 0..lists[0].items.len() {
        tables.add_row(&part, |writer| {
            if is_numbered {
                writer.number_row(row)?;
            }
            lists.iter().try_for_each(|list| writer.set(list.column(), &list.items[row]))
        })?;
    }
    Ok(())
}

/// Writes the measures that each come with their times, and gives the other lists. Sacred keeps
/// `x` beside `x_T`, or `x/values` beside `x/steps`.
fn with_own_times<'a>(
    tables: &mut Tables,
    path: &str,
    lists: &'a [List<'a>],
) -> Result<Vec<&'a List<'a>>, Fault> {
    let flat = lists.iter().filter(|list| !list.is_grid());
    let by_name: HashMap<&str, &List> = flat.clone().map(|list| (&*list.name, list)).collect();
    let mut used = Vec::new();
    for list in flat {
        let (measure, time) = match list.name.strip_suffix("/values") {
            Some(measure) => (measure, format!("{measure}/steps")),
            None => (&*list.name, format!("{}_T", list.name)),
        };
        let Some(times) = by_name.get(&*time) else { continue };
        if times.items.len() != list.items.len() {
            return Err(format!(
                "{:?} has {} values, and {time:?} has {}",
                list.name,
                list.items.len(),
                times.items.len()
            ));
        }
        let part = nested(path, measure)?;
        for (time, value) in times.items.iter().zip(list.items) {
            tables.add_row(&part, |writer| {
                writer.set(STEP, time)?;
                writer.set(measure, value)
            })?;
        }
        used.extend([list.name.clone(), time, format!("{measure}/timestamps")]);
    }
    Ok(lists.iter().filter(|list| !used.contains(&list.name)).collect())
}

/// Stable-Baselines3's evaluations have a column for each episode, and not for each run. Gives
/// whether the `lists` are those.
fn evaluations(
    tables: &mut Tables,
    path: &str,
    lists: &[&List],
    names: LogNames,
) -> Result<bool, Fault> {
    let named = |name: &str| lists.iter().find(|list| list.name == name);
    let Some(times) = named("timesteps").filter(|times| !times.is_grid()) else { return Ok(false) };
    let mut measures = lists.to_vec();
    measures.retain(|list| list.is_grid() && list.items.len() == times.items.len());
    let has = |name: &str| measures.iter().any(|list| list.name == name);
    if !has("results") || !has("ep_lengths") {
        return Ok(false);
    }
    if !measures.iter().any(|list| (names.is_asked)(&list.name)) {
        measures.retain(|list| list.name == "results");
    }
    let mean = |episodes: &Node| {
        let episodes = episodes.list().unwrap_or_default();
        let value = |episode: &Node| match *episode {
            Node::Truth(is_success) => f64::from(u8::from(is_success)),
            _ => episode.number().unwrap_or(f64::NAN),
        };
        Node::Number(episodes.iter().map(value).sum::<f64>() / episodes.len() as f64)
    };
    for (row, time) in times.items.iter().enumerate() {
        tables.add_row(path, |writer| {
            writer.set(&times.name, time)?;
            measures.iter().try_for_each(|list| writer.set(&list.name, &mean(&list.items[row])))
        })?;
    }
    tables.writer(path)?.note = Some("took the mean of each evaluation's episodes".into());
    Ok(true)
}
