//! The sizes, colours and elements that every plot is made of.

use m2ical_files::printable;
use maud::{Markup, html};

pub(super) const WIDTH: f64 = 560.0;
pub(super) const FONT: f64 = 14.0;
/// No common font's characters are wider than this on average.
pub(super) const CHARACTER: f64 = 0.64 * FONT;
pub(super) const INK: &str = "#1c2228";
pub(super) const GRID: &str = "#e3e6ea";
/// Okabe and Ito's, with their yellow replaced by grey.
pub(super) const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"];
/// The most lines that one plot can tell apart.
pub(crate) const MOST_SERIES: usize = COLOURS.len();

/// A coordinate, to a tenth.
pub(super) fn tenth(value: f64) -> f64 {
    if value.is_finite() { (value * 10.0).round() / 10.0 } else { 0.0 }
}

/// `text` cut to fit `width`, on one line.
pub(super) fn fitted(text: &str, width: f64) -> String {
    let room = (width / CHARACTER) as usize;
    let letters: Vec<char> = printable(text).chars().filter(|c| !c.is_control()).collect();
    if letters.len() <= room {
        letters.into_iter().collect()
    } else {
        letters[..room.saturating_sub(1)].iter().chain(&['…']).collect()
    }
}

pub(super) fn label(x: f64, y: f64, anchor: &str, text: &str) -> Markup {
    html! { text x=(tenth(x)) y=(tenth(y)) text-anchor=(anchor) { (fitted(text, WIDTH)) } }
}

/// The title of a vertical axis that runs from `top` to `bottom`.
pub(super) fn vertical_title(top: f64, bottom: f64, text: &str) -> Markup {
    let middle = tenth((top + bottom) / 2.0);
    html! {
        text transform={ "translate(" (FONT) " " (middle) ") rotate(-90)" } text-anchor="middle" {
            (fitted(text, bottom - top + 40.0))
        }
    }
}

pub(super) fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2], colour: &str, width: f64) -> Markup {
    html! {
        line x1=(tenth(x1)) y1=(tenth(y1)) x2=(tenth(x2)) y2=(tenth(y2))
            stroke=(colour) stroke-width=(width) {}
    }
}

pub(super) fn svg(height: f64, description: &str, body: Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (tenth(height)) }
            role="img" aria-label=(fitted(description, 4.0 * WIDTH))
            font-family="system-ui, sans-serif" font-size=(FONT) fill=(INK) {
            rect width="100%" height="100%" fill="#fff" {}
            (body)
        }
    }
}
