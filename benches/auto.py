"""How well `Auto` forecasts SCSA, and what it costs beside real runs.

python3 benches/auto.py target/release/m2ical FOLDER [CASE ...]

It prints a row for each case and rule. The case `fit` gives time and memory instead. Results are kept in FOLDER, so it can be stopped and resumed.
All cases take about half an hour on one thread, most of it in backgammon's real runs.
"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from math import sqrt
from pathlib import Path
from statistics import mean, median
from typing import Any

Json = dict[str, Any]

ITERATIONS = 1000
SEEDS = range(1101, 1121)
REAL_SEED = 2000
BUDGET = "Auto(games: 50k)"
CYCLIC = json.dumps(str(Path(__file__).with_name("cyclic_game.py").resolve()))


@dataclass(frozen=True)
class Case:
    game: str
    player: str
    # The learner's own rule comes first.
    rules: tuple[str, ...]
    real_runs: int
    estimator: str = BUDGET
    seeds: range = SEEDS


def modnim(sticks: int, max_take: int, estimator: str = BUDGET) -> Case:
    game = f"ModNim(sticks: {sticks}, max_take: {max_take})"
    return Case(game, "Table", ("1/1", "3/4", "5/6"), 10_000, estimator)


def backgammon(estimator: str = BUDGET, seeds: range = SEEDS) -> Case:
    player = "Network(hidden: 4, range: 3.0)"
    return Case("Backgammon", player, ("2/2", "3/4", "5/6"), 1200, estimator, seeds)


CASES = {
    "modnim-170-5": modnim(170, 5),
    "modnim-90-4": modnim(90, 4),
    "backgammon": backgammon(),
    "modnim-14-2": modnim(14, 2),
    "tictactoe": Case("TicTacToe", "Network(hidden: 4, range: 2.0)", ("1/1", "2/2"), 2000),
    "cyclic": Case(f'External(command: ["python3", {CYCLIC}])', "Opaque", ("1/1",), 400),
    "modnim-90-4.precision": modnim(90, 4, "Auto(precision: 0.01)"),
    "backgammon.precision": backgammon("Auto(precision: 0.01)", SEEDS[:8]),
}


class Bench:
    def __init__(self, command: str, folder: Path) -> None:
        self.command = command
        self.folder = folder

    def run(self, name: str, case: Case, rule: str, seed: int, task: str) -> Json:
        summary = self.folder / name / "summary.json"
        if not summary.exists():
            file = self.folder / f"{name}.ron"
            file.write_text(
                f"Experiment(format: 1, seed: {seed}, game: {case.game}, player: {case.player}, "
                f'learner: Scsa(rule: "{rule}"), measure: Strength, task: {task})'
            )
            arguments = ["run", str(file), "--out", str(summary.parent), "--threads", "1"]
            subprocess.run([self.command, *arguments], check=True, capture_output=True)
        parsed: Json = json.loads(summary.read_text())
        return parsed

    def real(self, name: str, case: Case, rule: str) -> Json:
        task = f"Train(iterations: {ITERATIONS}, runs: {case.real_runs}, measure_every: {ITERATIONS}, final_games: 200)"
        # A case that differs only in its budget shares the real runs.
        folder = f"{name.split('.')[0]}-real-{rule.replace('/', 'of')}"
        return self.run(folder, case, rule, REAL_SEED, task)

    def forecast(self, name: str, case: Case, rule: str, seed: int) -> Json:
        task = f"Forecast(iterations: {ITERATIONS}, estimator: {case.estimator})"
        return self.run(f"{name}-{seed}-{rule.replace('/', 'of')}", case, rule, seed, task)

    def games_of_a_run(self, name: str, rule: str) -> float:
        curve = self.folder / f"{name.split('.')[0]}-real-{rule.replace('/', 'of')}" / "curve.csv"
        header, *rows = (line.split(",") for line in curve.read_text().splitlines())
        return float(rows[-1][header.index("games")]) + 200

    def report(self, name: str, case: Case, rule: str) -> None:
        real = self.real(name, case, rule)["final"]
        forecasts = [self.forecast(name, case, rule, seed) for seed in case.seeds]
        errors = [each["horizon"]["mean"] - real["mean"] for each in forecasts]
        intervals = [each["horizon"]["interval"] for each in forecasts]
        half_widths = [(high - low) / 2 for low, high in intervals]
        held = sum(low <= real["mean"] <= high for low, high in intervals)
        warned = ["not-one-rating" in each["warning_kinds"] for each in forecasts]
        unwarned = sum(abs(error) > 0.02 and not was for error, was in zip(errors, warned, strict=True))
        games = median(each["cost"]["games"] for each in forecasts)
        stated = median(each["cost"]["plain_games"] for each in forecasts)
        runs_needed = (1.96 * real["sd"] / median(half_widths)) ** 2
        by_spread = runs_needed * self.games_of_a_run(name, rule)
        print(
            f"{name} {rule}: real {real['mean']:.3f} ± {real['sd'] / sqrt(real['runs']):.4f}, "
            f"bias {mean(errors):+.4f}, RMSE {sqrt(mean(error**2 for error in errors)):.4f}, "
            f"half-width {median(half_widths):.4f} (most {max(half_widths):.4f}), "
            f"held {held} of {len(errors)}, warned {sum(warned)}, off unwarned {unwarned}, "
            f"games {games:.0f}, plain games times that {stated / games:.1f} "
            f"(by the real spread {by_spread / games:.1f})",
            flush=True,
        )


def time_of(command: str, estimator: str) -> tuple[float, float]:
    """The CPU seconds and MB of a whole forecast on ModNim, whose games take next to no time."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "x.ron"
        file.write_text(
            f"Experiment(game: ModNim, learner: Scsa, task: Forecast(estimator: {estimator}, validation_runs: 0))"
        )
        arguments = [command, "run", str(file), "--out", f"{folder}/out", "--threads", "1"]
        child = subprocess.Popen(arguments, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def report_fit(command: str) -> None:
    thesis = "Classic(classes: 100, sample: 10000, opponents: 1000, pair_games: 1000)"
    estimators = [BUDGET, "Auto(games: 500k)", thesis]
    rounds = [[time_of(command, estimator) for estimator in estimators] for _ in range(3)]
    for index, estimator in enumerate(estimators):
        seconds = median(times[index][0] for times in rounds)
        ratio = median(times[index][0] / times[0][0] for times in rounds)
        print(f"{estimator}: {seconds:.2f} s, {ratio:.1f} times, {rounds[0][index][1]:.0f} MB")


def main() -> None:
    command, folder, *names = sys.argv[1:]
    bench = Bench(command, Path(folder))
    bench.folder.mkdir(exist_ok=True)
    for name in names or ["fit", *CASES]:
        if name == "fit":
            report_fit(command)
            continue
        case = CASES[name]
        # A precision is for the rule that the samples were made under.
        for rule in case.rules[: 1 if name.endswith(".precision") else None]:
            bench.report(name, case, rule)


if __name__ == "__main__":
    main()
