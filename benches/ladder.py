"""How well each measure orders a run's checkpoints, against a round robin among them.

python3 benches/ladder.py target/release/m2ical

It prints Spearman's rank correlation for each run. It takes about 4 minutes, on one thread.
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import correlation, mean

# Backgammon learners, each with the games of a run.
LEARNERS = {"Td": 40_000, "HillClimber(schedule: Fixed)": 150_000}
LADDER_SEED = 100
RUN_SEEDS = [101, 102, 103, 104, 105]
CHECKPOINTS = 10
MATCH_GAMES = 2000
READING_GAMES = [2000, 200]


def ranks(values: list[float]) -> list[float]:
    """Ties share the mean of their ranks."""
    return [sum(other < value for other in values) + values.count(value) / 2 for value in values]


def spearman(one: list[float], other: list[float]) -> float:
    """0 if either has no order at all."""
    if len(set(one)) == 1 or len(set(other)) == 1:
        return 0.0
    return correlation(ranks(one), ranks(other))


def run(folder: Path, learner: str, measure: str, match_games: int) -> None:
    """A tournament of each seed's checkpoints. The runs are the same under any measure."""
    file = folder.with_suffix(".ron")
    file.write_text(
        f"""Experiment(
            seed: {LADDER_SEED}, game: Backgammon, learner: {learner}, measure: {measure},
            task: Tournament(champions: {CHECKPOINTS}, games: {LEARNERS[learner]},
                             match_games: [{match_games}], predecessor_games: 0),
            sweep: [Axis(field: "seed", values: {RUN_SEEDS})])"""
    )
    command = [sys.argv[1], "run", str(file), "--out", str(folder), "--threads", "1"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def readings(folder: Path) -> list[list[float]]:
    """For each run, its checkpoints' readings. The untrained player is no checkpoint."""
    of_runs: list[list[float]] = [[] for _ in RUN_SEEDS]
    with (folder / "curve.csv").open() as file:
        for row in csv.DictReader(file):
            of_runs[int(row["cell"]) - 1].append(float(row["observed_mean"]))
    return [values[1:] for values in of_runs]


def round_robin_ratings(folder: Path) -> list[list[float]]:
    cells = json.loads((folder / "summary.json").read_text())["sweep"]["cells"]
    return [[player["elo"] for player in cell["tournament"]["players"]] for cell in cells]


def compare(learner: str, scratch: Path) -> None:
    first = scratch / "first"
    run(first, learner, f"Ladder(games: {READING_GAMES[0]})", MATCH_GAMES)
    truth = round_robin_ratings(first)
    for games in READING_GAMES:
        ladder = f'Ladder(games: {games}, file: "first")'
        for name, measure in [("Ladder", ladder), ("Strength", f"Strength(games: {games})")]:
            folder = scratch / f"{name}-{games}"
            if name == "Ladder" and games == READING_GAMES[0]:
                folder = first
            else:
                run(folder, learner, measure, 2)
            found = readings(folder)
            each = [spearman(values, ratings) for values, ratings in zip(found, truth, strict=True)]
            listed = ", ".join(f"{value:.2f}" for value in each)
            start = mean(values[0] for values in found)
            end = mean(values[-1] for values in found)
            print(
                f"{learner}, {name} from {games} games: {mean(each):.2f} ({listed}); "
                f"it reads from {start:.3f} to {end:.3f}",
                flush=True,
            )


if __name__ == "__main__":
    for each_learner in LEARNERS:
        with tempfile.TemporaryDirectory() as scratch_folder:
            compare(each_learner, Path(scratch_folder))
