"""XLSX, ODS and XLS workbooks, told apart by their content."""

import io
from datetime import timedelta
from typing import Any
from zipfile import ZipFile

from hfs_evo.errors import InputError
from hfs_evo.io.sheets.sheet import Sheet, Survey, check_extents, error_cell, surveyed_sheet
from hfs_evo.io.sheets.surveys import survey_ods, survey_xlsx
from hfs_evo.limits import MAX_PACKING, MAX_SHEETS, MAX_UNPACKED_BYTES, check_limit

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SMALL_BYTES = 2**25


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def workbook_sheets(data: bytes) -> list[Sheet]:
    """Every worksheet of a workbook."""
    try:
        return _zipped_sheets(data) if data.startswith(_ZIP) else _xls_sheets(data)
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each library fails in its own ways, and Rust panics
        raise InputError(
            f"The workbook is damaged or has a password ({ascii(str(error))[1:-1][:100]}). Open it "
            "in a spreadsheet and save it as XLSX without one."
        ) from error


def _zipped_sheets(data: bytes) -> list[Sheet]:
    import python_calamine as calamine

    with ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limit = min(MAX_UNPACKED_BYTES, max(_SMALL_BYTES, MAX_PACKING * len(data)))
        check_limit("bytes once unpacked", size, limit, "Copy the tables into a new workbook.")
        found = {"xl/workbook.xml", "content.xml"} & set(archive.namelist())
        if len(found) != 1 or "xl/workbook.bin" in archive.namelist():
            raise InputError("This archive is no XLSX or ODS workbook. Save it as one of them.")
        surveys = survey_ods(archive) if "content.xml" in found else survey_xlsx(archive)
    check_limit("sheets", len(surveys), MAX_SHEETS, "Remove some.")
    check_extents(surveys.values())
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        surveyed_sheet(
            about.name,
            book.get_sheet_by_name(about.name).to_python(skip_empty_area=False),
            surveys[about.name],
            hidden=about.visible != calamine.SheetVisibleEnum.Visible,
        )
        for about in book.sheets_metadata
        if about.typ == calamine.SheetTypeEnum.WorkSheet
    ]


def _xls_sheets(data: bytes) -> list[Sheet]:
    # Not calamine: only xlrd tells an error cell of this format from an empty one.
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    check_limit("sheets", book.nsheets, MAX_SHEETS, "Remove some.")

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, ""))
        if cell.ctype == xlrd.XL_CELL_DATE:
            style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str.lower()
            if cell.value < 1 or not {"d", "y"} & set(style):
                return timedelta(milliseconds=round(cell.value * 86_400_000))
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    surveys = [_survey_xls(sheet) for sheet in book.sheets()]
    check_extents(surveys)
    return [
        surveyed_sheet(
            sheet.name,
            [list(map(value, sheet.row_slice(r, 0, survey.width))) for r in range(survey.height)],
            survey,
            hidden=bool(sheet.visibility),
        )
        for sheet, survey in zip(book.sheets(), surveys, strict=True)
    ]


def _survey_xls(sheet: Any) -> Survey:
    survey = Survey()
    for r in range(sheet.nrows):
        filled = [c for c, value in enumerate(sheet.row_values(r)) if value != ""]
        if filled:
            survey.count(r, filled[-1], len(filled))
    survey.merged = [(top, left, end - 1, stop - 1) for top, end, left, stop in sheet.merged_cells]
    lines = [*sheet.rowinfo_map.values(), *sheet.colinfo_map.values()]
    survey.has_hidden_cells = any(line.hidden for line in lines)
    return survey
