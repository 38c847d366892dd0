"""An external game with strong cycles, for `auto.py`.

A player has a skill and one of five styles, each of which beats the next two. Styles are not equally
common, so a rare one can be strong against the field and still lose to the champion's successor.
"""

import json
import random
import sys
from math import exp
from typing import Any

STYLE_WEIGHTS = [8, 4, 2, 1, 1]
SKILL_SD = 0.7
# In log odds, by how many places the opponent's style is ahead.
STYLE_LEADS = [0.0, 2.5, 2.5, -2.5, -2.5]


def draw(item: dict[str, Any]) -> list[float]:
    stream = random.Random(item["seed"])
    [style] = stream.choices(range(len(STYLE_WEIGHTS)), STYLE_WEIGHTS)
    return [stream.gauss(0, SKILL_SD), style]


def duel(item: dict[str, Any]) -> int:
    skill, style = item["first"]
    other_skill, other_style = item["second"]
    lead = skill - other_skill + STYLE_LEADS[(other_style - style) % len(STYLE_LEADS)]
    luck = random.Random(hash((item["seed"], skill))).random()
    return int(luck < 1 / (1 + exp(-lead)))


for line in sys.stdin:
    request = json.loads(line)
    answer = draw if request["op"] == "draw" else duel
    print(json.dumps([answer(item) for item in request["items"]]), flush=True)
