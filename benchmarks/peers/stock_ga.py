"""pymoo's own GA and permutation operators, on a decoder in plain Python."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

from benchmarks.plain_decoder import PlainDecoder
from hfs_evo import Schedule, Shop
from hfs_evo.decoders import time_order


class _Problem(ElementwiseProblem):
    """The total tardiness if the shop has due dates, and otherwise the makespan."""

    def __init__(self, shop: Shop) -> None:
        super().__init__(n_var=shop.n_jobs, n_obj=1, xl=0, xu=shop.n_jobs - 1, vtype=int)
        self.shop, self.decoder = shop, PlainDecoder(shop)

    def _evaluate(self, x: np.ndarray, out: dict, *_: object, **__: object) -> None:
        lines = [x[line :: self.shop.lines] for line in range(self.shop.lines)]
        ends = np.concatenate([self.decoder.completions(jobs.tolist()) for jobs in lines])
        late = ends - self.shop.due[np.concatenate(lines)]
        out["F"] = late.clip(0).sum() if self.shop.has_due_dates else ends.max()


def solve(shop: Shop, seconds: float, seed: int) -> Schedule:
    """With several lines, the order is dealt out to them in turn."""
    operators = {"crossover": OrderCrossover(), "mutation": InversionMutation()}
    search = GA(pop_size=50, sampling=PermutationRandomSampling(), **operators)
    order = minimize(_Problem(shop), search, TimeBasedTermination(seconds), seed=seed).X
    return time_order(shop, order, lines=np.argsort(order) % shop.lines)
