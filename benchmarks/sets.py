"""The solver's benchmark sets. Their folders are described in docs/benchmarks.md."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hfs_evo import Shop, read
from hfs_evo.problems import generate


class Set(NamedTuple):
    table: str  # of reference values, within the data folder
    column: str
    seconds: Callable[[Shop], float] = lambda shop: 10
    objective: str = "makespan"
    wanted: Callable[[str], bool] = lambda name: True

    def references(self, data: Path) -> dict[str, float]:
        with (data / self.table).open(newline="") as file:
            rows = [row for row in csv.DictReader(file) if self.wanted(row["instance"])]
        return {row["instance"]: float(row[self.column]) for row in rows}

    def shop(self, data: Path, name: str) -> Shop:
        file = (data / self.table).with_name(f"{name}.txt")
        return read(file) if file.exists() else generate(name).replace(transfer="blocking")


def _small(name: str) -> bool:
    return name.startswith(("n5_", "n10_"))


_BLOCKING = "blocking_hfs/reference.csv", "reference"
SETS = {
    "blocking_hfs": Set(*_BLOCKING, wanted=lambda name: not _small(name)),
    "blocking_hfs_small": Set(*_BLOCKING, lambda shop: 2, wanted=_small),
    "taillard": Set("taillard/best_known.csv", "blocking", lambda s: s.durations.size / 100),
    "hfs_buffered": Set("hfs_buffered/best_known.csv", "makespan"),
    "sdst": Set("sdst/best_known.csv", "makespan"),
    "parallel_lines": Set("parallel_lines/best_known.csv", "makespan"),
    "tardiness": Set("tardiness/best_known.csv", "total_tardiness", objective="total_tardiness"),
}
