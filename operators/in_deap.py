"""Our toolbox in DEAP's stock eaMuPlusLambda. Needs the extra `deap`."""

import random

from deap import algorithms, tools

import hfs_evo
from hfs_evo.algorithms.deap_toolbox import make_toolbox
from hfs_evo.problems import HybridFlowShop, example

random.seed(1)
toolbox = make_toolbox(HybridFlowShop(example("panels")), crossover="bx", mutation="insertion")
best = tools.HallOfFame(1)
algorithms.eaMuPlusLambda(
    toolbox.population(n=50),
    toolbox,
    mu=50,
    lambda_=50,
    cxpb=0.4,
    mutpb=0.6,
    ngen=20,
    halloffame=best,
    verbose=False,
)
schedule = toolbox.schedule(best[0])
assert hfs_evo.check(schedule) == []
print("Makespan", schedule.makespan)
