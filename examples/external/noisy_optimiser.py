"""A problem that is no game: ten designs, and a comparison that errs one time in five.

This is the setting of Oon (2007, appendix B), so the limit is known: a mean rank of 7.641,
which is a strength of 0.2 + 0.6 * (7.641 - 0.5) / 10 = 0.6285.
"""

import hashlib
import json
import sys
from collections.abc import Callable
from typing import Any

DESIGNS = 10
ERROR = 0.2


def uniform(*key: int) -> float:
    """A number in [0, 1) that depends on the key alone."""
    return int.from_bytes(hashlib.blake2b(repr(key).encode(), digest_size=6).digest(), "big") / 2**48


def draw(item: dict[str, Any]) -> int:
    return 1 if item.get("range") == 0 else 1 + int(DESIGNS * uniform(item["seed"]))


def duel(item: dict[str, Any]) -> float:
    first, second = item["first"], item["second"]
    if first == second:
        return 0.5
    mistaken = uniform(item["seed"], first, second) < ERROR
    return 1.0 if (first > second) != mistaken else 0.0


def mutate(item: dict[str, Any]) -> int:
    moved: int = item["parent"] + round(item["step"] * (2 * uniform(item["seed"]) - 1))
    return min(max(moved, 1), DESIGNS)


def blend(item: dict[str, Any]) -> int:
    between: float = item["from"] + item["share"] * (item["toward"] - item["from"])
    return round(between)


OPS: dict[str, Callable[[dict[str, Any]], float]] = {"draw": draw, "duel": duel, "mutate": mutate, "blend": blend}

for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps([OPS[request["op"]](item) for item in request["items"]]), flush=True)
