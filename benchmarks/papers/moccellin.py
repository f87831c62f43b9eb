"""Tables 7, 8, 10 and 11 of Moccellin et al. (2018): python -m benchmarks.papers.moccellin"""

from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import product

import numpy as np

from benchmarks.papers import comparing
from benchmarks.papers.comparing import beside, parse_figures, print_table
from hfs_evo import Shop
from hfs_evo.problems import generate

JOBS = range(10, 101, 10)
# Stages, machines a stage, and the range of the setups.
CLASSES = dict(
    zip("ABCDEFGHIJKL", product((3, 7), (2, 5), ((1, 25), (26, 75), (76, 125))), strict=True)
)

# By table number, a column a class. The paper misprints the second row of Table 11 as LPS.
PUBLISHED = {
    7: parse_figures("""
        lp      40.0 46.6 43.7 47.1 48.1 48.4 31.0 33.6 36.3 35.5 36.6 37.4
        ls       2.5  1.7  2.4  3.5  5.6  3.5  3.6  3.9  4.1  7.4  7.4 10.7
        lps     28.1 20.9 21.1 38.4 37.0 37.7 24.0 19.9 19.3 31.6 29.5 25.1
        sp      15.2 19.1 19.4  4.8  5.3  5.6 19.8 21.8 21.3  9.5  9.3  8.2
        ss       2.0  1.3  1.9  4.1  2.4  1.7  3.5  4.1  3.8  6.0  7.4  7.2
        sps     12.6  8.0  9.6  4.8  2.2  2.7 16.3 13.7 12.1  8.7  6.4  6.7
        rand     1.5  3.6  2.7  2.9  3.1  3.0  3.0  4.0  4.6  8.3  7.2  8.0
    """),
    8: parse_figures("""
        lp       0.8  0.5  0.4  0.6  0.6  0.5  1.3  1.0  0.8  0.8  0.8  0.6
        ls       7.2  4.6  3.5  7.3  5.1  4.0  5.2  3.8  2.9  4.8  3.7  2.9
        lps      1.3  1.4  1.0  0.8  0.7  0.4  1.5  1.5  1.3  1.0  1.1  1.2
        sp       2.7  1.9  1.4  6.1  5.0  3.9  2.4  1.9  1.4  4.7  4.5  3.3
        ss       7.4  5.0  3.8  7.6  6.1  4.9  5.2  3.7  3.1  4.8  4.3  3.4
        sps      3.0  2.7  2.1  6.3  5.3  4.0  2.5  2.5  2.0  4.6  4.4  3.6
        rand     7.4  4.8  3.6  7.7  5.7  4.5  5.1  3.6  2.8  4.7  4.1  3.2
    """),
    10: parse_figures("""
        lp      33.9 25.6 26.7 44.4 35.5 36.2 27.3 26.5 28.1 31.1 33.4 33.7
        ls       1.8  2.6  1.5  3.3  3.6  3.9  4.2  5.6  6.2  8.8  6.6  8.2
        lps     35.3 28.8 28.4 45.5 40.7 42.6 27.0 26.1 26.7 32.9 34.8 32.8
        lps-max 33.5 25.8 26.7 44.9 37.0 35.5 27.3 26.8 28.0 31.3 33.8 33.6
        lps-min 33.9 25.7 26.2 45.1 34.6 36.6 27.3 26.1 28.1 31.2 33.5 34.1
        sp      13.1 11.3 12.1  3.8  3.2  3.1 19.6 17.3 15.7 10.4  7.3  6.1
        ss       2.0  2.2  2.9  3.5  3.2  3.3  4.3  5.1  4.5  7.7  7.0  9.3
        sps     13.3 12.3 12.7  3.9  3.9  3.1 17.3 16.2 14.5  8.4  7.7  7.4
        sps-max 12.9 11.5 11.1  3.9  3.6  3.1 19.6 17.2 16.0 10.4  7.3  6.1
        sps-min 12.6 11.5 12.1  3.7  3.4  3.0 19.6 17.3 16.0 10.4  7.3  6.1
        rand     2.0  2.1  2.5  3.4  2.9  3.2  3.9  5.0  5.0  8.9  7.3  7.9
    """),
    11: parse_figures("""
        lp       1.5  1.7  1.3  1.2  1.4  1.2  2.0  1.7  1.3  1.8  1.5  1.2
        ls       7.9  5.7  4.4  8.5  6.7  5.1  5.4  4.0  3.0  4.9  4.4  3.5
        lps      1.5  1.8  1.4  1.2  1.4  1.2  2.0  1.7  1.3  1.7  1.5  1.3
        lps-max  1.5  1.7  1.3  1.2  1.4  1.2  2.0  1.7  1.3  1.8  1.5  1.2
        lps-min  1.5  1.7  1.3  1.2  1.4  1.2  2.0  1.7  1.3  1.8  1.6  1.2
        sp       3.4  3.1  2.4  6.8  6.2  4.6  2.9  2.5  2.1  5.0  4.8  3.9
        ss       7.9  5.8  4.4  8.8  6.9  5.4  5.3  4.0  3.2  5.3  4.6  3.5
        sps      3.5  3.0  2.5  6.8  6.0  4.8  2.9  2.5  2.2  5.0  4.9  3.8
        sps-max  3.4  3.1  2.4  6.8  6.2  4.6  2.9  2.5  2.1  5.0  4.8  3.9
        sps-min  3.4  3.1  2.5  6.8  6.1  4.6  2.9  2.5  2.1  5.0  4.8  3.9
        rand     7.9  5.9  4.3  8.8  6.8  5.3  5.3  3.9  3.2  5.2  4.5  3.5
    """),
}


def testbed(name: str, dependent: bool, sample: int) -> Iterator[Shop]:
    stages, machines, setups = CLASSES[name]
    shape = {"stages": stages, "machines": machines, "setups": setups, "dependent": dependent}
    for jobs, copy in product(JOBS, range(sample)):
        yield generate("moccellin", seed=comparing.seed_of(name, jobs, copy), jobs=jobs, **shape)


def tabulate(spans: np.ndarray, success_table: int, kind: str) -> None:
    """`spans` is (classes, shops, rules)."""
    deviation = comparing.deviation(spans).T
    for number, measure, ours, decimals in (
        (success_table, "success rate", comparing.success_rate(spans).T, 0),
        (success_table + 1, "relative deviation", deviation, 1),
    ):
        pairs = zip(ours, PUBLISHED[number].items(), strict=True)
        rows = {rule: beside(row, published, decimals) for row, (rule, published) in pairs}
        print_table(f"Table {number}: {measure}, {kind} setups", ["Rule", *CLASSES], rows)
    comparing.print_agreement(deviation, np.array([*PUBLISHED[success_table + 1].values()]))


def print_distinct_rules(spans: np.ndarray) -> None:
    """Table 10 among the rules of Table 7: in the paper, the max and min forms repeat LP and SP."""
    distinct = [rule in PUBLISHED[7] for rule in PUBLISHED[10]]
    published = np.array([*PUBLISHED[10].values()])[distinct]
    among_all = comparing.success_rate(spans).T[distinct]
    among_seven = comparing.success_rate(spans[:, :, distinct]).T
    print(
        "The success rates of the seven rules without max or min differ from Table 10 by ", end=""
    )
    print(f"{np.abs(among_all - published).mean():.1f} points on average, and by ", end="")
    print(f"{np.abs(among_seven - published).mean():.1f} when only they compete.")


def main(arguments: list[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=comparing.positive, default=20, help="the paper has 100")
    sample = parser.parse_args(arguments).sample
    print(f"Shops of each class and size: {sample}. In percent, the paper's in brackets.\n")
    for table, dependent in ((7, False), (10, True)):
        rules = [comparing.heuristic(name) for name in PUBLISHED[table]]
        spans = [comparing.makespans(testbed(name, dependent, sample), rules) for name in CLASSES]
        tabulate(np.array(spans), table, f"sequence-{'' if dependent else 'in'}dependent")
    print_distinct_rules(np.array(spans))


if __name__ == "__main__":
    main()
