"""Makes contests among m2ical's own learners, or their Elo on ladders, at settings drawn from a seed.

python3 calibration/own_contests.py target/release/m2ical contests/own-1.csv --seed 1
python3 calibration/own_contests.py target/release/m2ical curves/ladders-1.csv --seed 1 --ladders

All learners get equal games. A contest's cases are named TASK|VARIANT. The constants are fitted on
seed 1; any other gives new settings and new runs, to score the fit on.
"""

import argparse
import csv
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

from own_curves import POINTS, rule, run_experiment

VARIANTS = 6
RUNS = 6


@dataclass(frozen=True)
class Task:
    """An experiment's game and player, its usual measure, and the games between two measurements."""

    fields: str
    measure: str
    games: int


def tictactoe(draw: random.Random) -> Task:
    fields = f"game: TicTacToe, player: Network(hidden: {draw.choice([3, 7])}), random_plies: 2"
    return Task(fields, "S()", draw.choice([200, 600]))


def modnim(draw: random.Random) -> Task:
    game = f"ModNim(sticks: {draw.randint(12, 30)}, max_take: {draw.randint(2, 4)})"
    return Task(f"game: {game}, player: Network(hidden: 4), random_plies: 1", "Strength()", draw.choice([200, 600]))


def checkers(draw: random.Random) -> Task:
    fields = f"game: Checkers, player: Network(hidden: {draw.choice([0, 3])}), random_plies: 2"
    return Task(fields, "S(games: 60)", draw.choice([100, 200]))


def backgammon(draw: random.Random) -> Task:
    fields = f"game: Backgammon, player: Network(hidden: {draw.choice([0, 4])})"
    return Task(fields, 'Strength(panel: ["pubeval"], games: 100)', draw.choice([100, 200]))


TASKS: list[Callable[[random.Random], Task]] = [tictactoe, modnim, tictactoe, checkers, modnim, backgammon]
# In these games our learners are far from any ceiling.
LARGE_TASKS: list[Callable[[random.Random], Task]] = [backgammon, backgammon, checkers]


def learner(draw: random.Random) -> str:
    climber = f"HillClimber(step: {draw.choice([0.03, 0.1, 0.3])}, inheritance: {draw.choice([0.0, 0.8, 0.95])}"
    return draw.choice(
        [
            f"{climber}, rule: {rule(draw, 3)})",
            f"{climber}, rule: {rule(draw, 3)}, start: Random)",
            f"Scsa(rule: {rule(draw, 4)})",
            f"Spsa(step: {draw.choice([0.05, 0.15, 0.4])}, rate: {draw.choice([0.002, 0.01, 0.04])})",
            f"Td(lambda: {draw.choice([0.0, 0.7])}, rate: {draw.choice([0.01, 0.03, 0.1])})",
            "Tuner",
        ]
    )


def train(m2ical: str, fields: str, games: int, runs: int, draw: random.Random) -> list[list[str]]:
    """The run, the number of its measurement, and the strength."""
    task = f"Train(games: {POINTS * games}, runs: {runs}, measure_every: {games})"
    rows = run_experiment(m2ical, f"Experiment(seed: {draw.getrandbits(32)}, {fields}, task: {task})")
    return [[row[0], str(int(row[1]) // games), row[2]] for row in rows]


def contest(m2ical: str, task: Task, draw: random.Random) -> Iterator[list[str]]:
    for variant in range(VARIANTS):
        fields = f"{task.fields}, measure: {task.measure}, learner: {learner(draw)}"
        for row in train(m2ical, fields, task.games, RUNS, draw):
            yield [f"|{variant}", *row]


def ladder(m2ical: str, task: Task, draw: random.Random) -> Iterator[list[str]]:
    """The ladder's own runs are as long as those that it measures."""
    games = 3 * task.games
    measure = f"Ladder(games: 200, runs: 3, training_games: {POINTS * games})"
    fields = f"{task.fields}, measure: {measure}, learner: {learner(draw)}"
    for row in train(m2ical, fields, games, draw.choice([1, 1, 3]), draw):
        yield ["", *row]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("m2ical")
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tasks", type=int, default=36)
    parser.add_argument("--ladders", action="store_true")
    parser.add_argument("--large", action="store_true", help="only backgammon and checkers")
    arguments = parser.parse_args()

    draw = random.Random(arguments.seed)
    make = ladder if arguments.ladders else contest
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    with arguments.out.open("x", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["case", "run", "iteration", "strength"])
        for number, family in enumerate(islice(cycle(LARGE_TASKS if arguments.large else TASKS), arguments.tasks)):
            for suffix, *row in make(arguments.m2ical, family(draw), draw):
                writer.writerow([f"{family.__name__}/{number}{suffix}", *row])
            file.flush()


if __name__ == "__main__":
    main()
