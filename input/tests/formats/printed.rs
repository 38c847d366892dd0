//! Lines of names and values, as training scripts print them.

use crate::{assert_notes, assert_says, read_bytes};

/// Each `{t}` is a time, and each `{v}` a value.
fn printed(template: &str) -> String {
    let at = |time: &str, value: &str| template.replace("{t}", time).replace("{v}", value);
    format!(
        "Starting on cuda:0 with epochs=100\n{}\nSaved the model\n{}\n",
        at("1", "0.5"),
        at("2", "0.8")
    )
}

#[test]
fn usual_styles_of_line_are_read() {
    for (template, strength) in [
        ("step:{t} val_acc:{v} lr:0.01", ""),
        ("step = {t}, val_acc = {v}.", ""),
        ("2026-05-01 12:00:03,120 INFO step={t} val_acc={v}", ""),
        (
            "[12:00:03] \x1b[32mINFO\x1b[0m Epoch [{t}/10] | Train Loss: 3.1 | Val Acc: {v}",
            "val_acc",
        ),
        ("INFO:root:iter: {t} acc: tensor({v}, device='cuda:0')", "acc"),
        ("{'eval_accuracy': {v}, 'eval_runtime': 2.5, 'epoch': {t}.0}", "eval_accuracy"),
        (
            "Epoch {t}/10\n469/469 [====] - 2s 4ms/step - loss: 0.3 - val_accuracy: {v}",
            "val_accuracy",
        ),
        ("epoch={t} train: acc=0.1 val: acc={v}", "val/acc"),
        ("Train Epoch: {t}\nTest set: Average loss: 0.1, Accuracy: {v}", "accuracy"),
        ("step {t}: train loss 3.1, val loss {v}", "val_loss"),
        ("epoch: {t} win rate: {v} best epoch: 1", "win_rate"),
    ] {
        let runs = read_bytes(printed(template), strength).map(|logs| logs.runs);
        assert_eq!(runs, Ok(vec![vec![(1, 0.5), (2, 0.8)]]), "{template}");
    }
}

#[test]
fn other_lines_are_counted() {
    assert_notes(&read_bytes(printed("step:{t} win:{v}"), "").unwrap(), "skipped 2 lines");
}

#[test]
fn a_last_line_that_ends_inside_a_number_is_left_out() {
    let lines = printed("step:{t} win:{v}");
    assert_notes(&read_bytes(format!("{lines}step:3 win:0."), "").unwrap(), "cut short");
    assert_eq!(read_bytes(format!("{lines}step:3 win:0.9"), "").unwrap().runs[0][2], (3, 0.9));
}

#[test]
fn a_seed_holds_until_the_next() {
    let run = printed("step:{t} win:{v}");
    assert_eq!(read_bytes(format!("seed=7\n{run}seed=8\n{run}"), "").unwrap().names, ["7", "8"]);
}

#[test]
fn two_values_of_one_name_are_ambiguous() {
    let fault = read_bytes(printed("step={t} acc=0.1 acc={v}"), "acc").unwrap_err();
    assert_says(&fault, "\"acc (1)\", \"acc (2)\"; choose with --strength");
}

#[test]
fn a_faulty_table_is_not_read_by_the_names_in_its_cells() {
    let table = "step,win,file\n0,good,epoch=1 loss=0.3\n1,0.8,epoch=2 loss=0.2\n";
    assert_says(&read_bytes(table, "win").unwrap_err(), "\"good\" is not a number");
}
