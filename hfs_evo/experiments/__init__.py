"""Running shops × algorithms × seeds on local cores or a cluster, and judging the outcome."""

from hfs_evo.experiments.definitions import read_experiment
from hfs_evo.experiments.experiment import Experiment
from hfs_evo.experiments.results import Results
from hfs_evo.experiments.runs import Run
from hfs_evo.experiments.variants import Variant

__all__ = ["Experiment", "Results", "Run", "Variant", "read_experiment"]
