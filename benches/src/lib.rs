//! Criterion groups whose members are compared with a baseline in the same run.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, Throughput};

/// A name, and a function that does one batch of work. It is given a new number each time.
pub type Entrant<'a> = (&'a str, &'a mut dyn FnMut(u64) -> u64);

/// Runs groups, and prints their ratios in the end.
pub struct Contests {
    criterion: Criterion,
    table: String,
}

impl Contests {
    /// Takes criterion's options from the command line.
    pub fn from_args() -> Self {
        let criterion =
            Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(500));
        Self {
            criterion: criterion.measurement_time(Duration::from_secs(2)).configure_from_args(),
            table: String::new(),
        }
    }

    /// Times each entrant on batches of `batch` items. The first is the baseline.
    pub fn group(&mut self, name: &str, batch: u64, entrants: &mut [Entrant]) {
        let mut group = self.criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(batch));
        let mut baseline = None;
        for (entrant, work) in entrants {
            let (mut rates, mut calls) = (Vec::new(), 0);
            group.bench_function(*entrant, |bencher| {
                bencher.iter_custom(|batches| {
                    let start = Instant::now();
                    (calls..calls + batches).for_each(|call| _ = black_box(work(call)));
                    calls += batches;
                    let time = start.elapsed();
                    // A short sample can be fast by the luck of its games.
                    rates.extend(
                        (time >= Duration::from_millis(40))
                            .then(|| (batches * batch) as f64 / time.as_secs_f64()),
                    );
                    time
                });
            });
            // Other work on the machine only ever slows a sample down.
            if let Some(rate) = rates.into_iter().reduce(f64::max) {
                let ratio = rate / *baseline.get_or_insert(rate);
                self.table +=
                    &format!("{name:<28} {entrant:<20} {rate:>14.0} a second {ratio:>8.2} x\n");
            }
        }
    }

    /// Prints the rate of each entrant's fastest sample, and its ratio to its group's baseline.
    pub fn finish(self) {
        self.criterion.final_summary();
        println!("\n{}", self.table);
    }
}

/// A pool of this many threads.
pub fn threads(count: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().expect("threads can be started")
}
