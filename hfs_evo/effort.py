"""How much a search may spend."""

import math
import time
from collections.abc import Callable


class Effort:
    """A budget of seconds from now or, if `timed` is false, of evaluations.

    Under evaluations nothing here reads the clock, so a run can be repeated.
    """

    def __init__(self, amount: float, timed: bool, stopped: Callable[[], bool]) -> None:
        self.amount, self.timed, self.stopped = amount, timed, stopped
        self.evaluations = 0
        self._began = time.perf_counter()

    @property
    def spent(self) -> float:
        return time.perf_counter() - self._began if self.timed else self.evaluations

    @property
    def left(self) -> float:
        return self.amount - self.spent

    @property
    def progress(self) -> float:
        """From 0 to 1. It is 1 at once when the search is stopped."""
        return 1.0 if self.stopped() or self.amount <= 0 else min(self.spent / self.amount, 1.0)

    def part(self, amount: float = math.inf) -> "Effort":
        """A budget that begins now, of at most what is left. Its evaluations count apart."""
        return Effort(min(amount, self.left), self.timed, self.stopped)
