"""Replays many studies at once under the pruner of montecarlo/src/pruning, or under successive halving.

Arrays are indexed by study, trial and step, in that order. Higher values are better.
"""

from collections import defaultdict
from pathlib import Path

import curves
import numpy as np
from curves import Floats
from numpy.typing import NDArray

Integers = NDArray[np.int64]

TRIALS = 30
RUNGS = (5, 15, 45)
REDUCTION_FACTOR = 3
# The features' weights, in order, and the constants of montecarlo/src/pruning, which gives their reasons.
FEATURES = (
    "intercept",
    "log_progress",
    "reciprocal_rank_of_level",
    "reciprocal_rank_of_latest",
    "lead_over_trend",
    "lead_of_peak",
    "lead_over_end",
    "incumbent_gain",
    "noise_ratio",
)
FEWEST_CHECKPOINTS = 2
CHECKPOINTS = 50
TREND_TO_GAIN = 3.0
BUDGET_IN_ROOT_REPORTS = 1.5
THRESHOLD_PER_EXCESS = 8.0
THRESHOLD_RANGE = (-3.0, 6.0)
THRESHOLD_OF_CHANCE_LEAD = 8.0


def read_tasks(path: Path) -> list[Floats]:
    """Each task's runs. Cases are named TASK|VARIANT, and a line `# lower is better` marks a loss."""
    sign = -1 if "# lower is better" in path.read_text() else 1
    tasks: dict[str, list[Floats]] = defaultdict(list)
    for curve in curves.read(path):
        tasks[curve.case.split("|")[0]].extend(sign * curve.runs)
    return [np.array(runs) for runs in tasks.values()]


def window_means(values: Floats, starts: Integers, ends: Integers) -> Floats:
    sums = np.insert(values.cumsum(-1), 0, 0, axis=-1)
    means: Floats = (sums[..., ends] - sums[..., starts]) / (ends - starts)
    return means


def softsign(difference: Floats, scale: Floats) -> Floats:
    ratio: Floats = difference / np.maximum(abs(difference) + abs(scale), np.finfo(float).tiny)
    return ratio


class Studies:
    """Each takes the runs of one task in random order. Tasks must have equal steps, and at least `trials` runs."""

    def __init__(self, tasks: list[Floats], count: int, trials: int, generator: np.random.Generator) -> None:
        self.latest = np.array([generator.permutation(tasks[study % len(tasks)])[:trials] for study in range(count)])
        self.count, self.trials, self.steps = self.latest.shape
        self.values = self.latest[..., curves.last_tenth(self.steps)].mean(-1)
        self.best = self.values.max(1)
        gap = self.best - np.median(self.values, 1)
        self.unit = np.where(gap > 0, gap, np.inf)

        step = np.arange(1, self.steps + 1)
        quarter = (step + 3) // 4
        self.level = window_means(self.latest, step - quarter, step)
        earlier = window_means(self.latest, np.maximum(step - 2 * quarter, 0), np.maximum(step - quarter, 1))
        self.trend = self.level - earlier
        self.peak = np.maximum.accumulate(self.latest, -1)
        bends = np.zeros_like(self.latest)
        bends[..., 1] = self.latest[..., 1] - self.latest[..., 0]
        bends[..., 2:] = np.diff(self.latest, 2)
        self.noise = window_means(abs(bends), step // 2, step)

    def features(self, trial: int, incumbents: Integers, last_steps: Integers) -> NDArray[np.float32]:
        """A trial's features at every step, given where the earlier trials stopped."""
        step = np.arange(1, self.steps + 1)
        has_reached = last_steps[:, :trial, None] >= step

        def reciprocal_rank(values: Floats) -> Floats:
            ahead = (has_reached & (values[:, :trial] > values[:, trial, None])).sum(1)
            not_behind = (has_reached & (values[:, :trial] >= values[:, trial, None])).sum(1)
            reciprocal: Floats = 1 / (1 + (ahead + not_behind) / 2)
            return reciprocal

        own = np.s_[:, trial]
        incumbent = (np.arange(self.count), incumbents)
        log_progress = np.log(step / self.steps)
        noise = self.noise[own] + self.noise[incumbent]
        end = self.level[incumbent][:, -1:]
        gain = -log_progress * TREND_TO_GAIN * np.maximum(self.trend[own], 0)
        columns = np.broadcast_arrays(
            1.0,
            log_progress,
            reciprocal_rank(self.level),
            reciprocal_rank(self.latest),
            softsign(self.level[own] - self.level[incumbent], gain),
            softsign(self.peak[own] - self.peak[incumbent], noise),
            softsign(self.latest[own] - end, noise),
            softsign(end - self.level[incumbent], noise),
            softsign(self.noise[own], self.noise[incumbent]),
        )
        return np.stack(columns, -1).astype(np.float32)

    def pruned(self, weights: Floats) -> Integers:
        """Each trial's last step."""
        last_steps = np.full((self.count, self.trials), self.steps)
        budget = BUDGET_IN_ROOT_REPORTS / np.sqrt(min(self.steps, CHECKPOINTS))
        for trial in range(1, self.trials):
            incumbents = self.completed_values(last_steps)[:, :trial].argmax(1)
            excess = (last_steps[:, :trial].sum(1) / self.steps - budget * trial) / np.sqrt(trial)
            threshold = np.clip(THRESHOLD_PER_EXCESS * excess, *THRESHOLD_RANGE) + THRESHOLD_OF_CHANCE_LEAD / (
                trial + 1
            )
            stops = self.features(trial, incumbents, last_steps) @ weights < threshold[:, None]
            stops[:, : FEWEST_CHECKPOINTS - 1] = False
            stops[:, -1] = True
            last_steps[:, trial] = stops.argmax(1) + 1
        return last_steps

    def halved(self) -> Integers:
        """Each trial's last step under Optuna's SuccessiveHalvingPruner(5, 3)."""
        last_steps = np.full((self.count, self.trials), self.steps)
        for trial in range(1, self.trials):
            for rung in reversed([rung for rung in RUNGS if rung < self.steps]):
                has_reached = last_steps[:, :trial] >= rung
                is_ahead = self.latest[:, :trial, rung - 1] > self.latest[:, trial, None, rung - 1]
                promoted = np.maximum((has_reached.sum(1) + 1) // REDUCTION_FACTOR, 1)
                last_steps[(has_reached & is_ahead).sum(1) >= promoted, trial] = rung
        return last_steps

    def completed_values(self, last_steps: Integers) -> Floats:
        return np.where(last_steps == self.steps, self.values, -np.inf)

    def spent(self, last_steps: Integers) -> float:
        """As a share of all steps."""
        return float(last_steps.mean() / self.steps)

    def regret(self, last_steps: Integers) -> float:
        """As a share of the gap from the best value to the median."""
        return float(((self.best - self.completed_values(last_steps).max(1)) / self.unit).mean())
