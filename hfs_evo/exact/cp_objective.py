"""The objective of the constraint model: any weighted sum of the seven."""

from typing import Any

import numpy as np

from hfs_evo.exact.attempt import Weights
from hfs_evo.exact.cp_model import ShopModel
from hfs_evo.model.objectives import NEED_DUE_DATES, TOLERANCE

Terms = list[tuple[float, Any]]  # coefficients in the user's units, with their expressions
_EXACT_FLOATS = 2**53


def minimise(built: ShopModel, weights: Weights) -> float:
    """Set the objective. Returns the factor from the solver's values to the user's."""
    terms = [
        (weight * factor, expression)
        for name, weight in weights.items()
        for factor, expression in _terms(built, name)
        if factor > 0
    ]
    unit = min((factor for factor, _ in terms), default=1.0)
    factors = np.array([factor / unit for factor, _ in terms])
    whole = np.allclose(factors, np.rint(factors), rtol=1e-12, atol=0)
    if whole and factors.sum() * built.horizon < _EXACT_FLOATS:
        factors = np.rint(factors).astype(np.int64)  # otherwise CP-SAT scales them itself
    weighted = zip(factors.tolist(), terms, strict=True)
    built.model.minimize(sum(factor * expression for factor, (_, expression) in weighted))
    return unit


def _terms(built: ShopModel, name: str) -> Terms:
    whole, step = built.whole, built.whole.step
    ends = [built.visits[job, route[-1]].end for job, route in enumerate(whole.routes)]
    if name in NEED_DUE_DATES:
        return _due_date_terms(built, name, ends)
    if name == "total_flow_time":
        return [(step, end - release) for end, release in zip(ends, whole.release, strict=True)]
    if name == "total_setup_time":
        return [(step, visit.setup) for visit in built.visits.values()]
    makespan = built.new_time()
    built.model.add_max_equality(makespan, ends)
    built.model.add(makespan >= int(whole.steps(built.shop.lower_bound)))
    return [(step, makespan)]


def _due_date_terms(built: ShopModel, name: str, ends: list[Any]) -> Terms:
    model, shop, step = built.model, built.shop, built.whole.step
    dates = built.whole.steps(shop.due).tolist()
    due = {job: dates[job] for job in np.flatnonzero(~np.isnan(shop.due)).tolist()}
    if name == "tardy_jobs":
        grace = int(TOLERANCE / step + 1e-9)
        tardy = {job: model.new_bool_var("") for job in due}
        for job, date in due.items():
            model.add(ends[job] <= date + grace).only_enforce_if(~tardy[job])
        return [(1, flag) for flag in tardy.values()]

    def tardiness(jobs: list[int]) -> Any:
        late = model.new_int_var(0, max(0, built.horizon - min(due[job] for job in jobs)), "")
        model.add_max_equality(late, [0, *(ends[job] - due[job] for job in jobs)])
        return late

    if name == "max_tardiness":
        return [(step, tardiness(list(due)))]
    weights = shop.weight if name == "weighted_tardiness" else np.ones(shop.n_jobs)
    return [(step * float(weights[job]), tardiness([job])) for job in due]
