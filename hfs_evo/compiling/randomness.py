"""Random numbers inside kernels: SplitMix64 (Steele, Lea and Flood 2014) on a one-word stream.

A stream is an array that its owner passes along, so no state is global, and a checkpoint
stores it as one number.
"""

import numpy as np

from hfs_evo.compiling.kernels import inline, whole


def new_stream(generator: np.random.Generator) -> np.ndarray:
    """A stream seeded from `generator`."""
    return generator.integers(0, 2**64, 1, dtype=np.uint64)


@inline
def next_bits(stream: np.ndarray) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def below(stream: np.ndarray, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return whole(((next_bits(stream) >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32))


@inline
def uniform(stream: np.ndarray) -> float:
    """A number above 0 and below 1."""
    return float((np.int64(next_bits(stream) >> np.uint64(12)) + 0.5) * 2.0**-52)


@inline
def shuffle(stream: np.ndarray, values: np.ndarray) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(stream, last + 1)
        values[last], values[other] = values[other], values[last]
