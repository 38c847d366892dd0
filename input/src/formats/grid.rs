//! A log that is a grid of numbers without names: which way time runs, and what lies across it.

use super::node::Node;
use super::table::{STEP, Tables, nested};
use crate::Fault;

/// An axis shorter than this is too short to be a log's time, if the other is longer.
const FEWEST_TIMES: usize = 5;
/// Runs of one measure have magnitudes within this factor of each other.
const ALIKE: f64 = 10.0;
/// Seconds since 1970 are past this.
const EARLIEST_CLOCK: f64 = 1e9;

/// A named list that may hold a grid's times.
type Times<'a> = (&'a str, &'a [Node]);

#[derive(Clone, Copy)]
pub(super) struct Grid<'a> {
    measure: &'a str,
    rows: &'a [Node],
    width: usize,
    /// Whether each row is a series, and not a time.
    is_along_rows: bool,
}

impl<'a> Grid<'a> {
    /// `None` if the `rows` hold no number.
    pub(super) fn of(measure: &'a str, rows: &'a [Node]) -> Option<Self> {
        let lists = || rows.iter().filter_map(Node::list);
        lists().flatten().find_map(Node::number)?;
        Some(Self { measure, rows, width: lists().map(<[Node]>::len).max()?, is_along_rows: false })
    }

    /// Writes it as the table `part`, or as two if time may run either way.
    pub(super) fn write(
        self,
        tables: &mut Tables,
        part: &str,
        times: &[Times],
    ) -> Result<(), Fault> {
        let down = self;
        let along = Self { is_along_rows: true, ..self };
        let is_ragged = self.rows.iter().filter_map(Node::list).any(|row| row.len() < self.width);
        let (longer, shorter) =
            if along.times() > down.times() { (along, down) } else { (down, along) };
        let has_times = |grid: Self| grid.times_among(times).is_some();
        let chosen = if is_ragged {
            along
        } else if down.has_clock() {
            down
        } else if has_times(longer) != has_times(shorter) {
            if has_times(longer) { longer } else { shorter }
        } else if shorter.times() < FEWEST_TIMES
            || longer.times() > shorter.times() && longer.trend() > shorter.trend()
        {
            longer
        } else {
            along.write_as_it_lies(tables, &nested(part, "rows")?, times)?;
            return down.write_as_it_lies(tables, &nested(part, "columns")?, times);
        };
        chosen.write_as_it_lies(tables, part, times)
    }

    fn times(self) -> usize {
        if self.is_along_rows { self.width } else { self.rows.len() }
    }

    fn series(self) -> usize {
        if self.is_along_rows { self.rows.len() } else { self.width }
    }

    fn cell(self, series: usize, time: usize) -> Option<&'a Node> {
        let (row, column) = if self.is_along_rows { (series, time) } else { (time, series) };
        self.rows[row].list()?.get(column)
    }

    fn cells(self, series: usize) -> impl Iterator<Item = &'a Node> {
        (0..self.times()).map_while(move |time| self.cell(series, time))
    }

    fn numbers(self, series: usize) -> impl Iterator<Item = f64> {
        self.cells(series).filter_map(Node::number)
    }

    fn times_among<'t>(self, times: &[Times<'t>]) -> Option<Times<'t>> {
        times.iter().copied().find(|(_, times)| times.len() == self.times())
    }

    /// How far the later half of the times lies from the earlier half, in the median series.
    fn trend(self) -> f64 {
        let half = self.times() / 2;
        let shift = |series| {
            let early: f64 = self.numbers(series).take(half).sum();
            let late: f64 = self.numbers(series).skip(self.times() - half).sum();
            (late - early) / half as f64
        };
        let mut shifts: Vec<f64> = (0..self.series()).map(shift).collect();
        shifts.sort_by(f64::total_cmp);
        shifts[shifts.len() / 2].abs()
    }

    fn is_whole(self, series: usize) -> bool {
        self.numbers(series).all(|number| number.fract() == 0.0)
    }

    /// Whether a series counts up, as steps do.
    fn counts(self, series: usize) -> bool {
        let rises = self.numbers(series).is_sorted_by(|earlier, later| earlier < later);
        rises && self.is_whole(series) && self.numbers(series).count() == self.times()
    }

    /// Whether its series are TensorBoard's: a clock, the steps and the values.
    fn has_clock(self) -> bool {
        self.series() == 3 && self.numbers(0).all(|time| time > EARLIEST_CLOCK) && self.is_whole(1)
    }

    /// The series that holds the steps: the first, or the one after the clock.
    fn steps(self) -> Option<usize> {
        if self.has_clock() {
            return Some(1);
        }
        (self.series() > 1 && self.counts(0) && !self.counts(1)).then_some(0)
    }

    /// Whether these series can be runs of one measure.
    fn are_alike(self, series: std::ops::Range<usize>) -> bool {
        let largest = |series| self.numbers(series).map(f64::abs).reduce(f64::max);
        let sizes: Vec<f64> = series.clone().filter_map(largest).collect();
        let least = sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let are_whole = series.clone().filter(|&series| self.is_whole(series)).count();
        sizes.iter().all(|&size| size <= ALIKE * least) && [0, series.len()].contains(&are_whole)
    }

    fn write_as_it_lies(
        self,
        tables: &mut Tables,
        part: &str,
        times: &[Times],
    ) -> Result<(), Fault> {
        let given = self.times_among(times);
        let steps = self.steps().filter(|_| given.is_none());
        let measured = steps.map_or(0, |steps| steps + 1)..self.series();
        let lane = if self.is_along_rows { "row" } else { "column" };
        let add_row = |tables: &mut Tables, time: usize, cells: &[(&str, &Node)]| {
            tables.add_row(part, |writer| {
                match (given, steps.and_then(|steps| self.cell(steps, time))) {
                    (Some((name, times)), _) => writer.set(name, &times[time])?,
                    (None, Some(step)) => writer.set(STEP, step)?,
                    (None, None) => writer.number_row(time)?,
                }
                cells.iter().try_for_each(|(name, cell)| writer.set(name, cell))
            })
        };
        let mut readings = Vec::from_iter(steps.map(|steps| format!("{lane} {steps} as the step")));
        let is_in_a_run = !tables.shared.is_empty();
        if measured.len() == 1 {
            for (time, cell) in self.cells(measured.start).enumerate() {
                add_row(tables, time, &[(self.measure, cell)])?;
            }
        } else if !is_in_a_run && self.are_alike(measured.clone()) {
            readings.push(format!("each {}{lane} as a run", steps.map_or("", |_| "later ")));
            for series in measured {
                let run = Node::Whole(series as i64);
                for (time, cell) in self.cells(series).enumerate() {
                    add_row(tables, time, &[("run", &run), (self.measure, cell)])?;
                }
            }
        } else {
            let names: Vec<String> =
                measured.clone().map(|series| format!("{lane} {series}")).collect();
            for time in 0..self.times() {
                let cells =
                    measured.clone().map(|series| self.cell(series, time).unwrap_or(&Node::Null));
                add_row(
                    tables,
                    time,
                    &Vec::from_iter(names.iter().map(String::as_str).zip(cells)),
                )?;
            }
        }
        if !readings.is_empty() {
            tables.writer(part)?.note = Some(format!("took {}", readings.join(", and ")));
        }
        Ok(())
    }
}
