"""Table 1 of Sağır and Okul (2020): how far their heuristic ends above the optimum.

Usage: python -m benchmarks.papers.sagir
Their twelve orders are not public. Ours are drawn for their workshop: five stages of 2, 2, 1, 1
and 2 machines, of which no job skips the first two. The ranges of the times are ours.
"""

import argparse
from dataclasses import replace

import numpy as np

from benchmarks.papers.comparing import positive, print_table, seed_of
from hfs_evo import Shop, check
from hfs_evo.exact.cp_sat import solve_cp_sat
from hfs_evo.exact.milp import solve_milp
from hfs_evo.heuristics import construct
from hfs_evo.problems import generate

# By jobs: the makespans of their model and of their heuristic, on four orders.
_PUBLISHED = {
    4: [(320.50, 355.50), (1901.40, 2068.90), (587.17, 633.50), (398.67, 455.92)],
    5: [(320.50, 372.92), (1958.17, 2303.27), (587.17, 633.50), (404.25, 528.92)],
    6: [(320.50, 372.92), (2221.6, 2587.3), (591.50, 698.00), (469.58, 556.75)],
}


def workshop(jobs: int, seed: int) -> Shop:
    options = {"jobs": jobs, "stages": 5, "machines": [2, 2, 1, 1, 2], "seed": seed}
    full, sparse = generate("sagir", skips=0, **options), generate("sagir", **options)
    pairs = zip(full.jobs, sparse.jobs, strict=True)
    return full.replace(jobs=[replace(a, times=(*a.times[:2], *b.times[2:])) for a, b in pairs])


def _excess(pairs: list[tuple[float, float]]) -> str:
    percent = [100 * (heuristic / optimum - 1) for optimum, heuristic in pairs]
    return f"{np.mean(percent):.1f} ({min(percent):.0f} to {max(percent):.0f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", type=positive, default=20, help="for each number of jobs")
    parser.add_argument("--milp-shops", type=int, default=4, help="of them, for the MILP too")
    parser.add_argument("--seconds", type=float, default=5, help="the MILP's limit for a shop")
    options = parser.parse_args()
    rows = {}
    for jobs, published in _PUBLISHED.items():
        pairs, statuses = [], []
        for index in range(options.shops):
            shop = workshop(jobs, seed_of("sagir", jobs, index))
            heuristic, best = construct(shop, "sagir"), solve_cp_sat(shop, seconds=None)
            if check(heuristic) or check(best.schedule):
                raise AssertionError(f"{shop}: a schedule is infeasible")
            pairs.append((best.value, heuristic.makespan))
            if index < options.milp_shops:
                result = solve_milp(shop, seconds=options.seconds)
                if not result.bound <= best.value <= (result.value or np.inf):
                    raise AssertionError(f"{shop}: {result} contradicts {best}")
                statuses.append(result.status)
        proofs = f"{statuses.count('optimal')} of {len(statuses)}"
        rows[str(jobs)] = [_excess(pairs), _excess(published), proofs]
    print_table(
        f"The heuristic's percentage above the optimum, on {options.shops} shops a row",
        ["Jobs", "Ours: mean (range)", "Paper", f"MILP proofs in {options.seconds:g} s"],
        rows,
    )


if __name__ == "__main__":
    main()
