"""Running a heuristic by name."""

from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Any, Protocol

import numpy as np

from hfs_evo.decoders import time_order
from hfs_evo.decoders.packed import pack
from hfs_evo.decoders.timetable import to_schedule
from hfs_evo.errors import InputError, UnsupportedError, shown, unknown
from hfs_evo.heuristics.catalogue import HEURISTICS, find_heuristic
from hfs_evo.heuristics.method import Heuristic, Plan, Run
from hfs_evo.model import Schedule, Shop
from hfs_evo.model.values import count, flag, number


class Stop(Protocol):
    """A `threading.Event`, or anything else that says when to stop."""

    def is_set(self) -> bool: ...


def construct(
    name: str, shop: Shop, *, seed: int = 0, stop: Stop | None = None, **options: Any
) -> Schedule:
    """The schedule that a heuristic builds.

    Parameters
    ----------
    name
        One of `HEURISTICS`, in any case. `pf1-neh(3)` is short for the option `x=3`.
    seed
        For `rand`. No other heuristic draws random numbers.
    stop
        Once this event is set, the schedule is completed in the quickest way.
    options
        Those in the heuristic's `options`.

    Raises
    ------
    UnsupportedError
        If the heuristic has no meaning on this shop.
    """
    heuristic = _named(name)
    if objection := heuristic.objection(_checked(shop)):
        raise UnsupportedError(f"The heuristic {heuristic.name!r} does not fit: {objection}.")
    plan = _plan(heuristic, shop, seed, stop, options)
    if plan.timetable is not None:
        return to_schedule(shop, plan.timetable)
    return time_order(shop, plan.order, lines=plan.lines)


def seed_order(
    name: str, shop: Shop, *, seed: int = 0, stop: Stop | None = None, **options: Any
) -> np.ndarray:
    """The heuristic's 0-based job order, to start a search from. Arguments as for `construct`.

    Every heuristic gives one on every shop. Where it also picks lines or machines, decoding
    the order alone can give another schedule.
    """
    return _plan(_named(name), _checked(shop), seed, stop, options).order


def estimated_seconds(name: str, shop: Shop, **options: Any) -> float:
    """Roughly how long `seed_order` takes on one core, once it is compiled."""
    heuristic = _named(name)
    return float(heuristic._seconds(pack(_checked(shop)), **_settings(heuristic, options)))


def warm_up(name: str, shop: Shop, *, seed_only: bool = False) -> None:
    """Compile what `construct`, or only `seed_order`, needs on this shop, before a clock starts."""
    skips = np.isnan(_checked(shop).durations).any()
    times = [[1, 2], [2, 1], [2, 2], [3, None if skips else 1]]
    machines, lines = min(max(shop.machines), 2), min(shop.lines, 2)
    alike = Shop(times, machines, lines=lines, due=1, transfer="buffered")
    (seed_order if seed_only else construct)(name, alike)


def _plan(
    heuristic: Heuristic, shop: Shop, seed: int, stop: Stop | None, options: dict[str, Any]
) -> Plan:
    stopped = getattr(Event() if stop is None else stop, "is_set", None)
    if stopped is None:
        raise InputError(f"stop is {shown(stop)}. Give a threading.Event.")
    run = Run(pack(shop), count(seed, "seed", least=0), stopped)
    return heuristic._build(run, **_settings(heuristic, options))


def _named(name: str) -> Heuristic:
    heuristic = find_heuristic(name)
    if heuristic is None:
        raise unknown("heuristic", name, HEURISTICS)
    return heuristic


def _checked(shop: Shop) -> Shop:
    if not isinstance(shop, Shop):
        raise InputError(f"shop is {shown(shop)}. Give a Shop, such as hfs_evo.read(path) returns.")
    return shop


def _settings(heuristic: Heuristic, options: dict[str, Any]) -> dict[str, Any]:
    for key in options:
        if not heuristic.options:
            raise InputError(
                f"The heuristic {heuristic.name!r} has no options. Remove {shown(key)}."
            )
        if key not in heuristic.options:
            raise unknown(f"{heuristic.name} option", key, heuristic.options)
    given = {**heuristic.options, **options}
    return {key: _CHECKS[key](value, f"The option {key}") for key, value in given.items()}


def _share(value: Any, place: str) -> float:
    if number(value, place) > 1:
        raise InputError(f"{place} is {shown(value)}. Give 0 to 1.")
    return float(value)


def _one_of(value: Any, place: str, *, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{place} is {shown(value)}. Give {' or '.join(map(repr, choices))}.")
    return value


_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "alpha": _share,
    "first": partial(_one_of, choices=("shortest", "longest")),
    "grouping": flag,
    "improve": partial(_one_of, choices=("better", "always", "never")),
    "mu": _share,
    "reinserted": partial(count, least=0),
    "width": count,
    "x": count,
}
