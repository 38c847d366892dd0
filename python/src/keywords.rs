//! Keyword arguments, with errors that name them.

use std::fmt::Display;
use std::path::PathBuf;

use m2ical_files::parse_count;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};

/// A keyword that is missing or `None` gives `None`.
pub(crate) struct Keywords<'a, 'py>(pub(crate) &'a Bound<'py, PyDict>);

pub(crate) fn bad_value(name: &str, cause: impl Display) -> PyErr {
    PyValueError::new_err(format!("{name}=: {cause}"))
}

fn bad_type(name: &str, wanted: &str, value: &Bound<PyAny>) -> PyErr {
    let found = value.get_type().name().map_or(String::new(), |found| found.to_string());
    PyTypeError::new_err(format!("{name}=: give {wanted}, not {found}"))
}

fn number(name: &str, value: &Bound<PyAny>) -> PyResult<f64> {
    let number = value.extract().ok().filter(|_| !value.is_instance_of::<PyBool>());
    number.ok_or_else(|| bad_type(name, "a number", value))
}

/// Any whole number of 0 or more, such as `1e6` or `"50k"`.
fn count(name: &str, value: &Bound<PyAny>) -> PyResult<u64> {
    if value.is_instance_of::<PyString>() {
        return parse_count(&value.to_string()).map_err(|cause| bad_value(name, cause));
    }
    let number = number(name, value)?;
    let is_count = number.fract() == 0.0 && (0.0..1e19).contains(&number);
    let count = value.extract().ok().or(is_count.then_some(number as u64));
    count.ok_or_else(|| bad_value(name, format!("give a whole number of 0 or more, not {value}")))
}

/// A name. Columns, players and states may also be called by numbers.
fn label(name: &str, value: &Bound<PyAny>) -> PyResult<String> {
    match value.is_instance_of::<PyString>() || number(name, value).is_ok() {
        true => Ok(value.to_string()),
        false => Err(bad_type(name, "a string", value)),
    }
}

type Convert<T> = fn(&str, &Bound<PyAny>) -> PyResult<T>;

impl Keywords<'_, '_> {
    fn one<T>(
        &self,
        name: &str,
        convert: impl Fn(&str, &Bound<PyAny>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        let value = self.0.get_item(name)?.filter(|value| !value.is_none());
        value.map(|value| convert(name, &value)).transpose()
    }

    /// A single value stands for a list of one.
    fn list<T>(&self, name: &str, convert: Convert<T>) -> PyResult<Option<Vec<T>>> {
        self.one(name, |name, value| match value.try_iter() {
            Ok(items) if !value.is_instance_of::<PyString>() => {
                items.map(|item| convert(name, &item?)).collect()
            }
            _ => Ok(vec![convert(name, value)?]),
        })
    }

    fn array<T, const N: usize>(
        &self,
        name: &str,
        convert: Convert<T>,
    ) -> PyResult<Option<[T; N]>> {
        let wrong = |all: Vec<T>| bad_value(name, format!("give {N} numbers, not {}", all.len()));
        self.list(name, convert)?.map(|all| all.try_into().map_err(wrong)).transpose()
    }

    pub(crate) fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.one(name, number)
    }

    pub(crate) fn numbers<const N: usize>(&self, name: &str) -> PyResult<Option<[f64; N]>> {
        self.array(name, number)
    }

    pub(crate) fn count(&self, name: &str) -> PyResult<Option<u64>> {
        self.one(name, count)
    }

    pub(crate) fn counts<const N: usize>(&self, name: &str) -> PyResult<Option<[u64; N]>> {
        self.array(name, count)
    }

    /// A count from `least` to `most`.
    pub(crate) fn size(&self, name: &str, [least, most]: [u64; 2]) -> PyResult<Option<usize>> {
        match self.count(name)? {
            Some(size) if size < least || size > most => {
                Err(bad_value(name, format!("must be from {least} to {most}, not {size}")))
            }
            size => Ok(size.map(|size| size as usize)),
        }
    }

    pub(crate) fn label(&self, name: &str) -> PyResult<Option<String>> {
        self.one(name, label)
    }

    pub(crate) fn labels(&self, name: &str) -> PyResult<Vec<String>> {
        Ok(self.list(name, label)?.unwrap_or_default())
    }

    /// Its labels, with commas between.
    pub(crate) fn joined(&self, name: &str) -> PyResult<Option<String>> {
        Ok(self.list(name, label)?.map(|labels| labels.join(",")))
    }

    pub(crate) fn path(&self, name: &str) -> PyResult<Option<PathBuf>> {
        self.one(name, |name, value| value.extract().map_err(|_| bad_type(name, "a path", value)))
    }

    pub(crate) fn switch(&self, name: &str) -> PyResult<bool> {
        let switch = |name: &str, value: &Bound<PyAny>| {
            value.extract().map_err(|_| bad_type(name, "True or False", value))
        };
        Ok(self.one(name, switch)?.unwrap_or(false))
    }

    /// The meaning of one of some words.
    pub(crate) fn choice<T: Copy>(&self, name: &str, words: &[(&str, T)]) -> PyResult<Option<T>> {
        let meaning = |given: String| {
            let found = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&given));
            let all = Vec::from_iter(words.iter().map(|(word, _)| word));
            found
                .map(|found| found.1)
                .ok_or_else(|| bad_value(name, format!("give one of {all:?}, not {given:?}")))
        };
        self.label(name)?.map(meaning).transpose()
    }
}

/// The `value` of a keyword that has no default.
pub(crate) fn required<T>(name: &str, value: Option<T>) -> PyResult<T> {
    value.ok_or_else(|| PyTypeError::new_err(format!("{name}=: it must be given")))
}
