//! A round robin among a run's champions and any other players (Çakman 2008, ch. 5).

use m2ical_montecarlo::{Crosstable, Executor, Invalid, Phase, Seed, Tally};

use super::runs::run_all;
use super::{Context, Findings, courses, train, unchecked};
use crate::error::{Result, gather};
use crate::estimate::games_a_second;
use crate::file::Spec;
use crate::file::task::{Task, Tournament};
use crate::games::Who;
use crate::limits;
use crate::problem::Problem;
use crate::results::{Grid, Predecessors, Rated, Standings};
use crate::work::Sampling;

pub(super) fn check(
    spec: &Spec,
    task: &Tournament,
    problem: &Problem,
) -> std::result::Result<(), Invalid> {
    Invalid::outside("champions", task.champions, 0..=limits::ENTRANTS as u64)?;
    let (entrants, most) = (task.champions as usize + task.players.len(), limits::ENTRANTS);
    Invalid::unless(
        (2..=most).contains(&entrants),
        "players",
        format_args!("players and champions must be 2 to {most} in all, not {entrants}"),
    )?;
    for (index, name) in task.players.iter().enumerate() {
        problem.named(name).map_err(|cause| Invalid::new(format!("players.{index}"), cause))?;
    }
    Invalid::unless(
        (1..=10).contains(&task.match_games.len()) && task.match_games.is_sorted_by(|a, b| a < b),
        "match_games",
        "give 1 to 10 lengths, in ascending order",
    )?;
    task.match_games
        .iter()
        .try_for_each(|&games| Invalid::outside("match_games", games, 1..=limits::GAMES))?;
    Invalid::outside("predecessor_games", task.predecessor_games, 0..=limits::GAMES)?;
    Invalid::outside("alpha", task.alpha, 1e-9..=0.5)?;
    let course = &courses(spec)[0];
    course.check(["champions", "iterations", "champions"])?;
    Invalid::unless(
        course.end >= task.champions,
        "champions",
        "there are more than the run has iterations",
    )
}

pub(super) fn run(context: &Context) -> Result<Vec<Findings>> {
    let courses: Vec<_> =
        context.cells().map(|cell| (cell, courses(context.spec(cell)).remove(0))).collect();
    let all = run_all(context, &courses, true)?;
    gather(courses.iter().zip(all).map(|((cell, course), histories)| {
        let (spec, problem) = (context.spec(*cell), context.problem(*cell)?);
        let Task::Tournament(task) = &spec.task else {
            unreachable!("all cells have one kind of task")
        };
        let mut findings = train::observe(course, &histories, super::measure(spec));
        let mut entrants = Vec::new();
        for (at, mark) in
            course.times().into_iter().zip(histories.iter().flat_map(|run| &run.marks)).skip(1)
        {
            let champion = mark.champion.as_deref().expect("this course keeps them");
            entrants.push((format!("champion at {at}"), problem.who(champion)));
            findings.players.push((format!("champion-{at}"), champion.clone()));
        }
        let champions = entrants.len();
        for name in &task.players {
            entrants.push((
                name.clone(),
                problem.named(name).map_err(|cause| unchecked(Invalid::new("players", cause)))?,
            ));
        }
        let executor = Sampling {
            scheduler: context.scheduler,
            problem: &problem,
            cell: *cell,
            games_a_second: games_a_second(spec),
        };
        play(spec, task, &entrants, champions, &executor, &mut findings)?;
        Ok(findings)
    }))
}

fn play(
    spec: &Spec,
    task: &Tournament,
    entrants: &[(String, Who)],
    champions: usize,
    executor: &Sampling,
    findings: &mut Findings,
) -> Result<()> {
    let n = entrants.len();
    let round_robin = (0..n).flat_map(|i| (0..i).map(move |j| (i, j, &task.match_games[..])));
    let long = std::slice::from_ref(&task.predecessor_games);
    let neighbours = (0..champions)
        .filter(|_| task.predecessor_games > 0)
        .flat_map(|i| (i.saturating_sub(2)..i).map(move |j| (i, j, long)));
    let matches: Vec<(usize, usize, &[u64])> = round_robin.chain(neighbours).collect();

    let games_each =
        matches.iter().flat_map(|entry| entry.2.last()).sum::<u64>() / matches.len() as u64;
    let (board, seed) = (&executor.problem.board, Seed::new(spec.seed).of("matches"));
    // A shorter match is the start of a longer one. Each game has its own dice, as the tests assume.
    let tallies: Vec<Vec<Tally>> = executor.map(
        Phase {
            name: "matches",
            round: None,
            items: matches.len(),
            games_each,
            feeds_others: false,
        },
        |index| {
            let (i, j, lengths) = matches[index];
            let pairing = board.pairing(&entrants[i].1, &entrants[j].1).expect("both were checked");
            let most = if pairing.deterministic() && spec.random_plies == 0 { 2 } else { u64::MAX };
            let mut tally = Tally::default();
            let stretches = lengths.iter().map(|&length| {
                let games: Vec<_> = (tally.games()..length.min(most))
                    .map(|game| (seed.at(index as u64).at(game), game % 2 == 1))
                    .collect();
                pairing
                    .play(&games, spec.random_plies)
                    .iter()
                    .for_each(|played| tally.add(&[played.outcome]));
                tally
            });
            stretches.collect()
        },
    )?;

    findings.games +=
        tallies.iter().flat_map(|lengths| lengths.last()).map(Tally::games).sum::<u64>();
    if matches
        .iter()
        .zip(&tallies)
        .any(|(entry, lengths)| lengths.last().map(Tally::games) < entry.2.last().copied())
    {
        findings.figures.warn("repeated-games", "Some players are deterministic, so their matches stop after one game from each seat. Set random_plies for longer ones.");
    }
    let table = |length: usize| Crosstable::new(n, |i, j| tallies[i * (i - 1) / 2 + j][length]);
    let against = |i: usize, j: usize| {
        matches
            .iter()
            .zip(&tallies)
            .skip(n * (n - 1) / 2)
            .find(|(entry, _)| (entry.0, entry.1) == (i, j))
            .map(|found| found.1[0])
    };
    let grid = |games: u64, table: &Crosstable| Grid {
        games,
        scores: table.scores(),
        apparent_cycles: table.apparent_cycles(),
        cycles: table.cycles(task.alpha),
    };
    let predecessors = (champions > 1 && task.predecessor_games > 0).then(|| Predecessors {
        games: task.predecessor_games,
        scores: (0..champions)
            .map(|i| [1, 2].map(|back| against(i, i.checked_sub(back)?).map(|tally| tally.score())))
            .collect(),
        cycles: Crosstable::new(champions, |i, j| against(i, j).unwrap_or_default())
            .cycles(task.alpha),
    });
    let ratings = table(task.match_games.len() - 1).ratings();
    findings.figures.tournament = Some(Standings {
        players: entrants
            .iter()
            .zip(ratings)
            .map(|(entrant, rating)| Rated {
                name: entrant.0.clone(),
                elo: rating.elo,
                interval: rating.interval,
            })
            .collect(),
        grids: task
            .match_games
            .iter()
            .enumerate()
            .map(|(length, &games)| grid(games, &table(length)))
            .collect(),
        predecessors,
        alpha: task.alpha,
    });
    Ok(())
}
