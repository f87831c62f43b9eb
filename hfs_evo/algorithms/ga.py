"""A seeded, elitist genetic algorithm from any registered operators."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hfs_evo.algorithms.base import Search
from hfs_evo.algorithms.parameters import Parameters, Span, parameter
from hfs_evo.decoders import DECODERS
from hfs_evo.decoders.orders import as_orders
from hfs_evo.operators.arrays import checked_output, cross, mutate, repeats, select
from hfs_evo.operators.registry import Operator, find_operator
from hfs_evo.operators.sampling import (
    DEFAULT_SEEDS,
    checked_seeds,
    compile_seeds,
    distinct_orders,
    seed_orders,
)
from hfs_evo.problems.problem import HybridFlowShop

MAX_POPULATION = 10_000


_SELECTION, _CROSSOVER, _MUTATION = (
    partial(find_operator, kind) for kind in ("selection", "crossover", "mutation")
)


def _local_search(given: Any) -> Operator | str:
    return "none" if given in (None, "none") else find_operator("local_search", given)


@dataclass(frozen=True)
class GAParameters(Parameters):
    population: int = parameter(
        50,
        "Orders kept, and children bred.",
        low=2,
        high=MAX_POPULATION,
        search=Span(4, 400, log=True),
    )
    seeds: tuple[Any, ...] = parameter(DEFAULT_SEEDS, "First orders.", check=checked_seeds)
    selection: Any = parameter(
        "tournament", "How parents are drawn.", check=_SELECTION, search="selection"
    )
    crossover: Any = parameter(
        "bx", "How two parents make a child.", check=_CROSSOVER, search="crossover"
    )
    crossover_rate: float = parameter(
        0.5, "The share of children that are crossed.", high=1, search=Span(0, 1)
    )
    mutation: Any = parameter(
        "insertion", "How a child is changed.", check=_MUTATION, search="mutation"
    )
    mutation_rate: float = parameter(
        0.9, "The share of children that are mutated.", high=1, search=Span(0, 1)
    )
    local_search: Any = parameter(
        "none", "What improves a child.", check=_local_search, search="local_search"
    )
    local_search_rate: float = parameter(
        0.1, "The share of children that get it.", high=1, search=Span(0.001, 1, log=True)
    )
    decoder: str = parameter(
        "same", "In place of the problem's own.", choices=tuple(DECODERS), search=()
    )


class GA(Search):
    """Each generation breeds a brood, and keeps the best distinct orders of parents and brood.

    A step is one generation, or on a large shop as much of one as fits a short time. Keywords
    are the fields of `GAParameters`, and those of `Search`.
    """

    name = "ga"
    summary = "A seeded, elitist genetic algorithm from any registered operators."
    parameter_type = GAParameters
    takes_functions = True
    parameters: GAParameters

    def adapt(self, problem: HybridFlowShop) -> HybridFlowShop:
        decoder = self.parameters.decoder
        return problem if decoder == "same" else problem.with_decoder(decoder)

    def compile(self) -> None:
        self.scorer.compile()
        compile_seeds(self.affordable(self.parameters.seeds), self.scorer.shop)
        rng, order = np.random.default_rng(0), np.arange(self.scorer.n_var)
        mutate("swap", cross("bx", order, order, rng), rng)
        select("tournament", [0], 1, rng)
        if self._improver:
            self._improved(order, rng)

    def begin(self) -> None:
        shop = self.scorer.shop
        seeds = seed_orders(self.affordable(self.parameters.seeds), shop, self.rng, self.halt)
        given = [*self.starts, *seeds]
        size = max(self.parameters.population, len(given))
        self.orders, self.values = np.empty((0, shop.n_jobs), dtype=np.int64), np.empty(0)
        # The brood is scored in parts, so a run that stops in the middle of one can go on.
        self.brood = distinct_orders(given, shop.n_jobs, size, self.rng)
        self.brood_values = np.empty(0)
        self._score_brood()

    def step(self) -> None:
        if not len(self.brood):
            self.brood = self._breed()
        self._score_brood()

    def _breed(self) -> np.ndarray:
        own, rng = self.parameters, self.rng
        size = own.population
        parents = self.orders[select(own.selection, self.values, 2 * size, rng)]
        brood, mates = parents[:size], parents[size:]
        crossed = rng.random(size) < own.crossover_rate
        brood[crossed] = cross(own.crossover, brood[crossed], mates[crossed], rng)
        mutated = rng.random(size) < own.mutation_rate
        brood[mutated] = mutate(own.mutation, brood[mutated], rng)
        if self._improver:
            for child in np.flatnonzero(rng.random(size) < own.local_search_rate):
                if not self.halt.is_set():
                    brood[child] = self._improved(brood[child], rng)
        fresh = brood[~repeats(brood, self.orders)]
        # Where the operators find nothing new, random orders keep the search alive.
        return fresh if len(fresh) else self._immigrants()

    def _immigrants(self) -> np.ndarray:
        size = len(self.orders) + self.parameters.population
        return distinct_orders([*self.orders], self.scorer.n_var, size, self.rng)[
            len(self.orders) :
        ]

    @property
    def _improver(self) -> Operator | None:
        given = self.parameters.local_search
        return given if isinstance(given, Operator) else None

    def _improved(self, order: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        operator = self._improver
        assert operator
        assert operator.function
        improved = operator.function(self.scorer, order.copy(), rng)
        return checked_output(operator, [improved], len(order))[0]

    def _score_brood(self) -> None:
        part = self.brood[len(self.brood_values) :][: self.step_size()]
        self.brood_values = np.concatenate([self.brood_values, self.score(part)])
        if len(self.brood_values) < len(self.brood):
            return
        # Children come first and so win ties, which lets the search drift across plateaus.
        orders = np.concatenate([self.brood, self.orders])
        values = np.concatenate([self.brood_values, self.values])
        if len(orders) == math.factorial(min(self.scorer.n_var, 20)):
            self.finish("exhausted")
        kept = np.argsort(values, kind="stable")[: self.parameters.population]
        self.orders, self.values = orders[kept], values[kept]
        self.brood, self.brood_values = orders[:0], values[:0]

    def population(self) -> tuple[np.ndarray, np.ndarray]:
        if len(self.orders):
            return self.orders, self.values
        return self.brood[: len(self.brood_values)], self.brood_values

    def state(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("orders", "values", "brood", "brood_values")}

    def restore(self, state: dict[str, Any]) -> None:
        jobs = self.scorer.n_var
        self.orders, self.brood = (as_orders(state[key], jobs) for key in ("orders", "brood"))
        self.values = np.array(state["values"], dtype=float).reshape(len(self.orders))
        self.brood_values = np.array(state["brood_values"], dtype=float)[: len(self.brood)]
