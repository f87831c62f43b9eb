"""Our problem and operators in pymoo's stock GA and NSGA-II."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize

import hfs_evo
from hfs_evo.operators import (
    Crossover,
    DuplicateElimination,
    Mutation,
    Sampling,
    Selection,
    pymoo_operators,
)
from hfs_evo.problems import HybridFlowShop, example

shop = example("panels")

problem = HybridFlowShop(shop)
algorithm = GA(
    pop_size=50,
    sampling=Sampling(["lps", "pf1-neh", "rcp0"]),
    selection=Selection("roulette"),
    crossover=Crossover("ulx"),
    mutation=Mutation("swap", prob=0.15),
    eliminate_duplicates=DuplicateElimination(),
)
result = minimize(problem, algorithm, ("n_gen", 20), seed=1)
assert hfs_evo.check(problem.schedule(result.X)) == []
print("Makespan", result.F[0], "for", ", ".join(problem.job_names(result.X)))

problem = HybridFlowShop(shop, objectives=["makespan", "total_tardiness"])
result = minimize(problem, NSGA2(pop_size=50, **pymoo_operators()), ("n_gen", 20), seed=1)
for makespan, tardiness in sorted(set(map(tuple, result.F))):
    print(f"Makespan {makespan} with tardiness {tardiness}")
