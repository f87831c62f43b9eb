"""`reschedule`: checks its arguments, then builds, improves and checks the new plan."""

import secrets
import time
from collections.abc import Callable, Sequence
from os import PathLike
from threading import Event
from typing import TYPE_CHECKING, Any

import numpy as np

from hfs_evo.decoders.timetable import TOTALS
from hfs_evo.effort import Effort
from hfs_evo.errors import InputError, UnsupportedError, shown, unknown
from hfs_evo.model import Schedule, Shop, check
from hfs_evo.model.objectives import in_user_units
from hfs_evo.model.values import count, entries, is_list, label, number, plain
from hfs_evo.problems.objectives import Objective, resolve_objectives
from hfs_evo.rescheduling.editing import with_cancelled
from hfs_evo.rescheduling.first_plan import first_plan
from hfs_evo.rescheduling.improving import Improver
from hfs_evo.rescheduling.old_plan import operations_and_shop
from hfs_evo.rescheduling.replan import Replan
from hfs_evo.rescheduling.situation import Situation
from hfs_evo.search.quest import Quest

if TYPE_CHECKING:
    from hfs_evo.result import Result

_DEFAULT_SECONDS = 10
_FIRST_PLAN_SHARE = 0.3  # of the time


def reschedule(
    schedule: "Schedule | Result | Replan | str | PathLike[str]",
    now: float,
    shop: Shop | None = None,
    *,
    cancel: Sequence[str] | str = (),
    objective: Any = "makespan",
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    progress: Callable[[float, float], object] | None = None,
    stop: Event | None = None,
) -> Replan:
    """Plan again at time `now`. What has begun stays, and nothing else begins before `now`.

    Parameters
    ----------
    schedule
        The plan that the shop has followed until now, or the path of its file.
    shop
        The shop as it is now, with jobs or machines added and cancelled jobs left out. Jobs and
        stages are matched by name. By default, the old plan's shop.
    cancel
        Jobs to cancel by name, which may have started. They end the operation under way and
        skip the rest. `Replan.shop` is then the shop that the new plan is for.
    objective
        A built-in objective, or a sum or ranking of them.
    seconds, evaluations
        The limit of the search: one of the two, by default 10 seconds. With `evaluations`, a
        `seed` gives one result, and 0 gives the first feasible plan.
    progress
        Called now and then with the seconds used and the best value.
    stop
        Once it is set, the best plan so far is returned.
    """
    now = number(now, "now")
    operations, shop = operations_and_shop(schedule, shop)
    known = dict.fromkeys([*shop.job_names, *(one.job for one in operations)])
    named = {
        label(n, "cancel") for n in (entries(cancel, "cancel") if is_list(cancel) else [cancel])
    }
    for name in sorted(named - known.keys()):
        raise unknown("job", name, known)
    goal = _objective(objective, shop)
    shop = with_cancelled(shop, named, operations, now) if named else shop
    seed = secrets.randbelow(10**6) if seed is None else count(seed, "seed", 2**63 - 1, least=0)
    budget = _budget(seconds, evaluations)
    situation = Situation(shop, operations, now)
    if budget[0] and budget[1]:
        _compile(shop)
    best, spent = _search(situation, goal, budget, seed, progress, (stop or Event()).is_set)
    if faults := check(best):
        raise InputError(
            f"What has happened by time {now} breaks a rule of the new shop. {faults[0]} Give a "
            "schedule that passes the check, and keep the rules that it was made for."
        )
    kept = set(shop.job_names) - named
    return Replan(
        schedule=best,
        old_operations=operations,
        now=now,
        cancelled=tuple(name for name in known if name not in kept),
        objective=goal.name,
        seed=seed,
        seconds=spent,
    )


def _search(
    situation: Situation,
    goal: Objective,
    budget: tuple[float, bool],
    seed: int,
    progress: Callable[[float, float], object] | None,
    stopped: Callable[[], bool],
) -> tuple[Schedule, float]:
    """The best plan found, and the seconds that it took."""
    quest = Quest(situation.packed, goal.weights * in_user_units(np.ones(TOTALS), situation.scale))
    effort, began = Effort(*budget, stopped), time.perf_counter()

    def hurried() -> bool:
        return stopped() or (effort.timed and effort.progress > _FIRST_PLAN_SHARE)

    def report(cost: float) -> None:
        if progress:
            progress(time.perf_counter() - began, plain(round(cost, 9)))

    plans = [first_plan(situation, lambda draft: quest.plan(draft).cost, hurried)]
    if effort.amount:
        plans.append(Improver(situation, quest, seed, report).improved(plans[0], effort.part()))
    # The earliest in this list wins a tie, so nothing moves for no gain.
    steady = situation.timed(plans[0], situation.floors_at_old_starts())
    schedules = [situation.schedule(plan) for plan in (steady, *plans) if plan is not None]
    return min(schedules, key=goal), time.perf_counter() - began


def _compile(shop: Shop) -> None:
    """Run the search on a toy under the shop's rules, so that compiling costs no search time."""
    toy = Shop([[1, 2], [2, 1]], transfer=shop.transfer, permutation=shop.permutation)
    _search(
        Situation(toy, [], 0), _objective("makespan", toy), (400, False), 0, None, Event().is_set
    )


def _objective(given: Any, shop: Shop) -> Objective:
    goal, *others = resolve_objectives(given, shop)
    if others or goal.functions:
        raise UnsupportedError(
            f"Rescheduling minimises one built-in objective, and got {shown(given)}. Give a name, "
            "a sum ('a + 0.5*b') or a ranking ('a then b')."
        )
    return goal


def _budget(seconds: float | None, evaluations: int | None) -> tuple[float, bool]:
    if evaluations is None:
        return number(_DEFAULT_SECONDS if seconds is None else seconds, "The time limit"), True
    if seconds is not None:
        raise InputError("Both seconds and evaluations are given. Give one limit.")
    return count(evaluations, "evaluations", least=0), False
