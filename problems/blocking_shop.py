"""Build a blocking shop with setups from lists, solve it, and verify the schedule."""

import hfs_evo

# Minutes to change over from the row's colour to the column's.
cleaning = [[0, 5, 6], [14, 0, 5], [25, 18, 0]]
shop = hfs_evo.Shop(
    [[30, 12, 20], [18, 15, 34], [25, None, 16], [40, 10, 22], [12, 20, 28], [22, 14, 12]],
    machines=[2, 1, 2],
    stage_names=["Cut", "Paint", "Pack"],
    families=["white", "blue", "black"],
    family=["black", "white", "white", "blue", "black", "white"],
    setups=[None, cleaning, None],
    transfer="blocking",
)

result = hfs_evo.solve(shop, seconds=1, seed=1)
assert hfs_evo.check(result.schedule) == []
print(f"Makespan {result.value}; no schedule ends before {result.bound}.")
for step in result.schedule.operations:
    print(f"{step.stage} {step.machine}: {step.job} from {step.start} to {step.end}")
