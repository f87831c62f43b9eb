"""NSGA-II (Deb et al. 2002), seeded for each objective, from any registered operators."""

import math
from typing import Any

import moocore
import numpy as np

from hfs_evo.algorithms.front_search import FrontSearch
from hfs_evo.algorithms.ga import GA
from hfs_evo.search.archive import crowding


class NSGA2(FrontSearch, GA):
    """`GA`, with members ranked by their front and then by their crowding distance.

    Unless `seeds` is empty, rules for each objective join them. The result is the front of all
    that was scored. Keywords are those of `GA`.
    """

    name = "nsga2"
    summary = "Seeded NSGA-II, for the front of several objectives. Takes Python objectives."

    def affordable(self, seeds: Any) -> list[Any]:
        rules = [name for name in self.objective_seeds() if name not in seeds] if seeds else []
        return super().affordable([*seeds, *rules])

    def begin(self) -> None:
        self._scores = self._brood_scores = np.empty((0, self.problem.n_obj))
        super().begin()

    def _score_brood(self) -> None:
        part = self.brood[len(self._brood_scores) :][: self.step_size()]
        self._brood_scores = np.concatenate([self._brood_scores, self.score_all(part)])
        if len(self._brood_scores) < len(self.brood):
            return
        orders = np.concatenate([self.brood, self.orders])
        scores = np.concatenate([self._brood_scores, self._scores])
        if len(orders) == math.factorial(min(self.scorer.n_var, 20)):
            self.finish("exhausted")
        costs = _ranks(scores)
        kept = np.argsort(costs, kind="stable")[: self.parameters.population]
        self.orders, self.values, self._scores = orders[kept], costs[kept], scores[kept]
        self.brood, self._brood_scores = orders[:0], scores[:0]

    def population(self) -> tuple[np.ndarray, np.ndarray]:
        return (self.orders, self._scores) if len(self.orders) else super().population()


def _ranks(scores: np.ndarray) -> np.ndarray:
    """Each row's front, plus up to a half for being crowded."""
    if scores.shape[1] == 1:
        return scores[:, 0]
    fronts = moocore.pareto_rank(scores)
    ranks = fronts.astype(float)
    for front in np.flatnonzero(np.bincount(fronts) > 2):
        ranks[fronts == front] += 0.5 / (1 + crowding(scores[fronts == front]))
    return ranks
