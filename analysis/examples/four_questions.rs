//! Asks each of the four questions about vectors in memory.

use m2ical_analysis::{Chain, Error, Forecast, GameResult, Gate, LoggedRun, Rate};

fn forecast() -> Result<(), Error> {
    let strengths = [0.50, 0.58, 0.63, 0.67, 0.69, 0.72, 0.73, 0.75, 0.75, 0.76, 0.77, 0.77];
    let run = LoggedRun::new("first", (0..).step_by(100).zip(strengths));
    let mut question = Forecast::default();
    question.iterations = Some(3000);
    if let Some(point) = question.of_runs(&[run])?.figures().horizon {
        println!("At iteration {}: {:.3} {:.3?}", point.iteration, point.mean, point.interval);
    }
    Ok(())
}

fn rate() -> Result<(), Error> {
    let games = [
        GameResult::total("ada", "bob", [60, 20, 20]),
        GameResult::total("bob", "cy", [45, 20, 35]),
        GameResult::total("cy", "ada", [25, 20, 55]),
    ];
    for player in Rate::default().of_games(&games)?.players {
        println!("{}: {:+.0} Elo", player.rated.name, player.rated.elo);
    }
    Ok(())
}

fn gate() -> Result<(), Error> {
    let mut question = Gate::default();
    question.rule = vec!["55/100".into(), "sprt(0,20)".into()];
    question.cost = Some(2000.0);
    for rule in question.of_normal(-5.0, 20.0)?.rules {
        println!("{} gains {:.2} Elo for each candidate", rule.rule, rule.elo_per_candidate);
    }
    Ok(())
}

fn chain() -> Result<(), Error> {
    let answer = Chain::default().of_rows(&[[0.9, 0.1], [0.5, 0.5]])?;
    println!("The stationary distribution is {:.3?}", answer.stationary[0]);
    Ok(())
}

fn main() -> Result<(), Error> {
    forecast()?;
    rate()?;
    gate()?;
    chain()
}
