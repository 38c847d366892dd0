//! Files as people save them, and users' text staying text.

use crate::logs::rating_logs;
use crate::{Desk, succeeded, without_notes};

/// The text in each encoding, with CRLF.
fn encodings(text: &str) -> [Vec<u8>; 5] {
    let text = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into_bytes(),
        text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
    ]
}

#[test]
fn every_reader_takes_every_encoding() {
    let desk = Desk::with(
        "name: \"Çakman\",\n game: TicTacToe, // é\n learner: Scsa, task: Train(iterations: 5)",
    );
    desk.text("run x.ron --out a");
    for (text, command) in [
        (desk.read("x.ron"), "run f.txt"),
        (desk.read("a/players/best.json"), "match tictactoe f.txt random"),
        ("Météo\n;été;hiver\nété;90%;10%\n\nhiver;0,4;0,6\n".into(), "chain f.txt"),
        (
            rating_logs().replace(',', "\t").replace('.', ","),
            "forecast f.txt --run JOB --iteration step --strength elo",
        ),
    ] {
        desk.write("f.txt", &text);
        let clean = without_notes(desk.json(command));
        for bytes in encodings(&text) {
            desk.write("f.txt", bytes);
            assert_eq!(without_notes(desk.json(command)), clean, "{command}");
        }
    }
}

#[test]
fn names_and_labels_stay_text() {
    let labels = r#"["<script>alert(1)</script>", "=1+1", "$(x) \"y\"", "-3"]"#;
    let desk = Desk::with(&format!(
        "name: \"<script>\", game: ModNim, learner: Scsa, task: Train(iterations: 5, runs: 3), sweep: [Axis(field: \"seed\", values: [1, 2, 3, 4], labels: {labels})]"
    ));
    succeeded(desk.shell("m2ical run x.ron --out 'my results'"));
    let files = desk.results("my results");
    for (name, text) in
        files.iter().filter(|(name, _)| name.ends_with(".html") || name.ends_with(".svg"))
    {
        assert!(!text.contains("<script") && text.contains("&lt;script&gt;"), "{name}");
    }
    let cells: Vec<&str> =
        files["table.csv"].lines().skip(1).map(|row| row.split(',').nth(1).unwrap()).collect();
    assert_eq!(cells, ["<script>alert(1)</script>", "'=1+1", r#""$(x) ""y""""#, "-3"]);
}
