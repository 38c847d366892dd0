use m2ical_results::Standings;

use crate::chart::{Heat, Lines, Palette, Series, intervals};
use crate::page::Page;
use crate::words::count;

pub(crate) fn draw(page: &mut Page, standings: &Standings) {
    page.heading("Ratings");
    let ratings: Vec<_> = standings
        .players
        .iter()
        .zip(1..)
        .map(|(player, number)| (format!("{number}. {}", player.name), player.elo, player.interval))
        .collect();
    page.plot("ratings", intervals("rating in Elo", &ratings), "Bradley-Terry ratings from the longest matches, with 95% intervals. The field's mean is 0.");
    if let Some(predecessors) = &standings.predecessors {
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

    page.heading("Results at each length of match");
    let numbers: Vec<String> =
        (1..=standings.players.len()).map(|number| number.to_string()).collect();
    for grid in &standings.grids {
        let title = format!("{} games a match", count(grid.games));
        let heat = Heat {
            title: &title,
            cells: &grid.scores,
            rows: ("player", &numbers),
            columns: ("opponent", &numbers),
            key: ("player's score", [0.0, 1.0]),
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
    page.remark(&format!("A cycle is beyond doubt if each of its wins passes a sign test, with Holm's correction for all pairs at α = {}.", standings.alpha));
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
