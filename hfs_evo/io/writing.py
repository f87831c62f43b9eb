"""Writing shops and schedules in the format that a file's ending names."""

from os import PathLike

from hfs_evo.io.documents import schedule_document, shop_document
from hfs_evo.io.files import write_json
from hfs_evo.model import Schedule, Shop

SHOP_SUFFIXES = (".json", ".xlsx")
SCHEDULE_SUFFIXES = (".json", ".csv", ".xlsx")


def write_shop(shop: Shop, path: str | PathLike[str]) -> None:
    """Save a shop."""
    write_json(path, shop_document(shop))


def write_schedule(schedule: Schedule, path: str | PathLike[str]) -> None:
    """Save a schedule."""
    write_json(path, schedule_document(schedule))
