"""The largest inputs that hfs_evo takes. Readers check them before they allocate."""

from hfs_evo.errors import InputError, shown

MAX_JOBS = 20_000
MAX_STAGES = 200
MAX_MACHINES = 200  # of one stage
MAX_LINES = 100
MAX_ALL_MACHINES = 10_000  # of all stages and lines
MAX_OPERATIONS = 1_000_000  # jobs times stages
MAX_TIME_CELLS = 20_000_000  # jobs times all machines
MAX_SETUP_CELLS = 25_000_000
MAX_HORIZON = 10**15  # floats hold every whole number up to here
MAX_FILE_BYTES = 256 * 2**20
MAX_RESULT_BYTES = 2 * 2**30  # of a schedule, front or checkpoint, which may hold many timetables
MAX_NESTING = 20
MAX_SHEETS = 500
MAX_SHEET_CELLS = 30_000_000  # of all sheets of a file
MAX_SPARSE_CELLS = 2_000_000  # the same, for sheets that are nearly empty
MAX_UNPACKED_BYTES = 2**30  # of a workbook
MAX_PACKING = 100  # how many times its own size a large workbook may unpack to


def check_limit(what: str, count: int, limit: int, remedy: str = "Split the shop.") -> None:
    """Refuse `count` of `what` when it is over `limit`."""
    if count > limit:
        figure = f"{count:,}" if count < 10**18 else shown(count, 24)
        raise InputError(f"Too many {what}: {figure}, and the limit is {limit:,}. {remedy}")


def check_size(jobs: int, stages: int, machines: int = 1, setup_cells: int = 0) -> None:
    """Refuse a shop over any limit. `machines` counts those of all stages and lines."""
    check_limit("jobs", jobs, MAX_JOBS)
    check_limit("stages", stages, MAX_STAGES)
    check_limit("machines in all stages and lines", machines, MAX_ALL_MACHINES)
    check_limit("operations (jobs times stages)", jobs * stages, MAX_OPERATIONS)
    check_limit("pairs of a job and a machine", jobs * machines, MAX_TIME_CELLS)
    check_limit("setup cells", setup_cells, MAX_SETUP_CELLS, "Give the setups by family.")
