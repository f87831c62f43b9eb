"""Writing tables as files, with other libraries than the package reads them with."""

import io
import zipfile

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


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def raw_ods(cell="", rows=1, columns=1, sheets=1):
    """An ODS file whose sheets repeat one cell: this text, or else a number."""
    value = f'"string"><text:p>{cell}</text:p>' if cell else '"float" office:value="5">'
    row = (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" office:value-type={value}'
        "</table:table-cell></table:table-row>"
    )
    tables = "".join(f'<table:table table:name="P{k}">{row}</table:table>' for k in range(sheets))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:spreadsheet>{tables}</office:spreadsheet>",
        }
    )


def raw_xls(fill, sheets=1):
    """An XLS file with sheets that `fill` has written."""
    book, content = xlwt.Workbook(), io.BytesIO()
    for k in range(sheets):
        fill(book.add_sheet(f"P{k}"))
    book.save(content)
    return content.getvalue()
