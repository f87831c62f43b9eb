"""The default solver on the benchmark sets: python -m benchmarks.solver DATA [SET ...]

Runs go one at a time, each on two cores, and every schedule is checked.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import records
from benchmarks.sets import SETS
from hfs_evo import Schedule, Shop
from hfs_evo.experiments import Experiment, Results

WORKERS = 2


def pyjobshop(shop: Shop, seconds: float, seed: int) -> Schedule | None:
    from benchmarks.peers import pyjobshop_peer

    objective = "total_tardiness" if shop.has_due_dates else "makespan"
    return pyjobshop_peer.solve(shop, seconds, WORKERS, objective)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the sets")
    parser.add_argument("sets", nargs="*", default=list(SETS), help=f"of {', '.join(SETS)}")
    parser.add_argument("--peers", action="store_true", help="also a stock GA, hga and PyJobShop")
    parser.add_argument("--shops", help="only those with these names, separated by commas")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--store", type=Path, help="a folder for the runs, to resume from")
    parser.add_argument("--records", action="store_true", help="update benchmarks/records")
    arguments = parser.parse_args()
    algorithms: dict[str, Any] = {"memetic": "memetic"}
    if arguments.peers:
        from benchmarks.peers import stock_ga

        algorithms |= {"hga": "hga", "stock GA": stock_ga.solve, "PyJobShop": pyjobshop}
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.sets:
            chosen = SETS[name]
            references = chosen.references(arguments.data)
            if arguments.shops:
                references = {
                    k: v for k, v in references.items() if k in arguments.shops.split(",")
                }
            if not references:
                continue
            shops = {shop: chosen.shop(arguments.data, shop) for shop in references}
            experiment = Experiment(
                shops,
                algorithms,
                seeds=[arguments.seed],
                seconds=chosen.seconds,
                objectives=chosen.objective,
                workers=WORKERS,
                references=references,
            )
            results = experiment.run(Path(arguments.store or scratch, f"{name}.jsonl"))
            print(f"\n{name}\n")
            print(results.table("shops") if arguments.peers else table(results, shops), flush=True)
            if arguments.records:
                records.update(name, results.runs, references)


def table(results: Results, shops: dict[str, Shop]) -> str:
    """The gaps to the references by size, in per cent."""
    if results.failures:
        raise SystemExit(f"Runs failed: {results.failures}")
    gaps = defaultdict(list)
    for run in results.runs:
        shop = shops[run.shop]
        gaps[f"{shop.n_jobs} × {shop.n_stages}"].append(results.deviation(run))
    gaps["all"] = [gap for group in gaps.values() for gap in group]
    lines = ["| Jobs × stages | Shops | Mean gap | Worst | Better | Equal |", "|---" * 6 + "|"]
    for size, group in gaps.items():
        better, equal = sum(gap < 0 for gap in group), group.count(0)
        figures = f"{np.mean(group):+.2f}% | {max(group):+.2f}% | {better} | {equal}"
        lines.append(f"| {size} | {len(group)} | {figures} |")
    return "\n".join(lines)


if __name__ == "__main__":
    main()
