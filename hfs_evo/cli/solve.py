"""Find a good schedule. Ctrl-C ends the search early, and keeps the best one so far."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hfs_evo.cli import common
from hfs_evo.cli.terminal import counted, figure, say_row
from hfs_evo.cli.watching import compile_notice, live_progress, stop_on_interrupt
from hfs_evo.errors import InputError

if TYPE_CHECKING:
    from hfs_evo.model import Shop
    from hfs_evo.result import Result


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("stopping, at the first limit that is met").add_argument
    add("--time", metavar="S", type=float, help="seconds of search; 10 without any other limit")
    add("--evaluations", metavar="N", type=int, help="candidates to score; makes a seed repeat")
    add("--stagnation", metavar="N", type=int, help="evaluations in a row without a gain")
    add("--target", metavar="V", type=float, help="a value that is good enough")
    add = parser.add_argument_group("searching").add_argument
    add("--algorithm", metavar="NAME", help="see 'hfs-evo list algorithms' and 'list heuristics'")
    add(
        "--objective",
        metavar="A",
        default="makespan",
        help="a name (default makespan), a sum 'A + 0.5*B', or ranks 'A then B'",
    )
    add("--seed", metavar="N", type=int, help="by default one is drawn, and printed")
    add("--workers", metavar="N", type=int, help="the most cores to use; by default all")
    add("--params", metavar="F.toml", help="a file with an algorithm and its parameters")
    add("--set", metavar="NAME=VALUE", action="append", default=[], help="one parameter")
    add(
        "--start",
        metavar="F.json|ORDER",
        action="append",
        default=[],
        help="a schedule's file, or a job order such as J4,J2,J1, to start from",
    )
    add(
        "--checkpoint",
        metavar="F.json",
        help="save the search here, and go on from it if it exists",
    )
    common.add_plugin_argument(parser)
    common.add_output_arguments(
        parser, ("--plot-convergence", "F.png|svg|pdf", "the best value over time")
    )
    common.add_shop_arguments(parser)


def run(arguments: Namespace) -> None:
    common.check_outputs(arguments, arguments.checkpoint)
    common.load_plugins(arguments)
    shop = common.read_shop(arguments)
    with stop_on_interrupt() as stop:
        try:
            result = _solve(arguments, shop, stop)
        except InputError:
            raise
        except Exception as error:
            described = common.failure(error, arguments.plugin)
            if described == common.failure(error, []):
                raise
            raise InputError(f"A plugin failed: {described}") from error
        try:
            _describe(result)
        finally:  # a closed pipe must not cost the files
            common.write_outputs(arguments, result.schedule, result)


def _solve(arguments: Namespace, shop: "Shop", stop: Any) -> "Result":
    from hfs_evo.solver import DEFAULT_SECONDS, named_parameters, solve

    algorithm, params = named_parameters(arguments.algorithm, arguments.params)
    counts = arguments.evaluations or arguments.stagnation
    seconds = arguments.time or (None if counts else DEFAULT_SECONDS)
    with compile_notice(), live_progress(seconds, arguments.evaluations) as progress:
        return solve(
            shop,
            seconds=arguments.time,
            evaluations=arguments.evaluations,
            stagnation=arguments.stagnation,
            target=arguments.target,
            seed=arguments.seed,
            algorithm=algorithm,
            objectives=arguments.objective,
            workers=arguments.workers,
            start=[_start(text, shop) for text in arguments.start] or None,
            params=params | common.assignments(arguments.set, "--set"),
            checkpoint=arguments.checkpoint,
            progress=progress,
            stop=stop,
        )


def _start(text: str, shop: "Shop") -> Any:
    from hfs_evo.io import SCHEDULE_SUFFIXES, read_schedule

    if Path(text).suffix.lower() in SCHEDULE_SUFFIXES:
        return read_schedule(text, shop)
    return common.job_names(text, shop)


def _describe(result: "Result") -> None:
    from hfs_evo.result import STOP_REASONS

    work = f", {counted(result.evaluations, 'evaluation')}" if result.evaluations > 1 else ""
    say_row(
        "Method",
        f"{result.algorithm}, seed {result.seed}, {result.seconds:.1f} s{work}; stopped as "
        + STOP_REASONS.get(result.stop_reason, result.stop_reason),
    )
    common.describe_schedule(result.schedule)
    if result.value == result.bound:
        remark = ", which is optimal"
    elif result.gap is None:
        remark = ""
    else:
        remark = f", {result.gap:.1%} above the lower bound of {figure(result.bound or 0)}"
    if " then " in result.objective:  # the one number behind ranks means nothing to a reader
        say_row("Best", f"by {result.objective}")
    else:
        say_row("Best", f"{result.objective} {figure(result.value)}{remark}")
