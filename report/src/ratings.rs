//! Anyone's results, rated: in words, as a table, and as a report.

use m2ical_results::Rated;
use m2ical_results::answers::{RateAnswer, RatedPlayer, Versus};

use crate::answer::Answer;
use crate::chart::{Estimate, intervals};
use crate::crosstable;
use crate::page::{File, Page};
use crate::standings::{
    NASH_REMARK, circle, elo, elo_range, first_seat_line, highest, nash_cells,
    shortest_cycle_lines, sure_cycle_count,
};
use crate::text::{Text, messages};
use crate::words::{count, listed, percent, plural};

/// The plot shows no more ratings than these.
const MOST_PLOTTED: usize = 40;

/// The titles of the [`rows`].
const HEADER: [&str; 10] = [
    "rank",
    "player",
    "Elo",
    "95% interval",
    "lead on next",
    "chance",
    "games",
    "score",
    "Nash weight",
    "Nash average",
];

/// The leader, the first seat and the cycles, in words.
fn answer(ratings: &RateAnswer) -> Answer {
    let field = field(ratings);
    let ranked: Vec<&Rated> = field.iter().map(|player| &player.rated).collect();
    let sentence = format!(
        "Among {} in {}, {}, with {} beyond doubt.",
        plural(ratings.players.len(), "player"),
        plural(ratings.games as usize, "game"),
        highest(&ranked),
        sure_cycle_count(Some(ratings.sure_triples), ratings.cycles.len())
    );
    let mut details = Vec::from_iter(lead_line(field));
    details
        .extend(ratings.anchor.as_ref().map(|anchor| format!("Ratings are relative to {anchor}.")));
    details.extend(provisional_line(ratings));
    details.extend(ratings.first_seat.map(first_seat_line));
    details.extend(unmet_line(ratings));
    let first_listed = details.len();
    details.extend(shortest_cycle_lines(cycle_texts(ratings)));
    let tabulated = first_listed..details.len();
    Answer { sentence, tabulated, details, warnings: messages(&ratings.warnings) }
}

/// The players who are not provisional, or all if all are.
fn field(ratings: &RateAnswer) -> &[RatedPlayer] {
    match ratings.players.partition_point(|player| !player.provisional) {
        0 => &ratings.players,
        established => &ratings.players[..established],
    }
}

fn lead_line(field: &[RatedPlayer]) -> Option<String> {
    let [leader, next, ..] = field else { return None };
    let lead = leader.lead?;
    Some(format!(
        "{} leads {} by {} Elo {}, and its chance of being the stronger is {}.",
        leader.rated.name,
        next.rated.name,
        elo(lead.elo),
        elo_range(lead.interval),
        percent(lead.chance)
    ))
}

fn provisional_line(ratings: &RateAnswer) -> Option<String> {
    let provisional = ratings.players.iter().filter(|player| player.provisional);
    let names: Vec<String> = provisional.map(|player| player.rated.name.clone()).collect();
    let least = plural(ratings.min_games as usize, "game");
    match names.len() {
        0 => None,
        all if all == ratings.players.len() => {
            Some(format!("Every player is provisional, with fewer than {least}."))
        }
        _ => Some(format!(
            "Provisional (?), with fewer than {least}, and so listed last: {}.",
            listed(&names, 3)
        )),
    }
}

fn unmet_line(ratings: &RateAnswer) -> Option<String> {
    let players = ratings.players.len();
    (ratings.unmet_pairs > 0).then(|| {
        format!(
            "{} of the {} pairs never met; for those, Nash averaging goes by the ratings.",
            count(ratings.unmet_pairs as u64),
            count((players * players.saturating_sub(1) / 2) as u64)
        )
    })
}

fn cycle_texts(ratings: &RateAnswer) -> Vec<String> {
    ratings.cycles.iter().map(|cycle| circle(cycle.iter().map(String::as_str))).collect()
}

fn rows(ratings: &RateAnswer) -> Vec<Vec<String>> {
    let row = |(player, rank): (&RatedPlayer, usize)| {
        let RatedPlayer { rated, games, score, lead, .. } = player;
        let with_margin =
            |lead: f64, [low, high]: [f64; 2]| format!("{} ± {:.0}", elo(lead), (high - low) / 2.0);
        let mut cells = vec![
            format!("{rank}{}", if player.provisional { "?" } else { "" }),
            rated.name.clone(),
            elo(rated.elo),
            elo_range(rated.interval),
            lead.map_or("-".into(), |lead| with_margin(lead.elo, lead.interval)),
            lead.map_or("-".into(), |lead| percent(lead.chance)),
            count(*games),
            format!("{score:.3}"),
        ];
        cells.extend(nash_cells(rated));
        cells
    };
    ratings.players.iter().zip(1..).map(row).collect()
}

impl From<&RateAnswer> for Text {
    fn from(ratings: &RateAnswer) -> Self {
        Self::from(answer(ratings)).with_table(&HEADER, rows(ratings))
    }
}

/// The report on rated players: `report.html`, and each plot as SVG.
pub fn draw_ratings(ratings: &RateAnswer) -> Vec<File> {
    let mut page = Page::default();
    page.heading("Ratings");
    plot_ratings(&mut page, ratings);
    page.table(&HEADER, &rows(ratings));
    page.remark(
        "A lead is over the next player in the list, with its 95% margin and the chance that it is \
         truly above 0.",
    );
    page.remark(NASH_REMARK);
    page.heading("Cross-table");
    draw_cross_table(&mut page, &ratings.players);
    page.heading("Cycles");
    list_cycles(&mut page, ratings);
    page.finish("Ratings", &answer(ratings))
}

fn plot_ratings(page: &mut Page, ratings: &RateAnswer) {
    let players = field(ratings);
    let estimate = |RatedPlayer { rated, .. }: &RatedPlayer| Estimate {
        name: rated.name.clone(),
        value: rated.elo,
        interval: rated.interval,
    };
    let estimates: Vec<Estimate> = players.iter().take(MOST_PLOTTED).map(estimate).collect();
    let which = match players.len() > MOST_PLOTTED {
        true => format!("The {MOST_PLOTTED} highest "),
        false => String::new(),
    };
    let without = match players.len() < ratings.players.len() {
        true => ", without the provisional players",
        false => "",
    };
    let zero = ratings.anchor.as_deref().unwrap_or("The field's mean");
    let caption =
        format!("{which}Bradley-Terry ratings with 95% intervals{without}. {zero} is at 0.");
    page.plot("ratings", intervals("rating in Elo", &estimates), &caption);
}

fn draw_cross_table(page: &mut Page, players: &[RatedPlayer]) {
    let names: Vec<&str> = players.iter().map(|player| &player.rated.name[..]).collect();
    let result = |one: usize, other: usize| {
        let &Versus { games, score } = players[one].versus.get(other)?;
        (games > 0).then_some(crosstable::Cell { score, games: Some(games) })
    };
    crosstable::plot(page, names.len(), result);
    page.remark("Each player's score against the opponent of each rank, and their games.");
    crosstable::tabulate(page, &names, result);
}

fn list_cycles(page: &mut Page, ratings: &RateAnswer) {
    page.remark(&format!(
        "A cycle is beyond doubt if each of its wins passes a sign test with Holm's correction at \
         α = {}. {}",
        ratings.alpha,
        match ratings.cycles.is_empty() {
            true => "There is none.",
            false => "A shortest one is listed through each player that is on any.",
        }
    ));
    let cycles: Vec<Vec<String>> =
        cycle_texts(ratings).into_iter().map(|text| vec![text]).collect();
    if !cycles.is_empty() {
        page.table(&["cycle"], &cycles);
    }
}
