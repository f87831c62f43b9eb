"""Verify a schedule against every rule of its shop. Exits with 1 if it breaks one."""

from argparse import ArgumentParser, Namespace

from hfs_evo.cli import common
from hfs_evo.cli.terminal import counted, say_row

_MOST_FAULTS = 20


def add_arguments(parser: ArgumentParser) -> None:
    common.add_shop_arguments(parser)
    parser.add_argument("schedule", metavar="SCHEDULE", help="the schedule's file")


def run(arguments: Namespace) -> int:
    from hfs_evo.io import read_schedule
    from hfs_evo.model import check

    schedule = read_schedule(arguments.schedule, common.read_shop(arguments))
    faults = check(schedule)
    if not faults:
        common.describe_schedule(schedule)
        say_row("Verdict", "feasible")
        return 0
    for fault in faults[:_MOST_FAULTS]:
        say_row("Fault", fault)
    cut = f", of which the first {_MOST_FAULTS} are listed" if len(faults) > _MOST_FAULTS else ""
    say_row("Verdict", f"infeasible: {counted(len(faults), 'fault')}{cut}")
    return 1
