//! One parameter, and the checks that a list of them must pass.

use std::collections::HashMap;

use crate::Fault;

pub(super) const MOST_PARAMETERS: usize = 1000;
/// Below 2⁵³, so that every whole number in a range is exact.
const LARGEST_NUMBER: f64 = 1e15;

/// A named number to tune. It is checked when it joins [`Parameters`](crate::Parameters).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// What the tuned program calls it.
    pub name: String,
    /// The value before tuning.
    pub start: f64,
    /// The least value allowed.
    pub low: f64,
    /// The greatest value allowed.
    pub high: f64,
    /// Whether it takes only whole numbers.
    pub is_whole: bool,
}

impl Parameter {
    /// A parameter that may take any value from `low` to `high`.
    pub fn new(name: impl Into<String>, start: f64, low: f64, high: f64) -> Self {
        Self { name: name.into(), start, low, high, is_whole: false }
    }

    /// The same parameter, for whole numbers only.
    #[must_use]
    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    fn check(&self) -> Result<(), Fault> {
        let Self { name, start, low, high, is_whole } = self;
        if name.trim().is_empty() {
            return Err("the name is empty".into());
        }
        if name.trim() != name || name.contains(char::is_control) {
            return Err(format!("the name {name:?} has a control character, or a space at an end"));
        }
        for (field, value) in [("start", start), ("low", low), ("high", high)] {
            if !(-LARGEST_NUMBER..=LARGEST_NUMBER).contains(value) {
                return Err(format!("{name:?}: {field} is {value:e}, but must be within ±10¹⁵"));
            }
            if *is_whole && value.fract() != 0.0 {
                return Err(format!("{name:?}: {field} is {value}, but an int must be whole"));
            }
        }
        if low >= high {
            return Err(format!("{name:?}: low is {low}, but must be below high, which is {high}"));
        }
        if start < low || start > high {
            return Err(format!("{name:?}: the start, {start}, is outside {low} to {high}"));
        }
        Ok(())
    }
}

/// A list that checks each parameter as it comes.
pub(super) struct CheckedList {
    /// What a place is called: a line, or an index.
    unit: &'static str,
    places: HashMap<String, usize>,
    list: Vec<Parameter>,
}

impl CheckedList {
    pub(super) fn placed_by(unit: &'static str) -> Self {
        Self { unit, places: HashMap::new(), list: Vec::new() }
    }

    pub(super) fn push(&mut self, place: usize, parameter: Parameter) -> Result<(), Fault> {
        let unit = self.unit;
        let placed = |cause: Fault| format!("{unit} {place}: {cause}");
        if self.list.len() == MOST_PARAMETERS {
            return Err(placed(format!(
                "there are over the limit of {MOST_PARAMETERS} parameters"
            )));
        }
        parameter.check().map_err(placed)?;
        if let Some(first) = self.places.insert(parameter.name.clone(), place) {
            return Err(placed(format!("{:?} is already named at {unit} {first}", parameter.name)));
        }
        self.list.push(parameter);
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Vec<Parameter>, Fault> {
        if self.list.is_empty() {
            return Err("there are no parameters".into());
        }
        Ok(self.list)
    }
}
