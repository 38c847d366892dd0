"""Writes the event files of resumed runs and of several series.

pip install tensorboardX
python3 input/tests/training/write.py NEW_FOLDER
"""

import math
import socket
import sys
from pathlib import Path
from unittest import mock

from tensorboardX import SummaryWriter


def curve(time: float) -> float:
    return 0.8 - 0.3 * math.exp(-time / 2)


def purged(folder: Path, steps: range) -> None:
    """A run collapses at step 200, and is resumed from step 195 to be measured at these steps."""
    with SummaryWriter(str(folder), filename_suffix=".0") as writer:
        for step in range(0, 600, 10):
            writer.add_scalar("win_rate", curve(step / 10) if step < 200 else 0.1, step)
    with SummaryWriter(str(folder), filename_suffix=".1", purge_step=195) as writer:
        for step in steps:
            writer.add_scalar("win_rate", curve(step / 10), step)


def step_restarts(folder: Path) -> None:
    with SummaryWriter(str(folder)) as writer:
        for row in range(40):
            writer.add_scalar("win_rate", curve(row / 3), row % 10)


def series(folder: Path) -> None:
    for seed in range(3):
        with SummaryWriter(str(folder / f"s{seed}")) as writer:
            for step in range(20):
                values = {"train": 1.2 * curve(step), "val": 0.75 * curve(step) + seed / 200}
                writer.add_scalars("acc", values, step)


def reward_by_episode(folder: Path) -> None:
    with SummaryWriter(str(folder)) as writer:
        for step in range(20):
            writer.add_scalar("Reward/episode", curve(step), step)
            writer.add_scalar("Loss/train", 1 - curve(step), step)
            writer.add_scalar("train/epoch", step // 5, step)


def main() -> None:
    folder = Path(sys.argv[1])
    # Event files are named after the machine.
    with mock.patch.object(socket, "gethostname", return_value="host"):
        purged(folder / "purge-between", range(195, 700, 10))
        purged(folder / "purge-then-later", range(600, 700, 10))
        step_restarts(folder / "step-restarts")
        series(folder / "add-scalars")
        reward_by_episode(folder / "reward-by-episode")


if __name__ == "__main__":
    main()
