"""Shops and schedules as the plain documents that our JSON files hold."""

from collections.abc import Collection
from dataclasses import fields
from typing import Any

import numpy as np

from hfs_evo.errors import InputError, shown, unknown
from hfs_evo.model import Job, Operation, Schedule, Shop, Stage
from hfs_evo.model.values import count, entries, number, plain

VERSION = 1

_RULES = ("name", "transfer", "anticipatory_setups", "lines", "permutation", "families")
_FIRST_LINE: dict[str, Any] = {"line": 1}
_JOB_DEFAULTS = {field.name: field.default for field in fields(Job)[2:]}


def header(kind: str) -> dict[str, Any]:
    """The keys that open every document of ours."""
    return {"format": f"hfs-evo/{kind}", "version": VERSION}


def check_header(document: Any, kind: str) -> None:
    """Refuse a document of another kind, or of a version that this release cannot read."""
    expected = header(kind)["format"]
    found = document.get("format") if isinstance(document, dict) else None
    if found != expected:
        raise InputError(
            f"This is no {kind} file: its format is {shown(found)}. "
            f'A {kind} file has "format": "{expected}".'
        )
    version = count(document.get("version"), "The version")
    if version > VERSION:
        raise InputError(
            f"This {kind} file has version {shown(version)}, and this release reads up to version "
            f"{VERSION}. Upgrade hfs_evo."
        )


def check_keys(
    part: Any, place: str, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Any]:
    """The part, once it is known to be an object with just these keys."""
    if not isinstance(part, dict):
        raise InputError(f"{place} is {shown(part)}. Give an object with {', '.join(required)}.")
    if isinstance(part.get("name"), str):
        place = f"{place} ({shown(part['name'])})"
    for key in part:
        if key not in required and key not in optional:
            raise InputError(f"{place}: {unknown('key', key, [*required, *optional])}")
    for key in required:
        if key not in part:
            raise InputError(f"{place} has no {key!r}. Add it.")
    return part


def shop_from_document(document: Any) -> Shop:
    """The shop that a document describes."""
    check_header(document, "shop")
    check_keys(document, "The shop", ("format", "version", "stages", "jobs"), _RULES)
    stages = [
        Stage(**check_keys(part, f"Stage {k}", ("name", "machines"), ("setup", "initial_setup")))
        for k, part in enumerate(entries(document["stages"], "stages"), 1)
    ]
    jobs = [
        Job(**check_keys(part, f"Job {j}", ("name", "times"), _JOB_DEFAULTS))
        for j, part in enumerate(entries(document["jobs"], "jobs"), 1)
    ]
    rules = {key: document[key] for key in _RULES if key in document}
    return Shop.from_parts(stages, jobs, **rules)


def shop_document(shop: Shop) -> dict[str, Any]:
    """The shop with its values as they were given."""
    rules = {key: getattr(shop, key) for key in _RULES} | {"families": list(shop.families)}
    return {
        **header("shop"),
        **{key: value for key, value in rules.items() if value not in ("", [])},
        "stages": [_stage_document(stage) for stage in shop.stages],
        "jobs": [_job_document(job) for job in shop.jobs],
    }


def schedule_from_document(document: Any, shop: Shop) -> Schedule:
    """The schedule that a document describes. `check` tells whether it is feasible."""
    check_header(document, "schedule")
    check_keys(document, "The schedule", ("format", "version", "operations"), ("objectives",))
    required = [key for key in Operation._fields if key != "line"]
    operations = [
        Operation(**_FIRST_LINE | check_keys(part, f"Operation {i}", required, ("line",)))
        for i, part in enumerate(entries(document["operations"], "operations"), 1)
    ]
    stated = document.get("objectives", {})
    if not isinstance(stated, dict):
        raise InputError(f"objectives is {shown(stated)}. Give an object of names and values.")
    for name, value in stated.items():
        if not isinstance(value, float) or not np.isfinite(value):  # a sum may pass the time limit
            number(value, f"The objective {shown(name)}", signed=True)
    return Schedule.from_operations(shop, operations, stated)


def schedule_document(schedule: Schedule) -> dict[str, Any]:
    """The schedule with its objective values, each machine's operations in their order."""
    return {
        **header("schedule"),
        "objectives": schedule.claimed | schedule.objectives,
        "operations": [operation._asdict() for operation in schedule.operations],
    }


def _stage_document(stage: Stage) -> dict[str, Any]:
    tables = {"setup": stage.setup, "initial_setup": stage.initial_setup}
    lists = {key: _plain_lists(table) for key, table in tables.items() if table is not None}
    return {"name": stage.name, "machines": stage.machines, **lists}


def _plain_lists(table: np.ndarray) -> list[Any]:
    if (table == np.rint(table)).all():
        return table.astype(np.int64).tolist()
    return [plain(cell) if table.ndim == 1 else _plain_lists(cell) for cell in table]


def _job_document(job: Job) -> dict[str, Any]:
    times = [list(time) if isinstance(time, tuple) else time for time in job.times]
    details = {key: getattr(job, key) for key in _JOB_DEFAULTS}
    changed = {key: value for key, value in details.items() if value != _JOB_DEFAULTS[key]}
    return {"name": job.name, "times": times, **changed}
