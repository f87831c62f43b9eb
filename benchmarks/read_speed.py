"""How long a sheet of 5,000 jobs by 20 stages takes to read: python -m benchmarks.read_speed"""

import csv
import tempfile
import time
from pathlib import Path

import numpy as np

from hfs_evo import Shop, read

JOBS, STAGES, RUNS = 5000, 20, 3


def main() -> None:
    shop = Shop(np.random.default_rng(0).integers(1, 100, (JOBS, STAGES)).tolist())
    wide = [["Job", *shop.stage_names], *([job.name, *job.times] for job in shop.jobs)]
    long = [["Job", "Stage", "Time"]]
    long += [[row[0], *pair] for row in wide[1:] for pair in zip(wide[0][1:], row[1:], strict=True)]
    print("| File | Seconds | CPU seconds |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in (("wide.csv", wide), ("long.csv", long)):
            with Path(folder, name).open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        for name in ("wide.xlsx", "shop.json"):
            shop.write(Path(folder, name))
        for path in sorted(Path(folder).iterdir()):
            wall, cpu = np.median([timed(path, shop) for _ in range(RUNS)], axis=0)
            print(f"| {path.name} | {wall:.2f} | {cpu:.2f} |")


def timed(path: Path, expected: Shop) -> tuple[float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    shop = read(path)
    spent = time.perf_counter() - wall, time.process_time() - cpu
    if shop.jobs != expected.jobs:
        raise SystemExit(f"{path.name} was misread.")
    return spent


if __name__ == "__main__":
    main()
