"""Let Optuna decide whether your own mutation earns its place: python tuning/own_operator.py"""

from hfs_evo.operators import register
from hfs_evo.problems import generate
from hfs_evo.tuning import Span, tune


@register("mutation")
def reverse_part(order, rng):
    """A stretch of the order runs backwards."""
    first, last = sorted(rng.integers(len(order) + 1, size=2))
    order[first:last] = order[first:last][::-1].copy()
    return order


if __name__ == "__main__":
    shops = [generate("maciel", jobs=15, seed=seed) for seed in range(8)]
    tuned = tune(
        shops,
        "ga",
        trials=9,
        evaluations=300,
        space={"population": Span(5, 60)},
        params={"local_search": "none", "local_search_rate": 0},
        parallel=1,
    )
    print(tuned.summary())
    print("The winner's mutation:", tuned.params["mutation"])
