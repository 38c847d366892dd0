//! Items that have moved to another crate stay under the paths that they were released with.

use m2ical_runner::{
    Error, Job, LogForecast, LogOptions, Logs, Match, MatchResult, MeanReturn, Playground, Silent,
};

#[test]
fn a_matchs_result_keeps_its_paths_and_fields() {
    let mut rules = Match::default();
    rules.games = 20;
    let kuhn = Playground::new("kuhn", &[]).unwrap();
    let result: MatchResult =
        kuhn.play("random", "random", &rules, &Job::default(), &Silent).unwrap();

    let MatchResult { games, wins, draws, losses, score, interval, elo, elo_interval, .. } = result;
    assert_eq!(wins + draws + losses, games);
    assert!(interval[0] <= score && elo <= elo_interval[1]);
    let MatchResult { gammons, backgammons, capped, ended_in_opening, sprt, repeated, .. } = result;
    assert_eq!((gammons, backgammons, capped, ended_in_opening), ([0; 2], [0; 2], 0, 0));
    assert_eq!((sprt, repeated), (None, false));
    let MeanReturn { mean, interval, games, .. } = result.mean_return.unwrap();
    assert!(games == 20 && interval.is_some_and(|[low, _]| low <= mean));
}

#[test]
fn a_forecast_from_logs_still_refuses_with_bad_input_and_names_the_flag() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("runs.csv");
    std::fs::write(&path, "iteration,strength\n0,0.1\n1,0.2\n2,0.3\n3,0.3\n4,0.4\n").unwrap();
    let groups = Logs::read_groups(&[&path], &LogOptions::default()).unwrap();
    let mut forecast = LogForecast::default();
    forecast.target = Some(2.0);

    let Err(Error::Input(message)) = forecast.of_groups(&groups, &path) else { panic!() };
    assert!(message.contains("runs.csv: --target: 2 is outside"), "{message}");
    assert!(matches!(forecast.of_groups(&[], &path), Err(Error::Input(_))));
}
