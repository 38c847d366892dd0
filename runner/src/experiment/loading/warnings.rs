//! What is valid in an experiment but probably not meant.

use std::path::Path;

use crate::experiment::grid::{GridPoint, expand, settle};
use crate::experiment::spec::{Axis, Spec, on_one_line};
use crate::player::Player;
use crate::syntax::{Outline, path, source};

/// `spec` has had its `overrides` applied and its defaults filled in, and its sweep is valid.
pub(super) fn about(
    spec: &Spec,
    cells: &[GridPoint],
    overrides: &[(String, String)],
    beside: &Path,
) -> Vec<String> {
    let of_overrides = overrides.iter().map(|(field, value)| Assignment {
        title: format!("--set {field}={value}"),
        field,
        values: vec![value],
    });
    let assignments: Vec<_> = of_overrides.chain(spec.sweep.iter().map(Assignment::of)).collect();
    let mut warnings = Vec::new();
    for (number, earlier) in assignments.iter().enumerate() {
        let later = &assignments[number + 1..];
        warnings.extend(later.iter().find_map(|later| earlier.cancellation_by(later)));
    }
    for axis in &spec.sweep {
        let settings =
            own_settings(spec, &axis.field, &spec.sweep_base(beside)).unwrap_or_default();
        warnings.extend(dropped(settings, axis, &assignments));
        warnings.extend(split_thousands(axis));
    }
    warnings.extend(plain_checkers_search(spec, beside));
    warnings.extend(cells.iter().find_map(|cell| ignored_draw(&cell.spec)));
    warnings
}

fn ignored_draw(spec: &Spec) -> Option<String> {
    spec.game.entry().command()?;
    let (least, greatest) = spec.learner.as_ref()?.entry().own_weights()?;
    Some(format!(
        "Ga ignores the program's `draw`: it makes its own vectors, with every number from {least} \
         to {greatest}; set learner.weights to the parameters' range, or use Ep or Pso, which start \
         from `draw`"
    ))
}

/// Warns if any cell trains checkers networks through a search that only looks deeper.
fn plain_checkers_search(spec: &Spec, beside: &Path) -> Option<String> {
    // Only these axes matter, and expanding a whole grid again would be slow.
    let matters = |axis: &&Axis| {
        let field = &axis.field;
        ["game", "player"].iter().any(|whole| path::covers(whole, field))
    };
    let sweep = spec.sweep.iter().filter(matters).cloned().collect();
    let cells = expand(&Spec { sweep, ..spec.clone() }, beside).ok()?;
    let depth = cells.iter().find_map(|cell| plain_checkers_depth(&cell.spec))?;
    Some(format!(
        "player.search has depth {depth} without `captures` or `endings`: on checkers such networks \
         start far below a random mover, and training may not make that up; \
         set both to true, or keep to depth 1"
    ))
}

fn plain_checkers_depth(spec: &Spec) -> Option<u32> {
    let search = spec.player.as_ref().and_then(Player::blueprint)?.search;
    let is_plain = search.depth > 1 && !search.captures && !search.endings;
    let trains_checkers = spec.learner.is_some() && spec.game.entry().title() == "checkers";
    (is_plain && trains_checkers).then_some(search.depth)
}

/// An override or an axis. They are applied in order, the overrides first.
struct Assignment<'a> {
    title: String,
    field: &'a str,
    values: Vec<&'a str>,
}

impl<'a> Assignment<'a> {
    fn of(axis: &'a Axis) -> Self {
        Self {
            title: format!("the sweep over {}", axis.field),
            field: &axis.field,
            values: (0..axis.values.len()).map(|index| axis.value(index)).collect(),
        }
    }

    /// For each value, whether it writes out the field at `inner`.
    fn mentions(&self, inner: &str) -> impl Iterator<Item = bool> {
        self.values.iter().map(move |value| Outline::new(value).get(inner).is_some())
    }

    fn cancellation_by(&self, later: &Self) -> Option<String> {
        let cause = format!("{} comes after it, and replaces", later.title);
        if path::covers(later.field, self.field) {
            return Some(format!("{} has no effect: {cause} that field", self.title));
        }
        let inner = path::below(self.field, later.field)?;
        let is_mentioned = self.mentions(inner).any(|mentions| mentions);
        is_mentioned.then(|| format!("{} is partly cancelled: {cause} its `{inner}`", self.title))
    }
}

/// With `learner: Ep(size: 6)`, an axis of `[Ep, Pso]` runs both at the default size. `settings`
/// are the file's, for the axis's field.
fn dropped(settings: Vec<Setting>, axis: &Axis, assignments: &[Assignment]) -> Vec<String> {
    // Where an override or another axis also sets the field, that has its own warning.
    if assignments.iter().filter(|other| path::covers(other.field, &axis.field)).count() > 1 {
        return Vec::new();
    }
    let swept = Assignment::of(axis);
    let is_dropped = |setting: &Setting| {
        let field = format!("{}.{}", axis.field, setting.name);
        let is_assigned = assignments.iter().any(|other| path::covers(&field, other.field));
        let is_in_some_value = swept.mentions(&setting.name).any(|mentions| mentions);
        !is_assigned && !is_in_some_value
    };
    let warning = |Setting { name, value }| {
        format!(
            "{}.{name} = {value} has no effect: {} replaces the whole field; \
             write it in the axis's values",
            axis.field, swept.title
        )
    };
    settings.into_iter().filter(is_dropped).map(warning).collect()
}

struct Setting {
    name: String,
    value: String,
}

/// The fields of the struct at `field` that are not at their defaults.
fn own_settings(spec: &Spec, field: &str, beside: &Path) -> Option<Vec<Setting>> {
    let text = source::write(spec);
    let outline = Outline::new(&text);
    let span = outline.find(field).ok()?;
    let mut items = outline.items(&span);
    items.first().filter(|item| item.is_field)?;

    let mut reset = spec.with(field, outline.name_of(&span)).ok()?;
    settle(&mut reset, beside).ok()?;
    let reset = source::write(&reset);
    let defaults = Outline::new(&reset);
    items.retain(|item| {
        defaults.get(&format!("{field}.{}", item.name)) != Some(outline.text_of(&item.value))
    });
    let settings = items
        .into_iter()
        .map(|item| Setting { value: on_one_line(outline.text_of(&item.value)), name: item.name });
    Some(settings.collect())
}

/// `[1,000]` is valid RON for 1 and 0.
fn split_thousands(axis: &Axis) -> Option<String> {
    let is_number = |value: &str| value.chars().all(|c| c.is_ascii_digit());
    (1..axis.values.len()).find_map(|index| {
        let before = axis.value(index - 1);
        let group = axis.value(index);
        let has_leading_zero = group.len() > 1 && group.starts_with('0');
        (has_leading_zero && is_number(group) && is_number(before)).then(|| {
            format!(
                "the sweep over {} takes `{before},{group}` as two values; \
                 write thousands as 1000 or 1_000, and decimals as 0.5",
                axis.field
            )
        })
    })
}
