"""Our best schedules, each stored with what it takes to time it again.

`taillard.json` has a job order for each shop on which we beat the best known blocking makespan.
`blocking_hfs.json` has every machine's jobs, stage by stage. Jobs count from 1.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hfs_evo import Schedule
from hfs_evo.decoders import time_order, time_sequences
from hfs_evo.experiments import Run
from hfs_evo.io.files import write_text
from hfs_evo.problems import generate


def stored(kind: str) -> dict[str, Any]:
    path = Path(__file__).with_name(f"{kind}.json")
    return json.loads(path.read_text()) if path.exists() else {}


def timed(name: str, record: Mapping[str, Any]) -> Schedule:
    shop = generate(name).replace(transfer="blocking")
    if "order" in record:
        return time_order(shop, np.subtract(record["order"], 1))
    positions, machines = np.zeros((2, *shop.durations.shape), dtype=int)
    for stage, queues in enumerate(record["machines"]):
        for machine, queue in enumerate(queues):
            for position, job in enumerate(queue):
                positions[job - 1, stage], machines[job - 1, stage] = position, machine
    return time_sequences(shop, positions, machines)


def update(set_name: str, runs: Iterable[Run], references: Mapping[str, float]) -> None:
    """Keep each run that beats what is stored."""
    kind = set_name.removesuffix("_small")
    if kind not in ("taillard", "blocking_hfs"):
        return
    kept = stored(kind)
    for run in runs:
        reference = int(references[run.shop])
        to_beat = kept.get(run.shop, {"makespan": reference if kind == "taillard" else np.inf})
        if run.schedule and run.schedule.makespan < to_beat["makespan"]:
            kept[run.shop] = {"makespan": run.schedule.makespan} | (
                {"best_known": reference, "order": (run.schedule.order + 1).tolist()}
                if kind == "taillard"
                else {"machines": _queues(run.schedule)}
            )
    rows = [f'"{name}": {json.dumps(kept[name], separators=(",", ":"))}' for name in sorted(kept)]
    write_text(Path(__file__).with_name(f"{kind}.json"), "{\n" + ",\n".join(rows) + "\n}\n")


def _queues(schedule: Schedule) -> list[list[list[int]]]:
    in_turn = np.argsort(schedule.position, axis=0).T
    return [
        [(jobs[schedule.machine[jobs, stage] == machine] + 1).tolist() for machine in range(count)]
        for stage, (jobs, count) in enumerate(zip(in_turn, schedule.shop.machines, strict=True))
    ]
