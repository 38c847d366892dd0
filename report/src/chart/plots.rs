//! Lines with bands, bars, and intervals.

use maud::{Markup, html};

use super::axis::Axis;
use super::drawing::{COLOURS, FONT, WIDTH, fitted, label, line, svg, tenth};

const TOP: f64 = 12.0;
const BOTTOM: f64 = 300.0;
const RIGHT: f64 = WIDTH - 24.0;
const DASHES: [&str; 4] = ["none", "7 4", "2 3", "9 3 2 3"];

/// One line of a plot.
#[derive(Default)]
pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) points: Vec<(f64, f64)>,
    /// Shaded ranges, which darken where they overlap.
    pub(crate) bands: Vec<Vec<(f64, [f64; 2])>>,
    /// Draws dots with these whiskers, and no line.
    pub(crate) whiskers: Option<Vec<(f64, [f64; 2])>>,
}

pub(crate) struct Lines<'a> {
    pub(crate) x_title: &'a str,
    pub(crate) y_title: &'a str,
    pub(crate) series: Vec<Series>,
}

/// The two axes of a plot, with the left margin that the labels need.
fn frame(
    xs: impl Iterator<Item = f64>,
    ys: impl Iterator<Item = f64>,
    padding: f64,
) -> (Axis, Axis) {
    let y = Axis::around(ys, padding, [BOTTOM, TOP]);
    (Axis::around(xs, 0.0, [y.margin(), RIGHT]), y)
}

impl Lines<'_> {
    /// Where times grow by factors, a linear axis would crowd most of them into one corner.
    fn knee(&self) -> Option<f64> {
        let longest =
            self.series.iter().map(|series| &series.points).max_by_key(|points| points.len())?;
        let mut positive = longest.iter().map(|point| point.0).filter(|&time| time > 0.0);
        let (first, middle, last) =
            (positive.next()?, longest[longest.len() / 2].0, positive.next_back()?);
        (last > 50.0 * first && last > 5.0 * middle).then_some(first)
    }

    pub(crate) fn draw(&self) -> Markup {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let ranges = self
            .series
            .iter()
            .flat_map(|series| series.bands.iter().chain(&series.whiskers))
            .flatten()
            .flat_map(|range| range.1);
        let (x, y) =
            frame(points().map(|point| point.0), points().map(|point| point.1).chain(ranges), 0.04);
        let x_title = if self.knee().is_some() {
            format!("{} (logarithmic)", self.x_title)
        } else {
            self.x_title.into()
        };
        let x = x.logarithmic_from(self.knee());
        let path = |points: &mut dyn Iterator<Item = (f64, f64)>| {
            points
                .map(|(time, value)| format!("{},{}", tenth(x.at(time)), tenth(y.at(value))))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let keyed = self.series.iter().filter(|series| !series.name.is_empty()).count();
        let width = if keyed == 0 && self.series.len() > 1 { 1.2 } else { 2.2 };
        let key_at = |index: usize| BOTTOM + 66.0 + 22.0 * index as f64;
        let body = html! {
            (y.beside(x.pixels[0], RIGHT, self.y_title))
            (x.below(TOP, BOTTOM, &x_title))
            @for (series, colour) in self.series.iter().zip(COLOURS) {
                @for band in &series.bands {
                    @let mut outline = band.iter().map(|range| (range.0, range.1[0])).chain(band.iter().rev().map(|range| (range.0, range.1[1])));
                    polygon points=(path(&mut outline)) fill=(colour) opacity="0.16" {}
                }
            }
            @for (index, (series, colour)) in self.series.iter().zip(COLOURS.into_iter().cycle()).enumerate() {
                @let (left, key) = (x.pixels[0], key_at(index) - 5.0);
                @if let Some(whiskers) = &series.whiskers {
                    @for (time, [low, high]) in whiskers { (line([x.at(*time), y.at(*low)], [x.at(*time), y.at(*high)], colour, 1.0)) }
                    @for (cx, cy) in series.points.iter().map(|point| (x.at(point.0), y.at(point.1))).chain([(left + 16.0, key)]) {
                        circle cx=(tenth(cx)) cy=(tenth(cy)) r="3.2" fill=(colour) {}
                    }
                } @else {
                    g fill="none" stroke=(colour) stroke-width=(width) stroke-linejoin="round" stroke-dasharray=(DASHES[if keyed > 0 { index % DASHES.len() } else { 0 }]) {
                        polyline points=(path(&mut series.points.iter().copied())) {}
                        @if keyed > 0 { path d={ "M" (tenth(left)) " " (key) "h32" } {} }
                    }
                }
                @if keyed > 0 { (label(left + 40.0, key_at(index), "start", &fitted(&series.name, WIDTH - left - 40.0))) }
            }
        };
        svg(key_at(keyed) - FONT, &format!("{} by {}", self.y_title, self.x_title), body)
    }
}

/// Each bar is its two edges and its height.
pub(crate) fn bars(x_title: &str, y_title: &str, bars: &[([f64; 2], f64)]) -> Markup {
    let (x, y) = frame(
        bars.iter().flat_map(|bar| bar.0),
        bars.iter().map(|bar| 1.04 * bar.1).chain([0.0]),
        0.0,
    );
    let body = html! {
        (y.beside(x.pixels[0], RIGHT, y_title))
        (x.below(TOP, BOTTOM, x_title))
        @for &([low, high], height) in bars {
            rect x=(tenth(x.at(low))) y=(tenth(y.at(height))) width=(tenth((0.9 * (x.at(high) - x.at(low))).max(0.6))) height=(tenth(BOTTOM - y.at(height))) fill=(COLOURS[0]) {}
        }
    };
    svg(BOTTOM + 52.0, &format!("{y_title} by {x_title}"), body)
}

/// A row for each name, with its figure and interval.
pub(crate) fn intervals(title: &str, rows: &[(String, f64, [f64; 2])]) -> Markup {
    let names = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0) as f64
        * super::drawing::CHARACTER;
    let (left, bottom) = (names.min(250.0) + 16.0, TOP + 24.0 * rows.len() as f64);
    let x = Axis::around(rows.iter().flat_map(|row| row.2), 0.06, [left, RIGHT]);
    let body = html! {
        (x.below(TOP, bottom, title))
        @for (index, (name, value, [low, high])) in rows.iter().enumerate() {
            @let y = TOP + 24.0 * index as f64 + 12.0;
            (label(left - 10.0, y + 5.0, "end", &fitted(name, 250.0)))
            (line([x.at(*low), y], [x.at(*high), y], COLOURS[0], 2.2))
            circle cx=(tenth(x.at(*value))) cy=(y) r="4" fill=(COLOURS[0]) {}
        }
    };
    svg(bottom + 52.0, title, body)
}
