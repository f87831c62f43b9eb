"""A first pass over the XML of an XLSX or ODS file.

Calamine reads the values, but it allocates whatever a file claims, and gives errors and formulas
without a result as empty cells, which would pass for skipped stages.
"""

import posixpath
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from hfs_evo.io.sheets.sheet import Survey, error_cell, unsaved_formula

_LONGEST_TEXT = 2**15  # as in Excel
Attributes = dict[str, str]


def _parse(archive: ZipFile, member: str, start: Callable[..., None], **handlers: Any) -> None:
    def refuse(*_: Any) -> None:
        raise ValueError("its XML declares a document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    for name, handler in handlers.items():
        setattr(parser, name, handler)
    with archive.open(member) as file:
        parser.ParseFile(file)


def _elements(archive: ZipFile, member: str, wanted: str) -> list[Attributes]:
    found = []

    def start(tag: str, attributes: Attributes) -> None:
        if tag.rpartition(":")[2] == wanted:
            found.append({key.rpartition(":")[2]: text for key, text in attributes.items()})

    _parse(archive, member, start)
    return found


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    """A survey of each sheet, by name."""
    members = {name.lower(): name for name in archive.namelist()}
    if strings := members.get("xl/sharedstrings.xml"):
        for table in _elements(archive, strings, "sst"):
            if int(table.get("uniqueCount", 0)) > archive.getinfo(strings).file_size:
                raise ValueError("it claims more texts than it holds")
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link["Id"]: posixpath.join("/xl", link["Target"])[1:].lower() for link in links}
    # Programs that write formulas without computing them store 0 and ask for a recalculation.
    settings = _elements(archive, "xl/workbook.xml", "calcPr")
    stale = any(one.get("fullCalcOnLoad") in ("1", "true") for one in settings)
    sheets = _elements(archive, "xl/workbook.xml", "sheet")
    if len({targets[sheet["id"]] for sheet in sheets}) < len(sheets):
        raise ValueError("two sheets share their cells")
    surveys = {}
    for sheet in sheets:
        scan = _XlsxScan(stale)
        member = members[targets[sheet["id"]]]
        _parse(
            archive, member, scan.start, EndElementHandler=scan.end, CharacterDataHandler=scan.text
        )
        surveys[sheet["name"]] = scan.survey
    return surveys


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,6}", letters):
        raise ValueError("a cell has no valid address")
    return sum((ord(one) - 64) * 26**i for i, one in enumerate(letters.upper()[::-1])) - 1


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return max(int(reference[len(letters) :]) - 1, 0), _column(letters)


class _XlsxScan:
    def __init__(self, stale: bool) -> None:
        self.survey, self.stale = Survey(), stale
        self.row = self.column = -1
        self.tag = self.kind = ""
        self.parts: dict[str, str] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        self.tag = tag = tag.rpartition(":")[2]
        if tag == "c":
            self.kind, self.parts, self.column = attributes.get("t", ""), {}, self.column + 1
            if "r" in attributes:
                self.row, self.column = _position(attributes["r"])
        elif tag in ("v", "f", "is"):
            self.parts[tag] = ""
        elif tag in ("row", "col"):
            self.survey.has_hidden_cells |= attributes.get("hidden") in ("1", "true")
            if tag == "row":
                self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.survey.merged.append((*_position(first), *_position(last or first)))

    def text(self, text: str) -> None:
        if self.tag in self.parts and len(self.parts[self.tag]) < _LONGEST_TEXT:
            self.parts[self.tag] += text

    def end(self, tag: str) -> None:
        self.tag = ""
        if self.parts and tag.rpartition(":")[2] == "c":
            at, value = (self.row, self.column), self.parts.get("v", "")
            self.survey.count(*at)
            if self.kind == "e":
                self.survey.unreadable[at] = error_cell(value)
            elif "f" in self.parts and (
                (not value and self.kind != "str") or (self.stale and value == "0")
            ):
                self.survey.unreadable[at] = unsaved_formula("=" + self.parts["f"])


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """A survey of each sheet, by name."""
    scan = _OdsScan()
    _parse(archive, "content.xml", scan.start)
    return scan.surveys


class _OdsScan:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey()
        self.row = self.rows = self.column = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        def many(key: str, most: int = 2**24) -> int:
            if not 0 <= (number := int(attributes.get(key, 1))) <= most:
                raise ValueError(f"it repeats something {number:,} times")
            return number

        if tag == "table:table":
            self.survey = self.surveys.setdefault(attributes.get("table:name", ""), Survey())
            self.row = self.rows = 0
        elif tag == "table:table-row":
            self.row, self.column = self.row + self.rows, 0
            self.rows = many("table:number-rows-repeated")
        elif tag == "text:s":
            many("text:c", _LONGEST_TEXT)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            at, columns = (self.row, self.column), many("table:number-columns-repeated", 2**14)
            self.column += columns
            valued = any(key.startswith("office:") for key in attributes)
            if valued or "table:formula" in attributes:
                # Repeats cost the file nothing, so they count as empty space.
                self.survey.count(self.row + self.rows - 1, self.column - 1, min(columns, 64))
            if attributes.get("calcext:value-type") == "error":
                self.survey.unreadable[at] = error_cell("")
            elif "table:formula" in attributes and not valued:
                self.survey.unreadable[at] = unsaved_formula(attributes["table:formula"])
            down, across = (many(f"table:number-{way}-spanned") - 1 for way in ("rows", "columns"))
            if down or across:
                self.survey.merged.append((*at, at[0] + down, at[1] + across))
        if attributes.get("table:visibility") in ("collapse", "filter"):
            self.survey.has_hidden_cells = True
