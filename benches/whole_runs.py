"""Whole runs of the command, each beside a baseline: growth, the cost of saving, batches, and `check`.

cargo build --release
python3 benches/whole_runs.py target/release/m2ical
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
M2ICAL = sys.argv[1] if len(sys.argv) > 1 else "m2ical"


def measure(command: str, file: Path, *overrides: str) -> tuple[float, float, float]:
    """Seconds, peak megabytes, and the share of the time spent on saving, on one thread."""
    with tempfile.TemporaryDirectory() as out:
        sets = [word for override in overrides for word in ("--set", override)]
        # GNU time, since a child of this script would count the script's own memory.
        timed = ["time", "--format=%e %M", M2ICAL, command, str(file), "--threads=1", "--quiet", "--out", out, *sets]
        seconds, kilobytes = subprocess.run(timed, check=True, capture_output=True, text=True).stderr.split()[-2:]
        provenance = Path(out, "provenance.json")
        saving = json.loads(provenance.read_text())["saving_thread_seconds"] if provenance.exists() else 0.0
        return float(seconds), int(kilobytes) / 1000, saving / float(seconds)


def growth(name: str, usual: tuple[float, float, float], tenfold: tuple[float, float, float]) -> None:
    print(f"ten times the {name}: time {tenfold[0] / usual[0]:.1f} x, memory {tenfold[1] / usual[1]:.1f} x", end="")
    print(f" ({tenfold[0]:.1f} s, {tenfold[1]:.0f} MB; saving took {tenfold[2]:.2%})")


def logs(runs: int, points: int) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        lines = (f"{row // points},{row % points},{random.random():.4f}" for row in range(runs * points))
        Path(folder, "runs.csv").write_text(os.linesep.join(["run,iteration,strength", *lines]))
        return measure("forecast", Path(folder, "runs.csv"))


def check_seconds(settings: str, field: str, values: list[float]) -> float:
    """The median time to check a sweep of 10,000 cells: `field` by the task's iterations."""
    axes = f'Axis(field: "{field}", values: {values}), Axis(field: "task.iterations", values: {[*range(1, 101)]})'
    times = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sweep.ron")
        file.write_text(f"Experiment(format: 1, {settings}, task: Train(iterations: 1), sweep: [{axes}])")
        for _ in range(5):
            start = time.perf_counter()
            subprocess.run([M2ICAL, "check", file, "--threads=1"], check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def sweeps() -> None:
    sizes: list[float] = [*range(10, 110)]
    shares = [size / 1000 for size in sizes]
    complete = 'game: TicTacToe, player: Complete(inputs: "sensor"), measure: Losses'
    for settings, field, values in [
        (f"learner: Ga, {complete}", "learner.size", sizes),
        (f"learner: Es, {complete}", "learner.step", shares),
        (f"learner: Backprop, {complete}", "learner.rate", shares),
        ("learner: Pso, game: Checkers, measure: S", "learner.size", sizes),
        ("learner: Td, game: Backgammon", "learner.rate", shares),
        ("learner: Coevolution, game: Kuhn, measure: Exploitability", "learner.size", sizes),
    ]:
        print(f"checking 10,000 cells of {settings.split(',')[0]}: {check_seconds(settings, field, values):.2f} s")


def main() -> None:
    sweeps()
    swarm = ROOT / "experiments/tictactoe-lbest.ron"
    usual = measure("run", swarm, "task.runs=5")
    growth("runs", usual, measure("run", swarm, "task.runs=50"))
    growth("iterations", usual, measure("run", swarm, "task.runs=5", "task.iterations=5000"))
    print(f"a forecast from 10 runs of 50 points: {logs(10, 50)[0]:.2f} s")

    evolver = ROOT / "experiments/backgammon-losers-first.ron"
    short, long = (measure("run", evolver, f"task=Train(games: {games})") for games in (100_000, 1_000_000))
    growth("games of coevolution", short, long)

    external, duels = ROOT / "examples/external/noisy-optimiser.ron", 100_000
    task = f"task=Train(iterations: 0, final_games: {duels})"
    single, batched = (duels / measure("run", external, task, f"game.batch={size}")[0] for size in (1, 1000))
    print(f"external duels a second: {single:,.0f} one at a time, {batched:,.0f} in batches: {batched / single:.1f} x")


if __name__ == "__main__":
    main()
