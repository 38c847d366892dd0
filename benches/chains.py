"""The whole `chain` command on 1,000 states, beside numpy and QuantEcon, all on one thread.

cargo build --release
pip install numpy quantecon threadpoolctl
python3 benches/chains.py target/release/m2ical

Both sides read the same file. The peers' times leave out Python's start, the imports and Numba's
compiling. `chain` always finds the classes and the stationary vector, and with `--start` also the
limit and the settling time.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import quantecon
import threadpoolctl

M2ICAL = sys.argv[1] if len(sys.argv) > 1 else "m2ical"
STATES = 1000
REPEATS = 5
# OpenBLAS falls back on these when it does not know the CPU.
OLD_KERNELS = {"Katmai", "Prescott", "Core2", "Nehalem", "Barcelona", "Sandybridge", "armv8"}

Array = npt.NDArray[np.float64]


class Case(NamedTuple):
    name: str
    weights: Array
    # None asks for the stationary vector.
    steps: int | None


def cases() -> list[Case]:
    states = np.arange(STATES)
    dense = np.random.default_rng(1).random((STATES, STATES))
    is_low = states < STATES // 2
    halves = dense * np.where(is_low[:, None] == is_low, 1.0, 1e-12)
    walk = (abs(states[:, None] - states) <= 1).astype(np.float64)
    return [
        Case("stationary vector, dense", dense, None),
        Case("stationary vector, nearly reducible", halves, None),
        Case("10^12 steps, dense", dense, 10**12),
        Case("10^12 steps, nearly reducible", halves, 10**12),
        Case("10^6 steps, a walk", walk, 10**6),
    ]


def by_peer(path: Path, steps: int | None) -> Array:
    matrix = np.loadtxt(path, delimiter=",")
    if steps is None:
        return np.asarray(quantecon.MarkovChain(matrix).stationary_distributions[0])
    row = np.linalg.matrix_power(matrix, steps)[0]
    # Each squaring doubles the error in the sum.
    return np.asarray(row / row.sum())


def by_m2ical(path: Path, steps: int | None) -> Array:
    flags = [] if steps is None else ["--start=0", f"--steps={steps}"]
    command = [M2ICAL, "chain", str(path), "--json", "--quiet", "--threads=1", *flags]
    found = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return np.array(found["stationary"][0] if steps is None else found["after"])


def timed(solve: Callable[[Path, int | None], Array], path: Path, steps: int | None) -> tuple[float, Array]:
    start = time.perf_counter()
    answer = solve(path, steps)
    return time.perf_counter() - start, answer


def compare(case: Case, path: Path) -> None:
    np.savetxt(path, case.weights / case.weights.sum(axis=1, keepdims=True), delimiter=",")
    ours, theirs = [], []
    for _ in range(REPEATS):
        our_seconds, found = timed(by_m2ical, path, case.steps)
        their_seconds, expected = timed(by_peer, path, case.steps)
        np.testing.assert_allclose(found, expected, rtol=1e-11 if case.steps is None else 1e-3)
        ours.append(our_seconds)
        theirs.append(their_seconds)
    ratio = statistics.median(their / our for our, their in zip(ours, theirs, strict=True))
    peer = "QuantEcon" if case.steps is None else "numpy"
    print(
        f"{case.name}: {statistics.median(ours):.2f} s; {peer} {statistics.median(theirs):.2f} s;"
        f" {ratio:.2f} times as fast"
    )


def main() -> None:
    threadpoolctl.threadpool_limits(1)
    kernels = {pool.get("architecture") or pool["internal_api"] for pool in threadpoolctl.threadpool_info()}
    print(f"numpy {np.__version__}, on the kernels of {', '.join(sorted(kernels))}")
    if kernels & OLD_KERNELS:
        sys.exit("That is no fair match. Set OPENBLAS_CORETYPE to this CPU's best, such as Haswell or SkylakeX.")
    quantecon.gth_solve(np.full((2, 2), 0.5))
    with tempfile.TemporaryDirectory() as folder:
        for case in cases():
            compare(case, Path(folder) / "chain.csv")


if __name__ == "__main__":
    main()
