"""Running heuristics on a testbed, and the papers' two measures of the outcome."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from zlib import crc32

import numpy as np

from hfs_evo import Schedule, Shop
from hfs_evo.experiments import Experiment
from hfs_evo.heuristics import construct
from hfs_evo.model.values import count

Method = Callable[[Shop, float, int], Schedule]


def seed_of(*place: object) -> int:
    """A seed for one place in a testbed, so that a larger sample holds every smaller one."""
    return crc32(repr(place).encode())


def heuristic(name: str, **options: object) -> Method:
    return partial(_construct, name, options)


def makespans(shops: Iterable[Shop], methods: Sequence[Method]) -> np.ndarray:
    """(shops, methods). An experiment for each shop, so that thousands are never held at once."""
    rows, labelled = [], dict(enumerate(methods))
    for seed, shop in enumerate(shops):
        results = Experiment([shop], labelled, seeds=[seed]).run(parallel=1)
        for run in results.failures:
            raise AssertionError(f"{shop}: {run.error}")
        rows.append([run.value for run in results.runs])
    return np.array(rows, dtype=float)


def success_rate(spans: np.ndarray) -> np.ndarray:
    """The percentage of shops on which each method is best, alone or not."""
    return 100 * (spans == spans.min(axis=-1, keepdims=True)).mean(axis=-2)


def deviation(spans: np.ndarray) -> np.ndarray:
    """Each method's mean percentage above a shop's best makespan."""
    return 100 * (spans / spans.min(axis=-1, keepdims=True) - 1).mean(axis=-2)


def beside(ours: Iterable[float], published: Iterable[float], decimals: int = 1) -> list[str]:
    return [f"{a:.{decimals}f} ({b:.{decimals}f})" for a, b in zip(ours, published, strict=True)]


def print_table(title: str, header: Sequence[str], rows: Mapping[str, Sequence[str]]) -> None:
    print(f"**{title}**\n")
    print("| " + " | ".join(header) + " |\n|---|" + "--:|" * (len(header) - 1))
    for name, cells in rows.items():
        print(f"| `{name}` | " + " | ".join(cells) + " |")
    print()


def print_agreement(ours: np.ndarray, published: np.ndarray) -> None:
    gaps = np.abs(ours - published)
    print(f"Deviations differ from the paper's by {gaps.mean():.2f} points on average, ", end="")
    print(f"and by {gaps.max():.2f} at most.\n")


def parse_figures(text: str) -> dict[str, np.ndarray]:
    """Lines of a name and its numbers."""
    rows = (line.split() for line in text.strip().splitlines())
    return {name: np.array(numbers, dtype=float) for name, *numbers in rows}


def print_first_jobs(name: str, shops: Iterable[Shop]) -> None:
    """How much the choice of the first job matters, which the papers leave open or disagree on."""
    both = [heuristic(name, first=first) for first in ("shortest", "longest")]
    shortest, longest = makespans(shops, both).T
    excess = 100 * (longest / shortest - 1)
    error = excess.std(ddof=1) / len(excess) ** 0.5
    print(f"On {len(excess)} shops, first='longest' in place of 'shortest' changes the ", end="")
    print(f"makespan of `{name}` by {excess.mean():+.2f}% (standard error {error:.2f}).")


def positive(text: str) -> int:
    """An argument type: argparse names it when it fails."""
    return count(int(text), "The sample")


def _construct(name: str, options: dict[str, object], shop: Shop, _: float, seed: int) -> Schedule:
    return construct(shop, name, seed=seed, **options)
