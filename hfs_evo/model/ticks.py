"""Decimal times as whole ticks, so that sums are exact and ties are real ties."""

from collections.abc import Iterable

import numpy as np

_MOST_DECIMALS = 9
_MOST_TICKS = 2**52  # leaves kernels the bits to pack a machine's number beside a time


def ticks_per_unit(tables: Iterable[np.ndarray], horizon: float) -> int:
    """The least power of ten that makes every value whole, or the largest that is safe."""
    scale = 1
    for table in tables:
        values = table[np.isfinite(table)]
        while scale < 10**_MOST_DECIMALS and horizon * scale * 10 <= _MOST_TICKS:
            scaled = values * scale
            # A product such as 0.1 * 3 misses its decimal by a few units in the last place.
            values = values[np.abs(scaled - np.rint(scaled)) > 1e-15 * np.abs(scaled)]
            if not len(values):
                break
            scale *= 10
    return scale


def to_ticks(times: np.ndarray | float, scale: int, missing: int = -1) -> np.ndarray:
    """Times as 64-bit ticks, with `missing` for NaN."""
    scaled = np.rint(np.asarray(times, dtype=float) * scale)
    return np.where(np.isnan(scaled), missing, scaled).astype(np.int64, order="C")
