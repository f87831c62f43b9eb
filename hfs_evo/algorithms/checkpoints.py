"""Saving a search as JSON, and taking it up again. Loading one runs no code from it."""

import hashlib
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hfs_evo.algorithms.base import Progress, Search
from hfs_evo.decoders.orders import as_order
from hfs_evo.decoders.packed import pack
from hfs_evo.errors import InputError, shown
from hfs_evo.io import check_writable, read_json
from hfs_evo.io.documents import (
    check_header,
    check_keys,
    header,
    schedule_document,
    schedule_from_document,
)
from hfs_evo.io.files import naming, write_json
from hfs_evo.model import check
from hfs_evo.model.values import count, number

_KEYS = ("format", "version", "run", "seed", "seconds", "evaluations", "history", "generator")
_KEYS_OF_SEARCH = ("order", "schedule", "state")


class Checkpoint:
    """The file of one run. If it exists, `seed` is that run's, and `resume` goes on with it."""

    def __init__(self, path: str | PathLike[str]) -> None:
        check_writable(path)
        self.path = path
        self.seed: int | None = None
        self._saved = read_json(path) if Path(path).exists() else None
        if Path(path).exists():
            with naming(path):
                check_header(self._saved, "checkpoint")
                saved = check_keys(self._saved, "The checkpoint", _KEYS + _KEYS_OF_SEARCH)
                self.seed = count(saved["seed"], "The seed", least=0)

    def save(self, search: Search) -> None:
        state = {key: np.asarray(value).tolist() for key, value in search.state().items()}
        document = {
            "run": _identity(search),
            "seed": search.seed,
            "seconds": search.seconds,
            "evaluations": search.evaluations,
            "history": [list(point) for point in search.improvements],
            "generator": search.rng.bit_generator.state,
            "order": search.best_order.tolist(),
            "schedule": schedule_document(search.schedule),
            "state": state,
        }
        write_json(self.path, header("checkpoint") | document)

    def resume(self, search: Search) -> None:
        """Put a search that is set up where the saved one stopped, if one was saved."""
        if self._saved is None:
            return
        with naming(self.path):
            try:
                _check_same_run(self._saved, search)
                _restore(self._saved, search)
            except InputError:
                raise
            except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
                raise InputError(f"The checkpoint is damaged ({error!r}). Delete it.") from error


def _identity(search: Search) -> dict[str, Any]:
    shop, digest = search.problem.shop, hashlib.sha256()
    for part in (*pack(shop), shop.ticks_per_unit):
        digest.update(np.asarray(part).tobytes())
    return {
        "shop": digest.hexdigest(),
        "algorithm": search.name,
        "objective": search.objective.name,
        "parameters": search.parameters.values(),
    }


def _check_same_run(saved: dict[str, Any], search: Search) -> None:
    theirs, ours = saved["run"] | {"seed": saved["seed"]}, _identity(search) | {"seed": search.seed}
    # A parameter that only one of two releases knows is no conflict.
    theirs, ours = (run | run.pop("parameters") for run in (theirs, ours))
    for key, value in ours.items():
        if theirs.get(key, value) != value:
            what = f"{key} {shown(theirs[key])}, not {shown(value)}"
            raise InputError(
                f"The checkpoint is of a run with {'another shop' if key == 'shop' else what}. "
                "Repeat that run's settings, or name another checkpoint file."
            )


def _restore(saved: dict[str, Any], search: Search) -> None:
    shop = search.problem.shop
    schedule = schedule_from_document(saved["schedule"], shop)
    for fault in check(schedule):
        raise InputError(f"The checkpoint's schedule is not feasible. {fault} Delete the file.")
    search.set_clock(number(saved["seconds"], "seconds"))
    search.spend(count(saved["evaluations"], "evaluations", least=0))
    search.offer(as_order(saved["order"], shop), search.objective(schedule), schedule)
    search.improvements = [
        Progress(number(seconds, "A time"), count(evaluations, "A count", least=0), value + 0)
        for seconds, evaluations, value in saved["history"]
    ]
    search.rng.bit_generator.state = saved["generator"]
    search.restore(saved["state"])
    search.n_iter, search.is_initialized = 1, True
    if reason := search.reason_to_stop():
        search.finish(reason)
        search.termination.update(search)
