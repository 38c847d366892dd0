"""Makes curves that follow a formula or a true Markov chain, which real curves are seldom clean enough to show.

python3 calibration/made_up_curves.py curves/made-up.csv
"""

import argparse
import csv
import math
import random
from collections.abc import Callable
from pathlib import Path

Runs = list[list[float]]
POINTS = 49


def log_uniform(draw: random.Random, low: float, high: float) -> float:
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def around(draw: random.Random, mean: Callable[[int], float], size: float) -> Runs:
    """Runs that each have an offset of their own, and noise."""
    noise = size * log_uniform(draw, 0.0005, 0.05)
    spread = size * log_uniform(draw, 0.002, 0.05)
    offsets = [draw.gauss(0, spread) for _ in range(draw.choice([3, 5, 10, 30]))]
    return [[mean(time) + offset + draw.gauss(0, noise) for time in range(POINTS)] for offset in offsets]


def plateau(draw: random.Random) -> Runs:
    level = draw.uniform(0.55, 0.85)
    rise = draw.uniform(0.1, 0.35)
    time_constant = log_uniform(draw, 0.7, 8)
    return around(draw, lambda time: level - rise * math.exp(-time / time_constant), rise)


def power_law_loss(draw: random.Random) -> Runs:
    first = log_uniform(draw, 1.5, 10)
    floor = draw.choice([0, draw.uniform(0, 0.3) * first])
    exponent = draw.uniform(0.2, 0.9)
    head_start = log_uniform(draw, 0.5, 5)
    runs = around(draw, lambda time: -exponent * math.log1p(time / head_start), 1)
    return [[floor + first * math.exp(value) for value in run] for run in runs]


def logarithmic_rating(draw: random.Random) -> Runs:
    head_start = log_uniform(draw, 0.5, 15)
    first = draw.choice([0, 1000])
    return around(draw, lambda time: first + 200 * math.log1p(time / head_start), 400)


def power_law_growth(draw: random.Random) -> Runs:
    exponent = min(draw.uniform(0.4, 1.3), 1)
    return around(draw, lambda time: 200 + 1000 * math.pow(time / POINTS, exponent), 500)


def logarithmic_odds(draw: random.Random) -> Runs:
    head_start = log_uniform(draw, 1, 15)
    slope = draw.uniform(0.3, 1.2)
    first = draw.uniform(-1.5, 0.5)
    runs = around(draw, lambda time: first + slope * math.log1p(time / head_start), 3)
    return [[1 / (1 + math.exp(-value)) for value in run] for run in runs]


def take_off(draw: random.Random) -> Runs:
    midpoint = log_uniform(draw, 4, 24)
    width = midpoint * draw.uniform(0.1, 0.3)
    rise = draw.uniform(0.3, 0.7)
    return around(draw, lambda time: 0.15 + rise / (1 + math.exp((midpoint - time) / width)), rise)


def rise_and_fall(draw: random.Random) -> Runs:
    rise_time = log_uniform(draw, 0.7, 4)
    fall_time = log_uniform(draw, 25, 150)
    return around(draw, lambda time: 0.3 - 0.5 * math.expm1(-time / rise_time) * math.exp(-time / fall_time), 0.4)


def markov_walk(draw: random.Random) -> Runs:
    """A walk on a few levels, from the lowest."""
    levels = draw.randint(2, 10)
    up = draw.uniform(0.1, 0.6)
    down = draw.uniform(0.05, 0.35)

    def run() -> list[float]:
        states = [0]
        while len(states) < POINTS:
            [move] = draw.choices([1, -1, 0], [up, down, 1 - up - down])
            states.append(min(max(states[-1] + move, 0), levels - 1))
        return [0.2 + 0.6 * state / (levels - 1) for state in states]

    return [run() for _ in range(draw.choice([10, 30, 100, 300]))]


FAMILIES = [
    plateau,
    power_law_loss,
    power_law_growth,
    logarithmic_rating,
    logarithmic_odds,
    take_off,
    rise_and_fall,
    markov_walk,
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", type=int, default=15, help="curves of each family")
    arguments = parser.parse_args()

    draw = random.Random(arguments.seed)
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    with arguments.out.open("x", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["case", "run", "iteration", "strength"])
        for family in FAMILIES:
            for number in range(arguments.each):
                for run, values in enumerate(family(draw)):
                    case = f"{family.__name__}/{number}"
                    writer.writerows([case, run, time, f"{value:.6g}"] for time, value in enumerate(values))


if __name__ == "__main__":
    main()
