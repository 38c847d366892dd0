//! The manual and the bundled experiments work as they say.

use std::fs;

use crate::{Desk, assert_near, half_width, number, repository, succeeded};

#[test]
fn every_bundled_experiment_checks() {
    let desk = Desk::new();
    let list = desk.json("examples");
    let examples = list["examples"].as_array().unwrap();
    assert_eq!(examples.len(), fs::read_dir(repository("experiments")).unwrap().count());
    for name in examples.iter().map(|example| example["name"].as_str().unwrap()) {
        assert!(Desk::with_example(name).text("check x.ron").contains("is valid"), "{name}");
    }
}

#[test]
fn the_tutorials_commands_give_the_answers_that_it_states() {
    let tutorial = fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    let script: String =
        tutorial.split("```sh\n").skip(1).filter_map(|block| block.split("```").next()).collect();
    let desk = Desk::new();
    succeeded(desk.shell(&script));

    let summary = |folder: &str| desk.json(&format!("report results/{folder}"));
    for (folder, expected) in [("first", 0.675), ("short", 0.67), ("strict", 0.76), ("judge", 0.63)]
    {
        assert_near(&summary(folder), "horizon.mean", expected, 0.015);
        assert_eq!(summary(folder)["validation"]["verdict"], "agrees", "{folder}");
    }
    assert_near(&desk.json("whatif results/judge --rule 3/4"), "horizon.mean", 0.78, 0.015);
    let tune = serde_json::from_str(&desk.read("results/engine/summary.json")).unwrap();
    assert_near(&tune, "parameters.0.value", 70.0, half_width(&tune, "parameters.0.interval"));
    let logs = summary("runs");
    assert_near(&logs, "groups.0.mean", 0.75, 0.015);
    assert_near(&logs, "groups.1.mean", 0.82, 0.015);
    assert!(number(&logs, "groups.1.chance_best") > 0.8);
}

#[test]
fn every_command_has_an_example_and_completions() {
    let desk = Desk::new();
    let (help, completions) = (desk.text("--help"), desk.text("completions bash"));
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.starts_with("  help"));
    for command in listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !name.is_empty())
    {
        assert!(
            desk.text(&format!("{command} --help"))
                .contains(&format!("Example:\n  m2ical {command} ")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
    assert_eq!(desk.text("--version"), format!("m2ical {}\n", env!("CARGO_PKG_VERSION")));
}
