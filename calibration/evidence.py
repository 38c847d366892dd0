"""What some runs say of each course, before any fitted constant is applied.

This is a second, plain implementation of montecarlo/src/lagged/courses, for evenly spaced runs of
equal length. docs/method.md has the formulas.
"""

from dataclasses import dataclass

import numpy as np
from curves import Bounds, Floats
from scipy.stats import t as student

WANDERS = np.array([0.002, 0.006, 0.018, 0.045, 0.11, 0.25, 0.6])
NOISE_FACTORS = np.array([0.6, 1.0, 1.6])
TEMPERATURE = 0.4
AMPLITUDE_MEAN = 0.7
AMPLITUDE_VARIANCE = 0.36
CLASSES = 20
FEATURES = [
    "points",
    "runs",
    "noise",
    "noise_to_rise",
    "rise",
    "area",
    "peak",
    "top",
    "ties",
    "skew",
    "trend",
    "room_above",
    "room_below",
    "s_curves",
    "doubt",
]
# These are 0 for most curves, and are not standardised.
SIGNS = ["open", "steady", "flat"]
# A bound this many ranges away is as good as none.
REMOTE = 1000


def raw_shapes(t: Floats) -> Floats:
    """A row for each shape. The S-curves come first."""
    rows = []
    midpoints = [(m, k) for m in (0.1, 0.18, 0.3, 0.45, 0.65, 0.9, 1.25, 1.8, 2.6) for k in (1.5, 2.5, 4.5)]
    for midpoint, steepness in midpoints + [(m, 10) for m in (0.3, 0.45, 0.6, 0.75, 0.9, 1.05, 1.25)]:
        odds = (t / midpoint) ** steepness
        rows.append(odds / (1 + odds))
    for head_start in (0.02, 0.08, 0.3, 1.0):
        for power in (0.6, 0.25, 0.0, -0.35, -0.7, -1.3):
            rows.append((t + head_start) ** power / power if power else np.log(t + head_start))
    for rate in (0.001, 0.15, 0.4, 0.8, 1.3, 2, 3, 4.5, 7, 10, 15, 25, 50):
        rows.append(-np.exp(-rate * t))
    for rate in (3, 6, 12, 30):
        for fall in (0.06, 0.15, 0.35):
            rows.append(-np.exp(-rate * t) - fall * np.log1p(2 * t))
    return np.array(rows)


SHAPE_ENDS = raw_shapes(np.array([1.0]))
SHAPE_RANGES = np.ptp(raw_shapes(np.linspace(0, 1, 21)), axis=1, keepdims=True)
IS_S_CURVE = np.arange(len(SHAPE_ENDS)) < 34


def shapes(t: Floats) -> Floats:
    """Each is 0 where the logs end, and has a range of 1 until then."""
    scaled: Floats = (raw_shapes(t) - SHAPE_ENDS) / SHAPE_RANGES
    return scaled


def courses_of_shapes() -> Floats:
    """A row for each shape, with a 1 under plateau, slowing climb, take-off or decline."""
    before, later = shapes(np.array([0.75, 3.0])).T
    course = np.select([later < -0.01, later < 0.04, IS_S_CURVE & (before < -0.25)], [3, 0, 2], 1)
    rows: Floats = np.eye(4)[course]
    return rows


COURSES = courses_of_shapes()


@dataclass(frozen=True)
class Evidence:
    """A strength is origin + unit × gain. The arrays' first axis is the horizon."""

    origin: float
    unit: float
    features: Floats
    signs: Floats
    shares: Floats
    start_error: float
    room_below: float
    room_above: float
    stuck: bool
    chain_gap: float
    doubt: float
    ages: Floats
    gains: Floats
    doubts: Floats
    chain: Floats


def age(t: Floats) -> Floats:
    logarithm: Floats = np.log((t + 0.15) / 1.15)
    return logarithm


def chain_means(runs: Floats, t: Floats) -> Floats:
    """The mean under the chain of the runs' later half, at times past their end."""
    spacings = runs.shape[1] - 1
    lag = max(1, spacings // 12)
    later = runs[:, ::lag][:, spacings // lag // 2 :]
    if np.ptp(later) == 0:
        return np.full(len(t), later[0, 0])
    classes = np.minimum(((later - later.min()) / (np.ptp(later) / CLASSES)).astype(int), CLASSES - 1)
    kept = np.unique(classes[:, :-1])
    states = np.abs(classes[..., None] - kept).argmin(-1)
    moves = np.zeros((len(kept), len(kept)))
    np.add.at(moves, (states[:, :-1], states[:, 1:]), 1)
    moves /= moves.sum(1, keepdims=True)
    values = np.bincount(states.ravel(), later.ravel()) / np.bincount(states.ravel())
    now = np.bincount(states[:, -1], minlength=len(kept)) / len(states)
    means = []
    for steps in t * spacings / lag - spacings // lag:
        before = now @ np.linalg.matrix_power(moves, int(steps))
        means.append((before + steps % 1 * (before @ moves - before)) @ values)
    return np.array(means)


def noise_variances(t: Floats, runs: Floats) -> Floats:
    """Of the mean at each time, from second differences."""
    bends = np.diff(runs, 2)
    if len(runs) > 1:
        local = bends.var(0, ddof=1) / 6 / len(runs)
    else:
        squares = bends[0] ** 2 / 6
        local = np.minimum(squares, 9 * squares[len(squares) // 2 :].mean())
    kernel = np.exp(-0.5 * ((t[:, None] - t[1:-1]) / 0.2) ** 2)
    variances: Floats = 0.85 * (kernel @ local) / kernel.sum(1) + 0.15 * local.mean()
    return variances


def falls(t: Floats, runs: Floats) -> bool:
    mean = runs.mean(0)
    fall = mean[0] - mean[t >= min(0.75, t[-2]) - 1e-9].mean()
    noise = np.sqrt(noise_variances(t, runs).mean())
    offsets = t - t.mean()
    # The mean's slope in standard errors. A rise and a later fall are no loss, so it must start high.
    trend = offsets @ mean / np.sqrt(offsets @ offsets) / max(noise, 1e-9)
    is_steady = trend < -3 and mean[:2].mean() > mean.mean() and fall > 0.25 * np.ptp(mean)
    return bool(is_steady or (fall > 0.6 * np.ptp(mean) and fall > 5 * noise))


def later_trend(t: Floats, runs: Floats, noise: float) -> float:
    """The slope of the later half, in standard errors."""
    later = t >= min(0.5, t[-3]) - 1e-9
    offsets = t[later] - t[later].mean()
    slopes = runs[:, later] @ offsets / (offsets @ offsets)
    error = slopes.std(ddof=1) / np.sqrt(len(runs)) if len(runs) > 1 else noise / np.sqrt(offsets @ offsets)
    return float(slopes.mean() / (error + 0.01))


@dataclass(frozen=True)
class Posterior:
    """A row for each scale of wandering and of noise, and a column for each shape."""

    weights: Floats
    amplitudes: Floats
    levels: Floats
    level_variances: Floats
    wander: float


def posterior(t: Floats, mean: Floats, variances: Floats) -> Posterior:
    """Generalised least squares under each covariance, with a flat prior on the level."""
    regressors = shapes(t)
    ages = age(t) - age(t)[0]
    weights, amplitudes, levels, level_variances = [], [], [], []
    for wander in WANDERS:
        for factor in NOISE_FACTORS:
            # Differences from the first point remove the level.
            brownian = wander**2 * np.minimum.outer(ages, ages)
            noise = factor**2 * variances
            covariance = brownian[1:, 1:] + np.diag(noise[1:]) + noise[0]
            inverse = np.linalg.inv(covariance)
            x = regressors[:, 1:] - regressors[:, :1]
            y = mean[1:] - mean[0]
            precision = ((x @ inverse) * x).sum(1) + 1 / AMPLITUDE_VARIANCE
            amplitude = (x @ inverse @ y + AMPLITUDE_MEAN / AMPLITUDE_VARIANCE) / precision
            misfit = y @ inverse @ y - amplitude**2 * precision
            weights.append(-0.5 * TEMPERATURE * (misfit + np.linalg.slogdet(covariance)[1] + np.log(precision)))
            # The last point, less what its noise is thought to be.
            gain = noise[-1] * inverse[-1]
            shape_level = regressors[:, -1] - x @ gain
            amplitudes.append(amplitude)
            levels.append(mean[-1] - y @ gain - amplitude * shape_level)
            level_variances.append(noise[-1] * (1 - gain[-1]) + shape_level**2 / precision)
    shares = np.exp(np.array(weights) - np.max(weights))
    shares /= shares.sum()
    typical = np.exp(shares.sum(1) @ np.log(np.repeat(WANDERS, len(NOISE_FACTORS))))
    return Posterior(shares, np.array(amplitudes), np.array(levels), np.array(level_variances), typical)


def weigh(
    iterations: Floats, strengths: Floats, bounds: Bounds, horizons: Floats, lower_is_better: bool = False
) -> Evidence:
    t = (iterations - iterations[0]) / np.ptp(iterations)
    # The first of these is the fixed horizon that the features are taken at.
    future = np.append(3.0, (horizons - iterations[0]) / np.ptp(iterations))
    last = strengths.mean(0)[-1]
    unit = np.ptp(strengths.mean(0))
    stuck = bool(unit == 0 and last == bounds[lower_is_better])
    if unit == 0:
        size = bounds[1] - bounds[0] if np.isfinite(bounds).all() else abs(last) or 1.0
        unit = size * (0.25 if stuck else 0.01)
    unit = -unit if lower_is_better else unit
    if falls(t, strengths / unit):
        unit = -unit
    runs = (strengths - last) / unit
    mean = runs.mean(0)
    low, high = sorted((np.array(bounds) - last) / unit)
    variances = noise_variances(t, runs) + 0.002**2
    # A loss is shaped by its floor alone, so that its unit does not matter.
    floor = -np.inf if unit < 0 or low < -REMOTE else low
    ceiling = np.inf if high > REMOTE else high

    fit = posterior(t, mean, variances)
    level = float(np.clip((fit.weights * fit.levels).sum(), low, high))
    level_error = np.sqrt((fit.weights * ((fit.levels - level) ** 2 + fit.level_variances)).sum())
    shape_weights = fit.weights.sum(0) + 1e-30
    shape_levels = (fit.weights * fit.levels).sum(0) / shape_weights
    amplitudes = (fit.weights * fit.amplitudes).sum(0) / shape_weights
    paths = shape_levels[:, None] + amplitudes[:, None] * shapes(future) - level
    if np.isfinite(ceiling - floor):
        rooms = np.where(paths > 0, high - level, level - low) + 1e-9
        paths /= np.hypot(1, paths / rooms)
    paths = paths.clip(floor - level, ceiling - level)
    shares = shape_weights @ COURSES
    within = (shape_weights[:, None] * COURSES / shares).T
    squeezed = np.arcsinh(2 * paths) / 2
    centres = within @ squeezed
    doubts = np.sqrt((within @ squeezed**2 - centres**2).clip(0) + fit.wander**2 * age(future) + 0.003**2)
    gains = np.sinh(2 * centres) / 2
    doubt = np.sqrt(shares @ (doubts[:, 0] ** 2 + (centres[:, 0] - shares @ centres[:, 0]) ** 2))
    chain = (chain_means(strengths, future) - last) / unit - level

    ends = runs[:, t >= min(0.75, t[-2]) - 1e-9].mean(1)
    count = len(runs)
    sampling = student.ppf(0.975, max(count - 1, 2)) * ends.std(ddof=1) / np.sqrt(count) if count > 1 else 0
    later = runs[:, t >= 0.5 - 1e-9]
    noise = np.sqrt(variances.mean())
    rise = level - mean[0]
    features = {
        "points": np.log(len(t)),
        "runs": np.log(count),
        "noise": np.log(np.sqrt(variances[-1]) + 0.005),
        "noise_to_rise": np.log((noise + 0.01) / (abs(rise) + 0.1)),
        "rise": rise,
        "area": level - mean.mean(),
        "peak": max(mean.max() - level, 0),
        "top": np.log(np.clip(runs.max() - level, 0, 3) + 0.05),
        "ties": (later >= runs.max() - 0.01).mean(),
        "skew": np.arcsinh(((later - later.mean()) ** 3).mean() / (later.std() + 0.01) ** 3),
        "trend": np.arcsinh(later_trend(t, runs, noise)),
        "room_above": np.log(np.clip(ceiling - level, 1, 50)) if np.isfinite(ceiling) else 0,
        "room_below": np.log(min(level - floor, 5) + 0.1),
        "s_curves": shape_weights[IS_S_CURVE].sum(),
        "doubt": np.log(doubt),
    }
    is_open = count == 1 and ceiling - level > 10
    steadiness = max(np.tanh(4 * len(t) * np.diff(mean)).mean(), 0)
    signs = {
        "open": is_open * min(4 * steadiness, 1),
        "steady": is_open * steadiness,
        "flat": np.clip(2 - mean.std() / noise, 0, 1) if level - floor > 1 else 0,
    }
    return Evidence(
        origin=last + unit * level,
        unit=unit,
        features=np.array([features[name] for name in FEATURES]),
        signs=np.array([signs[name] for name in SIGNS]),
        shares=shares,
        start_error=max(1.96 * level_error, sampling),
        room_below=level - low,
        room_above=high - level,
        stuck=stuck,
        chain_gap=np.log1p((chain[0] - shares @ gains[:, 0]) ** 2 / (doubt**2 + level_error**2)),
        doubt=doubt,
        ages=age(future)[1:],
        gains=gains.T[1:],
        doubts=doubts.T[1:],
        chain=chain[1:],
    )
