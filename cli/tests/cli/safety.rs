//! Users' text stays text, and two commands never share a folder.

use std::process::Stdio;

use crate::Desk;

/// Clears the screen, in its 7-bit and 8-bit forms, and then reverses what follows.
const CODES: &str = "\u{1b}[2J\u{9b}2J\u{202e}";

fn logs_of(names: [&str; 2]) -> String {
    let mut rows = "algo,step,score\n".to_string();
    for (name, level) in names.into_iter().zip([0.5, 0.8]) {
        rows.extend(
            (1..=12).map(|step| format!("{name},{step},{}\n", level - 0.3 / f64::from(step))),
        );
    }
    rows
}

#[test]
fn no_control_code_reaches_the_terminal() {
    let desk =
        Desk::with(r#"game: External(command: ["sh", "dies.sh"]), learner: Scsa, task: Train"#);
    desk.write("dies.sh", format!("echo '{CODES}' >&2; exit 3"));
    desk.write("groups.csv", logs_of([&format!("a{CODES}"), "b"]));
    desk.write("columns.csv", format!("step,x{CODES},y\n1,2,300\n2,3,400\n"));
    desk.write("games.csv", format!("first,second,score\na{CODES},b,1\nb,a{CODES},0.5\n"));
    desk.write("chain.csv", format!(",a{CODES},b\na{CODES},0.5,0.5\nb,1,0\n"));
    for arguments in [
        "forecast groups.csv --group algo",
        "forecast groups.csv --group algo --json",
        "forecast columns.csv --strength z",
        &format!("forecast missing{CODES}.csv"),
        "rate games.csv",
        "chain chain.csv",
        "run x.ron",
    ] {
        let output = desk.command(arguments).output().unwrap();
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(shown.contains("[2J"), "{arguments}: {shown}");
        assert!(!shown.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{arguments}: {shown:?}");
    }
    let answer = desk.json("forecast groups.csv --group algo");
    assert_eq!(answer["groups"][0]["name"], format!("a{CODES}"));
}

#[test]
fn no_plot_holds_a_character_that_xml_forbids() {
    let desk = Desk::new();
    desk.write("groups.csv", logs_of(["a\u{ffff}\u{1}", "b\u{fffe}"]));
    desk.write("games.csv", "first,second,score\na\u{ffff},b,1\nb,a\u{ffff},0.5\n");
    desk.text("forecast groups.csv --group algo --out groups");
    desk.text("rate games.csv --out games");
    for plot in ["groups/final.svg", "groups/report.html", "games/ratings.svg"] {
        let text = desk.read(plot);
        assert!(
            text.contains("a\\uffff") && !text.contains(['\u{fffe}', '\u{ffff}', '\u{1}']),
            "{plot}"
        );
    }
}

#[test]
fn of_two_commands_started_together_only_one_gets_the_folder() {
    let desk = Desk::with("game: ModNim, learner: Scsa, task: Train(iterations: 5)");
    desk.write("logs.csv", logs_of(["a", "b"]));
    desk.write("games.csv", "first,second,score\na,b,1\nb,a,0.5\n");
    let commands = ["forecast logs.csv --group algo", "run x.ron", "rate games.csv"];
    for round in 0..9 {
        // Both get as far as the folder, and wait there for the lock that this test holds.
        let folder = format!("two-{round}");
        std::fs::create_dir(desk.path(&folder)).unwrap();
        let held = std::fs::File::open(desk.path(&folder)).unwrap();
        held.lock().unwrap();
        let started = [round, round + 1].map(|index| {
            let mut command = desk.command(&format!("{} --out {folder}", commands[index % 3]));
            command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
        });
        std::thread::sleep(std::time::Duration::from_millis(150));
        drop(held);
        let mut codes = started.map(|mut child| child.wait().unwrap().code().unwrap());
        codes.sort_unstable();
        assert_eq!(codes, [0, 2], "round {round}");
    }
}
