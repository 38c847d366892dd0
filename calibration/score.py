"""Scores the command itself on whole learning curves: its errors, its warnings and its targets.

python3 calibration/score.py target/release/m2ical new-curves.csv

Each curve is cut at a third and at a half, and forecast to its last tenth. Errors are shares of the
range of the whole mean curve. A figure counts only on curves that the constants were not fitted on.
"""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import curves
import numpy as np
from curves import Curve

from examples import SCORED_SHARES

# Targets lie above the last value by these shares of the range seen so far.
TARGET_STEPS = (0.1, 0.3, 1.0)


@dataclass(frozen=True)
class Scored:
    error: float
    last_value_error: float
    held: bool
    warned: bool
    # Each target's chance, and whether the mean got there.
    targets: list[tuple[float, bool]]


def forecast(m2ical: str, curve: Curve, points: int, horizon: float, flags: list[str]) -> dict[str, Any] | None:
    """The summary; `None` if the command refuses."""
    rows = [
        f"{number},{iteration:.0f},{value}"
        for number, run in enumerate(curve.runs)
        for iteration, value in zip(curve.iterations[:points], run, strict=False)
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "logs.csv").write_text("\n".join(["run,iteration,value", *rows]))
        command = [str(Path(m2ical).resolve()), "forecast", "logs.csv", "--strength=value", "--json", *flags]
        done = subprocess.run([*command, f"--iterations={horizon:.0f}"], cwd=folder, capture_output=True, check=False)
    return json.loads(done.stdout) if done.returncode == 0 else None


def score(m2ical: str, curve: Curve, share: float) -> Scored:
    mean = curve.runs.mean(0)
    points = curve.points_within(share)
    end = curves.last_tenth(len(mean))
    summary = forecast(m2ical, curve, points, curve.iterations[end].mean(), [])
    if summary is None:
        raise SystemExit(f"{curve.source}: {curve.case} was refused")
    truth = mean[end].mean()
    last_value = mean[points - 3 : points].mean()
    low, high = summary["horizon"]["interval"]

    targets = []
    sign = -1 if summary["outlook"]["falling"] else 1
    smoothed = np.convolve(mean[points:], np.ones(3) / 3, "valid")
    for step in TARGET_STEPS:
        target = last_value + sign * step * np.ptp(mean[:points])
        flags = [f"--target={target}"] + ["--lower-is-better"] * (sign < 0)
        answer = forecast(m2ical, curve, points, curve.iterations[-1], flags)
        if answer and answer["target"]["chance"] < 1:
            targets.append((answer["target"]["chance"], bool((sign * (smoothed - target)).max() >= 0)))
    return Scored(
        error=abs(summary["horizon"]["mean"] - truth) / np.ptp(mean),
        last_value_error=abs(last_value - truth) / np.ptp(mean),
        held=low - 1e-9 <= truth <= high + 1e-9,
        warned=bool(summary["warnings"]),
        targets=targets,
    )


def report(scored: list[Scored]) -> None:
    errors = np.array([each.error for each in scored])
    warned = np.array([each.warned for each in scored])
    print(f"  median error {np.median(errors):.3f}, mean error {errors.mean():.3f}", end="")
    print(f" (the last value's {np.mean([each.last_value_error for each in scored]):.3f})", end="")
    print(f", 95% interval holds {np.mean([each.held for each in scored]):.3f}")
    if 0 < warned.mean() < 1:
        print(f"  warned {warned.mean():.2f}, mean error {errors[warned].mean():.3f}", end="")
        print(f" against {errors[~warned].mean():.3f} for the others")
    chances, arrived = np.array([target for each in scored for target in each.targets]).T
    for fifth in np.unique(chances // 0.2):
        alike = chances // 0.2 == fifth
        print(f"  {alike.sum():4} targets given {chances[alike].mean():.2f}: {arrived[alike].mean():.2f} were reached")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("m2ical")
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()

    every = [curve for path in arguments.files for curve in curves.read(path) if np.ptp(curve.runs.mean(0)) > 0]
    for share in SCORED_SHARES:
        print(f"given {share:.2f} of {len(every)} curves:")
        report([score(arguments.m2ical, curve, share) for curve in every])


if __name__ == "__main__":
    main()
