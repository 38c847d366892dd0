//! The report on a tournament: ratings, scores and cycles.

use m2ical_results::{Predecessors, Standings};

use crate::chart::{Categories, Estimate, Heat, Key, Lines, Palette, Series, intervals};
use crate::page::Page;
use crate::words::count;

pub(crate) fn draw(page: &mut Page, standings: &Standings) {
    page.heading("Ratings");
    ratings(page, standings);
    if let Some(predecessors) = &standings.predecessors {
        predecessor_scores(page, predecessors);
    }
    page.heading("Results at each length of match");
    score_grids(page, standings);
    cycle_table(page, standings);
}

fn ratings(page: &mut Page, standings: &Standings) {
    let ratings: Vec<_> = standings
        .players
        .iter()
        .zip(1..)
        .map(|(player, number)| Estimate {
            name: format!("{number}. {}", player.name),
            value: player.elo,
            interval: player.interval,
        })
        .collect();
    page.plot(
        "ratings",
        intervals("rating in Elo", &ratings),
        "Bradley-Terry ratings from the longest matches, with 95% intervals. The field's mean is \
         0.",
    );
}

fn predecessor_scores(page: &mut Page, predecessors: &Predecessors) {
    let series = ["against the champion before", "against the one before that"]
        .into_iter()
        .enumerate()
        .map(|(back, name)| Series {
            name: name.into(),
            points: predecessors
                .scores
                .iter()
                .zip(1..)
                .filter_map(|(scores, number)| Some((f64::from(number), scores[back]?)))
                .collect(),
            ..Series::default()
        });
    let caption = format!(
        "{} games a match. On a plateau without cycles, both lines come to 0.5 together.",
        count(predecessors.games)
    );
    page.plot(
        "predecessors",
        Lines { x_title: "champion", y_title: "score", series: series.collect() }.draw(),
        &caption,
    );
}

fn score_grids(page: &mut Page, standings: &Standings) {
    let numbers: Vec<String> =
        (1..=standings.players.len()).map(|number| number.to_string()).collect();
    for grid in &standings.grids {
        let title = format!("{} games a match", count(grid.games));
        let heat = Heat {
            title: &title,
            cells: &grid.scores,
            rows: Categories { title: "player", labels: &numbers },
            columns: Categories { title: "opponent", labels: &numbers },
            key: Key { title: "player's score", range: [0.0, 1.0] },
            palette: Palette::Diverging,
        };
        page.plot(
            "grid",
            heat.draw(),
            &format!(
                "Circular triples at face value: {}. Cycles beyond doubt: {}.",
                grid.apparent_cycles,
                grid.cycles.len()
            ),
        );
    }
}

fn cycle_table(page: &mut Page, standings: &Standings) {
    page.remark(&format!(
        "A cycle is beyond doubt if each of its wins passes a sign test, with Holm's correction \
         for all pairs at α = {}.",
        standings.alpha
    ));
    let found = standings
        .grids
        .iter()
        .map(|grid| (grid.games, &grid.cycles))
        .chain(standings.predecessors.iter().map(|all| (all.games, &all.cycles)));
    let names = |cycle: &[usize]| {
        cycle
            .iter()
            .chain(cycle.first())
            .map(|&player| &standings.players[player].name[..])
            .collect::<Vec<_>>()
            .join(" > ")
    };
    let rows: Vec<_> = found
        .flat_map(|(games, cycles)| {
            cycles.iter().map(move |cycle| vec![count(games), names(cycle)])
        })
        .collect();
    if !rows.is_empty() {
        page.table(&["games a match", "cycle"], &rows);
    }
}
