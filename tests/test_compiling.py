"""Kernels, their cache, and vector lanes."""

import os
import subprocess
import sys

import numpy as np

from hfs_evo.compiling.kernels import kernel
from hfs_evo.compiling.lanes import bits, gather, lane_count, load, store, where

CALLEE = "from hfs_evo.compiling.kernels import inline\n@inline\ndef step(x):\n    return x + {}\n"
CALLER = """
from callee import step
from hfs_evo.compiling.kernels import kernel
@kernel
def twice(x):
    return step(step(x))
print(twice(0), len(twice.stats.cache_hits))
"""


def test_the_cache_is_used_until_a_callee_in_another_file_changes(tmp_path):
    def run(increment):
        (tmp_path / "callee.py").write_text(CALLEE.format(increment))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", str(tmp_path / "caller.py")]
        return subprocess.check_output(command, env=environment, text=True).split()

    (tmp_path / "caller.py").write_text(CALLER)
    assert [run(1), run(1), run(5)] == [["2", "0"], ["2", "1"], ["10", "0"]]


@kernel
def mix(values, places, out):
    lanes = load(values, 1)
    store(out, 0, where(lanes > 5, lanes + 32_700, max(gather(values, 2, load(places, 0)), 3)))
    return bits(lanes > 5)


def test_lanes_agree_with_numpy_and_short_sums_do_not_wrap():
    count, rng = lane_count(np.int16), np.random.default_rng(0)
    values, places = rng.integers(0, 100, (2, 102), dtype=np.int16)
    out, lanes = np.zeros(count, dtype=np.int16), values[1 : count + 1].astype(int)
    mask = mix(values, places, out)
    others = np.maximum(values[2 + places[:count]], 3)
    assert out.tolist() == np.where(lanes > 5, np.minimum(lanes + 32_700, 32_767), others).tolist()
    assert mask == sum(1 << lane for lane in range(count) if lanes[lane] > 5)
