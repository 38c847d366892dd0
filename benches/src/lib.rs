//! Criterion groups whose members are compared with a baseline in the same run.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, Throughput};

const ROUNDS: usize = 21;
const TURN: Duration = Duration::from_millis(100);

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
            Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500));
        Self {
            criterion: criterion.measurement_time(Duration::from_secs(1)).configure_from_args(),
            table: String::new(),
        }
    }

    /// Times each entrant on batches of `batch` items. The first is the baseline.
    pub fn group(&mut self, name: &str, batch: u64, entrants: &mut [Entrant]) {
        let mut group = self.criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(batch));
        let (mut calls, mut wanted) = (0.., false);
        for (entrant, work) in entrants.iter_mut() {
            group.bench_function(*entrant, |bencher| {
                wanted = true;
                bencher.iter(|| work(calls.next().unwrap_or(0)));
            });
        }
        if !wanted {
            return;
        }
        // Criterion times one entrant after another, so a busy spell of the machine would fall on one
        // alone. For the ratios they take short turns.
        let mut rates = vec![Vec::new(); entrants.len()];
        for _ in 0..ROUNDS {
            for ((_, work), rates) in entrants.iter_mut().zip(&mut rates) {
                let (start, mut done) = (Instant::now(), 0);
                // The clock is read ever more rarely, since it can cost as much as a game.
                while start.elapsed() < TURN {
                    let more = 1 + done / 8;
                    calls.by_ref().take(more).for_each(|call| _ = black_box(work(call)));
                    done += more;
                }
                rates.push(done as f64 * batch as f64 / start.elapsed().as_secs_f64());
            }
        }
        for ((entrant, _), own) in entrants.iter().zip(&rates) {
            let ratio = median(own.iter().zip(&rates[0]).map(|(own, base)| own / base).collect());
            let rate = median(own.clone());
            self.table +=
                &format!("{name:<28} {entrant:<20} {rate:>14.0} a second {ratio:>8.2} x\n");
        }
    }

    /// Prints each entrant's median rate, and its median ratio to the baseline in the same round.
    pub fn finish(self) {
        self.criterion.final_summary();
        println!("\n{}", self.table);
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// A pool of this many threads.
pub fn threads(count: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().expect("threads can be started")
}
