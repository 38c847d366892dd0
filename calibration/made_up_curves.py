"""Makes curves that follow a formula or a true Markov chain, which real curves are seldom clean enough to show.

python3 calibration/made_up_curves.py curves/made-up.csv
"""

import argparse
import csv
import itertools
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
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


def wandering(draw: random.Random, size: float, memory: float, points: int = POINTS) -> list[float]:
    """Autoregressive noise. With a `memory` of 1 it is a random walk, whose steps have this `size`."""
    values = [0.0 if memory == 1 else draw.gauss(0, size)]
    step = size * (1 if memory == 1 else math.sqrt(1 - memory**2))
    while len(values) < points:
        values.append(memory * values[-1] + draw.gauss(0, step))
    return values


def self_play_rating(draw: random.Random) -> Runs:
    """A quick first rise, and a climb that has no ceiling. Ratings that are chained add up their errors."""
    points = draw.choice([19, 28, POINTS, POINTS])
    exponent = draw.uniform(0.05, 1.1)
    head_start = log_uniform(draw, 0.01, 0.3)
    first_rise = draw.choice([0, draw.uniform(0, 1.5)])
    rise_time = log_uniform(draw, 0.02, 0.15)
    first = draw.choice([0, 1000, -1000])
    noise = log_uniform(draw, 0.003, 0.05)
    drift = log_uniform(draw, 0.02, 0.2) / math.sqrt(points)

    def mean(time: float) -> float:
        now, start, end = (math.pow(at + head_start, exponent) for at in (time, 0, 1))
        return (now - start) / (end - start) - first_rise * math.expm1(-time / rise_time)

    def run() -> list[float]:
        errors = zip(wandering(draw, noise, 0.3, points), wandering(draw, drift, 1, points), strict=True)
        return [first + 1000 * (mean(time / (points - 1)) + sum(error)) for time, error in enumerate(errors)]

    return [run() for _ in range(draw.choice([1, 1, 1, 3]))]


def level_noise(draw: random.Random) -> Runs:
    """As where two populations are scored against each other."""
    memory = draw.uniform(0, 0.8)
    return [[10 + value for value in wandering(draw, 1, memory)] for _ in range(draw.choice([1, 1, 3, 10]))]


def noisy_loss(draw: random.Random) -> Runs:
    head_start = log_uniform(draw, 2, 30)
    noise = log_uniform(draw, 0.04, 0.2)
    memory = draw.uniform(0, 0.5)

    def run() -> list[float]:
        falls = (math.log1p(time / head_start) / math.log1p(POINTS / head_start) for time in range(POINTS))
        return [3 - fall + error for fall, error in zip(falls, wandering(draw, noise, memory), strict=True)]

    return [run() for _ in range(draw.choice([1, 1, 3]))]


def rivals(draw: random.Random) -> list[Runs]:
    """Variants of one task, of which a slow one may overtake a quick one."""
    noise = log_uniform(draw, 0.002, 0.04)
    spread = log_uniform(draw, 0.003, 0.05)

    def variant() -> Runs:
        pace = log_uniform(draw, 1, 30)
        has_ceiling = draw.choice([True, False])

        def shape(time: int) -> float:
            return -math.expm1(-time / pace) if has_ceiling else math.log1p(time / pace)

        size = draw.uniform(0.4, 0.8) / shape(POINTS)
        sizes = [size * (1 + draw.gauss(0, spread)) for _ in range(6)]
        return [[0.1 + own * shape(time) + draw.gauss(0, noise) for time in range(POINTS)] for own in sizes]

    return [variant() for _ in range(6)]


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
# Each of these shows a sign. Ratings differ the most, so they come thrice.
SIGN_FAMILIES = [self_play_rating] * 3 + [level_noise, noisy_loss]


def cases(kind: str, each: int, draw: random.Random) -> Iterator[tuple[str, Runs]]:
    if kind == "contests":
        for task in range(each):
            yield from ((f"{task}|{variant}", runs) for variant, runs in enumerate(rivals(draw)))
        return
    numbers: dict[object, Iterator[int]] = defaultdict(itertools.count)
    for family in SIGN_FAMILIES if kind == "signs" else FAMILIES:
        yield from ((f"{family.__name__}/{next(numbers[family])}", family(draw)) for _ in range(each))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--each", type=int, default=15, help="curves of each family")
    parser.add_argument("--kind", choices=["curves", "signs", "contests"], default="curves")
    arguments = parser.parse_args()

    draw = random.Random(arguments.seed)
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    with arguments.out.open("x", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["case", "run", "iteration", "strength"])
        for case, runs in cases(arguments.kind, arguments.each, draw):
            for run, values in enumerate(runs):
                writer.writerows([case, run, time, f"{value:.6g}"] for time, value in enumerate(values))


if __name__ == "__main__":
    main()
