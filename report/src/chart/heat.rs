use std::fmt::Write;

use maud::{Markup, html};

use super::axis::Axis;
use super::drawing::{CHARACTER, FONT, WIDTH, fitted, label, svg, tenth, upright};

const LEVELS: usize = 33;
const TOP: f64 = 34.0;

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
        let (stop, share) = (level / 8, (level % 8) as f64 / 8.0);
        [0, 1, 2].map(|channel| {
            (f64::from(stops[stop][channel]) * (1.0 - share)
                + f64::from(stops[(stop + 1).min(4)][channel]) * share)
                .round()
        })
    }
}

/// A matrix, with its first row on top.
pub(crate) struct Heat<'a> {
    pub(crate) title: &'a str,
    pub(crate) cells: &'a [Vec<f64>],
    pub(crate) rows: (&'a str, &'a [String]),
    pub(crate) columns: (&'a str, &'a [String]),
    /// What the colours stand for, and their range.
    pub(crate) key: (&'a str, [f64; 2]),
    pub(crate) palette: Palette,
}

impl Heat<'_> {
    fn level(&self, value: f64) -> usize {
        let [low, high] = self.key.1;
        let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
        (if self.palette == Palette::Chances { share.sqrt() } else { share } * (LEVELS - 1) as f64)
            .round() as usize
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

    pub(crate) fn draw(&self) -> Markup {
        let widest = |labels: &[String]| {
            labels.iter().map(|text| text.chars().count()).max().unwrap_or(0) as f64 * CHARACTER
        };
        let (rows, columns) = (self.rows.1.len().max(1) as f64, self.columns.1.len().max(1) as f64);
        let (left, right) = (2.0 * FONT + 6.0 + widest(self.rows.1).min(150.0), WIDTH - 24.0);
        let bottom = TOP + (rows * 36.0).clamp(120.0, 380.0);
        let (width, height) = ((right - left) / columns, (bottom - TOP) / rows);
        // With few columns each gets its label, cut to fit; with many, some are skipped.
        let across = if columns <= 8.0 {
            1.0
        } else {
            ((widest(self.columns.1).min(100.0) + 10.0) / width).ceil()
        };
        let down = ((FONT + 8.0) / height).ceil();
        let key = Axis::around(self.key.1.into_iter(), 0.0, [left + 20.0, right - 20.0]);
        let body = html! {
            g font-weight="600" { (label((left + right) / 2.0, 18.0, "middle", &fitted(self.title, right - left - 30.0))) }
            g transform={ "translate(" (tenth(left)) " " (TOP) ") scale(" (format!("{width:.4} {height:.4}")) ")" } shape-rendering="crispEdges" {
                @for (level, path) in self.paths().iter().enumerate().filter(|(_, path)| !path.is_empty()) { path d=(path) fill=(self.fill(level)) {} }
            }
            @if width >= 46.0 && height >= 20.0 {
                @for (y, row) in self.cells.iter().enumerate() { @for (x, &value) in row.iter().enumerate() {
                    @let [red, green, blue] = self.palette.colour(self.level(value));
                    g fill=(if 0.3 * red + 0.6 * green + 0.1 * blue < 135.0 { "#fff" } else { "#000" }) {
                        (label(left + (x as f64 + 0.5) * width, TOP + (y as f64 + 0.5) * height + 5.0, "middle", &format!("{value:.*}", if value.abs() < 10.0 { 2 } else { 0 })))
                    }
                } }
            }
            @for (y, text) in self.rows.1.iter().enumerate().step_by(down as usize) { (label(left - 6.0, TOP + (y as f64 + 0.5) * height + 5.0, "end", &fitted(text, 150.0))) }
            @for (x, text) in self.columns.1.iter().enumerate().step_by(across as usize) { (label(left + (x as f64 + 0.5) * width, bottom + 19.0, "middle", &fitted(text, across * width - 2.0))) }
            (upright(TOP, bottom, self.rows.0))
            (label((left + right) / 2.0, bottom + 41.0, "middle", self.columns.0))
            g shape-rendering="crispEdges" {
                @for step in 0..100 {
                    @let (share, [from, to], [low, high]) = (f64::from(step) / 100.0, key.pixels, self.key.1);
                    rect x=(tenth(from + share * (to - from))) y=(bottom + 56.0) width=(tenth((to - from) / 100.0 + 0.5)) height="12" fill=(self.fill(self.level(low + (share + 0.005) * (high - low)))) {}
                }
            }
            (key.below(bottom + 68.0, bottom + 68.0, self.key.0))
        };
        svg(bottom + 120.0, self.title, body)
    }
}
