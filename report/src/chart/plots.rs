//! Lines with bands, bars, and intervals.

use maud::{Markup, html};

use super::axis::Axis;
use super::drawing::{CHARACTER, COLOURS, FONT, INK, WIDTH, fitted, label, line, svg, tenth};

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

/// The data behind one series, drawn faintly in its colour.
#[derive(Default)]
pub(crate) struct Backdrop {
    pub(crate) runs: Vec<Vec<(f64, f64)>>,
    /// The time at which they end.
    pub(crate) end: Option<f64>,
}

pub(crate) struct Lines<'a> {
    pub(crate) x_title: &'a str,
    pub(crate) y_title: &'a str,
    pub(crate) series: Vec<Series>,
}

/// One bar of a histogram.
pub(crate) struct Bar {
    pub(crate) edges: [f64; 2],
    pub(crate) height: f64,
}

/// One row of a plot of intervals.
pub(crate) struct Estimate {
    pub(crate) name: String,
    pub(crate) value: f64,
    pub(crate) interval: [f64; 2],
}

/// The two axes of a plot.
struct Frame {
    x: Axis,
    y: Axis,
}

impl Frame {
    /// Holds the values, and leaves the left margin that the labels need.
    fn around(
        xs: impl Iterator<Item = f64>,
        ys: impl Iterator<Item = f64>,
        y_padding: f64,
    ) -> Self {
        let y = Axis::around(ys, y_padding, [BOTTOM, TOP]);
        let x = Axis::around(xs, 0.0, [y.margin(), RIGHT]);
        Self { x, y }
    }

    fn left(&self) -> f64 {
        self.x.pixels[0]
    }

    fn pixel(&self, x: f64, y: f64) -> [f64; 2] {
        [self.x.at(x), self.y.at(y)]
    }

    fn axes(&self, x_title: &str, y_title: &str) -> Markup {
        html! {
            (self.y.beside(self.left(), RIGHT, y_title))
            (self.x.below(TOP, BOTTOM, x_title))
        }
    }

    /// The `points` attribute of a polygon or a polyline.
    fn coordinates(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        let pairs = points.map(|(x, y)| format!("{},{}", tenth(self.x.at(x)), tenth(self.y.at(y))));
        pairs.collect::<Vec<_>>().join(" ")
    }

    fn band(&self, band: &[(f64, [f64; 2])], colour: &str) -> Markup {
        let lower_edge = band.iter().map(|&(time, [low, _])| (time, low));
        let upper_edge = band.iter().map(|&(time, [_, high])| (time, high));
        let outline = self.coordinates(lower_edge.chain(upper_edge.rev()));
        html! { polygon points=(outline) fill=(colour) opacity="0.16" {} }
    }

    fn runs(&self, runs: &[Vec<(f64, f64)>], colour: &str) -> Markup {
        html! {
            @for run in runs {
                polyline.run points=(self.coordinates(run.iter().copied())) fill="none"
                    stroke=(colour) stroke-width="1" opacity="0.65" {}
            }
        }
    }

    /// A dashed line where each backdrop's data end, in its colour if they end apart.
    fn data_ends(&self, backdrops: &[Backdrop]) -> Markup {
        let ends = backdrops.iter().zip(COLOURS);
        let ends = ends.filter_map(|(backdrop, colour)| Some((self.x.at(backdrop.end?), colour)));
        let mut ends: Vec<_> = ends.filter(|&(x, _)| x <= RIGHT).collect();
        let Some(last) = ends.iter().map(|&(x, _)| x).reduce(f64::max) else { return html! {} };
        if ends.iter().all(|&(x, _)| last - x < 1.0) {
            ends = vec![(last, INK)];
        }
        let text = "data end";
        let fits_after = last + CHARACTER * text.len() as f64 + 5.0 < RIGHT;
        let (offset, anchor) = if fits_after { (5.0, "start") } else { (-5.0, "end") };
        html! {
            g stroke-dasharray="4 4" {
                @for (x, colour) in ends { (line([x, TOP], [x, BOTTOM], colour, 1.0)) }
            }
            (label(last + offset, TOP + FONT, anchor, text))
        }
    }
}

/// The baseline of a row of the legend.
fn legend_baseline(index: usize) -> f64 {
    BOTTOM + 66.0 + 22.0 * index as f64
}

fn dot([x, y]: [f64; 2], colour: &str) -> Markup {
    html! { circle cx=(tenth(x)) cy=(tenth(y)) r="3.2" fill=(colour) {} }
}

impl Lines<'_> {
    pub(crate) fn draw(&self) -> Markup {
        self.draw_over(&[])
    }

    /// With a backdrop for each of the first series.
    pub(crate) fn draw_over(&self, backdrops: &[Backdrop]) -> Markup {
        let frame = self.frame(backdrops);
        let x_title = match self.knee() {
            Some(_) => format!("{} (logarithmic)", self.x_title),
            None => self.x_title.into(),
        };
        let body = html! {
            (frame.axes(&x_title, self.y_title))
            @for (series, colour) in self.series.iter().zip(COLOURS) {
                @for band in &series.bands { (frame.band(band, colour)) }
            }
            @for (backdrop, colour) in backdrops.iter().zip(COLOURS) {
                (frame.runs(&backdrop.runs, colour))
            }
            (frame.data_ends(backdrops))
            @for index in 0..self.series.len() { (self.draw_series(&frame, index)) }
        };
        let height = legend_baseline(self.legend_rows()) - FONT;
        svg(height, &format!("{} by {}", self.y_title, self.x_title), body)
    }

    /// Axes that hold every point, band and whisker.
    fn frame(&self, backdrops: &[Backdrop]) -> Frame {
        let runs = || backdrops.iter().flat_map(|backdrop| &backdrop.runs).flatten();
        let points = || self.series.iter().flat_map(|series| &series.points).chain(runs());
        let range_ends = self
            .series
            .iter()
            .flat_map(|series| series.bands.iter().chain(&series.whiskers))
            .flatten()
            .flat_map(|&(_, ends)| ends);
        let times = points().map(|&(time, _)| time);
        let values = points().map(|&(_, value)| value).chain(range_ends);
        let Frame { x, y } = Frame::around(times, values, 0.04);
        Frame { x: x.logarithmic_from(self.knee()), y }
    }

    /// Where the time axis turns logarithmic, if it does. Where times grow by factors, a linear
    /// axis would crowd most of them into one corner.
    fn knee(&self) -> Option<f64> {
        let longest =
            self.series.iter().map(|series| &series.points).max_by_key(|points| points.len())?;
        let mut positive = longest.iter().map(|&(time, _)| time).filter(|&time| time > 0.0);
        let first = positive.next()?;
        let last = positive.next_back()?;
        let (middle, _) = longest[longest.len() / 2];
        let is_never_negative = longest.iter().all(|&(time, _)| time >= 0.0);
        (is_never_negative && last > 50.0 * first && last > 5.0 * middle).then_some(first)
    }

    fn legend_rows(&self) -> usize {
        self.series.iter().filter(|series| !series.name.is_empty()).count()
    }

    /// One series, as dots or as a line, and its row of the legend.
    fn draw_series(&self, frame: &Frame, index: usize) -> Markup {
        let series = &self.series[index];
        let colour = COLOURS[index % COLOURS.len()];
        let has_legend = self.legend_rows() > 0;
        let width = if !has_legend && self.series.len() > 1 { 1.2 } else { 2.2 };
        let dashes = DASHES[if has_legend { index % DASHES.len() } else { 0 }];
        let left = frame.left();
        let symbol_y = legend_baseline(index) - 5.0;
        html! {
            @if let Some(whiskers) = &series.whiskers {
                @for &(time, [low, high]) in whiskers {
                    (line(frame.pixel(time, low), frame.pixel(time, high), colour, 1.0))
                }
                @for &(time, value) in &series.points { (dot(frame.pixel(time, value), colour)) }
                (dot([left + 16.0, symbol_y], colour))
            } @else {
                g fill="none" stroke=(colour) stroke-width=(width) stroke-linejoin="round"
                    stroke-dasharray=(dashes) {
                    polyline points=(frame.coordinates(series.points.iter().copied())) {}
                    @if has_legend { path d={ "M" (tenth(left)) " " (symbol_y) "h32" } {} }
                }
            }
            @if has_legend {
                @let name = fitted(&series.name, WIDTH - left - 40.0);
                (label(left + 40.0, legend_baseline(index), "start", &name))
            }
        }
    }
}

/// A histogram.
pub(crate) fn bars(x_title: &str, y_title: &str, bars: &[Bar]) -> Markup {
    let edges = bars.iter().flat_map(|bar| bar.edges);
    let heights = bars.iter().map(|bar| 1.04 * bar.height).chain([0.0]);
    let frame = Frame::around(edges, heights, 0.0);
    let body = html! {
        (frame.axes(x_title, y_title))
        @for bar in bars {
            @let [left, right] = bar.edges.map(|edge| frame.x.at(edge));
            @let top = frame.y.at(bar.height);
            rect x=(tenth(left)) y=(tenth(top)) width=(tenth((0.9 * (right - left)).max(0.6)))
                height=(tenth(BOTTOM - top)) fill=(COLOURS[0]) {}
        }
    };
    svg(BOTTOM + 52.0, &format!("{y_title} by {x_title}"), body)
}

/// A row for each name, with its figure and interval.
pub(crate) fn intervals(title: &str, rows: &[Estimate]) -> Markup {
    let longest_name = rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0);
    let left = (longest_name as f64 * CHARACTER).min(250.0) + 16.0;
    let bottom = TOP + 24.0 * rows.len() as f64;
    let x = Axis::around(rows.iter().flat_map(|row| row.interval), 0.06, [left, RIGHT]);
    let body = html! {
        (x.below(TOP, bottom, title))
        @for (index, row) in rows.iter().enumerate() {
            @let y = TOP + 24.0 * index as f64 + 12.0;
            @let [low, high] = row.interval;
            (label(left - 10.0, y + 5.0, "end", &fitted(&row.name, 250.0)))
            (line([x.at(low), y], [x.at(high), y], COLOURS[0], 2.2))
            circle cx=(tenth(x.at(row.value))) cy=(y) r="4" fill=(COLOURS[0]) {}
        }
    };
    svg(bottom + 52.0, title, body)
}
