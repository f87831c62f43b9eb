"""HiGHS, run as a program of its own: SciPy can neither stop it nor keep it from printing.

This file imports nothing from the package, so that it starts quickly.
"""

import pickle
import sys
import time
from pathlib import Path
from typing import Any


def solve(arguments: dict[str, Any], deadline: float) -> tuple[Any, float | None]:
    """The best solution by `deadline`, a `time.time()`, and the bound. Either may be None."""
    from scipy.optimize import milp

    options = {"time_limit": max(deadline - time.time(), 0.01), "mip_rel_gap": 0}
    found = milp(**arguments, options=options)
    return found.x, found.get("mip_dual_bound")


if __name__ == "__main__":
    exchange = Path(sys.argv[1])
    exchange.write_bytes(pickle.dumps(solve(*pickle.loads(exchange.read_bytes()))))
