"""Hold our schedules against the outside verifier, and LPS against the outside reference.

Usage, from the project's root: PYTHONPATH=. python .ci/outside_checks.py FOLDER [SHOPS]
"""

import csv
import json
import runpy
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import hfs_evo
from hfs_evo import Schedule, Shop, UnsupportedError
from hfs_evo.algorithms import ALGORITHMS
from hfs_evo.decoders import DECODERS, Decoder
from hfs_evo.heuristics import HEURISTICS, construct
from hfs_evo.model import OBJECTIVES
from hfs_evo.solver import EXACT_METHODS
from tests.shops import random_shop

SHOPS = 300
EXACT_EVERY = 15


def schedules(shop: Shop, seed: int) -> Iterator[tuple[str, Schedule]]:
    """One from every decoder and search, and in turn from the heuristics and exact models."""
    order = np.random.default_rng(seed).permutation(shop.n_jobs)
    for name in DECODERS:
        try:
            yield name, Decoder(name).schedule(shop, order)
        except UnsupportedError:
            continue
    heuristic = list(HEURISTICS)[seed % len(HEURISTICS)]
    if not HEURISTICS[heuristic].objection(shop):
        yield "heuristics", construct(shop, heuristic)
    options = {"seed": seed, "objectives": OBJECTIVES[seed % len(OBJECTIVES)]}
    for name in ALGORITHMS:
        yield name, hfs_evo.solve(shop, algorithm=name, evaluations=200, **options).schedule
    for name in EXACT_METHODS if seed % EXACT_EVERY == 0 else ():
        try:
            yield name, hfs_evo.solve(shop, algorithm=name, seconds=1, **options).schedule
        except UnsupportedError:
            continue


def has_instant_tie(schedule: Schedule) -> bool:
    """The verifier orders two operations without length at one instant by job, not as listed."""
    instants = Counter(
        (one.stage, one.line, one.machine, one.start)
        for one in schedule.operations
        if one.start == one.end
    )
    return max(instants.values(), default=0) > 1


def verify_random_shops(shared: Path, shops: int) -> list[str]:
    verifier = runpy.run_path(str(shared / "tools/verify_schedule.py"))
    failures, verified = [], Counter()
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("shop.json", "schedule.json")]
        for seed in range(shops):
            shop = random_shop(seed, max_jobs=6 if seed % EXACT_EVERY == 0 else 12)
            shop.write(files[0])
            for name, schedule in schedules(shop, seed):
                if has_instant_tie(schedule):
                    continue
                schedule.write(files[1])
                try:
                    verifier["verify"](*(json.loads(file.read_bytes()) for file in files))
                    verified[name] += 1
                except verifier["Infeasible"] as fault:
                    failures.append(f"{name} on random shop {seed}: {fault}")
    print("Verified:", ", ".join(f"{name} {count}" for name, count in verified.items()))
    expected = (*DECODERS, "heuristics", *ALGORITHMS, *EXACT_METHODS)
    return failures + [
        f"Nothing of {name} was verified." for name in expected if not verified[name]
    ]


def compare_lps(shared: Path) -> list[str]:
    folder = shared / "data/blocking_hfs"
    rows = list(csv.DictReader((folder / "reference.csv").read_text().splitlines()))
    failures = [] if rows else ["The reference has no rows."]
    for row in rows:
        ours = construct(hfs_evo.read(folder / f"{row['instance']}.json"), "lps").makespan
        if ours != float(row["lps"]):
            failures.append(f"LPS on {row['instance']}: {ours}, and the reference has {row['lps']}")
    print(f"LPS equals the reference on {len(rows) - len(failures)} of {len(rows)} shops.")
    return failures


if __name__ == "__main__":
    shared = Path(sys.argv[1])
    shops = int(sys.argv[2]) if sys.argv[2:] else SHOPS
    sys.exit("\n".join([*compare_lps(shared), *verify_random_shops(shared, shops)]) or 0)
