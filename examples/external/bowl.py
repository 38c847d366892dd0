"""A made-up engine for `m2ical tune`, whose Elo is known for all values of `bowl.csv`.

It is best with a `margin` of 70, a `depth` of 9 and a `ratio` above its range. `colour` does nothing.
The start is 106 Elo below the best in range.
"""

import json
import random
import sys
from typing import Any


def elo(values: dict[str, float]) -> float:
    margin = 0.02 * (values["margin"] - 70) ** 2
    depth = 1.0 * (values["depth"] - 9) ** 2
    return 80 * values["ratio"] - margin - depth


def duel(item: dict[str, Any]) -> float:
    lead = elo(item["first"]) - elo(item["second"])
    expected = 1 / (1 + 10 ** (-lead / 400))
    # The luck depends on the item alone. Two tosses make half of the games between equals drawn.
    luck = random.Random(json.dumps(item))
    return sum(luck.random() < expected for _ in range(2)) / 2


for line in sys.stdin:
    print(json.dumps([duel(item) for item in json.loads(line)["items"]]), flush=True)
