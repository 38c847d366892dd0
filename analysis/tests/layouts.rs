//! One set of results gets the same ratings in every layout.

use m2ical_analysis::{GameResult, Rate, RateAnswer};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const NAMES: [&str; 4] = ["ash", "Zoë", "old elm", "v2"];

#[derive(Clone, Copy, Debug)]
struct Game {
    first: &'static str,
    second: &'static str,
    /// The first player's.
    half_points: usize,
}

/// A text above the games, and the text of a game. In that, `<1>` and `<2>` stand for the players,
/// and `<a|b|c>` for one text if the first lost, one if it drew, and one if it won.
type Layout = (&'static str, &'static str);

const SEATED: [Layout; 15] = [
    ("first,second,score\n", "<1>,<2>,<0|0.5|1>\n"),
    ("Result;Black;White\n", "<0-1|½-½|1-0>;<2>;<1>\n"),
    ("home_team,away_team,home_goals,away_goals\n", "<1>,<2>,<1,3|0,0|2,1>\n"),
    ("home\taway\tscore\n", "<1>\t<2>\t<1-3|0-0|2-1>\n"),
    ("HomeTeam,AwayTeam,FTHG,FTAG,FTR\n", "<1>,<2>,<0,1,A|2,2,D|1,0,H>\n"),
    ("left,right,winner\n", "<1>,<2>,<right|tie|left>\n"),
    ("model_a,model_b,winner_model_a,winner_model_b,winner_tie\n", "<1>,<2>,<0,1,0|0,0,1|1,0,0>\n"),
    ("player1,player2,games,wins,losses\n", "<1>,<2>,1,<0,1|0,0|1,0>\n"),
    ("black,white,result\n", "<1>,<2>,<W+R|Draw|B+0.5>\n"),
    (
        "",
        "{\"model_a\": \"<1>\", \"model_b\": \"<2>\", \"winner\": \"<model_b|both_bad|model_a>\"}\n",
    ),
    ("", "[White \"<1>\"]\n[Black \"<2>\"]\n\n1. e4 (1. d4)<0-1|1/2-1/2|1-0>\n\n"),
    ("", "[White \"<1>\"]\n[Black \"<2>\"]\n[Result \"<0-2|1-1|2-0>\"]\n\n1. 32-28 *\n\n"),
    ("", "[GameType \"21\"]\n[White \"<2>\"]\n[Black \"<1>\"]\n1. 11-15 <0-1|1/2-1/2|1-0>\n"),
    ("", "[Black \"<1>\"]\n[White \"<2>\"]\n1. 9-14 <0-1|1/2-1/2|1-0>\n"),
    ("", "(;GM[1]PB[<1>]PW[<2>]RE[<W+T|0|B+7.5>];B[dd])"),
];
const UNSEATED: [Layout; 3] = [
    ("player,opponent,wins,draw,losses\n", "<1>,<2>,<0,0,1|0,1,0|1,0,0>\n"),
    ("team,opponent,score,opponent_score\n", "<1>,<2>,<7,21|3,3|14,0>\n"),
    ("winner,loser,draw,Freq\n", "<<2>,<1>,False|<1>,<2>,True|<1>,<2>,False>,1\n"),
];

fn written((header, pattern): Layout, games: &[Game]) -> String {
    let write = |game: &Game| {
        let text = pattern.replace("<1>", game.first).replace("<2>", game.second);
        let (before, rest) = text.split_once('<').unwrap();
        let (choices, after) = rest.split_once('>').unwrap();
        [before, choices.split('|').nth(game.half_points).unwrap(), after].concat()
    };
    header.to_string() + &String::from_iter(games.iter().map(write))
}

fn cross_table(games: &[Game]) -> String {
    let half_points = |player: &str, opponent: &str, game: &Game| match [game.first, game.second] {
        seats if seats == [player, opponent] => game.half_points,
        seats if seats == [opponent, player] => 2 - game.half_points,
        _ => 0,
    };
    let mut text = format!(",{}\n", NAMES.join(","));
    for player in NAMES {
        let cell = |opponent| {
            let total: usize = games.iter().map(|game| half_points(player, opponent, game)).sum();
            (total as f64 / 2.0).to_string()
        };
        text += &format!("{player},{}\n", NAMES.map(cell).join(","));
    }
    text
}

fn of_text(text: &str) -> RateAnswer {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Rate::default().of_files(&[file.path()]).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Any games, after some that link all players.
fn games() -> impl Strategy<Value = Vec<Game>> {
    let game = |(first, step, half_points): (usize, usize, usize)| Game {
        first: NAMES[first],
        second: NAMES[(first + step) % NAMES.len()],
        half_points,
    };
    let links = [(0, 1, 2), (0, 1, 2), (1, 1, 0), (2, 1, 1)];
    prop::collection::vec((0..NAMES.len(), 1..NAMES.len(), 0..3_usize), 0..40)
        .prop_map(move |drawn| links.into_iter().chain(drawn).map(game).collect())
}

proptest! {
    #![proptest_config(Config {
        cases: 30,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn every_layout_gives_the_same_ratings(games in games()) {
        let result = |game: &Game| GameResult::new(game.first, game.second, game.half_points as f64 / 2.0);
        let results: Vec<GameResult> = games.iter().map(result).collect();
        let mut question = Rate::default();
        for (layouts, no_seats) in [(&SEATED[..], false), (&UNSEATED[..], true)] {
            question.no_seats = no_seats;
            let expected = question.of_games(&results).unwrap();
            for text in layouts.iter().map(|&layout| written(layout, &games)) {
                prop_assert_eq!(&of_text(&text).players, &expected.players, "{}", text);
                prop_assert_eq!(&of_text(text.trim_end()).players, &expected.players, "{}", text);
            }
        }
        // Points do not show the draws, so only the intervals may differ.
        let elos = |answer: RateAnswer| Vec::from_iter(answer.players.iter().map(|player| player.rated.elo));
        prop_assert_eq!(elos(of_text(&cross_table(&games))), elos(question.of_games(&results).unwrap()));
    }
}
