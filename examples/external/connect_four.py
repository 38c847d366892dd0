"""Connect four, played by OpenSpiel (`pip install open_spiel`).

A candidate is a liking for each of the 42 cells. It drops its disc where liking plus a little
noise is highest.
"""

import json
import random
import sys
from collections.abc import Callable
from typing import Any

import pyspiel

GAME = pyspiel.load_game("connect_four")
COLUMNS, CELLS, NOISE = 7, 42, 0.5


def draw(item: dict[str, Any]) -> list[float]:
    rng, reach = random.Random(item["seed"]), item.get("range", 1.0)
    return [round(rng.uniform(-reach, reach), 3) for _ in range(CELLS)]


def duel(item: dict[str, Any]) -> float:
    rng, state, heights = random.Random(item["seed"]), GAME.new_initial_state(), [0] * COLUMNS
    while not state.is_terminal():
        liking = item["second"] if state.current_player() else item["first"]
        _, column = max((liking[COLUMNS * heights[c] + c] + NOISE * rng.random(), c) for c in state.legal_actions())
        state.apply_action(column)
        heights[column] += 1
    return float(state.returns()[0] + 1) / 2


def mutate(item: dict[str, Any]) -> list[float]:
    rng = random.Random(item["seed"])
    return [round(liking + rng.gauss(0, item["step"]), 3) for liking in item["parent"]]


def blend(item: dict[str, Any]) -> list[float]:
    return [round(a + item["share"] * (b - a), 3) for a, b in zip(item["from"], item["toward"], strict=True)]


OPS: dict[str, Callable[[dict[str, Any]], object]] = {"draw": draw, "duel": duel, "mutate": mutate, "blend": blend}

for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps([OPS[request["op"]](item) for item in request["items"]]), flush=True)
