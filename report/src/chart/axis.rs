//! An axis: its scale, its ticks and their labels.

use maud::{Markup, html};

use super::drawing::{CHARACTER, FONT, GRID, INK, WIDTH, label, line, vertical_title};

/// A range of values laid along a range of pixels.
pub(super) struct Axis {
    low: f64,
    high: f64,
    /// Makes it logarithmic from about this value up, and linear below, so that 0 fits.
    knee: Option<f64>,
    pub(super) pixels: [f64; 2],
}

impl Axis {
    /// Just wide enough for `values`, and then by this share more at each end.
    pub(super) fn around(
        values: impl Iterator<Item = f64>,
        padding: f64,
        pixels: [f64; 2],
    ) -> Self {
        let (low, high) = values
            .filter(|value| value.abs() < 1e100)
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low > high {
            (0.0, 1.0)
        } else if high - low <= 1e-6 * high.abs().max(1e-6) {
            (low - 0.5, high + 0.5)
        } else {
            (low, high)
        };
        Self {
            low: low - padding * (high - low),
            high: high + padding * (high - low),
            knee: None,
            pixels,
        }
    }

    pub(super) fn logarithmic_from(self, knee: Option<f64>) -> Self {
        Self { knee, ..self }
    }

    pub(super) fn at(&self, value: f64) -> f64 {
        let warp = |value: f64| self.knee.map_or(value, |knee| libm::log1p(value / knee));
        let share = (warp(value) - warp(self.low)) / (warp(self.high) - warp(self.low));
        self.pixels[0] + share.clamp(0.0, 1.0) * (self.pixels[1] - self.pixels[0])
    }

    /// Round values, with their labels.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        if let Some(knee) = self.knee {
            let powers = (0..=12)
                .map(|power| libm::exp10(power.into()))
                .filter(|power| (knee..=self.high).contains(power));
            return [0.0]
                .into_iter()
                .chain(powers)
                .filter(|&tick| tick >= self.low)
                .map(|tick| (tick, tick_label(tick, tick.max(1.0))))
                .collect();
        }
        let rough = (self.high - self.low) / 6.0;
        let decade = libm::exp10(libm::log10(rough).floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * decade)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * decade);
        let multiples =
            (self.low / step - 1e-9).ceil() as i64..=(self.high / step + 1e-9).floor() as i64;
        multiples
            .take(12)
            .map(|multiple| multiple as f64 * step)
            .map(|tick| (tick, tick_label(tick, step)))
            .collect()
    }

    /// The room that its labels take, beside a vertical axis with a title.
    pub(super) fn margin(&self) -> f64 {
        let longest = self.ticks().iter().map(|(_, text)| text.len()).max().unwrap_or(0);
        2.0 * FONT + 6.0 + CHARACTER * longest as f64
    }

    /// As the horizontal axis of a plot from `top` to `bottom`.
    pub(super) fn below(&self, top: f64, bottom: f64, title: &str) -> Markup {
        // A tick is left out if its label would overlap the one before, or leave the plot.
        let mut free_from = f64::MIN;
        let ticks = self.ticks().into_iter().filter(|(tick, text)| {
            let half = CHARACTER * text.len() as f64 / 2.0 + 3.0;
            let fits = self.at(*tick) - half >= free_from && self.at(*tick) + half <= WIDTH + 4.0;
            free_from = if fits { self.at(*tick) + half } else { free_from };
            fits
        });
        html! {
            @for (tick, text) in ticks {
                (line([self.at(tick), top], [self.at(tick), bottom + 4.0], GRID, 1.0))
                (label(self.at(tick), bottom + 20.0, "middle", &text))
            }
            (line([self.pixels[0], bottom], [self.pixels[1], bottom], INK, 1.0))
            (label((self.pixels[0] + self.pixels[1]) / 2.0, bottom + 42.0, "middle", title))
        }
    }

    /// As the vertical axis of a plot from `left` to `right`.
    pub(super) fn beside(&self, left: f64, right: f64, title: &str) -> Markup {
        html! {
            @for (tick, text) in self.ticks() {
                (line([left - 4.0, self.at(tick)], [right, self.at(tick)], GRID, 1.0))
                (label(left - 7.0, self.at(tick) + 5.0, "end", &text))
            }
            (vertical_title(self.pixels[1], self.pixels[0], title))
        }
    }
}

/// `value` with the digits that `step` calls for: 0.25, 1500, 20k, 1.5M.
fn tick_label(value: f64, step: f64) -> String {
    let units = [(1e9_f64, "G"), (1e6, "M"), (1e3, "k")];
    let (unit, suffix) = units
        .into_iter()
        .find(|(unit, _)| value.abs() >= unit.max(1e4) && step >= unit / 10.0)
        .unwrap_or((1.0, ""));
    let decimals = (-libm::log10(step / unit) - 1e-9).ceil().clamp(0.0, 12.0) as usize;
    // Adding 0 turns -0 into 0.
    format!("{:.decimals$}{suffix}", value / unit + 0.0)
}
