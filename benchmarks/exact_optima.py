"""CP-SAT on the shops whose optimum is known.

Usage: python -m benchmarks.exact_optima FOLDER
FOLDER holds reference.csv (instance, reference, proved_optimal) and a JSON file for each shop.
"""

import argparse
import csv
import sys
import time
from pathlib import Path

from hfs_evo import check, read
from hfs_evo.exact.cp_sat import solve_cp_sat
from hfs_evo.heuristics import construct


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=30, help="the limit for each shop")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    with (options.folder / "reference.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["proved_optimal"] == "1"]
    print("| Shop | Optimum | CP-SAT | Bound | Seconds |\n|---|--:|--:|--:|--:|")
    reached = proved = 0
    for row in rows:
        name, optimum = row["instance"], int(row["reference"])
        shop = read(options.folder / f"{name}.json")
        start, began = construct(shop, "neh"), time.perf_counter()
        result = solve_cp_sat(shop, seconds=options.seconds, workers=options.workers, start=start)
        seconds = time.perf_counter() - began
        if check(result.schedule) or not result.bound <= optimum <= result.value:
            sys.exit(f"{name}: {result} is infeasible or contradicts the optimum {optimum}.")
        reached += result.value == optimum
        proved += result.status == "optimal"
        print(f"| `{name}` | {optimum} | {result.value} | {result.bound} | {seconds:.1f} |")
    print(f"\nOf {len(rows)} optima, {reached} reached and {proved} proved.")


if __name__ == "__main__":
    main()
