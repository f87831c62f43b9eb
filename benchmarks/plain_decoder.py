"""List scheduling with blocking and setups in plain Python, as a careful user would write it."""

from hfs_evo import Shop


class PlainDecoder:
    """For shops with identical machines, setup matrices, `blocking`, and no other rule.

    It reads lists, which Python indexes faster than arrays, and computes only the makespan.
    """

    def __init__(self, shop: Shop) -> None:
        self.machines = shop.machines
        self.times = shop.durations.astype(int).tolist()
        # The last row, which index -1 reaches, holds the setups of an unused machine.
        self.setups = [
            [*stage.setup.astype(int).tolist(), stage.initial_setup.astype(int).tolist()]
            for stage in shop.stages
        ]

    def makespan(self, order: list[int]) -> int:
        ready = [[0] * count for count in self.machines]
        last_job = [[-1] * count for count in self.machines]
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
                if held is not None:
                    held[held_machine] = start  # the job has blocked that machine until now
                free[machine] = end = start + time
                last[machine], held, held_machine = job, free, machine
        return max(ready[-1])
