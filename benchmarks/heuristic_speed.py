"""How long the heuristics take on large shops: python -m benchmarks.heuristic_speed"""

from argparse import ArgumentParser
from statistics import median
from time import perf_counter, process_time

from benchmarks.papers import takano
from benchmarks.papers.comparing import print_table
from hfs_evo import Shop, check
from hfs_evo.heuristics import construct
from hfs_evo.heuristics.running import estimated_seconds, warm_up

NAMES = ("lps", "mm1", "pf1", "pw1", "neh", "rcp0", "tra5", "pf1-neh", "pw1-neh", "pf1-neh-ls")


def seconds(name: str, shop: Shop, cpu: bool) -> float:
    warm_up(name, shop)
    clock = process_time if cpu else perf_counter
    start = clock()
    schedule = construct(shop, name)
    elapsed = clock() - start
    if faults := check(schedule):
        raise AssertionError(f"{name} on {shop}: {faults[0]}")
    return elapsed


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    cpu = parser.parse_args().cpu
    shops = [takano.draw(111 + i, longest) for i, longest in enumerate(takano.LONGEST_SETUPS)]
    # Estimating also packs each shop for the kernels, which all methods then share.
    estimates = {name: [estimated_seconds(name, shop) for shop in shops] for name in NAMES}
    rows = {}
    for name in NAMES:
        times = [seconds(name, shop, cpu) for shop in shops]
        figures = (median(times), max(times), median(estimates[name]))
        rows[name] = [f"{figure:.2f}" for figure in figures]
    title = "Seconds on 500 jobs and 20 machines, with blocking and setups"
    print_table(title, ["Method", "Median", "Longest", "Estimated"], rows)


if __name__ == "__main__":
    main()
