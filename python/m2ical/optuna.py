"""A pruner for Optuna, which must be installed."""

import operator

from optuna.pruners import BasePruner
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from . import _native

__all__ = ["Pruner"]

# Steps are unsigned 64-bit integers in the native module.
_MOST_STEPS = 2**64 - 1


class Pruner(BasePruner):
    """Stops a trial that will not win.

    It weighs the trial's rank among its rivals at the same step, and its curve against that of the best
    completed trial. It follows the study's direction, and keeps no state, so any storage will do.

    A trial that reports NaN after a number has diverged, and stops. Others go on until they have two
    reports, and until some trial has completed.

    Args:
        steps: The last step that a full trial reports.

    >>> import optuna
    >>> from m2ical.optuna import Pruner
    >>> study = optuna.create_study(pruner=Pruner(steps=50))
    """

    def __init__(self, steps: int = 50) -> None:
        if isinstance(steps, bool) or not hasattr(steps, "__index__"):
            raise TypeError(f"steps must be an integer, not {steps!r}")
        self._steps = operator.index(steps)
        if not 1 <= self._steps <= _MOST_STEPS:
            raise ValueError(f"steps must be from 1 to 2**64 - 1, not {steps}")

    def __repr__(self) -> str:
        return f"Pruner(steps={self._steps})"

    def prune(self, study: Study, trial: FrozenTrial) -> bool:
        """Whether `trial` should stop. Optuna calls this from `Trial.should_prune`."""
        if len(study.directions) > 1:
            raise ValueError(f"study has {len(study.directions)} objectives, and the pruner needs exactly one")
        rivals = [
            # Optuna gives a pruned trial a value too: its last report.
            (_points(rival), rival.value if rival.state == TrialState.COMPLETE else None)
            for rival in study.get_trials(deepcopy=False)
            if rival.number != trial.number
        ]
        return _native.should_stop(_points(trial), rivals, self._steps, study.direction == StudyDirection.MINIMIZE)


def _points(trial: FrozenTrial) -> list[tuple[int, float]]:
    return sorted(trial.intermediate_values.items())
