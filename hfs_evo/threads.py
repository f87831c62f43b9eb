"""Running kernels on several cores."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from hfs_evo.model.values import count

Item = TypeVar("Item")
Output = TypeVar("Output")

MAX_WORKERS = 256


def worker_count(workers: int | None) -> int:
    """`workers`, checked; for None, the cores that this process may use."""
    if workers is not None:
        return count(workers, "workers", MAX_WORKERS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_WORKERS)


def map_threads(
    function: Callable[[Item], Output], items: Sequence[Item], workers: int
) -> list[Output]:
    """`function` of every item, in order. No thread outlives the call, so forking stays safe."""
    if workers == 1 or len(items) <= 1:
        return [function(item) for item in items]
    waiting, outputs = deque(enumerate(items)), {}

    def work() -> None:
        try:
            while True:
                try:
                    place, item = waiting.popleft()
                except IndexError:
                    return
                outputs[place] = function(item)
        finally:
            waiting.clear()  # after an error or Ctrl-C, no thread begins another item

    # The caller works too: waking it again would cost as much as a short item.
    others = min(workers, len(items)) - 1
    with ThreadPoolExecutor(others) as pool:
        helpers = [pool.submit(work) for _ in range(others)]
        work()
        for helper in helpers:
            helper.result()
    return [outputs[place] for place in range(len(items))]
