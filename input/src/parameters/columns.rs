//! Which columns of a list of parameters hold what.

use crate::Fault;
use crate::logs::plain;
use crate::numbers::is_number;
use crate::record::Cell;

// The names of each column, without case or punctuation. Of several, the earliest here is used.
const NAME: &str = "name parameter param parametername paramname option variable";
const START: &str = "start startvalue initial initialvalue init value default current";
const LOW: &str = "low min minimum lower lowerbound minvalue lo";
const HIGH: &str = "high max maximum upper upperbound maxvalue hi";
const TYPE: &str = "type datatype dtype kind";
/// A column of yes and no, in place of a type.
const IS_WHOLE: &str = "integer int isinteger isint whole iswhole";

/// What says whether a parameter is whole.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Typing {
    AllFloats,
    /// It is whole if its numbers are written without decimals.
    AsWritten,
    Column(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Columns {
    pub(super) name: usize,
    /// The start, the low and the high.
    pub(super) figures: [usize; 3],
    pub(super) typing: Typing,
    pub(super) width: usize,
}

impl Columns {
    const FISHTEST: Self =
        Self { name: 0, figures: [1, 2, 3], typing: Typing::AsWritten, width: 6 };
    const OPENBENCH: Self =
        Self { name: 0, figures: [2, 3, 4], typing: Typing::Column(1), width: 7 };

    /// `None` if `header` lacks one of the four that are needed.
    pub(super) fn of_header(header: &[Cell]) -> Result<Option<Self>, Fault> {
        let names: Vec<String> = header.iter().map(|name| plain(name)).collect();
        let [Some(name), Some(start), Some(low), Some(high)] =
            [NAME, START, LOW, HIGH].map(|known| find(&names, known))
        else {
            return Ok(None);
        };
        let kind = find(&names, TYPE).or_else(|| find(&names, IS_WHOLE));
        for column in [name, start, low, high].into_iter().chain(kind) {
            if names[column + 1..].contains(&names[column]) {
                return Err(format!("two columns are named {:?}; keep one", header[column]));
            }
        }
        let typing = kind.map_or(Typing::AllFloats, Typing::Column);
        Ok(Some(Self { name, figures: [start, low, high], typing, width: header.len() }))
    }

    /// `None` if `row` is a line of neither fishtest's list nor OpenBench's.
    pub(super) fn of_spsa_row(row: &[Cell]) -> Option<Self> {
        let ends_in_numbers = row.iter().rev().take(5).all(|cell| is_number(cell));
        match row.len() {
            6 if ends_in_numbers => Some(Self::FISHTEST),
            7 if ends_in_numbers && !is_number(&row[1]) => Some(Self::OPENBENCH),
            _ => None,
        }
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        column == self.name
            || self.figures.contains(&column)
            || self.typing == Typing::Column(column)
    }
}

fn find(names: &[String], known: &str) -> Option<usize> {
    known.split(' ').find_map(|known| names.iter().position(|name| name == known))
}

/// Those of the four needed columns that `header` lacks.
pub(super) fn missing(header: &[Cell]) -> Vec<&'static str> {
    let names: Vec<String> = header.iter().map(|name| plain(name)).collect();
    let lacking =
        [NAME, START, LOW, HIGH].into_iter().filter(|known| find(&names, known).is_none());
    lacking.filter_map(|known| known.split(' ').next()).collect()
}

/// Whether a cell of the type's column says that its parameter is whole.
pub(super) fn says_whole(cell: &str) -> Result<bool, Fault> {
    match plain(cell).as_str() {
        "int" | "integer" | "whole" | "spin" | "int32" | "int64" | "yes" | "true" | "1" => Ok(true),
        "float" | "real" | "double" | "continuous" | "float32" | "float64" => Ok(false),
        "" | "no" | "false" | "0" => Ok(false),
        _ => Err(format!("the type is {cell:?}, but must be int or float")),
    }
}
