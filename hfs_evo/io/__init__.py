"""Reading and writing shops and schedules."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from hfs_evo.io.documents import (
    schedule_document,
    schedule_from_document,
    shop_document,
    shop_from_document,
)
from hfs_evo.io.files import write_json
from hfs_evo.model import Schedule, Shop

__all__ = ["read", "read_schedule", "write_schedule", "write_shop"]


def read(path: str | PathLike[str], **rules: Any) -> Shop:
    """Read a shop."""
    return shop_from_document(json.loads(Path(path).read_bytes())).replace(**rules)


def read_schedule(path: str | PathLike[str], shop: Shop) -> Schedule:
    """Read a schedule of `shop`."""
    return schedule_from_document(json.loads(Path(path).read_bytes()), shop)


def write_shop(shop: Shop, path: str | PathLike[str]) -> None:
    """Save a shop."""
    write_json(path, shop_document(shop))


def write_schedule(schedule: Schedule, path: str | PathLike[str]) -> None:
    """Save a schedule."""
    write_json(path, schedule_document(schedule))
