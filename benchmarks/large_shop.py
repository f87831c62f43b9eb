"""The time limit and memory on large shops with family setups: python -m benchmarks.large_shop"""

import resource
import time

import numpy as np

from hfs_evo import Shop, check, solve
from hfs_evo.heuristics import construct

STAGES, FAMILIES = 20, 30
CASES = [(2000, 3, 1), (2000, 3, 10), (2000, 1, 10), (5000, 3, 10)]  # jobs, machines, seconds


def family_shop(jobs: int, machines: int) -> Shop:
    rng = np.random.default_rng(0)
    families = [f"F{number}" for number in range(FAMILIES)]
    setups = rng.integers(5, 50, (STAGES, FAMILIES, FAMILIES)) * (1 - np.eye(FAMILIES))
    times, family = rng.integers(1, 100, (jobs, STAGES)), rng.choice(families, jobs).tolist()
    return Shop(times, machines, setups=list(setups), families=families, family=family)


def main() -> None:
    print("| Jobs | Machines a stage | Limit | `solve` took | Against LPS | Peak memory so far |")
    print("|---" * 6 + "|")
    for jobs, machines, seconds in CASES:
        solve(family_shop(200, machines), seconds=1)  # loads the kernels
        shop, began = family_shop(jobs, machines), time.perf_counter()
        result = solve(shop, seconds=seconds, seed=1)
        took = time.perf_counter() - began
        if faults := check(result.schedule):
            raise SystemExit(faults[0])
        gain = 100 * (result.value / construct(shop, "lps").makespan - 1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts KiB
        print(
            f"| {jobs:,} | {machines} | {seconds} s | {took:.2f} s | {gain:+.1f}% | {peak:.0f} MB |"
        )


if __name__ == "__main__":
    main()
