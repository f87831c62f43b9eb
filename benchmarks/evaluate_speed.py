"""How fast `problem.evaluate` is beside plain Python: python -m benchmarks.evaluate_speed"""

from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter, process_time

import numpy as np

from benchmarks.papers.comparing import print_table
from benchmarks.plain_decoder import PlainDecoder
from hfs_evo import check
from hfs_evo.problems import HybridFlowShop, generate

SHOP = "n100_g7_m5_s75"
BATCHES = (100, 1_000, 10_000)
PLAIN_ORDERS = 200
ROUNDS = 21


def microseconds(work: Callable[[], object], orders: int, clock: Callable[[], float]) -> float:
    """For one order, over enough calls to fill a twentieth of a second."""
    start, calls = clock(), 0
    while clock() - start < 0.05:
        work()
        calls += 1
    return (clock() - start) / calls / orders * 1e6


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument(
        "--cpu", action="store_true", help="CPU time; the two-core figures are void"
    )
    clock = process_time if parser.parse_args().cpu else perf_counter
    shop = generate(SHOP)
    orders = np.random.default_rng(0).random((max(BATCHES), shop.n_jobs)).argsort(axis=1)
    plain, lists = PlainDecoder(shop), orders[:PLAIN_ORDERS].tolist()
    problems = [HybridFlowShop(shop, workers=workers) for workers in (1, 2)]
    for problem in problems:
        if problem.evaluate(orders)[:PLAIN_ORDERS, 0].tolist() != [*map(plain.makespan, lists)]:
            raise AssertionError("The two decoders disagree.")
    if faults := check(problems[0].schedule(orders[0])):
        raise AssertionError(faults[0])
    rows = {}
    for batch in BATCHES:
        works = [(lambda: [*map(plain.makespan, lists)], PLAIN_ORDERS)]
        works += [(partial(problem.evaluate, orders[:batch]), batch) for problem in problems]
        # Taking turns spreads any drift of the machine's speed over all three.
        rounds = [[microseconds(*work, clock) for work in works] for _ in range(ROUNDS)]
        python, one, two = map(median, zip(*rounds, strict=True))
        gains = np.median([(slow / fast, fast / both) for slow, fast, both in rounds], axis=0)
        ratios = [f"{gains[0]:.0f}×", f"{gains[1]:.2f}×"]
        rows[f"{batch:,}"] = [f"{python:.0f}", f"{one:.2f}", f"{two:.2f}", *ratios]
    head = ["Batch", "Plain Python", "One core", "Two cores", "One over plain", "Two over one"]
    print_table(f"Microseconds an order on {SHOP}", head, rows)


if __name__ == "__main__":
    main()
