"""Sets `whatif` and `plan` against real runs, for docs/drift.md.

    python3 benches/rules.py whatif M2ICAL FOLDER --at 300 1000 3000 --runs 300 1/1 2/2 3/4,1000:5/6
    python3 benches/rules.py plan M2ICAL FOLDER --games 3000 --runs 100 1/1 3/4,10000:5/6

FOLDER holds a finished forecast. The real runs go into folders beside it, and are reused.
"""

import argparse
import csv
import json
import math
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Z = 1.96


@dataclass
class Samples:
    binary: str
    folder: Path

    def ask(self, *arguments: str) -> dict[str, Any]:
        done = subprocess.run([self.binary, "--json", "--quiet", *arguments], check=True, stdout=subprocess.PIPE)
        answer: dict[str, Any] = json.loads(done.stdout)
        return answer

    def real_runs(self, schedule: str, task: str) -> Path:
        out = self.folder.with_name(self.folder.name + "-" + re.sub(r"\W+", "-", f"{schedule} {task}"))
        settings = [*overrides(schedule), f"task={task}", "measure.games=40"]
        options = [word for setting in settings for word in ("--set", setting)]
        self.ask("run", str(self.folder / "experiment.ron"), "--out", str(out), *options)
        return out


def overrides(schedule: str) -> list[str]:
    """For a schedule of counts, as `whatif` spells it."""
    rules, _, trigger = schedule.partition("@")
    first, *later = rules.split(",")
    if trigger:
        successes, window = map(int, trigger.split("/"))
        following = f"Dynamic(rules: {json.dumps(later)}, rate: {successes / window}, window: {window})"
    else:
        stages = [f'Stage(after: {stage.split(":")[0]}, rule: "{stage.split(":")[1]}")' for stage in later]
        following = f"Fixed(stages: [{', '.join(stages)}])"
    return [f'learner.rule="{first}"', f"learner.schedule={following}"]


def check_whatif(samples: Samples, options: argparse.Namespace) -> None:
    end = str(max(options.at))
    print("schedule  iteration  whatif (interval)  real (error)  gap  holds  games of a run")
    for schedule in options.schedules:
        answer = samples.ask("whatif", str(samples.folder), "--rule", schedule, "--iterations", end)
        forecast = {point["iteration"]: point for point in answer["curve"]}
        out = samples.real_runs(schedule, f"Train(iterations: {end}, runs: {options.runs})")
        with (out / "curve.csv").open() as file:
            observed = {int(row["iteration"]): row for row in csv.DictReader(file)}
        for at in options.at:
            mean, low, high = (forecast[at][f"forecast_{key}"] for key in ("mean", "low", "high"))
            real = float(observed[at]["observed_mean"])
            error = float(observed[at]["observed_sd"]) / math.sqrt(options.runs)
            holds = abs(real - mean) <= math.hypot(high - mean if real > mean else mean - low, Z * error)
            print(
                f"{schedule}  {at}  {mean:.3f} ({low:.3f} to {high:.3f})  {real:.3f} ({error:.3f})  "
                f"{mean - real:+.3f}  {holds}  {observed[at]['games']}",
                flush=True,
            )


def check_plan(samples: Samples, options: argparse.Namespace) -> None:
    plan = samples.ask("plan", str(samples.folder), "--games", str(options.games))
    low, high = plan["interval"]
    print(f"plan: {plan['schedule']} promises {plan['strength']:.3f} ({low:.3f} to {high:.3f}); tied: {plan['tied']}")
    for schedule in dict.fromkeys([plan["schedule"], *options.schedules]):
        task = f"Train(games: {options.games}, runs: {options.runs}, final_games: 400)"
        final = json.loads((samples.real_runs(schedule, task) / "summary.json").read_text())["final"]
        print(f"{schedule}  {final['mean']:.3f} ({final['sd'] / math.sqrt(options.runs):.3f})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("question", choices=["whatif", "plan"])
    parser.add_argument("binary")
    parser.add_argument("folder", type=Path)
    parser.add_argument("schedules", nargs="*")
    parser.add_argument("--at", type=int, nargs="+", default=[300, 1000, 3000])
    parser.add_argument("--games", type=int, default=3000)
    parser.add_argument("--runs", type=int, default=100)
    options = parser.parse_intermixed_args()
    check = check_whatif if options.question == "whatif" else check_plan
    check(Samples(options.binary, options.folder), options)


if __name__ == "__main__":
    main()
