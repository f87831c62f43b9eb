"""Fronts of makespan and total tardiness, against stock NSGA-II and single-objective runs.

python -m benchmarks.fronts [--seconds 10] [--seeds 3] [SHOP ...]

Stock NSGA-II has pymoo's own permutation operators and our compiled decoder. Hypervolumes are of
values scaled to the range of all the shop's fronts, up to the point (1.1, 1.1). The ends are
compared by their means over the seeds.
"""

import argparse

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import hfs_evo
from hfs_evo.algorithms import Limits
from hfs_evo.problems import HybridFlowShop, generate, with_due_dates

OBJECTIVES = ["makespan", "total_tardiness"]
SHOPS = ["n25_g3_m2_s25", "n50_g3_m5_s75", "n100_g7_m5_s75"]


def stock_front(shop: hfs_evo.Shop, seconds: float, seed: int) -> hfs_evo.Front:
    problem = HybridFlowShop(shop, objectives=OBJECTIVES)
    problem.compile()
    algorithm = NSGA2(
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )
    found = minimize(problem, algorithm, Limits(seconds=seconds), seed=seed)
    return hfs_evo.Front(map(problem.schedule, np.atleast_2d(found.X)), OBJECTIVES)


def single_value(shop: hfs_evo.Shop, objective: str, seconds: float, seed: int) -> float:
    result = hfs_evo.solve(shop, objectives=objective, seconds=seconds, seed=seed)
    assert hfs_evo.check(result.schedule) == []
    return result.value


def compare(name: str, seconds: float, seeds: range) -> list[str]:
    """A row of the table. A `Front` verifies its schedules."""
    shop = with_due_dates(generate(name))
    runs = [hfs_evo.solve(shop, objectives=OBJECTIVES, seconds=seconds, seed=s) for s in seeds]
    ours = [run.front.values for run in runs if run.front]
    stock = [stock_front(shop, seconds, seed).values for seed in seeds]
    singles = [np.mean([single_value(shop, one, seconds, s) for s in seeds]) for one in OBJECTIVES]
    points = np.concatenate([*ours, *stock])
    least, spans = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1)
    cells = [name, f"{np.mean([len(front) for front in ours]):.0f}"]
    for fronts in (ours, stock):
        volumes = [moocore.hypervolume((one - least) / spans, ref=[1.1, 1.1]) for one in fronts]
        cells.append(f"{np.mean(volumes):.3f} ({min(volumes):.3f} to {max(volumes):.3f})")
    ends = np.mean([front.min(axis=0) for front in ours], axis=0)
    for end, single in zip(ends, singles, strict=True):
        cells.append(f"{end:.0f} / {single:.0f} ({(end - single) / max(single, 1):+.1%})")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="*", default=SHOPS, help="names of built-in shops")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print(
        "| Shop | Points | Our hypervolume | Stock NSGA-II's | Makespan: end / alone "
        "| Tardiness: end / alone |\n|---|--:|--:|--:|--:|--:|"
    )
    for name in arguments.shops:
        cells = compare(name, arguments.seconds, range(1, arguments.seeds + 1))
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
