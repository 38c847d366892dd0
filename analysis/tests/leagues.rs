//! Ratings and tests, on simulated games whose truth is known.

use approx::assert_abs_diff_eq;
use m2ical_analysis::{ErrorKind, GameResult, Rate, RateAnswer, RunningTest, TestState};
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Seed, Stream, elo};

const LEAGUES: usize = 500;

/// The wins, draws and losses of so many `games`, with this `lead` in Elo and this chance of a draw.
fn play(stream: &mut Stream, games: usize, lead: f64, draws: f64) -> [u64; 3] {
    let score = 1.0 / (1.0 + libm::exp10(-lead / 400.0));
    let draws = draws.min(2.0 * score.min(1.0 - score));
    let chances = [score - draws / 2.0, draws, 1.0 - score - draws / 2.0].map(|c| c.max(0.0));
    let mut counts = [0; 3];
    (0..games).for_each(|_| counts[stream.weighted(&chances)] += 1);
    counts
}

/// A double round robin.
struct League {
    players: usize,
    /// Of each two players, in each order of seats.
    games: usize,
    /// The standard deviation of the true ratings.
    spread: f64,
    /// The chance of a draw between two players, by their numbers.
    draws: fn(usize, usize) -> f64,
}

impl League {
    /// The answer, and the true ratings by the players' names.
    fn rate(&self, stream: &mut Stream) -> (RateAnswer, Vec<f64>) {
        let skills: Vec<f64> = (0..self.players).map(|_| self.spread * stream.normal()).collect();
        let mut results = Vec::new();
        for first in 0..self.players {
            for second in (0..self.players).filter(|&second| second != first) {
                let lead = skills[first] - skills[second] + 15.0;
                let counts = play(stream, self.games, lead, (self.draws)(first, second));
                results.push(GameResult::total(first, second, counts));
            }
        }
        let mean = Moments::of(skills.iter().copied()).mean();
        let truth = skills.iter().map(|skill| skill - mean).collect();
        (Rate::default().of_games(&results).unwrap(), truth)
    }

    /// The share of intervals that hold is 95%, to within four standard errors. It is counted for
    /// the players of even and of odd number apart.
    fn assert_intervals_hold(&self, name: &str) {
        let mut stream = Seed::new(1).of(name).stream();
        let mut held = [Moments::default(); 2];
        for _ in 0..LEAGUES {
            let (answer, truth) = self.rate(&mut stream);
            for player in &answer.players {
                let number: usize = player.rated.name.parse().unwrap();
                let [low, high] = player.rated.interval;
                let holds = (low..high).contains(&truth[number]);
                held[number % 2] = held[number % 2].with(holds.into());
            }
        }
        println!("{name}: {:.3} and {:.3}", held[0].mean(), held[1].mean());
        for held in held {
            let standard_error = (0.95 * 0.05 / held.count() as f64).sqrt();
            assert_abs_diff_eq!(held.mean(), 0.95, epsilon = 4.0 * standard_error);
        }
    }
}

#[test]
fn intervals_hold_at_any_share_of_draws() {
    let league = |draws| League { players: 8, games: 20, spread: 25.0, draws };
    league(|_, _| 0.0).assert_intervals_hold("no draws");
    league(|_, _| 0.4).assert_intervals_hold("40% drawn");
    league(|_, _| 0.8).assert_intervals_hold("80% drawn");
}

#[test]
fn intervals_hold_with_one_game_from_each_seat() {
    let league = |draws| League { players: 20, games: 1, spread: 25.0, draws };
    league(|_, _| 0.4).assert_intervals_hold("single games, 40% drawn");
    league(|_, _| 0.8).assert_intervals_hold("single games, 80% drawn");
}

#[test]
fn intervals_hold_where_players_differ_in_strength_or_in_draws() {
    League { players: 8, games: 20, spread: 150.0, draws: |_, _| 0.8 }
        .assert_intervals_hold("far apart");
    let draws = |one: usize, other: usize| 0.45 * (one % 2 + other % 2) as f64;
    League { players: 8, games: 20, spread: 15.0, draws }.assert_intervals_hold("unlike in draws");
}

#[test]
fn a_lead_of_two_players_is_that_of_their_match() {
    let games = [GameResult::total("a", "b", [3000, 14_200, 2800])];
    let lead = Rate::default().of_games(&games).unwrap().players[0].lead.unwrap();
    let test = RunningTest::new("sprt(0,5)").of_games(&games).unwrap();
    assert_abs_diff_eq!(lead.elo, elo(0.505), epsilon = 0.001);
    assert_abs_diff_eq!(lead.interval[..], test.interval.unwrap()[..], epsilon = 0.01);
    assert_abs_diff_eq!(lead.chance, test.chance_stronger.unwrap(), epsilon = 1e-4);
}

#[test]
fn on_a_ladder_a_lead_is_far_surer_than_a_rating_and_a_link_of_its_ends_does_not_stop_the_fit() {
    let rung = |step: usize| GameResult::total(step + 1, step, [240, 0, 160]);
    let mut games: Vec<GameResult> = (0..300).map(rung).collect();
    games.push(GameResult::total(300, 0, [400, 0, 0]));
    let mut question = Rate::default();
    question.no_seats = true;
    question.anchor = Some("0".into());
    let players = question.of_games(&games).unwrap().players;

    // The prior adds a third of a draw to each match. That of the ends takes ⅙ point from each rung.
    let step = elo(240.0 / (400.0 + 1.0 / 3.0));
    assert_abs_diff_eq!(players[0].rated.elo, 300.0 * step, epsilon = 0.01);
    let margin = 1.96 * 400.0 / std::f64::consts::LN_10 / (400.0_f64 * 0.6 * 0.4).sqrt();
    assert_abs_diff_eq!(players[0].lead.unwrap().interval[1] - step, margin, epsilon = 0.1);
    let top = &players[0].rated;
    assert_abs_diff_eq!((top.interval[1] - top.elo) / 300.0_f64.sqrt(), margin, epsilon = 0.1);
    assert_eq!(players[300].rated.interval, [0.0; 2]);
}

#[test]
fn game_by_game_the_ratio_is_that_of_the_normal_approximation() {
    let [wins, draws, losses] = [3000.0, 14_200.0, 2800.0];
    let games: f64 = wins + draws + losses;
    let lead = (wins - losses) / (2.0 * games);
    let deviation = ((wins + losses) / (4.0 * games) - lead * lead).sqrt();
    let results = [GameResult::total("a", "b", [wins, draws, losses].map(|count| count as u64))];
    // Either bound, as a lead in standard deviations of a game's score.
    let logistic = (1.0 / (1.0 + libm::exp10(-2.0 / 400.0)) - 0.5) / deviation;
    let normalised = 2.0 * std::f64::consts::LN_10 / 800.0;
    for (rule, bound) in [("sprt(0,2)", logistic), ("nsprt(0,2)", normalised)] {
        let test = RunningTest::new(rule).of_games(&results).unwrap();
        let expected = games * bound * (lead / deviation - bound / 2.0);
        approx::assert_relative_eq!(test.llr, expected, max_relative = 0.002);
        assert_eq!((test.pairs, test.games, test.state), (None, 20_000, TestState::Undecided));
    }
}

#[test]
fn games_in_memory_are_paired_and_errors_name_fields() {
    let games = [
        GameResult::new("old", "new", 0.0).with_opening("e4"),
        GameResult::new("old", "new", 0.5).with_opening("d4"),
        GameResult::new("new", "old", 0.5).with_opening("d4"),
        GameResult::new("new", "old", 1.0).with_opening("e4"),
    ];
    let mut test = RunningTest::new("nsprt(0,5)");
    assert_eq!(test.of_games(&games).unwrap().pairs, Some([1, 0, 1, 0, 0]));
    test.challenger = Some("new".into());
    assert_eq!(test.of_games(&games).unwrap().pairs, Some([0, 0, 1, 0, 1]));

    test.challenger = Some("newer".into());
    let mut rate = Rate::default();
    rate.anchor = Some("newer".into());
    for (error, field) in [
        (test.of_games(&games).unwrap_err(), "challenger"),
        (rate.of_games(&games).unwrap_err(), "anchor"),
    ] {
        assert_eq!((error.kind(), error.field()), (ErrorKind::Choice, field));
        let message = error.to_string();
        assert!(message.contains("\"new\"") && message.contains("\"old\""), "{message}");
        assert!(!message.contains("--"), "{message}");
    }
}
