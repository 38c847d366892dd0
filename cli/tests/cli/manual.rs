//! The manual and the bundled experiments work as they say.

use std::fs;

use crate::{Desk, repository, succeeded};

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
fn the_tutorials_commands_run() {
    let tutorial = fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    let script: String =
        tutorial.split("```sh\n").skip(1).filter_map(|block| block.split("```").next()).collect();
    assert!(succeeded(Desk::new().shell(&script)).matches("Report: ").count() >= 4);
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
