"""Whether a buffered shop can reach a makespan: python -m benchmarks.buffered_bound FILE MAKESPAN

A time-indexed linear programme keeps only the first and the last stage to their machines, and
lets starts be fractional. If even that needs more machines than there are, no schedule exists.
"""

import argparse
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from hfs_evo import Shop, read


def machines_needed(shop: Shop, makespan: int) -> float:
    """The least factor on both stages' machines. Times must be whole, and no stage skipped."""
    times = shop.durations.astype(int)
    heads, slack = times.cumsum(axis=1) - times, makespan - times.sum(axis=1)
    if slack.min() < 0:
        return np.inf
    stages = (0, shop.n_stages - 1)
    # Variable first[job, s] + w: the job has started at stages[s] within w of its earliest time.
    # For w = slack, it is fixed at 1. The last variable is the factor.
    sizes = np.repeat(slack + 1, 2)
    first, factor = (sizes.cumsum() - sizes).reshape(-1, 2), sizes.sum()
    rows: list[list[tuple[int, float]]] = []
    for job, (early, late) in enumerate(first):
        waits = range(slack[job] + 1)
        rows += [[(late + w, 1), (early + w, -1)] for w in waits]
        rows += [[(v + a, 1), (v + b, -1)] for v in (early, late) for a, b in pairwise(waits)]
    for s, stage in enumerate(stages):
        for moment in range(makespan):
            running = [(factor, -shop.machines[stage])]
            for job in range(shop.n_jobs):
                since = moment - heads[job, stage]
                for wait, sign in ((since, 1), (since - times[job, stage], -1)):
                    if wait >= 0:
                        running.append((first[job, s] + min(wait, slack[job]), sign))
            rows.append(running)
    row, column, value = zip(*((i, *term) for i, r in enumerate(rows) for term in r), strict=True)
    bounds = np.tile([0.0, 1.0], (factor + 1, 1))
    bounds[(first + slack[:, None]).ravel(), 0], bounds[factor, 1] = 1, np.inf
    matrix, cost = sparse.csr_array((value, (row, column))), np.arange(factor + 1) == factor
    return linprog(cost, matrix, np.zeros(len(rows)), bounds=bounds, method="highs-ipm").fun


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("makespan", type=int)
    arguments = parser.parse_args()
    factor = machines_needed(read(arguments.file), arguments.makespan)
    verdict = "no schedule exists" if factor > 1 + 1e-6 else "this bound does not rule it out"
    print(f"A makespan of {arguments.makespan} needs {factor:.3f} times the machines: {verdict}.")


if __name__ == "__main__":
    main()
