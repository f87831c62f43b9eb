"""List scheduling in plain Python, as a careful user would write it."""

import numpy as np

from hfs_evo import Shop


class PlainDecoder:
    """For one line of identical machines with setups, `blocking` or `buffered`, and no other rule.

    It reads lists, which Python indexes faster than arrays, and computes only the completions.
    """

    def __init__(self, shop: Shop) -> None:
        self.machines, self.blocking = shop.machines, shop.transfer == "blocking"
        self.times = shop.durations.astype(int).tolist()
        # The last row, which index -1 reaches, holds the setups of an unused machine.
        jobs = np.arange(shop.n_jobs)
        self.setups = [
            [shop.setup_times(stage, last, jobs).astype(int).tolist() for last in (*jobs, -1)]
            for stage in range(shop.n_stages)
        ]

    def makespan(self, order: list[int]) -> int:
        return max(self.completions(order))

    def completions(self, order: list[int]) -> list[int]:
        ready = [[0] * count for count in self.machines]
        last_job = [[-1] * count for count in self.machines]
        blocking, ends = self.blocking, []
        for job in order:
            end, held, held_machine = 0, None, 0
            for free, last, setups, time in zip(
                ready, last_job, self.setups, self.times[job], strict=True
            ):
                machine, start = 0, free[0] + setups[last[0]][job]
                for other in range(1, len(free)):
                    set_up = free[other] + setups[last[other]][job]
                    if set_up < start:
                        machine, start = other, set_up
                if start < end:
                    start = end
                if held is not None and blocking:
                    held[held_machine] = start  # the job has blocked that machine until now
                free[machine] = end = start + time
                last[machine], held, held_machine = job, free, machine
            ends.append(end)
        return ends
