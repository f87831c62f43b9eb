"""The non-dominated finds of a search with several objectives."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np

from hfs_evo.model import Schedule

_CAPACITY = 200


class Member(NamedTuple):
    """Without a schedule of its own, it stands for what its order decodes to."""

    order: np.ndarray
    schedule: Schedule | None = None


class Archive:
    """`values` has a row for each of `members`. Rows are distinct, and sorted."""

    def __init__(self, objectives: int) -> None:
        self.values = np.empty((0, objectives))
        self.members: list[Member] = []

    def add(
        self,
        values: np.ndarray,
        orders: Sequence[np.ndarray] | np.ndarray,
        schedule: Schedule | None = None,
    ) -> bool:
        """Keep what nothing beats or equals, and say whether that improved the front.

        `schedule` is that of a single order. When the archive is full, the most crowded go.
        """
        old = len(self.members)
        rows, firsts = np.unique(np.concatenate([self.values, values]), axis=0, return_index=True)
        best = moocore.is_nondominated(rows) if rows.shape[1] > 1 else slice(1)
        rows, firsts = rows[best], firsts[best]
        improved = len(rows) > old < _CAPACITY or (firsts < old).sum() < old
        while len(rows) > _CAPACITY:
            room = crowding(rows)
            room[::2] = np.inf  # two neighbours that went at once would leave a hole
            stay = np.argsort(room, kind="stable")[(len(rows) - _CAPACITY + 1) // 2 :]
            rows, firsts = rows[np.sort(stay)], firsts[np.sort(stay)]
        self.values = rows
        self.members = [
            self.members[i] if i < old else Member(np.array(orders[i - old]), schedule)
            for i in firsts
        ]
        return bool(improved)

    @property
    def spans(self) -> np.ndarray:
        """The range of each objective, or a small share of its value while that is more."""
        spans = np.maximum(np.ptp(self.values, axis=0), 0.01 * np.abs(self.values).max(axis=0))
        return np.where(spans > 0, spans, 1.0)


def crowding(values: np.ndarray) -> np.ndarray:
    """The crowding distance of each row (Deb et al. 2002); infinite at the extremes."""
    room = np.zeros(len(values))
    for column in values.T:
        ranked = np.argsort(column, kind="stable")
        room[ranked[1:-1]] += (column[ranked[2:]] - column[ranked[:-2]]) / (np.ptp(column) or 1)
        room[ranked[[0, -1]]] = np.inf
    return room
