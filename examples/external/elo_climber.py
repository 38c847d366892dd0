"""A problem that is no game: a candidate is its Elo rating, which its duels reveal only by chance.

A mutant is normal around its parent, with a deviation of `step` and a mean loss of a quarter of that.
So what any match rule gains is known exactly, from `m2ical gate --mean -5 --sd 20` for a step of 20.
"""

import hashlib
import json
import struct
import sys
from collections.abc import Callable
from statistics import NormalDist
from typing import Any


def uniform(seed: int, first: float = 0.0, second: float = 0.0) -> float:
    """A number between 0 and 1 that depends on the arguments alone."""
    digest = hashlib.blake2b(struct.pack("<Qdd", seed, first, second), digest_size=6).digest()
    return (int.from_bytes(digest, "big") + 0.5) / 2**48


def draw(_item: dict[str, Any]) -> float:
    return 0.0


def duel(item: dict[str, Any]) -> float:
    first: float = item["first"]
    second: float = item["second"]
    expected = 1 / (1 + 10 ** ((second - first) / 400))
    return 1.0 if uniform(item["seed"], first, second) < expected else 0.0


def mutate(item: dict[str, Any]) -> float:
    parent: float = item["parent"]
    step: float = item["step"]
    return parent + NormalDist(-step / 4, step).inv_cdf(uniform(item["seed"]))


OPS: dict[str, Callable[[dict[str, Any]], float]] = {"draw": draw, "duel": duel, "mutate": mutate}

for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps([OPS[request["op"]](item) for item in request["items"]]), flush=True)
