"""Data in memory get the answers that the command gives for a file of them."""

import multiprocessing
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import m2ical
import numpy as np
import pandas as pd
import polars as pl
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::m2ical.M2icalWarning")


def figures(answer):
    found = answer.to_dict()
    found.pop("notes", None)
    return found


def logs():
    luck = np.random.default_rng(1)
    rows = [
        {"algo": algo, "seed": seed, "step": step, "return": top * step / (step + 40) + luck.normal(0, 3)}
        for algo, top in [("ppo, clipped", 300), ('"dqn"', 200)]
        for seed in range(3)
        for step in range(0, 200, 10)
    ]
    return pd.DataFrame(rows)


def games(players):
    luck = np.random.default_rng(2)
    pairs = [luck.permutation(players)[:2] for _ in range(200)]
    return pd.DataFrame({"first": one, "second": other, "score": luck.choice([0, 0.5, 1, 1])} for one, other in pairs)


def history():
    luck = np.random.default_rng(3)
    return pd.DataFrame({"games": 4000, "elo": luck.normal(-1, 8, 60), "error": 8.0})


def transitions():
    return pd.DataFrame({"from": list("aabb"), "to": list("abab"), "p": [0.9, 0.1, 0.4, 0.6]})


FORMS = {
    "path": lambda frame: Path("data.csv"),
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "categorical": lambda frame: frame.astype({frame.columns[0]: "category"}),
    "filtered": lambda frame: frame.set_axis(range(0, 3 * len(frame), 3)),
    "polars": lambda frame: pl.DataFrame(frame.to_dict("list")),
    "records": lambda frame: frame.to_dict("records"),
    "columns": lambda frame: frame.to_dict("list"),
    "structured": lambda frame: frame.to_records(index=False),
}
QUESTIONS = {
    "forecast": (
        logs,
        lambda data: m2ical.forecast(data, strength="return", group="algo", iterations=1e3),
        "forecast data.csv --strength return --group algo --iterations 1000",
    ),
    "rate": (lambda: games(list("abcd")), lambda data: m2ical.rate(data, anchor="b"), "rate data.csv --anchor b"),
    "history": (history, lambda data: m2ical.gate(data, rule="55/100"), "gate --history data.csv --rule 55/100"),
    "results": (
        lambda: games(["new", "old"]),
        lambda data: m2ical.gate(results=data, rule="nsprt(0,5)"),
        "gate --results data.csv --rule nsprt(0,5)",
    ),
    "chain": (
        transitions,
        lambda data: m2ical.chain(data, start="a", target="b"),
        "chain data.csv --start a --target b",
    ),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_form_of_the_data_gets_the_commands_answer(question, command):
    make, ask, arguments = QUESTIONS[question]
    frame = make()
    frame.to_csv("data.csv", index=False)
    expected = command(*arguments.split())
    for name, convert in FORMS.items():
        assert figures(ask(convert(frame))) == expected, name


def test_a_warning_names_the_keyword_and_is_stored_as_the_command_has_it(command):
    frame = games(list("abcd")).assign(score=1)
    frame.to_csv("data.csv", index=False)
    with pytest.warns(m2ical.M2icalWarning, match="no_seats="):
        assert figures(m2ical.rate(frame)) == command("rate", "data.csv")


def test_missing_values_are_empty_cells(command):
    frame = logs()
    frame.loc[[5, 47], "return"] = np.nan
    frame.to_csv("data.csv", index=False)
    expected = command("forecast", "data.csv", "--strength", "return", "--group", "algo")
    records = [
        {key: None if pd.isna(value) else value for key, value in row.items()} for row in frame.to_dict("records")
    ]
    for data in [frame, frame.convert_dtypes(), pl.DataFrame(records), records]:
        assert figures(m2ical.forecast(data, strength="return", group="algo")) == expected


def test_arrays_indices_and_rows(command):
    curve = logs()["return"][:20]
    np.save("curve.npy", curve)
    expected = command("forecast", "curve.npy")["horizon"]
    for data in [curve.to_numpy(), curve, list(curve), curve.rename_axis("step").to_frame()]:
        assert m2ical.forecast(data)["horizon"] == expected

    runs = np.array([curve, 0.9 * curve])
    for data in [runs.tolist(), pd.DataFrame(runs.T)]:
        assert m2ical.forecast(data)["horizon"] == m2ical.forecast(runs)["horizon"]

    rows = [[0.9, 0.1], [0.4, 0.6]]
    for data in [rows, np.array(rows), pd.DataFrame(rows), pd.DataFrame(rows, ["a", "b"], ["a", "b"])]:
        assert m2ical.chain(data, start=0)["limit"] == pytest.approx([0.8, 0.2])


def test_an_answer_prints_shows_saves_and_pickles():
    frame = logs().replace({"ppo, clipped": "<script>"})
    frame.to_csv("data.csv", index=False)
    answer = m2ical.forecast(frame, strength="return", group="algo")
    line = [
        sys.executable,
        "-m",
        "m2ical",
        *["forecast", "data.csv", "--strength", "return", "--group", "algo", "--out", "theirs"],
    ]
    assert subprocess.run(line, capture_output=True, text=True, check=True).stdout.startswith(str(answer))

    assert answer.tables == ["groups", "curve"]
    assert answer.table().set_index("name")["keep"].to_dict() == {"<script>": True, '"dqn"': False}
    assert answer.table("curve", "polars").height == len(answer.table("curve", "records"))
    assert "<svg" in answer._repr_html_() and "<script>" not in answer._repr_html_()
    assert answer.save("ours").read_text() == Path("theirs/report.html").read_text()
    assert "m2ical-" not in " ".join(answer.notes)

    copy = pickle.loads(pickle.dumps(answer))
    assert (str(copy), copy.to_dict(), copy._repr_html_()) == (str(answer), answer.to_dict(), answer._repr_html_())
    with pytest.raises(ValueError, match="folder=: .*holds other results"):
        m2ical.rate(games(list("abc"))).save("ours")


def test_doubts_are_warnings_at_the_callers_line():
    with pytest.warns(m2ical.M2icalWarning, match="times as far") as caught:
        m2ical.forecast(logs(), strength="return", group="algo", iterations=10**6)
    assert {warning.filename for warning in caught} == {__file__}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert m2ical.chain(transitions()).warnings == []


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: m2ical.forecast(logs(), strength="nothing"), ValueError, "strength="),
        (lambda: m2ical.forecast(logs(), iterations=-1), ValueError, "iterations="),
        (lambda: m2ical.forecast(logs(), iterations=[5]), TypeError, "iterations="),
        (lambda: m2ical.forecast(logs(), range=(1, 0)), ValueError, "range="),
        (lambda: m2ical.forecast(logs(), ageing="sometimes"), ValueError, "ageing="),
        (lambda: m2ical.forecast(logs(), threads=0), ValueError, "threads="),
        (lambda: m2ical.forecast(logs()[:0]), ValueError, "logs="),
        (lambda: m2ical.forecast(logs(), out=5), TypeError, "out="),
        (lambda: m2ical.forecast(7), TypeError, "logs="),
        (lambda: m2ical.forecast([]), ValueError, "logs="),
        (lambda: m2ical.forecast("missing.csv"), FileNotFoundError, "missing.csv"),
        (lambda: m2ical.rate(games(list("abc")), anchor="z"), ValueError, "anchor="),
        (lambda: m2ical.gate(mean=0), TypeError, "sd="),
        (lambda: m2ical.gate(mean=0, sd=5, rule="nonsense"), ValueError, "rule="),
        (lambda: m2ical.gate(pairs=[1, 2], rule="sprt(0,5)"), ValueError, "pairs="),
        (lambda: m2ical.gate(pairs=[1] * 5, rule="sprt(0,5)", best=True), TypeError, "best="),
        (lambda: m2ical.chain([[3, 1], [1, 3]]), ValueError, "counts="),
        (lambda: m2ical.chain(transitions(), start="z"), ValueError, "start="),
    ],
)
def test_bad_input_names_the_keyword(call, kind, words):
    with pytest.raises(kind, match=words) as raised:
        call()
    assert " --" not in str(raised.value)


def leader(_):
    return m2ical.forecast(logs(), strength="return", group="algo", quiet=True)


def test_a_forked_worker_answers_as_its_parent_did():
    expected = leader(None).to_dict()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert [answer.to_dict() for answer in pool.map_async(leader, range(2)).get(120)] == [expected] * 2


def test_importing_and_asking_needs_no_other_library():
    script = (
        "import sys, m2ical; m2ical.chain([[1]]).table(kind='records');"
        "assert not {'numpy', 'pandas', 'polars', 'optuna'} & set(sys.modules); m2ical.optuna.Pruner(5)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
