"""Trade the makespan against tardiness: find the front, choose from it, and save it."""

import hfs_evo
from hfs_evo.problems import generate, with_due_dates
from hfs_evo.report import write_plot

shop = with_due_dates(generate("n25_g3_m2_s25"), tardiness=0.4, due_range=0.6, seed=1)
objectives = ["makespan", "total_tardiness"]

# A budget of evaluations makes the run repeat. For real work, give seconds=10 or more.
result = hfs_evo.solve(shop, objectives=objectives, evaluations=1_000_000, seed=1)
front = result.front
print(f"{len(front)} schedules, none better than another in both objectives")

cap = 1.02 * front.best("makespan").makespan
choices = {f"Least {name}": schedule for name, schedule in front.extremes().items()}
choices["The knee"] = front.knee()
choices["Within 2% of the least makespan"] = front.best("total_tardiness", caps={"makespan": cap})
for label, schedule in choices.items():
    tardiness = schedule.objectives["total_tardiness"]
    print(f"{label}: makespan {schedule.makespan}, total tardiness {tardiness}")

front.write("front.json")
front.write("front.csv")
write_plot(result, "front.png", kind="front")
print("Wrote front.json, front.csv and front.png")
