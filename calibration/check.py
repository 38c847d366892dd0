"""Runs every program here on a few curves, to show that the constants can still be made again.

python3 calibration/check.py target/debug/m2ical

It writes only to a temporary folder. So small a fit says nothing of the real constants' accuracy.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import contests
import curves
import fit
import numpy as np
import own_curves
from mixture import first_constants
from numpy.testing import assert_allclose
from scipy.stats import binom

from examples import SCORED_SHARES

PROGRAMS = Path(__file__).resolve().parent
CHECKOUT = PROGRAMS.parent
OWN_POINTS = 12
# How often true 95% intervals would fail a check of their coverage.
FALSE_ALARMS = 0.001
# Of an interval's width, as in the Rust test: the constants are written with four decimals.
ROUNDING = 0.002


def run(program: str, *arguments: str | Path) -> str:
    command = [sys.executable, PROGRAMS / program, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def figures_after(label: str, printed: str) -> list[float]:
    """One for each place where the curves were cut."""
    figures = [float(figure) for figure in re.findall(rf"{label} ([\d.]+)", printed)]
    assert len(figures) == len(SCORED_SHARES), f"{label} is missing from:\n{printed}"
    return figures


def check_coverage(shares_held: list[float], count: int) -> None:
    fewest = binom.ppf(FALSE_ALARMS, count, 0.95)
    for share in shares_held:
        assert round(share * count) >= fewest, f"the 95% interval holds {share} of {count} curves"


def check_reference(folder: Path) -> None:
    """The Rust tests hold Rust to the checkout's cases. This holds Python to them, so the two agree."""
    run("made_up_curves.py", folder / "made-up.csv")
    run("made_up_curves.py", folder / "signs.csv", "--kind=signs", "--each=35")
    constants = fit.from_rust((CHECKOUT / fit.CONSTANTS_FILE).read_text())
    made = fit.as_reference(constants, fit.reference_curves(folder))
    stored = (CHECKOUT / fit.REFERENCE_FILE).read_text()
    for made_line, stored_line in zip(made.splitlines(), stored.splitlines(), strict=True):
        found = json.loads(made_line)
        expected = json.loads(stored_line)
        tolerance = ROUNDING * np.ptp(expected["quantiles"])
        assert_allclose(found["quantiles"], expected["quantiles"], rtol=0, atol=tolerance, err_msg=expected["case"])


def check_own_curves(m2ical: str, path: Path) -> None:
    run("own_curves.py", m2ical, path, "--each=1", f"--points={OWN_POINTS}")
    made = curves.read(path)
    assert [curve.case for curve in made] == [f"{family.__name__}/0" for family in own_curves.FAMILIES]
    for curve in made:
        assert len(curve.iterations) == OWN_POINTS + 1, f"{curve.case} has the iterations {curve.iterations}"
        assert curve.bounds, f"{curve.case} has no bounds"
        low, high = curve.bounds
        assert low <= curve.runs.min() < curve.runs.max() <= high, f"{curve.case} is constant, or out of bounds"


def check_fit(folder: Path, out: Path, errors_to_beat: list[float]) -> None:
    for file in (fit.CONSTANTS_FILE, fit.REFERENCE_FILE):
        (out / file).parent.mkdir(parents=True)
    printed = run("fit.py", folder, "--write", out, "--score")
    print(printed, end="")
    # A fit on so few curves is overconfident, so its coverage is not checked.
    errors = figures_after("held-out .* mean error", printed)
    assert np.less(errors, errors_to_beat).all(), "repeating the last value does better than the fit"

    written = (out / fit.CONSTANTS_FILE).read_text()
    in_checkout = (CHECKOUT / fit.CONSTANTS_FILE).read_text()
    # A nan or an inf is not replaced, and so shows here too.
    assert fit.CONSTANT.sub("_", written) == fit.CONSTANT.sub("_", in_checkout), (
        f"unlike {fit.CONSTANTS_FILE}:\n{written}"
    )

    found = fit.from_rust(written)
    assert (found.deviations > 0).all(), f"Rust divides by {found.deviations}"
    table, _ = fit.load(folder)
    examples = fit.standardised(table, found.means, found.deviations)
    before = fit.loss(first_constants(), examples)
    after = fit.loss(found.constants, examples)
    assert after < before, f"the fit took the loss from {before} to {after}"

    cases = [json.loads(line) for line in (out / fit.REFERENCE_FILE).read_text().splitlines()]
    assert len(cases) == len(fit.reference_curves(folder))
    assert np.isfinite([case["quantiles"] for case in cases]).all(), cases


def check_score(m2ical: str, held_out: Path) -> list[float]:
    """Returns the mean errors of repeating the last value."""
    printed = run("score.py", m2ical, held_out)
    print(printed, end="")
    check_coverage(figures_after("95% interval holds", printed), len(curves.read(held_out)))
    errors = figures_after(r"median error [\d.]+, mean error", printed)
    last_value_errors = figures_after("the last value's", printed)
    assert np.less(errors, last_value_errors).all(), "repeating the last value does better than the command"
    return last_value_errors


def check_contests(m2ical: str, folder: Path, out: Path) -> None:
    """On made-up rivals, where a slow one may overtake, the fit must beat picking whoever is ahead."""
    run("made_up_curves.py", folder / "made-up.csv", "--kind=contests", "--each=4")
    run("made_up_curves.py", folder / "held-out.csv", "--kind=contests", "--each=12", "--seed=2")
    run("own_contests.py", m2ical, folder / "own-1.csv", "--tasks=1")
    (out / contests.CONSTANTS_FILE).parent.mkdir(parents=True)
    printed = run("contests.py", folder, "--write", out, "--score")
    print(printed, end="")
    regret, ahead = re.findall(r"held-out .* regret ([\d.]+) +ahead ([\d.]+)", printed)[0]
    assert float(regret) < float(ahead), "picking whoever is ahead does better than the fit"
    written, in_checkout = ((root / contests.CONSTANTS_FILE).read_text() for root in (out, CHECKOUT))
    assert fit.CONSTANT.sub("_", written) == fit.CONSTANT.sub("_", in_checkout), written


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("m2ical")
    m2ical = parser.parse_args().m2ical

    with tempfile.TemporaryDirectory() as scratch:
        check_reference(Path(scratch, "reference"))

        folder = Path(scratch, "curves")
        held_out = folder / "held-out.csv"
        check_own_curves(m2ical, folder / "own-1.csv")
        run("made_up_curves.py", folder / "made-up.csv", "--each=4")
        run("made_up_curves.py", folder / "signs.csv", "--kind=signs", "--each=2")
        run("made_up_curves.py", held_out, "--each=2", "--seed=2")
        last_value_errors = check_score(m2ical, held_out)
        check_fit(folder, Path(scratch, "checkout"), last_value_errors)
        check_contests(m2ical, Path(scratch, "contests"), Path(scratch, "checkout"))
    print("The constants can be made again.")


if __name__ == "__main__":
    main()
