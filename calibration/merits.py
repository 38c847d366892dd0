"""From the first points of rival variants to the chance that each will be the best.

This is a second implementation of montecarlo/src/lagged/contest, for runs at the same iterations. The part
that has constants is in JAX, so that they can be fitted. docs/method.md has the formulas.
"""

from collections.abc import Callable

import jax.numpy as jnp
import numpy as np
from curves import Floats
from jax import Array
from mixture import Arrays, student_below

from examples import Table

MOST_RIVALS = 6
LEAST_SPREAD = 1e-4
GAP_SHARE = 0.3
LEAST_DISTANCE = 0.1
SURE_GAIN = 2.0
# Each constant's shape.
SEED_CONSTANTS: dict[str, tuple[int, ...]] = {"log_prior_runs": (), "seed_intercept": (), "seed_powers": (3,)}
FUTURE_CONSTANTS: dict[str, tuple[int, ...]] = {
    "gain_weight": (2,),
    "reversion": (2,),
    "noise_weight": (),
    "future_intercept": (),
    "future_powers": (4,),
}
# Nodes and weights for an expectation under Student's t with 4 degrees of freedom.
STEPS = np.linspace(-3.5, 3.5, 25)
NODES = np.sinh(STEPS)
NODE_WEIGHTS = (1 + NODES**2 / 4) ** -2.5 * np.cosh(STEPS)


def level_of(runs: Floats) -> float:
    return float(runs[:, -max(2, (runs.shape[1] + 5) // 10) :].mean())


def form_of(t: Floats, runs: Floats) -> dict[str, float]:
    later = runs[:, t >= min(0.5, t[-2]) - 1e-9]
    ends = runs[:, t >= min(0.75, t[-2]) - 1e-9].mean(1)
    return {
        "runs": len(runs),
        "level": level_of(runs),
        "later_mean": later.mean(),
        "seed_variance": ends.var(ddof=1) if len(runs) > 1 else 0,
        "variation": np.sqrt(later.var(1).mean()),
        "noise": np.sqrt((np.diff(runs[:, len(t) // 2 - 1 :], 2) ** 2).mean() / 6),
        "range": np.ptp(runs.mean(0)),
    }


def field_of(
    iterations: Floats, rivals: list[Floats], gains: Floats, horizon: float, sign: int
) -> tuple[Table, Callable[[Floats], Floats]]:
    """A column for each figure, and the function that puts strengths on the figures' scale.

    `gains` has each rival's median gain and its interquartile range. Places past the rivals repeat them.
    """
    is_logarithmic = sign < 0 and all(runs.min() > 0 for runs in rivals)
    least_strength = min(runs.min() for runs in rivals)

    def oriented(runs: Floats) -> Floats:
        return sign * (np.log(np.maximum(runs, least_strength)) if is_logarithmic else runs)

    t = (iterations - iterations[0]) / np.ptp(iterations)
    forms = [form_of(t, oriented(runs)) for runs in rivals]
    field = {name: np.array([form[name] for form in forms], float) for name in forms[0]}
    units = np.array([level_of(runs) for runs in rivals]) if is_logarithmic else 1
    field["gain"] = (sign * gains[:, 0] / units).clip(-field["range"], field["range"])
    field["interquartile_range"] = np.minimum(gains[:, 1] / units, field["range"])

    top, *others = np.sort(field["level"])[::-1]
    size = max(np.median(field["range"]), 1e-3 * np.ptp(field["level"]), 1e-6 * abs(top)) or 1e-6
    for name in ("variation", "noise", "range", "interquartile_range"):
        field[name] += LEAST_SPREAD * size
    field["level"] -= top
    field["later_mean"] -= top
    field["gap"] = np.array([top - others[0]])
    field["lead"] = np.array([np.median(top - np.array(others)) + LEAST_SPREAD * size])
    field["typical_variation"] = np.median(field["variation"], keepdims=True)
    field["typical_range"] = np.median(field["range"], keepdims=True)

    # JAX has single precision, so every contest is given the same size.
    field = {name: column / size for name, column in field.items()} | {
        "runs": field["runs"],
        "seed_variance": field["seed_variance"] / size**2,
        "unseen": np.array([(horizon - iterations[-1]) / (horizon - iterations[0])]),
    }
    field = {name: np.resize(column, MOST_RIVALS) for name, column in field.items()}
    field["is_there"] = (np.arange(MOST_RIVALS) < len(rivals)).astype(float)
    return field, lambda runs: (oriented(runs) - top) / size


def regressed(field: Arrays, intercept: Array, powers: Array, spreads: list[Array]) -> Array:
    typical = field["typical_variation"]
    return typical * jnp.exp(intercept + jnp.log(jnp.stack(spreads, -1) / typical[..., None]) @ powers)


def blend(share: Array, figures: Array) -> Array:
    return share * figures[0] + (1 - share) * figures[1]


def seed_variance(constants: Arrays, field: Arrays) -> Array:
    """Of a level, as an estimate of its variant's mean over all seeds."""
    spreads = [field["lead"], field["noise"], field["typical_range"]]
    prior = regressed(field, constants["seed_intercept"], constants["seed_powers"], spreads)
    prior_runs = jnp.exp(constants["log_prior_runs"])
    freedom = field["runs"] - 1
    return (prior_runs * prior**2 + freedom * field["seed_variance"]) / (prior_runs + freedom) / field["runs"]


def chances(constants: Arrays, field: Arrays) -> Array:
    """The first axis of each column is the contest."""
    noisy = jnp.minimum(field["noise"] / field["variation"], 1)
    sure = (field["gain"] / jnp.hypot(field["gain"], SURE_GAIN * field["interquartile_range"])) ** 2
    setback = blend(noisy, constants["reversion"]) * (field["later_mean"] - field["level"])
    setback += constants["noise_weight"] * field["noise"] / jnp.sqrt(field["runs"])
    centres = field["level"] + blend(sure, constants["gain_weight"]) * field["gain"] + field["unseen"] * setback

    distance = jnp.maximum(-field["level"], LEAST_DISTANCE * field["lead"])
    spreads = [field["variation"], field["noise"], field["interquartile_range"], distance]
    future = field["unseen"] * regressed(field, constants["future_intercept"], constants["future_powers"], spreads)
    present = jnp.maximum(seed_variance(constants, field), (GAP_SHARE * field["gap"] / field["runs"]) ** 2)
    scales = jnp.sqrt(present + future**2)

    # The axes are the contest, the rival, its node, and each other rival.
    merits = centres[..., None] + scales[..., None] * NODES
    beaten = student_below((merits[..., None] - centres[:, None, None]) / scales[:, None, None])
    is_other = (field["is_there"][:, None, None] > 0) & ~np.eye(MOST_RIVALS, dtype=bool)[:, None]
    wins = field["is_there"] * (jnp.where(is_other, beaten, 1).prod(-1) @ NODE_WEIGHTS)
    shares: Array = wins / wins.sum(1, keepdims=True)
    return shares
