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


# Jobs, stages, machines a stage, the longest setup and the transfer; then the seconds of a run.
CASES = {
    ((100, 7, 4, 50, "blocking"), 2): {
        "Beam search": {"beam_share": 0},
        "Moves on the schedule": {"polish_share": 0},
    },
    ((200, 15, 1, 0, "blocking"), 3): {
        "Learned prices": {"learn": False},
        "Beams on the tail": {"tail_share": 0},
    },
    ((25, 5, 2, 99, "blocking"), 2): {
        "The population": {"population": 1},
        "Recombination": {"recombine": False},
    },
    ((50, 6, 3, 0, "buffered"), 1): {"The `stage` annealer": {"overtake": False}},
    ((25, 7, 5, 5, "blocking"), 2): {"The `event` annealer": {"overtake": False}},
    ((8, 5, 2, 50, "blocking"), 1): {"Restarts": {"restarts": False}},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", type=int, default=16, help="of each kind")
    arguments = parser.parse_args()
    print("| Without | Jobs × stages × machines | Shop | Seconds | Loss | Standard error |")
    print("|---" * 6 + "|")
    for (shape, seconds), parts in CASES.items():
        setups = f", setups to {shape[3]}" if shape[3] else ""
        kind = f"{' × '.join(map(str, shape[:3]))} | {shape[4]}{setups} | {seconds}"
        shops = {f"drawn-{seed}": drawn(seed, *shape) for seed in range(arguments.shops)}
        variants = {part: Variant("memetic", params) for part, params in parts.items()}
        experiment = Experiment(shops, {"whole": "memetic"} | variants, seconds=seconds)
        with tempfile.TemporaryDirectory() as scratch:
            runs = experiment.run(Path(scratch, "runs.jsonl")).runs
        values = {(run.shop, run.algorithm): run.value for run in runs}
        for part in parts:
            losses = [100 * (values[shop, part] / values[shop, "whole"] - 1) for shop in shops]
            error = np.std(losses, ddof=1) / np.sqrt(len(losses))
            print(f"| {part} | {kind} | {np.mean(losses):+.2f}% | {error:.2f} |", flush=True)


if __name__ == "__main__":
    main()
