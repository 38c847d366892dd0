//! A new `Arena`, forecast: recipes are points in a cube, and a noisy taster prefers the one
//! nearer to the centre. Would a longer tasting pay?

use m2ical_montecarlo::classic::{self, Settings};
use m2ical_montecarlo::{
    Arena, Climb, Climber, InMemory, Invalid, Outcome, RandomPanel, Schedule, Scsa, Seed,
};

struct Tasting;

impl Arena for Tasting {
    type Candidate = [f64; 3];

    fn draw(&self, seed: Seed) -> [f64; 3] {
        let mut stream = seed.stream();
        [(); 3].map(|()| 2.0 * stream.uniform() - 1.0)
    }

    fn duel(&self, first: &[f64; 3], second: &[f64; 3], seed: Seed) -> Outcome {
        let flaw = |recipe: &[f64; 3]| recipe.iter().map(|x| x * x).sum::<f64>();
        if flaw(first) + seed.stream().normal() < flaw(second) {
            Outcome::Win
        } else {
            Outcome::Loss
        }
    }
}

fn main() -> Result<(), Invalid> {
    let seed = Seed::new(1);
    let mut settings = Settings::default();
    settings.classes = 30;
    settings.sample = 2000;
    settings.pair_games = 1000;
    let panel = RandomPanel::new(&Tasting, 500);
    let Ok(samples) = classic::sample(
        &Tasting,
        &Scsa::new("1/1".parse()?),
        &panel,
        &settings.checked()?,
        seed.of("model"),
        &InMemory,
    );

    for rule in ["1/1", "2/2", "3/4"] {
        let schedule: Schedule = rule.parse()?;
        let forecast = samples.forecast(&schedule, &[100], seed)?.curve[0];
        let climber = Scsa::new(schedule);
        let real = (0..1000).map(|run| seed.of("runs").at(run)).map(|seed| {
            let mut climb = Climb::new(climber.first(&Tasting, seed.at(0)));
            (1..=100).for_each(|iteration| _ = climb.step(&Tasting, &climber, seed.at(iteration)));
            Tasting.strength(climb.incumbent(), 100, seed.of("measuring"))
        });
        println!(
            "{rule}: forecast {:.3} ± {:.3}, real runs {:.3}",
            forecast.mean,
            forecast.sd,
            real.sum::<f64>() / 1000.0
        );
    }
    Ok(())
}
