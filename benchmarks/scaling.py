"""How an experiment speeds up with a second worker: python -m benchmarks.scaling"""

import time
from argparse import ArgumentParser

from distributed import LocalCluster

from hfs_evo.experiments import Experiment
from hfs_evo.experiments.tables import table_text
from hfs_evo.problems import generate


def timed(experiment: Experiment, **where: object) -> tuple[float, list[float]]:
    started = time.perf_counter()
    results = experiment.run(**where)
    assert not results.failures, results.failures[0]
    return time.perf_counter() - started, [run.value for run in results.runs]


def on_dask(experiment: Experiment, warming: Experiment, workers: int) -> tuple[float, list[float]]:
    """A cluster outlives its experiments, so its start is not counted."""
    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        warming.run(scheduler=cluster.scheduler_address)
        return timed(experiment, scheduler=cluster.scheduler_address)


def main(arguments: list[str] | None = None) -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--shops", type=int, default=60)
    parser.add_argument("--evaluations", type=int, default=2000, help="of each run")
    options = parser.parse_args(arguments)
    shops = [generate("maciel", jobs=25, stages=5, seed=seed) for seed in range(options.shops)]
    experiment = Experiment(shops, "hga", evaluations=options.evaluations)
    warming = Experiment(shops[:1], "hga", seeds=4, evaluations=10)
    warming.run(parallel=1)  # compiles
    measured = {
        "Local processes": [timed(experiment, parallel=count) for count in (1, 2)],
        "Dask": [on_dask(experiment, warming, count) for count in (1, 2)],
    }
    rows = [["Workers", "One, s", "Two, s", "Speed-up"]]
    for name, ((one, values), (two, again)) in measured.items():
        assert values == again == measured["Dask"][0][1], "the results differ"
        rows.append([name, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"])
    print(f"{options.shops} runs of hga, with the same results each time.")
    print("The start of local processes is counted, and that of the cluster is not.\n")
    print(table_text(rows))


if __name__ == "__main__":
    main()
