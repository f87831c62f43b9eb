"""Tables 1 to 3 of Takano and Nagano (2019): python -m benchmarks.papers.takano"""

from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import chain

import numpy as np

from benchmarks.papers import comparing
from benchmarks.papers.comparing import beside, heuristic, parse_figures, print_table
from hfs_evo import Shop
from hfs_evo.problems import generate
from hfs_evo.problems.generators import NAMED_SHOPS

LONGEST_SETUPS = (10, 50, 100, 125)
JOBS = (20, 20, 20, 50, 50, 50, 100, 100, 100, 200, 200, 500)  # of each ten of Taillard's shops

# By table number: the success rate at each setup level and its mean, then the deviation likewise.
PUBLISHED = {
    1: parse_figures("""
        mm           0.83  0.00  0.00  0.00  0.21    6.84 10.96 17.93 20.53 14.06
        mm1          2.50  1.67  0.00  0.00  1.04    6.65  8.30 11.10 12.29  9.59
        pf          10.00  3.33  0.00  0.00  3.33    2.63  4.01  6.82  8.37  5.46
        pf1         10.83 40.83 62.50 65.00 44.79    2.55  1.48  1.00  0.94  1.49
        wpf         10.83  0.83  1.67  0.00  3.33    2.16  3.98  7.12  8.12  5.35
        wpf1        11.67 12.50 15.00 15.00 13.54    2.14  1.88  1.99  2.21  2.06
        pw          32.50  5.83  1.67  0.83 10.21    0.90  2.95  6.09  7.39  4.33
        pw1         28.33 35.83 22.50 19.17 26.46    0.94  0.89  1.37  1.75  1.24
    """),
    2: parse_figures("""
        mme          4.17  4.17  0.00  0.00  2.08    2.89  2.77  3.98  4.63  3.57
        mm1e         3.33  2.50  2.50  2.50  2.71    2.70  2.71  3.67  4.28  3.34
        pfe          1.67  0.00  0.83  0.83  0.83    3.06  2.92  3.83  4.30  3.53
        pf1e         1.67  3.33  0.00  1.67  1.67    3.07  2.72  3.25  3.46  3.13
        wpfe         3.33  1.67  0.83  1.67  1.88    3.16  3.09  3.85  4.39  3.62
        wpf1e        2.50  1.67  3.33  1.67  2.29    3.33  2.88  3.42  3.85  3.37
        pwe          0.83  0.00  0.00  0.00  0.21    3.20  3.02  3.88  4.30  3.60
        pw1e         0.83  1.67  1.67  1.67  1.46    3.01  2.66  3.21  3.75  3.16
        pf-neh      17.50  3.33  5.00  3.33  7.29    0.98  2.01  3.78  4.51  2.82
        pf1-neh     21.67 45.00 50.83 60.00 44.38    0.91  0.64  0.57  0.42  0.64
        wpf-neh     12.50  6.67  2.50  1.67  5.83    0.72  1.95  3.68  4.58  2.74
        wpf1-neh    15.00 14.17 21.67 15.83 16.67    0.78  0.75  0.93  1.01  0.87
        pw-neh      11.67  5.00  4.17  4.17  6.25    0.72  1.89  3.68  4.45  2.68
        pw1-neh     20.00 19.17 19.17 11.67 17.50    0.68  0.69  0.83  1.08  0.82
    """),
    3: parse_figures("""
        pf-neh-ls   22.50 10.00  7.50  5.00 11.25    0.44  1.19  2.46  2.90  1.75
        pf1-neh-ls  34.17 53.33 54.17 62.50 51.04    0.38  0.36  0.42  0.35  0.38
        wpf-neh-ls  12.50  8.33  7.50  4.17  8.13    0.57  1.41  2.43  3.01  1.85
        wpf1-neh-ls 14.17 15.00 17.50 10.00 14.17    0.52  0.64  0.72  1.02  0.73
        pw-neh-ls   19.17  6.67  3.33  8.33  9.38    0.51  1.36  2.52  2.91  1.83
        pw1-neh-ls  10.00 15.00 17.50 14.17 14.17    0.58  0.63  0.73  1.00  0.73
    """),
}


def draw(number: int, longest_setup: int) -> Shop:
    seed = comparing.seed_of(number, longest_setup)
    return generate("takano", seed=seed, instance=f"ta{number:03}", setups=longest_setup)


def testbed(longest_setup: int, sample: int, most_jobs: int) -> Iterator[Shop]:
    for size, jobs in enumerate(JOBS):
        for number in range(10 * size + 1, 10 * size + 1 + sample) if jobs <= most_jobs else ():
            yield draw(number, longest_setup)


def tabulate(spans: np.ndarray, table: int) -> None:
    """`spans` is (setup levels, shops, heuristics)."""
    success, deviation = (
        np.vstack([levels, levels.mean(axis=0)]).T
        for levels in (comparing.success_rate(spans), comparing.deviation(spans))
    )
    rows = {
        name: beside(success[row], published[:5], 0) + beside(deviation[row], published[5:])
        for row, (name, published) in enumerate(PUBLISHED[table].items())
    }
    levels = [*LONGEST_SETUPS, "mean"]
    header = ["Method", *(f"{measure} {level}" for measure in ("SR", "RD") for level in levels)]
    print_table(f"Table {table}, {spans.shape[1]} shops a level", header, rows)
    published = np.array([*PUBLISHED[table].values()])
    comparing.print_agreement(deviation[:, :4], published[:, 5:9])


def main(arguments: list[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, choices=range(1, 11), default=3, help="paper: 10")
    parser.add_argument("--jobs", type=int, choices=sorted({*JOBS}), default=500, help="at most")
    parser.add_argument(
        "--search-jobs", type=int, choices=sorted({*JOBS}), default=200, help="at most, in Table 3"
    )
    options = parser.parse_args(arguments)
    print(f"Shops of each size: {options.sample}. In percent, the paper's in brackets.\n")
    for table, names in PUBLISHED.items():
        methods = [heuristic(name) for name in names]
        most_jobs = min(options.jobs, options.search_jobs) if table == 3 else options.jobs
        shops = (testbed(longest, options.sample, most_jobs) for longest in LONGEST_SETUPS)
        tabulate(np.array([comparing.makespans(level, methods) for level in shops]), table)
    # The two are close, so this takes a larger sample, of the sizes that are quick.
    sample, most_jobs = min(10, 4 * options.sample), min(options.jobs, 200)
    shops = (testbed(longest, sample, most_jobs) for longest in LONGEST_SETUPS)
    comparing.print_first_jobs("pf1-neh", chain.from_iterable(shops))
    hybrid = (generate(name) for name in NAMED_SHOPS if not name.startswith("ta"))
    comparing.print_first_jobs("pf1-neh", (shop for shop in hybrid if shop.n_jobs <= options.jobs))


if __name__ == "__main__":
    main()
