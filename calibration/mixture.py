"""From evidence and constants to a forecast, in JAX so that the constants can be fitted.

This mirrors montecarlo/src/lagged/courses/weighing.rs.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from evidence import FEATURES, SIGNS
from jax import Array

Arrays = dict[str, Array]
# Each regression on the features, and the intercept that its fit starts from.
REGRESSIONS = {
    "plateau_odds": 0.0,
    "take_off_odds": 0.0,
    "decline_odds": -1.0,
    "chain_odds": -1.0,
    "leap_odds": -1.5,
    "climb_pace": 0.0,
    "decline_pace": 0.0,
    "leap_size": 0.0,
    "level_scale": -1.0,
    "climb_scale": -0.5,
}
SCALARS = {
    "share_power": 1.0,
    "take_off_pace": -0.5,
    "chain_scale": -1.0,
    "pace_scale": -2.5,
    "leap_doubt_power": 0.5,
    "leap_age_power": 0.7,
}
HALF_ADJUSTED = 0.1
T4_QUANTILE = 2.776445105


class Mixture(NamedTuple):
    """The last axis is the component: plateau, climb, take-off, decline, chain and leap."""

    weights: Array
    centres: Array
    scales: Array


def first_constants() -> Arrays:
    return {
        "slopes": jnp.zeros((len(FEATURES), len(REGRESSIONS))),
        "sign_slopes": jnp.zeros((len(SIGNS), len(REGRESSIONS))),
        "intercepts": jnp.array(list(REGRESSIONS.values())),
        "scalars": jnp.array(list(SCALARS.values())),
    }


def mixture(constants: Arrays, evidence: Arrays) -> Mixture:
    """The features in `evidence` have been standardised."""
    predictions = evidence["features"] @ constants["slopes"] + evidence["signs"] @ constants["sign_slopes"]
    fitted = dict(zip(REGRESSIONS, (predictions + constants["intercepts"]).T, strict=True))
    fitted |= dict(zip(SCALARS, constants["scalars"], strict=True))
    plateau, climb, take_off, decline = evidence["gains"].T
    doubts = evidence["doubts"].T
    shares = evidence["shares"].T
    gain = (shares * evidence["gains"].T).sum(0)
    doubt = jnp.sqrt((shares * doubts**2).sum(0))
    size = doubt ** fitted["leap_doubt_power"] * evidence["ages"] ** fitted["leap_age_power"]
    leap = jnp.where(evidence["stuck"] > 0, evidence["ages"], size * jnp.exp(fitted["leap_size"]))

    support = fitted["share_power"] * jnp.log(shares + 1e-4)
    odds = [
        support[0] + fitted["plateau_odds"],
        support[1],
        support[2] + fitted["take_off_odds"],
        support[3] + fitted["decline_odds"],
        fitted["chain_odds"] - evidence["chain_gap"],
        jnp.where(evidence["stuck"] > 0, -1.0, fitted["leap_odds"]),
    ]
    # Where the shapes agree they are followed; the more they differ, the more their pace is adjusted.
    adjusting = evidence["doubt"] / (evidence["doubt"] + HALF_ADJUSTED)
    centres = [
        plateau,
        climb * 2 * jax.nn.sigmoid(adjusting * fitted["climb_pace"]),
        take_off * 2 * jax.nn.sigmoid(adjusting * (fitted["climb_pace"] + fitted["take_off_pace"])),
        decline * 2 * jax.nn.sigmoid(adjusting * fitted["decline_pace"]),
        evidence["chain"],
        jnp.maximum(gain, 0) + leap,
    ]
    scales = [
        doubts[0] * jnp.exp(fitted["level_scale"]),
        doubts[1] * jnp.exp(fitted["climb_scale"]),
        doubts[2] * jnp.exp(fitted["climb_scale"]),
        doubts[3] * jnp.exp(fitted["climb_scale"]),
        doubt * jnp.exp(fitted["level_scale"] + fitted["chain_scale"]),
        leap / 2,
    ]
    pace_error = jnp.stack(centres, 1) * jnp.exp(fitted["pace_scale"])
    start = jnp.hypot(evidence["start_error"][:, None] / T4_QUANTILE, pace_error)
    return Mixture(jax.nn.softmax(jnp.stack(odds, 1)), jnp.stack(centres, 1), jnp.hypot(jnp.stack(scales, 1), start))


def student_below(x: Array) -> Array:
    """The distribution function of Student's t with 4 degrees of freedom."""
    u = 4 + x * x
    return 0.5 + x / (2 * jnp.sqrt(u)) * (1 + 2 / u)


def share_below(forecast: Mixture, values: Array) -> Array:
    """Each component is Student's t with 4 degrees of freedom. `values` has a row for each example."""
    x = (values[..., None] - forecast.centres[:, None]) / forecast.scales[:, None]
    return (forecast.weights[:, None] * student_below(x)).sum(-1)


def quantiles(forecast: Mixture, levels: Array, halvings: int) -> Array:
    """By bisection, and differentiable by the implicit function theorem. Levels are from 0.025 to 0.975."""
    fixed = jax.lax.stop_gradient(forecast)
    zeros = jnp.zeros_like(levels)
    lowest = (fixed.centres - 3 * fixed.scales).min(1, keepdims=True) + zeros
    highest = (fixed.centres + 3 * fixed.scales).max(1, keepdims=True) + zeros

    def halve(_: int, ends: tuple[Array, Array]) -> tuple[Array, Array]:
        middle = (ends[0] + ends[1]) / 2
        is_low = share_below(fixed, middle) < levels
        return jnp.where(is_low, middle, ends[0]), jnp.where(is_low, ends[1], middle)

    low, high = jax.lax.fori_loop(0, halvings, halve, (lowest, highest))
    root: Array = (low + high) / 2
    below, density = jax.jvp(lambda values: share_below(fixed, values), (root,), (jnp.ones_like(root),))
    shifted: Array = root - (share_below(forecast, root) - below) / (density + 1e-3)
    return shifted
