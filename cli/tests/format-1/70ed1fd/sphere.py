"""Minimises the squared distance from a centre, by noisy comparisons.

Of Python's samplers only `random()` is promised to stay the same, so nothing else is used.
"""

import json
import random
import sys
from typing import Any

CENTRE = [0.5, -0.5, 0.25]
NOISE = 0.1


def f(vector: list[float]) -> float:
    # `sum` rounds differently from Python 3.12 on.
    total = 0.0
    for x, centre in zip(vector, CENTRE, strict=True):
        total += (x - centre) * (x - centre)
    return total


def answer(op: str, item: dict[str, Any]) -> object:
    if op == "measure":
        return f(item["candidate"])
    generator = random.Random(item["seed"])
    if op == "draw":
        return [2 * generator.random() - 1 for _ in CENTRE]
    noise = NOISE * (generator.random() - generator.random())
    return float(f(item["first"]) + noise < f(item["second"]))


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps([answer(request["op"], item) for item in request["items"]]), flush=True)
