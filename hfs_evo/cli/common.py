"""What commands share: reading a shop, loading plugins, describing and writing a schedule."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hfs_evo.cli.terminal import counted, figure, say_row, warn
from hfs_evo.errors import InputError, import_extra
from hfs_evo.io.options import READ_OPTIONS, checked_options

if TYPE_CHECKING:
    from hfs_evo.model import Schedule, Shop

_TRANSFERS = {
    "blocking": "a finished job holds its machine until it starts on the next",
    "blocking_early": "a finished job holds its machine until the next is vacated",
    "buffered": "a finished job leaves its machine at once, into unlimited storage",
    "no_wait": "a finished job must start on its next machine at once",
}
_RULES = ("transfer", "lines", "machines", "permutation", "anticipatory_setups")
_PLOTS = {"plot": "gantt", "plot_convergence": "convergence", "plot_front": "front"}  # by flag
_MOST_NAMES = 30


def add_shop_arguments(parser: ArgumentParser, *, many: bool = False) -> None:
    """FILE, and the flags that say how to read it."""
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="*" if many else None,
        help="a shop's file, or the name of a built-in shop such as ta001",
    )
    group = parser.add_argument_group("reading the shop")
    for option in READ_OPTIONS:
        group.add_argument(
            option.flag,
            metavar=option.metavar,
            action="append" if option.repeated else "store",
            help=option.help + (f": {', '.join(option.choices)}" if option.choices else ""),
        )


def read_shop(arguments: Namespace) -> "Shop":
    """Read the shop that the arguments name, and print what was understood."""
    from hfs_evo.io import load

    options = {option.name: getattr(arguments, option.name) for option in READ_OPTIONS}
    notes: tuple[str, ...] = ()
    shop = None if Path(arguments.file).is_file() else built_in_shop(arguments.file)
    if shop is None:
        shop, notes = load(arguments.file, **options)
    elif rules := checked_options(options):
        for option in READ_OPTIONS:
            if option.name in rules and option.name not in _RULES:
                raise InputError(f"{option.flag} is for files, and this shop is built in. Drop it.")
        shop = shop.replace(**rules)
    describe_shop(shop)
    for note in notes:
        say_row("Note", note)
    sys.stdout.flush()
    return shop


def built_in_shop(name: str) -> "Shop | None":
    """The example or the named benchmark shop, if there is one."""
    from hfs_evo.problems.examples import EXAMPLES, example
    from hfs_evo.problems.generators import NAMED_SHOPS, generate

    if name.lower() in EXAMPLES:
        return example(name.lower())
    return generate(name) if name.lower() in NAMED_SHOPS else None


def describe_shop(shop: "Shop") -> None:
    """Print the shop's size, and every rule that is assumed."""
    skips = sum(time is None for job in shop.jobs for time in job.times)
    size = [
        counted(shop.n_jobs, "job"),
        counted(shop.n_stages, "stage"),
        f"machines {','.join(map(str, shop.machines))}",
        f"{shop.lines} lines" if shop.lines > 1 else "",
        counted(skips, "skipped operation") if skips else "",
        "release dates" if shop.release.any() else "",
        "due dates" if shop.has_due_dates else "",
    ]
    say_row("Shop", (shop.name and f"{shop.name}: ") + ", ".join(filter(None, size)))
    setups = "setups may run ahead" if shop.anticipatory_setups else "setups wait for the job"
    rules = [
        f"{shop.transfer} ({_TRANSFERS[shop.transfer]})",
        setups if shop.has_setups else "no setups",
        "no overtaking" if shop.permutation else "jobs may overtake",
    ]
    say_row("Rules", "; ".join(rules))


def describe_schedule(schedule: "Schedule") -> None:
    """Print the jobs by their first start, and the value of every objective."""
    names = [schedule.shop.job_names[job] for job in schedule.order]
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    say_row("Order", ", ".join(names[:_MOST_NAMES]) + more)
    values = (f"{name} {figure(value)}" for name, value in schedule.objectives.items())
    say_row("Values", ", ".join(values))


def add_plugin_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--plugin",
        metavar="FILE.py",
        action="append",
        default=[],
        help="run this Python file first, to register your operators and objectives",
    )


def load_plugins(arguments: Namespace) -> None:
    for path in arguments.plugin:
        if not Path(path).is_file():
            raise InputError(f"There is no plugin file {path}. Give the path of a Python file.")
        name = f"hfs_evo_plugin_{Path(path).stem}"
        loader = SourceFileLoader(name, path)
        spec = spec_from_loader(name, loader)
        assert spec
        module = sys.modules[name] = module_from_spec(spec)
        try:
            loader.exec_module(module)
        except Exception as error:
            raise InputError(f"The plugin {path} failed: {failure(error, [path])}") from error


def failure(error: Exception, plugins: list[str]) -> str:
    """An error in words, with the last line of a plugin that it passed through."""
    from traceback import extract_tb

    frames = [frame for frame in extract_tb(error.__traceback__) if frame.filename in plugins]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def add_output_arguments(parser: ArgumentParser, *more: tuple[str, str, str]) -> None:
    """The flags of `write_outputs`, and `more` of them, each with its metavar and help."""
    group = parser.add_argument_group("writing the schedule")
    for flag, metavar, text in (
        ("--out", "F.json|csv|xlsx", "the schedule, in the format that the ending names"),
        ("--report", "F.html", "an interactive report, which opens offline"),
        ("--plot", "F.png|svg|pdf", "a Gantt chart"),
        *more,
    ):
        group.add_argument(flag, metavar=metavar, action="append", default=[], help=text)


def check_outputs(arguments: Namespace, *others: str | None) -> None:
    """Refuse, before any work, what could not be written or would replace an input.

    `others` are further files that the command uses, and no output may replace.
    """
    from hfs_evo.io import SCHEDULE_SUFFIXES, check_writable

    endings = {
        "out": SCHEDULE_SUFFIXES,
        "report": (".html", ".htm"),
        **dict.fromkeys(_PLOTS, (".png", ".svg", ".pdf")),
    }
    for kind, suffixes in endings.items():
        for path in getattr(arguments, kind, ()):
            check_writable(path, suffixes)
            check_not_input(path, arguments, *others)
    if arguments.report:
        import_extra("plotly", "report")


def check_not_input(path: str, arguments: Namespace, *others: str | None) -> None:
    setups = [part for given in arguments.setups or () for part in (given, given.split("=")[-1])]
    for other in filter(None, (arguments.file, *setups, *others)):
        if Path(path).resolve() == Path(other).resolve():
            raise InputError(f"Writing {path} would replace a file in use. Choose another name.")


def write_outputs(arguments: Namespace, schedule: "Schedule", subject: Any = None) -> None:
    """Write every file that was asked for, even if one fails.

    Pictures show `subject`, if given. If that has a front, the front takes the schedule's place.
    """
    from hfs_evo.io import write_schedule

    front = getattr(subject, "front", None)
    saving = (type(front).write, front) if front else (write_schedule, schedule)
    tasks: list[Any] = [(*saving, path) for path in arguments.out]
    if any(getattr(arguments, flag, ()) for flag in ("report", *_PLOTS)):
        from hfs_evo.report import write_plot, write_report

        tasks += [(write_report, subject or schedule, path) for path in arguments.report]
        for flag, kind in _PLOTS.items():
            draw = partial(write_plot, kind=kind)
            tasks += [(draw, subject or schedule, path) for path in getattr(arguments, flag, ())]
    written, failures = [], []
    for write, what, path in tasks:
        try:
            write(what, path)
            written.append(path)
        except InputError as error:
            failures.append(error)
    if written:
        say_row("Wrote", ", ".join(written))
    for earlier in failures[:-1]:
        warn(f"hfs-evo: error: {earlier}")
    if failures:
        raise failures[-1]


def read_schedules(path: str, shop: "Shop") -> list["Schedule"]:
    """The schedule in a file, or all those of a front."""
    from hfs_evo.io import read_json
    from hfs_evo.io.documents import header, schedule_from_document
    from hfs_evo.io.files import naming

    document = read_json(path)
    with naming(path):
        if isinstance(document, dict) and document.get("format") == header("front")["format"]:
            from hfs_evo.problems.fronts import front_schedules

            return front_schedules(document, shop)
        return [schedule_from_document(document, shop)]


def job_names(text: str, shop: "Shop") -> list[str]:
    """The names in a list with commas. Where they are no names, numbers count jobs from 1."""
    import csv

    cells = next(csv.reader([text.replace("\n", ",")], skipinitialspace=True), [])
    known = set(shop.job_names)
    names = [cell if cell in known else cell.strip() for cell in cells if cell.strip()]
    by_number = {str(number): name for number, name in enumerate(shop.job_names, 1)}
    if not set(names) <= known and set(names) <= by_number.keys():
        return [by_number[name] for name in names]
    if not names:
        raise InputError("The job order is empty. Name each job once, with commas between.")
    return names


def assignments(texts: list[str], flag: str) -> dict[str, Any]:
    """`NAME=VALUE` texts as a dict. A value is read as in TOML, or else taken as text."""
    import tomllib

    values = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals or not name:
            raise InputError(f"{flag} has {text!r}. Write NAME=VALUE.")
        values[name.replace("-", "_")] = value
        for spelling in (value, f"[{value}]") if value else ():
            try:
                values[name.replace("-", "_")] = tomllib.loads(f"v = {spelling}")["v"]
                break
            except (ValueError, RecursionError):
                continue
    return values
