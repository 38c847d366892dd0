"""The Elo that each tuner leaves on made-up bowls, and how well the tuner's intervals hold.

cargo run --release --example bowls | python3 benches/tuners.py

It needs numpy, cma and optuna, and takes about 10 minutes, most of them Optuna's. `--no-peers` leaves
those two out.
"""

import json
import sys
import warnings
from collections.abc import Callable
from statistics import mean
from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
Vector = NDArray[np.float64]

USUAL_SPSA = 1
# Each peer gets the best of these numbers of candidates, in hindsight. They share the games equally.
CMA_CANDIDATES = [100, 400, 1600]
TPE_CANDIDATES = [30, 80]


class Bowl:
    """As in `learners/examples/bowls/bowl.rs`."""

    def __init__(self, kind: str, bowl: Json, seed: int) -> None:
        self.kind = kind
        self.best = np.array(bowl["best"])
        self.weights = np.array(bowl["weights"])
        self.skews = np.array(bowl["skews"])
        self.axes = np.array(bowl["axes"]) if bowl["axes"] else np.eye(len(self.best))
        self.luck = np.random.default_rng(seed)

    def loss(self, values: Vector) -> float:
        distances = self.axes @ (values - self.best)
        if self.kind == "Pointed":
            return float(self.weights @ (self.skews**2 * np.hypot(distances, 0.1)))
        return float(self.weights @ (np.exp(self.skews * distances) - self.skews * distances - 1))

    def left(self, values: Vector) -> float:
        return self.loss(values) - self.loss(self.best.clip(-1, 1))

    def score(self, values: Vector, opponent: Vector, games: int) -> float:
        expected = 1 / (1 + 10 ** min((self.loss(values) - self.loss(opponent)) / 400, 30))
        draw = 2 * expected * (1 - expected)
        chances = np.array([expected - draw / 2, draw, 1 - expected - draw / 2]).clip(0, 1)
        wins, draws, _ = self.luck.multinomial(games, chances)
        return float(wins + draws / 2) / games


def by_cma(bowl: Bowl, games: int, candidates: int, seed: int) -> float:
    """Candidates play the distribution's mean, which is also the answer."""
    import cma

    options = {"bounds": [-1, 1], "seed": seed + 1, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(np.zeros(len(bowl.best)), 0.3, options)
    generations = max(candidates // strategy.popsize, 1)
    each = games // (generations * strategy.popsize)
    for _ in range(generations):
        centre = np.array(strategy.result.xfavorite)
        asked = strategy.ask()
        strategy.tell(asked, [-bowl.score(values, centre, each) for values in asked])
    return bowl.left(np.array(strategy.result.xfavorite))


def by_tpe(bowl: Bowl, games: int, candidates: int, seed: int) -> float:
    """Candidates play the start, which is also the first of them. The best is the answer."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    start = np.zeros(len(bowl.best))
    names = [str(index) for index in range(len(start))]
    sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True)
    study = optuna.create_study(direction="maximize", sampler=sampler)
    study.enqueue_trial(dict.fromkeys(names, 0.0))
    for _ in range(candidates):
        trial = study.ask()
        values = np.array([trial.suggest_float(name, -1, 1) for name in names])
        study.tell(trial, bowl.score(values, start, games // candidates))
    return bowl.left(np.array([study.best_params[name] for name in names]))


def best_of(case: Json, peer: Callable[[Bowl, int, int, int], float], counts: list[int]) -> float:
    def left(candidates: int) -> float:
        return mean(
            peer(Bowl(case["kind"], run["bowl"], seed), case["games"], candidates, seed)
            for seed, run in enumerate(case["runs"])
        )

    return min(left(candidates) for candidates in counts)


def calibration(runs: list[Json], figure: str) -> str:
    """The share of intervals that hold, and their half-width over 1.96 root mean square errors."""
    cases = [case for run in runs for case in run["tuner"][figure]]
    held = mean(low <= truth <= high for _, (low, high), truth in cases)
    half_width = mean((high - low) / 2 for _, (low, high), _ in cases)
    error = mean((value - truth) ** 2 for value, _, truth in cases) ** 0.5
    return f"{figure} {held:.0%} x{half_width / (1.96 * error):.1f}"


def main() -> None:
    warnings.simplefilter("ignore")
    all_runs = []
    for line in sys.stdin:
        case = json.loads(line)
        runs = case["runs"]
        all_runs += runs
        spsa = np.mean([run["spsa"] for run in runs], axis=0)
        left = np.array([run["tuner"]["left"] for run in runs])
        claims = sum(run["tuner"]["gain"][0][1][0] > 0 for run in runs)
        micros = 1e6 * mean(run["tuner"]["seconds"] for run in runs) / case["games"]
        parts = [
            f"{case['kind']} {case['size']}, {case['elo']:g} Elo, {case['games']} games",
            f"tuner {left.mean():.2f} ± {left.std(ddof=1) / len(left) ** 0.5:.2f}",
            f"SPSA best {spsa.min():.2f}, usual {spsa[USUAL_SPSA]:.2f}",
            *(calibration(runs, figure) for figure in ["parameters", "more"]),
            f"gains claimed {claims}",
            f"{micros:.0f} µs a game",
        ]
        if "--no-peers" not in sys.argv:
            parts.append(f"CMA-ES {best_of(case, by_cma, CMA_CANDIDATES):.2f}")
            parts.append(f"TPE {best_of(case, by_tpe, TPE_CANDIDATES):.2f}")
        print("; ".join(parts), flush=True)
    print("All:", *(calibration(all_runs, figure) for figure in ["gain", "parameters", "more"]))


if __name__ == "__main__":
    main()
