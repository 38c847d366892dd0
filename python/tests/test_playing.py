"""Experiments and tunes, with problems written in Python."""

import json
import math
import os
import random
import runpy
import signal
import subprocess
import sys
import threading
from pathlib import Path

import m2ical
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::m2ical.M2icalWarning")

PROBLEM = """
import json, math, random, sys

class Ratings:
    def draw(self, seed):
        return random.Random(seed).gauss(0, 1)

    def duel(self, first, second, seed):
        return random.Random(seed).random() < 1 / (1 + math.exp(second - first))

if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        method = getattr(Ratings(), request["op"])
        print(json.dumps([float(method(**item)) for item in request["items"]]), flush=True)
"""
FORECAST = (
    'Experiment(name: "Ratings", game: External({}), learner: Scsa, '
    "task: Forecast(iterations: 50, validation_runs: 10, estimator: Auto(games: 6k)))"
)
PARAMETERS = {"king_safety": (100, 0, 400), "tempo": (0.5, 0, 1)}


def ratings():
    Path("problem.py").write_text(PROBLEM)
    return runpy.run_path("problem.py")["Ratings"]()


def duel(first, second, seed):
    """The best king safety is 250, and the start is 225 Elo worse."""
    lead = ((second["king_safety"] - 250) ** 2 - (first["king_safety"] - 250) ** 2) / 100
    return float(random.Random(f"{seed} {first}").random() < 1 / (1 + math.pow(10, -lead / 400)))


def test_a_problem_in_python_has_the_figures_that_it_has_over_the_protocol(command):
    Path("problem.py").write_text(PROBLEM)
    Path("x.ron").write_text(FORECAST.format(f'command: [{json.dumps(sys.executable)}, "problem.py"]'))
    expected = command("run", "x.ron", "--out", "theirs")
    for threads in (1, 3):
        answer = m2ical.run(FORECAST.format(""), problem=ratings(), threads=threads)
        for key in ("horizon", "forecast", "validation", "final", "cost"):
            assert answer[key] == expected[key]
    assert answer.folder == Path("results/experiment-2").resolve()
    assert (answer.folder / "report.html").exists()

    assert answer.whatif("3/4")["horizon"] == command("whatif", "theirs", "--rule", "3/4")["horizon"]
    assert answer.plan(500)["schedule"] == command("plan", "theirs", "--games", "500")["schedule"]


def test_a_built_in_experiment_takes_changes(command):
    Path("x.ron").write_text("Experiment(game: ModNim, learner: Scsa, task: Train(iterations: 20, runs: 3))")
    answer = m2ical.run("x.ron", seed=2, set={"game.sticks": 37})
    assert answer.to_dict() == command("run", "x.ron", "--seed", "2", "--set", "game.sticks=37", "--out", "theirs")
    with pytest.raises(ValueError, match="set= game.stick=3"):
        m2ical.run("x.ron", set={"game.stick": 3})
    with pytest.raises(ValueError, match="problem= needs `game: External"):
        m2ical.run("x.ron", problem=ratings())
    with pytest.raises(ValueError, match="another folder with out="):
        m2ical.run("x.ron", out="theirs")
    with pytest.raises(FileNotFoundError):
        m2ical.run("missing (1).ron")


def test_a_tune_is_the_same_on_any_threads_and_finds_the_gain():
    callers = set()

    def watched(first, second, seed):
        callers.add(threading.current_thread())
        assert isinstance(first["king_safety"], int) and 0 <= first["tempo"] <= 1
        return duel(first, second, seed)

    alone = m2ical.tune(watched, PARAMETERS, games=2000)
    assert callers == {threading.current_thread()}
    assert m2ical.tune(watched, PARAMETERS, games=2000, threads=3).to_dict() == alone.to_dict()
    assert len(callers) > 2
    low, high = alone["parameters"][0]["interval"]
    assert alone["gain"]["shown"] and low > 150 and high < 350
    assert list(alone.table()["name"]) == list(PARAMETERS)


class Mine(Exception):
    pass


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", [Mine, KeyboardInterrupt])
def test_an_exception_or_ctrl_c_reaches_the_caller_and_the_games_are_kept(threads, kind):
    calls = []
    failure = Mine("my own")

    def failing(first, second, seed):
        calls.append(seed)
        if len(calls) == 700 and kind is Mine:
            raise failure
        if len(calls) == 700:
            os.kill(os.getpid(), signal.SIGINT)
        return duel(first, second, seed)

    with pytest.raises(kind) as raised:
        m2ical.tune(failing, PARAMETERS, games=4000, threads=threads)
    assert raised.value is failure or kind is KeyboardInterrupt
    carried_on = m2ical.tune(failing, PARAMETERS, games=4000, threads=threads)
    # Only the requests in flight, which are within one round of 50 games or so, are played twice.
    assert len(calls) < 4400 + 300
    assert carried_on.to_dict() == m2ical.tune(duel, PARAMETERS, games=4000).to_dict()


def test_other_threads_run_during_long_work_and_ctrl_c_ends_it():
    endless = "Experiment(game: Backgammon, learner: Td, task: Train(iterations: 100000000))"
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        m2ical.run(endless, out="long")
    assert list(Path("long/work/runs").iterdir())


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: m2ical.tune(duel, PARAMETERS, games=10), ValueError, "games="),
        (lambda: m2ical.tune(duel, {"x": (5, 0, 1)}, games=1000), ValueError, "parameters=.*start"),
        (lambda: m2ical.tune(duel, {"x": 5}, games=1000), ValueError, "parameters="),
        (lambda: m2ical.tune(7, PARAMETERS, games=1000), TypeError, "duel="),
        (lambda: m2ical.tune(lambda *_: 0.7, PARAMETERS, games=1000), ValueError, "duel=.*0.7"),
        (lambda: m2ical.run(FORECAST.format(""), problem=object()), TypeError, "problem="),
        (lambda: m2ical.run(FORECAST.format("").replace("Scsa", "HillClimber"), problem=ratings()), TypeError, "draw"),
    ],
)
def test_bad_input_names_the_keyword(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_the_scripts_of_submit_call_the_installed_command():
    Path("x.ron").write_text("Experiment(game: ModNim, learner: Scsa, task: Train(iterations: 5))")
    Path("sbatch").write_text('#!/bin/bash\nSLURM_ARRAY_TASK_ID=0 bash "${!#}" >&2 && echo 7\n')
    Path("sbatch").chmod(0o755)
    environment = os.environ | {"PATH": f"{Path.cwd()}:/usr/bin:/bin"}
    subprocess.run([sys.executable, "-m", "m2ical", "submit", "x.ron", "--slurm"], env=environment, check=True)
    assert Path("results/x/report.html").exists()
