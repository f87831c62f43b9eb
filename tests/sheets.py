"""Writing tables as files, with other libraries than the package reads them with."""

import openpyxl
import pandas as pd
import xlwt

TIMES = [(12, 30, 7), (25, 14, 19), (8, 22, 16), (17, 9, 28)]
PLAN = "Job,Cut,Weld,Paint\nJ1,12,30,7\nJ2,25,14,19\nJ3,8,22,16\nJ4,17,9,28"


def times(shop):
    return [job.times for job in shop.jobs]


def rows_of(text):
    """Cells from comma-separated text, with whole numbers as numbers."""
    lines = text.split("\n")
    return [[int(c) if c.isdigit() else c or None for c in line.split(",")] for line in lines]


def text_file(folder, text, name="plan.csv", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def workbook(folder, sheets, suffix="xlsx", edit=None):
    """A workbook from a dict of names and rows. `edit` may change an XLSX one before saving."""
    path = folder / f"plan.{suffix}"
    sheets = {name: rows_of(s) if isinstance(s, str) else s for name, s in sheets.items()}
    if suffix == "ods":
        with pd.ExcelWriter(path, engine="odf") as writer:
            for name, rows in sheets.items():
                width = max(map(len, rows))
                frame = pd.DataFrame([row + [None] * (width - len(row)) for row in rows])
                frame.to_excel(writer, sheet_name=name, header=False, index=False)
        return path
    book = xlwt.Workbook() if suffix == "xls" else openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name) if suffix == "xls" else book.create_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell) if suffix == "xls" else sheet.cell(r + 1, c + 1, cell)
    if edit:
        edit(book)
    book.save(path)
    return path
