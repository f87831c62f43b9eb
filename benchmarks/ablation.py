"""What each part of the default solver is worth: python -m benchmarks.ablation

Each part is switched off in turn, on drawn shops of the kind that it is there for. Runs have one
core each, and the loss is how much longer the makespan gets at equal time.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from hfs_evo import Shop
from hfs_evo.experiments import Experiment, Variant


def drawn(seed: int, jobs: int, stages: int, machines: int, setup: int, transfer: str) -> Shop:
    rng = np.random.default_rng(seed)
    setups = list(rng.integers(1, setup + 1, (stages, jobs, jobs))) if setup else None
    times = rng.integers(1, 100, (jobs, stages))
    return Shop(times, machines, setups=setups, transfer=transfer, permutation=machines == 1)


CASES = {
    "Blocking, 100 jobs, 7 stages of 4 machines, setups": (
        (100, 7, 4, 50, "blocking"),
        {
            "Beam search": {"beam_share": 0},
            "Learned prices": {"learn": False},
            "Beams on the tail": {"tail_share": 0},
            "Moves on the schedule": {"polish_share": 0},
        },
    ),
    "Blocking, 60 jobs, 15 stages of 1 machine": (
        (60, 15, 1, 0, "blocking"),
        {"The population": {"population": 1}, "Recombination": {"recombine": False}},
    ),
    "Buffered, 40 jobs, 6 stages of 3 machines, setups": (
        (40, 6, 3, 10, "buffered"),
        {"Overtaking decoders": {"overtake": False}},
    ),
    "Blocking, 12 jobs, 6 stages of 3 machines, setups": (
        (12, 6, 3, 50, "blocking"),
        {"Restarts": {"restarts": False}},
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", type=int, default=8, help="of each kind")
    parser.add_argument("--seconds", type=float, default=3)
    arguments = parser.parse_args()
    print("| Shops | Without | Loss | Standard error |\n|---|---|---|---|")
    for kind, (shape, parts) in CASES.items():
        shops = {f"drawn-{seed}": drawn(seed, *shape) for seed in range(arguments.shops)}
        variants = {part: Variant("memetic", params) for part, params in parts.items()}
        experiment = Experiment(shops, {"whole": "memetic"} | variants, seconds=arguments.seconds)
        with tempfile.TemporaryDirectory() as scratch:
            runs = experiment.run(Path(scratch, "runs.jsonl")).runs
        values = {(run.shop, run.algorithm): run.value for run in runs}
        for part in parts:
            losses = [100 * (values[shop, part] / values[shop, "whole"] - 1) for shop in shops]
            error = np.std(losses, ddof=1) / np.sqrt(len(losses))
            print(f"| {kind} | {part} | {np.mean(losses):+.2f}% | {error:.2f} |", flush=True)


if __name__ == "__main__":
    main()
