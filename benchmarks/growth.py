"""How time and memory grow from 100 to 1,000 jobs: python -m benchmarks.growth

The shops have 20 stages of 3 machines. With setups by family, ten times the jobs are ten times the
data; with setups by job, a hundred times. Memory is the peak of what Python and NumPy allocate,
which is all there is, since kernels allocate nothing.
"""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.large_shop import STAGES, family_shop
from hfs_evo import Shop, check, read, reschedule, solve
from hfs_evo.experiments.tables import table_text
from hfs_evo.heuristics import construct
from hfs_evo.problems import HybridFlowShop, generate
from hfs_evo.report import write_report

SIZES, MACHINES, REPEATS = (100, 1000), 3, 3
Step = Callable[[], object]


def steps(shop: Shop, folder: Path) -> dict[str, Step]:
    by_job = not shop.families
    schedule = construct(shop, "lps")
    orders = np.random.default_rng(0).random((1000, shop.n_jobs)).argsort(axis=1)
    everywhere: dict[str, Step] = {
        "Write the shop as JSON": lambda: shop.write(folder / "shop.json"),
        "Read it": lambda: read(folder / "shop.json"),
        "Evaluate 1,000 orders": lambda: HybridFlowShop(shop, workers=1).evaluate(orders),
        "Solve, 20,000 evaluations": lambda: solve(shop, evaluations=20_000, seed=1, workers=1),
    }
    if by_job:
        return everywhere
    # A copy, since a schedule remembers what it has worked out.
    return everywhere | {
        "Write the shop as XLSX": lambda: shop.write(folder / "shop.xlsx"),
        "Read that": lambda: read(folder / "shop.xlsx"),
        "Check a schedule": lambda: check(replace(schedule)),
        "Write it as JSON": lambda: replace(schedule).write(folder / "schedule.json"),
        "Write its report": lambda: write_report(replace(schedule), folder / "report.html"),
        "Replan it, 20,000 evaluations": lambda: reschedule(
            schedule, schedule.makespan // 3, evaluations=20_000, seed=1, workers=1
        ),
    }


def measured(step: Step) -> tuple[float, float]:
    """The least seconds of some runs, and the peak megabytes of one more."""
    seconds = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        step()
        seconds.append(time.perf_counter() - began)
    tracemalloc.start()
    step()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6


def main() -> None:
    rows = [["Step", "Setups by", "Seconds at 1,000", "Times 100's", "MB at 1,000", "Times 100's"]]
    for kind, draw in {
        "family": lambda jobs: family_shop(jobs, MACHINES),
        "job": lambda jobs: generate("maciel", jobs=jobs, stages=STAGES, machines=MACHINES),
    }.items():
        with TemporaryDirectory() as folder:
            small, large = (
                {name: measured(step) for name, step in steps(draw(jobs), Path(folder)).items()}
                for jobs in SIZES
            )
        for name, (seconds, megabytes) in large.items():
            slower, bigger = np.divide(large[name], small[name])
            figures = f"{seconds:.3f}", f"{slower:.0f}", f"{megabytes:.0f}", f"{bigger:.0f}"
            rows.append([name, kind, *figures])
    print(table_text(rows))


if __name__ == "__main__":
    main()
