//! `m2ical-markov` alone: a gambler with 3 coins bets one at a time until they hold 0 or 10.

use m2ical_markov::{Distribution, Error, TransitionMatrix};

fn main() -> Result<(), Error> {
    let goal = 10;
    let win_chance = 18.0 / 37.0;
    let mut rows = vec![vec![0.0; goal + 1]; goal + 1];
    rows[0][0] = 1.0;
    rows[goal][goal] = 1.0;
    for coins in 1..goal {
        rows[coins][coins + 1] = win_chance;
        rows[coins][coins - 1] = 1.0 - win_chance;
    }
    let chain = TransitionMatrix::new(rows)?;
    let start = Distribution::point(goal + 1, 3);

    println!("chance to reach {goal}: {:.4}", chain.limit(&start)[goal]);
    println!("broke within 20 bets: {:.4}", chain.after(&start, 20)[0]);
    println!("expected bets: {:.2}", chain.passage_times(&[0, goal])[3]);
    Ok(())
}
