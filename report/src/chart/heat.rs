//! Heat maps.

use std::fmt::Write;

use maud::{Markup, html};

use super::axis::Axis;
use super::drawing::{CHARACTER, FONT, WIDTH, fitted, label, svg, tenth, vertical_title};

const LEVELS: usize = 33;
const TOP: f64 = 34.0;
const RIGHT: f64 = WIDTH - 24.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Palette {
    Viridis,
    /// Viridis by the square root, which shows small chances.
    Chances,
    /// Orange below the middle, blue above.
    Diverging,
}

impl Palette {
    fn colour(self, level: usize) -> [f64; 3] {
        let stops: [[u8; 3]; 5] = match self {
            Self::Diverging => {
                [[140, 56, 0], [235, 150, 70], [247, 247, 247], [100, 170, 215], [5, 60, 120]]
            }
            _ => [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]],
        };
        let stop = level / 8;
        let share = (level % 8) as f64 / 8.0;
        [0, 1, 2].map(|channel| {
            (f64::from(stops[stop][channel]) * (1.0 - share)
                + f64::from(stops[(stop + 1).min(4)][channel]) * share)
                .round()
        })
    }
}

/// The rows of a heat map, or its columns.
pub(crate) struct Categories<'a> {
    pub(crate) title: &'a str,
    pub(crate) labels: &'a [String],
}

impl Categories<'_> {
    /// Their number, and at least 1.
    fn count(&self) -> f64 {
        self.labels.len().max(1) as f64
    }

    /// The width of the widest label.
    fn label_width(&self) -> f64 {
        self.labels.iter().map(|text| text.chars().count()).max().unwrap_or(0) as f64 * CHARACTER
    }
}

/// What the colours stand for, and the values at their two ends.
pub(crate) struct Key<'a> {
    pub(crate) title: &'a str,
    pub(crate) range: [f64; 2],
}

/// Where the cells go, in pixels.
struct Layout {
    left: f64,
    bottom: f64,
    cell_width: f64,
    cell_height: f64,
}

impl Layout {
    fn centre(&self) -> f64 {
        (self.left + RIGHT) / 2.0
    }

    fn column_centre(&self, column: usize) -> f64 {
        self.left + (column as f64 + 0.5) * self.cell_width
    }

    /// The baseline of text in the middle of a row.
    fn baseline(&self, row: usize) -> f64 {
        TOP + (row as f64 + 0.5) * self.cell_height + 5.0
    }
}

/// A matrix, with its first row on top.
pub(crate) struct Heat<'a> {
    pub(crate) title: &'a str,
    pub(crate) cells: &'a [Vec<f64>],
    pub(crate) rows: Categories<'a>,
    pub(crate) columns: Categories<'a>,
    pub(crate) key: Key<'a>,
    pub(crate) palette: Palette,
}

impl Heat<'_> {
    pub(crate) fn draw(&self) -> Markup {
        let layout = self.layout();
        let title = fitted(self.title, RIGHT - layout.left - 30.0);
        let values_fit = layout.cell_width >= 46.0 && layout.cell_height >= 20.0;
        let body = html! {
            g font-weight="600" { (label(layout.centre(), 18.0, "middle", &title)) }
            (self.coloured_cells(&layout))
            @if values_fit { (self.cell_values(&layout)) }
            (self.row_labels(&layout))
            (self.column_labels(&layout))
            (vertical_title(TOP, layout.bottom, self.rows.title))
            (label(layout.centre(), layout.bottom + 41.0, "middle", self.columns.title))
            (self.colour_bar(&layout))
        };
        svg(layout.bottom + 120.0, self.title, body)
    }

    fn layout(&self) -> Layout {
        let left = 2.0 * FONT + 6.0 + self.rows.label_width().min(150.0);
        let bottom = TOP + (self.rows.count() * 36.0).clamp(120.0, 380.0);
        Layout {
            left,
            bottom,
            cell_width: (RIGHT - left) / self.columns.count(),
            cell_height: (bottom - TOP) / self.rows.count(),
        }
    }

    fn level(&self, value: f64) -> usize {
        let [low, high] = self.key.range;
        let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
        let share = if self.palette == Palette::Chances { share.sqrt() } else { share };
        (share * (LEVELS - 1) as f64).round() as usize
    }

    fn fill(&self, level: usize) -> String {
        let [red, green, blue] = self.palette.colour(level);
        format!("rgb({red},{green},{blue})")
    }

    /// One path for each colour, in units of cells, which keeps a large matrix small.
    fn paths(&self) -> Vec<String> {
        let mut paths = vec![String::new(); LEVELS];
        for (y, row) in self.cells.iter().enumerate() {
            let mut x = 0;
            for run in row.chunk_by(|a, b| self.level(*a) == self.level(*b)) {
                let _ = write!(paths[self.level(run[0])], "M{x} {y}h{0}v1h-{0}z", run.len());
                x += run.len();
            }
        }
        paths
    }

    fn coloured_cells(&self, layout: &Layout) -> Markup {
        let scale = format!("{:.4} {:.4}", layout.cell_width, layout.cell_height);
        html! {
            g transform={ "translate(" (tenth(layout.left)) " " (TOP) ") scale(" (scale) ")" }
                shape-rendering="crispEdges" {
                @for (level, path) in self.paths().iter().enumerate() {
                    @if !path.is_empty() { path d=(path) fill=(self.fill(level)) {} }
                }
            }
        }
    }

    /// White on a dark cell, and black on a light one.
    fn text_colour(&self, value: f64) -> &'static str {
        let [red, green, blue] = self.palette.colour(self.level(value));
        let luminance = 0.3 * red + 0.6 * green + 0.1 * blue;
        if luminance < 135.0 { "#fff" } else { "#000" }
    }

    fn cell_values(&self, layout: &Layout) -> Markup {
        html! {
            @for (row, values) in self.cells.iter().enumerate() {
                @for (column, &value) in values.iter().enumerate() {
                    @let text = format!("{value:.*}", if value.abs() < 10.0 { 2 } else { 0 });
                    g fill=(self.text_colour(value)) {
                        (label(layout.column_centre(column), layout.baseline(row), "middle", &text))
                    }
                }
            }
        }
    }

    fn row_labels(&self, layout: &Layout) -> Markup {
        let stride = ((FONT + 8.0) / layout.cell_height).ceil();
        html! {
            @for (row, text) in self.rows.labels.iter().enumerate().step_by(stride as usize) {
                (label(layout.left - 6.0, layout.baseline(row), "end", &fitted(text, 150.0)))
            }
        }
    }

    /// With few columns each gets its label, cut to fit; with many, some are skipped.
    fn column_labels(&self, layout: &Layout) -> Markup {
        let stride = if self.columns.count() <= 8.0 {
            1.0
        } else {
            ((self.columns.label_width().min(100.0) + 10.0) / layout.cell_width).ceil()
        };
        html! {
            @for (column, text) in self.columns.labels.iter().enumerate().step_by(stride as usize) {
                @let text = fitted(text, stride * layout.cell_width - 2.0);
                (label(layout.column_centre(column), layout.bottom + 19.0, "middle", &text))
            }
        }
    }

    /// The key: a hundred strips of colour above an axis.
    fn colour_bar(&self, layout: &Layout) -> Markup {
        let [low, high] = self.key.range;
        let left = layout.left + 20.0;
        let right = RIGHT - 20.0;
        let axis = Axis::around(self.key.range.into_iter(), 0.0, [left, right]);
        html! {
            g shape-rendering="crispEdges" {
                @for strip in 0..100 {
                    @let share = f64::from(strip) / 100.0;
                    @let value = low + (share + 0.005) * (high - low);
                    rect x=(tenth(left + share * (right - left))) y=(layout.bottom + 56.0)
                        width=(tenth((right - left) / 100.0 + 0.5)) height="12"
                        fill=(self.fill(self.level(value))) {}
                }
            }
            (axis.below(layout.bottom + 68.0, layout.bottom + 68.0, self.key.title))
        }
    }
}
