//! Plots as SVG. They are narrow and their type is large, so that they can be read on a phone.

mod axis;
mod drawing;
mod heat;
mod plots;

pub(crate) use drawing::MOST_SERIES;
pub(crate) use heat::{Categories, Heat, Key, Palette};
pub(crate) use plots::{Backdrop, Bar, Estimate, Lines, Series, bars, intervals};
