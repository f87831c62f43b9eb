"""CSV, TSV and their kin."""

import csv
import io
import re

from hfs_evo.errors import InputError
from hfs_evo.io.sheets.sheet import Absent, Sheet, Survey, check_extents
from hfs_evo.limits import MAX_SHEET_CELLS, check_limit

_SEPARATORS = "\t;,|"  # a tie goes to the earlier, since a comma may be a decimal mark
_NUMBER = re.compile(r"\s*\d[\d.,:]*\s*")
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[^\w\n]*\n', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-=+@\d].*)""")
_SAMPLE_CHARACTERS = 2**15


def delimited_sheet(text: str) -> Sheet:
    """The cells of a text table, whose separator is found from the text."""
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS])
    check_limit("cells", text.count(separator) + text.count("\n"), MAX_SHEET_CELLS)
    if separator == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    rows = _rows(text, separator)
    width = max(map(len, rows), default=0)
    check_extents([Survey(sum(map(len, rows)), len(rows), width)])
    if "'" in text or '="' in text:
        rows = [[_as_text(cell) for cell in row] for row in rows]
    absent = Absent()
    return Sheet("", [row + [absent] * (width - len(row)) for row in rows], separator=separator)


def _rows(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            # A quote that is never closed swallows the lines after it.
            if any("\n" in cell and _holds_rows(cell, separator) for cell in row):
                raise csv.Error("a quotation mark is not closed on its line")
            rows.append(row)
    except csv.Error as error:
        raise InputError(f"Row {len(rows) + 1}: {error}. Check its quotation marks.") from None
    return rows


def _holds_rows(cell: str, separator: str) -> bool:
    lines = [line.split(separator) for line in cell.split("\n")[1:]]
    return any(_NUMBER.fullmatch(part) for parts in lines for part in parts[1:])


def _separator(sample: str) -> str:
    lines = [line for line in sample.split("\n") if line.strip()]

    def merit(separator: str) -> tuple[int, int]:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        split = [row for row in rows if len(row) > 1]
        return sum(bool(_NUMBER.fullmatch(cell)) for row in split for cell in row), len(split)

    best = max(_SEPARATORS, key=lambda separator: merit(separator)[0] or merit(separator)[1] / 1e6)
    return " " if 2 * merit(best)[1] < len(lines) and merit(" ") > merit(best) else best


def _as_text(cell: str) -> str:
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return (kept[1] or kept[2] or "") if kept else cell
