"""pandas data frames, without importing pandas."""

from typing import Any

from hfs_evo.io.sheets.sheet import Sheet, Survey, check_extents


def is_frame(source: Any) -> bool:
    return hasattr(source, "iloc") and hasattr(source, "columns")


def frame_sheet(frame: Any, name: str = "") -> Sheet:
    """The frame's cells. Labels that merely count from 0 are left out."""
    check_extents([Survey(frame.size, *frame.shape)])
    rows = [_cells(row) for row in frame.astype(object).where(frame.notna(), "").to_numpy()]
    tiers = [_cells(frame.columns.get_level_values(i)) for i in range(frame.columns.nlevels)]
    index = frame.index
    counts = index.dtype.kind in "iu" and index.name is None
    # An unnamed index of numbers is what filtering and sorting leave behind.
    if not counts or (list(index) == list(range(1, len(index) + 1)) and _is_numeric(frame)):
        labels = (label if index.nlevels > 1 else [label] for label in index)
        rows = [_cells(label) + row for label, row in zip(labels, rows, strict=True)]
        corner = _cells(index.names)
        tiers = [[""] * len(corner) + tier for tier in tiers[:-1]] + [corner + tiers[-1]]
    if list(frame.columns) == list(range(frame.shape[1])) and not any(index.names):
        return Sheet(name, rows, separator=",")
    return Sheet(name, tiers + rows, separator=",")


def _is_numeric(frame: Any) -> bool:
    return all(dtype.kind in "iuf" for dtype in frame.dtypes)


def _cells(values: Any) -> list[Any]:
    cells = [cell.item() if hasattr(cell, "item") and cell.size == 1 else cell for cell in values]
    return [
        "" if cell is None or (type(cell) is float and cell != cell) else cell for cell in cells
    ]
