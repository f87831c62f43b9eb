"""Plan again at time --now. FILE is the shop as it is now, and SCHEDULE the plan followed so far.

All that has begun stays, nothing else begins in the past, and the rest is optimised.
"""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from hfs_evo.cli import common
from hfs_evo.cli.terminal import counted, figure, say, say_row, say_table
from hfs_evo.cli.watching import compile_notice, stop_on_interrupt

if TYPE_CHECKING:
    from hfs_evo.rescheduling import Replan

_MOST_SHIFTS = 20


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--now", metavar="T", type=float, required=True, help="the time now, in the shop's unit")
    add("--cancel", metavar="J4,J2,...", help="jobs to cancel, which may have started")
    add("--objective", metavar="NAME", default="makespan", help="by default makespan")
    limit = parser.add_mutually_exclusive_group().add_argument
    limit("--time", metavar="S", type=float, help="seconds to search; by default 10")
    limit("--evaluations", metavar="N", type=int, help="a limit that makes the run repeatable")
    add("--seed", metavar="N", type=int, help="by default one is drawn")
    common.add_output_arguments(
        parser, ("--out-shop", "F.json|xlsx", "the shop without the work that --cancel dropped")
    )
    common.add_shop_arguments(parser)
    add("schedule", metavar="SCHEDULE", help="the old schedule's JSON file")


def run(arguments: Namespace) -> None:
    from hfs_evo.io import SHOP_SUFFIXES, check_writable
    from hfs_evo.rescheduling import reschedule

    common.check_outputs(arguments, arguments.schedule, *arguments.out_shop)
    for path in arguments.out_shop:
        check_writable(path, SHOP_SUFFIXES)
        common.check_not_input(path, arguments, arguments.schedule)
    shop = common.read_shop(arguments)
    with stop_on_interrupt() as stop, compile_notice():
        replan = reschedule(
            arguments.schedule,
            arguments.now,
            shop,
            cancel=common.job_names(arguments.cancel, shop) if arguments.cancel else (),
            objective=arguments.objective,
            seconds=arguments.time,
            evaluations=arguments.evaluations,
            seed=arguments.seed,
            stop=stop,
        )
    try:
        _describe(replan)
        if arguments.cancel and not arguments.out_shop:
            say_row("Note", "To check or replan this schedule, save its shop with --out-shop.")
    finally:  # a closed pipe must not cost the files
        for path in arguments.out_shop:
            replan.shop.write(path)
        common.write_outputs(arguments, replan.schedule, replan)
    for path in arguments.out_shop:
        say_row("Wrote", path)


def _describe(replan: "Replan") -> None:
    say_row("Method", f"replan, seed {replan.seed}, {replan.seconds:.1f} s")
    common.describe_schedule(replan.schedule)
    for number, line in enumerate(replan.summary()):
        say_row("" if number else "Changes", line)
    say_table(
        (
            job,
            f"ends at {figure(new)}, was {figure(old)}"
            + (f"; {counted(machines, 'machine')} changed" if machines else ""),
        )
        for job, old, new, machines in replan.shifts[:_MOST_SHIFTS]
    )
    if len(replan.shifts) > _MOST_SHIFTS:
        say(f"  and {len(replan.shifts) - _MOST_SHIFTS:,} more, which --report lists")
