"""Logs its start, its end and each game in `log`, with its process's number."""

import json
import os
import random
import sys
import time

LOG = os.open("log", os.O_WRONLY | os.O_APPEND | os.O_CREAT)


def log(event):
    os.write(LOG, f"{event} {os.getpid()}\n".encode())


def draw(item):
    rng = random.Random(item["seed"])
    return [rng.uniform(-1, 1), rng.uniform(-1, 1)]


def duel(item):
    log("game")
    time.sleep(0.004)
    first, second = sum(item["first"]), sum(item["second"])
    return int(random.Random(f"{item['seed']} {first}").gauss(first - second, 1) > 0)


OPS = {"draw": draw, "duel": duel, "measure": lambda item: sum(item["candidate"])}

log("start")
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps([OPS[request["op"]](item) for item in request["items"]]), flush=True)
log("end")
