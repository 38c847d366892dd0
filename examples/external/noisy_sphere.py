"""A problem of vectors that is no game: minimise f(x) = |x - CENTRE|^2, by noisy comparisons.

A duel adds normal noise to the f of each side, and the lower wins. `measure` gives the true f,
which the learner never sees.
"""

import json
import random
import sys
from collections.abc import Callable
from typing import Any

CENTRE = [0.5, -0.5, 0.25, -0.25, 0.1]
NOISE = 0.05


def f(vector: list[float]) -> float:
    return sum((x - centre) ** 2 for x, centre in zip(vector, CENTRE, strict=True))


def draw(item: dict[str, Any]) -> list[float]:
    rng = random.Random(item["seed"])
    reach = item.get("range", 2.0)
    return [rng.uniform(-reach, reach) for _ in CENTRE]


def duel(item: dict[str, Any]) -> float:
    rng = random.Random(item["seed"])
    first = f(item["first"]) + rng.gauss(0, NOISE)
    second = f(item["second"]) + rng.gauss(0, NOISE)
    return 1.0 if first < second else 0.0


def measure(item: dict[str, Any]) -> float:
    return f(item["candidate"])


OPS: dict[str, Callable[[dict[str, Any]], object]] = {"draw": draw, "duel": duel, "measure": measure}

for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps([OPS[request["op"]](item) for item in request["items"]]), flush=True)
