"""Makes learning curves of m2ical's own learners, at settings drawn from a seed.

python3 calibration/own_curves.py target/release/m2ical curves/own-1.csv --seed 1

Seeds 1 to 4 give the curves that the constants are fitted on. Any other seed gives new settings and new
runs, to score the fit on.
"""

import argparse
import csv
import random
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

POINTS = 48


@dataclass(frozen=True)
class Setting:
    """An experiment's fields but for its task, and the task's amounts."""

    fields: str
    measure_every: int
    runs: int
    low: float = 0.0
    high: float = 1.0


def rule(draw: random.Random, most_pairs: int) -> str:
    pairs = draw.randint(1, most_pairs)
    return f"Rule(wins: {draw.randint(pairs + 1, 2 * pairs)}, as_first: {pairs}, as_second: {pairs})"


def on_tictactoe(draw: random.Random, learner: str, measure_every: int) -> Setting:
    fields = f"game: TicTacToe, player: Network(hidden: {draw.choice([3, 7, 12])}), learner: {learner}"
    return Setting(fields, measure_every, draw.choice([10, 30, 100]), low=-0.873, high=1.127)


def on_checkers(draw: random.Random, learner: str, measure_every: int) -> Setting:
    fields = f"game: Checkers, player: Network(hidden: {draw.choice([3, 5])}), measure: S(games: 200)"
    return Setting(f"{fields}, learner: {learner}", measure_every, draw.choice([5, 10]), low=-1.0)


def scsa(draw: random.Random) -> Setting:
    game = f"ModNim(sticks: {draw.randint(15, 100)}, max_take: {draw.randint(2, 5)})"
    learner = draw.choice(["Scsa", f"Scsa(rule: {rule(draw, 1)})"])
    return Setting(f"game: {game}, learner: {learner}", draw.choice([1, 3, 10]), draw.choice([10, 30, 100]))


def tictactoe_climber(draw: random.Random) -> Setting:
    learner = (
        f"HillClimber(start: {draw.choice(['Zero', 'Random'])}, step: {draw.choice([0.05, 0.2, 0.5])}, "
        f"inheritance: {draw.choice([0.0, 0.8, 0.95])}, rule: {rule(draw, 3)}), random_plies: 2"
    )
    return on_tictactoe(draw, learner, draw.choice([5, 20, 100]))


def tictactoe_swarm(draw: random.Random) -> Setting:
    topology = draw.choice(["Star", "Ring(width: 5)", "VonNeumann"])
    guarantee = draw.choice(["None", "Guarantee()"])
    learner = f"Pso(size: {draw.choice([16, 25])}, topology: {topology}, guarantee: {guarantee})"
    return on_tictactoe(draw, learner, draw.choice([2, 5, 10]))


def tictactoe_ep(draw: random.Random) -> Setting:
    learner = f"Ep(size: {draw.choice([10, 25])}, mutation: Gaussian(deviation: {draw.choice([0.05, 0.2, 1.0])}))"
    return on_tictactoe(draw, learner, draw.choice([2, 5, 10]))


def tictactoe_ga(draw: random.Random) -> Setting:
    learner = f"Ga(size: {draw.choice([10, 20, 40])}, coding: Gray(bits: {draw.randint(4, 8)}))"
    return Setting(f"game: TicTacToe, learner: {learner}", draw.choice([1, 2, 4]), 10, high=float("inf"))


def tictactoe_es(draw: random.Random) -> Setting:
    player = f'Complete(nodes: {draw.choice([6, 10])}, inputs: "canonical", range: 3.0)'
    learner = f"Es(weights: {draw.randint(1, 5)}, step: {draw.choice([0.3, 1.0])})"
    fields = f"game: TicTacToe, player: {player}, learner: {learner}"
    return Setting(fields, draw.choice([10, 50, 150]), 10, high=float("inf"))


def checkers_swarm(draw: random.Random) -> Setting:
    learner = f"Pso(size: 10, topology: {draw.choice(['Star', 'Ring(width: 3)'])})"
    return on_checkers(draw, learner, draw.choice([2, 5]))


def checkers_ep(draw: random.Random) -> Setting:
    """With such large mutations it rises, and then falls as its weights grow."""
    learner = f"Ep(size: {draw.choice([10, 14])}, mutation: Gaussian(deviation: {draw.choice([1.0, 1.5, 2.0])}))"
    return on_checkers(draw, learner, draw.choice([6, 10]))


def hc_gammon(draw: random.Random) -> Setting:
    start = draw.choice(["Zero", "Within(range: 0.1)", "Within(range: 0.4)"])
    learner = (
        f"HillClimber(start: {start}, step: {draw.choice([0.05, 0.1, 0.2])}, "
        f"inheritance: {draw.choice([0.9, 0.95])}, rule: {rule(draw, 2)})"
    )
    fields = f"game: Backgammon, measure: Strength(games: 100), learner: {learner}"
    return Setting(fields, draw.choice([10, 20, 40]), draw.choice([10, 30]))


def td_gammon(draw: random.Random) -> Setting:
    """It starts slowly, takes off, and meets a ceiling."""
    learner = f"Td(lambda: {draw.choice([0.0, 0.5, 0.7])}, rate: {draw.choice([0.03, 0.1])})"
    fields = (
        f"game: Backgammon, player: Network(hidden: {draw.choice([10, 20])}), learner: {learner}, "
        'measure: Strength(panel: ["pubeval"], games: 200)'
    )
    return Setting(fields, draw.choice([100, 250, 500]), draw.choice([3, 5]))


def backgammon_coevolution(draw: random.Random) -> Setting:
    scheme = draw.choice(["RoundRobin", "LosersFirst", "BinaryPlacement", "SingleEvaluator(threshold: 0.7)"])
    fields = (
        'game: Backgammon, player: Network(hidden: 0, inputs: "turn", range: 1.0), '
        f"learner: Coevolution(size: {draw.choice([5, 8, 15])}, games: 3, scheme: {scheme}), "
        'measure: Strength(panel: ["pubeval"], games: 400)'
    )
    return Setting(fields, draw.choice([20, 50]), 5)


FAMILIES: list[Callable[[random.Random], Setting]] = [
    scsa,
    tictactoe_climber,
    tictactoe_swarm,
    tictactoe_ep,
    tictactoe_ga,
    tictactoe_es,
    checkers_swarm,
    checkers_ep,
    hc_gammon,
    td_gammon,
    backgammon_coevolution,
]


def train(m2ical: str, setting: Setting, points: int, seed: int) -> list[list[str]]:
    task = (
        f"Train(iterations: {points * setting.measure_every}, runs: {setting.runs}, "
        f"measure_every: {setting.measure_every})"
    )
    return run_experiment(m2ical, f"Experiment(seed: {seed}, {setting.fields}, task: {task})")


def run_experiment(m2ical: str, text: str) -> list[list[str]]:
    """The rows of its runs.csv."""
    with tempfile.TemporaryDirectory() as folder:
        experiment = Path(folder, "curve.ron")
        experiment.write_text(text)
        out = Path(folder, "out")
        command = [m2ical, "run", str(experiment), "--out", str(out), "--threads=1", "--quiet"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return list(csv.reader((out / "runs.csv").read_text().splitlines()))[1:]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("m2ical")
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", type=int, default=4, help="curves of each family of learners")
    parser.add_argument("--points", type=int, default=POINTS, help="measurements of each run, after its first")
    arguments = parser.parse_args()

    draw = random.Random(arguments.seed)
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    with arguments.out.open("x", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["case", "run", "iteration", "strength", "low", "high"])
        for number in range(arguments.each):
            for family in FAMILIES:
                setting = family(draw)
                case = f"{family.__name__}/{number}"
                print(case, setting.fields, flush=True)
                rows = train(arguments.m2ical, setting, arguments.points, draw.getrandbits(32))
                writer.writerows([case, *row, setting.low, setting.high] for row in rows)
                file.flush()


if __name__ == "__main__":
    main()
