"""Forecast learning curves, rate players, weigh match rules and tune parameters by noisy games.

Each function is the command of the same name, and its flags are keywords.

>>> import m2ical
>>> answer = m2ical.chain([[0.9, 0.1], [0.4, 0.6]])
>>> answer.to_dict()["stationary"]
[[0.8, 0.2]]
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._answers import Answer, RunAnswer
from ._messages import M2icalWarning
from ._native import VERSION as _VERSION
from ._playing import run, tune
from ._questions import chain, forecast, gate, rate

__all__ = ["Answer", "M2icalWarning", "RunAnswer", "chain", "forecast", "gate", "rate", "run", "tune"]
__version__: str = _VERSION

if TYPE_CHECKING:
    from . import optuna as optuna
else:

    def __getattr__(name: str) -> object:
        """`m2ical.optuna` is imported on first use, since it needs Optuna."""
        if name == "optuna":
            return import_module(".optuna", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
