"""Box and convergence plots of an experiment."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfs_evo.errors import UnsupportedError, unknown
from hfs_evo.io.files import write_figure
from hfs_evo.wording import visible

if TYPE_CHECKING:
    from hfs_evo.experiments.results import Results

# Paul Tol's "bright" scheme. Dashes tell the lines apart without it.
COLOURS = ("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#777777")

_DASHES = ("-", "--", "-.", ":")
_DEVIATION = "Deviation from the reference (%)"
_LOOK = {"text.parse_math": False, "axes.spines.top": False, "axes.spines.right": False}


@contextmanager
def drawing(path: str | PathLike[str], rows: int = 0) -> Iterator[Axes]:
    """Axes that are saved when the block ends, tall enough for so many named `rows`."""
    with rc_context(_LOOK):  # type: ignore[arg-type]
        figure = Figure(figsize=(7, 1.4 + 0.4 * rows if rows else 4), layout="constrained")
        yield figure.add_subplot()
        write_figure(path, figure)


def write_results_plot(results: "Results", path: str | PathLike[str], kind: str) -> None:
    plots = {"box": _box, "convergence": _convergence}
    if kind not in plots:
        raise unknown("kind of plot", kind, plots)
    with drawing(path, len(results.algorithms) if kind == "box" else 0) as axes:
        plots[kind](results, axes)


def _box(results: "Results", axes: Axes) -> None:
    solved = [run for run in results.runs if run.schedules]
    names = results.algorithms
    columns = [[results.deviation(run) for run in solved if run.algorithm == n] for n in names]
    axes.boxplot(
        columns,
        orientation="horizontal",
        tick_labels=[visible(name) for name in names],
        widths=0.55,
        patch_artist=True,
        boxprops={"facecolor": "#bbd4ee"},
        medianprops={"color": "black", "linewidth": 2},
    )
    axes.invert_yaxis()
    axes.set_xlabel(f"{_DEVIATION}, of every run")
    axes.grid(axis="x", alpha=0.3)


def _convergence(results: "Results", axes: Axes) -> None:
    """Each algorithm's mean, from the moment when all of its runs have a schedule."""
    if len(results.objectives) > 1:
        raise UnsupportedError("A convergence plot takes one objective. Draw a box plot.")
    solved = [run for run in results.runs if run.schedules]
    end = max((run.seconds or 0 for run in solved), default=0)
    times, lines = np.linspace(0, end, 500), {}
    for place, name in enumerate(results.algorithms):
        curves = []
        for run in (run for run in solved if run.algorithm == name):
            steps = np.array(run.history or [(run.seconds, 0, run.value)], dtype=float)
            values = np.append(np.nan, steps[:, 2])[np.searchsorted(steps[:, 0], times, "right")]
            curves.append(results.deviation_of(run.shop, values))
        if curves:
            colour, dashes = COLOURS[place % len(COLOURS)], _DASHES[place % len(_DASHES)]
            mean = np.mean(curves, axis=0)
            (lines[visible(name)],) = axes.step(
                times, mean, dashes, where="post", color=colour, marker="o", markevery=[-1]
            )
    axes.figure.legend(lines.values(), lines, loc="outside right upper", frameon=False)
    axes.set(xlabel="Seconds", ylabel=f"Mean {_DEVIATION.lower()}", xlim=(0, None))
    axes.grid(alpha=0.3)
