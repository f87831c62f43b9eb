"""The operators as pymoo takes them. Each accepts a registered name or a plain function."""

from typing import Any

import numpy as np
from pymoo.core import crossover, duplicate, mutation, sampling, selection
from pymoo.core.population import Population

from hfs_evo.decoders.orders import as_orders
from hfs_evo.errors import InputError
from hfs_evo.model.values import share
from hfs_evo.operators.arrays import cross, mutate, repeats, select, selection_costs
from hfs_evo.operators.registry import find_operator
from hfs_evo.operators.sampling import DEFAULT_SEEDS, checked_seeds, sample


class Sampling(sampling.Sampling):
    """The orders or schedules in `start`, then those of `seeds`, then distinct random orders."""

    def __init__(self, seeds: Any = DEFAULT_SEEDS, *, start: Any = None) -> None:
        super().__init__()
        self.seeds, self.start = checked_seeds(seeds), start

    def _do(
        self, problem: Any, n_samples: int, *_: Any, random_state: Any = None, **__: Any
    ) -> np.ndarray:
        if not hasattr(problem, "shop"):
            raise InputError(f"Sampling needs a shop, and got {type(problem).__name__}.")
        rng = np.random.default_rng(random_state)
        return sample(problem.shop, n_samples, self.seeds, self.start, rng)


class Crossover(crossover.Crossover):
    """Two children a mating, each parent leading once. `prob` is the share that is crossed."""

    def __init__(self, name: Any = "bx", *, prob: float = 0.9) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=share(prob, "prob"))
        self.operator = find_operator("crossover", name)

    def _do(
        self, problem: Any, X: np.ndarray, *_: Any, random_state: Any = None, **__: Any
    ) -> np.ndarray:
        firsts, seconds = (parents.reshape(-1, X.shape[2]) for parents in (X, X[::-1]))
        rng = np.random.default_rng(random_state)
        return cross(self.operator, firsts, seconds, rng).reshape(X.shape)


class Mutation(mutation.Mutation):
    """One change to an order. `prob` is the share of the offspring that get it."""

    def __init__(self, name: Any = "insertion", *, prob: float = 1.0) -> None:
        super().__init__(prob=share(prob, "prob"))
        self.operator = find_operator("mutation", name)

    def _do(
        self, problem: Any, X: np.ndarray, *_: Any, random_state: Any = None, **__: Any
    ) -> np.ndarray:
        return mutate(self.operator, X, np.random.default_rng(random_state))


class Selection(selection.Selection):
    """Parents by cost; with several objectives, by front and then by crowding distance."""

    def __init__(self, name: Any = "tournament") -> None:
        super().__init__()
        self.operator = find_operator("selection", name)

    def _do(
        self,
        problem: Any,
        pop: Population,
        n_select: int,
        n_parents: int,
        *_: Any,
        random_state: Any = None,
        **__: Any,
    ) -> np.ndarray:
        values = pop.get("F")
        costs = selection_costs(values, pop.get("crowding") if values.shape[1] > 1 else None)
        rng = np.random.default_rng(random_state)
        return select(self.operator, costs, n_select * n_parents, rng).reshape(n_select, n_parents)


class DuplicateElimination(duplicate.DuplicateElimination):
    """Drops repeated orders by hashing, in time linear in the population."""

    def _do(self, pop: Population, other: Population | None, is_duplicate: Any) -> np.ndarray:
        orders = as_orders([member.X for member in pop], len(pop[0].X))
        known = None if other is None else np.array([member.X for member in other])
        return is_duplicate | repeats(orders, known)


def pymoo_operators(
    *,
    crossover: Any = "bx",
    mutation: Any = "insertion",
    selection: Any = "tournament",
    seeds: Any = DEFAULT_SEEDS,
    start: Any = None,
) -> dict[str, Any]:
    """All five operators, as keywords for a stock algorithm: `GA(**pymoo_operators())`."""
    return {
        "sampling": Sampling(seeds, start=start),
        "selection": Selection(selection),
        "crossover": Crossover(crossover),
        "mutation": Mutation(mutation),
        "eliminate_duplicates": DuplicateElimination(),
    }
