"""How quickly, and in how much memory, oversized files are refused: python -m benchmarks.refusals

Each is read in a process of its own. The peak includes Python and NumPy, as the first row shows.
"""

import io
import json
import re
import resource
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

MILLION = 10**6
_SHOP = '{"format": "hfs-evo/shop", "version": 1, "stages": [%s], "jobs": [%s]}'
_STAGE = '{"name": "Cut", "machines": 1%s}'


def json_shop(jobs: int, setups: bool = False) -> str:
    matrix = f', "setup": [{",".join([json.dumps([1] * jobs)] * jobs)}]' if setups else ""
    rows = ",".join(f'{{"name": "J{j}", "times": [1]}}' for j in range(jobs))
    return _SHOP % (_STAGE % matrix, rows)


def repeating_ods() -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<table:table><table:table-row table:number-rows-repeated="{MILLION}">'
            '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" '
            'office:value="5"/></table:table-row></table:table>',
        )
    return content.getvalue()


def far_xlsx() -> bytes:
    from xlsxwriter import Workbook

    with Workbook(content := io.BytesIO()) as book:
        book.add_worksheet().write("XFD1048576", 1)
    return content.getvalue()


def far_xls() -> bytes:
    from xlwt import Workbook

    book, content = Workbook(), io.BytesIO()
    book.add_sheet("Plan").write(65_535, 255, 1)
    book.save(content)
    return content.getvalue()


CASES: dict[str, tuple[str, Callable[[], str | bytes]]] = {
    "Benchmark heading of 10^9 jobs": (".txt", lambda: "1000000000 3\n1 2 3\n"),
    "CSV of 1,000,000 jobs": (
        ".csv",
        lambda: "Job,Cut,Weld,Paint\n" + "".join(f"J{j},1,2,3\n" for j in range(MILLION)),
    ),
    "Long CSV of 1,000,000 rows": (
        ".csv",
        lambda: "Job,Stage,Time\n" + "".join(f"J{i // 5},S{i % 5},3\n" for i in range(MILLION)),
    ),
    "JSON of 1,000,000 jobs": (".json", lambda: json_shop(MILLION)),
    "JSON of 26,010,000 setups": (".json", lambda: json_shop(5100, setups=True)),
    "JSON of 10,000,000 empty lists": (".json", lambda: _SHOP % ("", "[]," * 10 * MILLION + "[]")),
    "TOML key of 400,000 parts": (".toml", lambda: "a." * 399_999 + "a = 1"),
    "ODS that repeats a cell 10^9 times": (".ods", repeating_ods),
    "XLSX with a cell at XFD1048576": (".xlsx", far_xlsx),
    "XLS with a cell at IV65536": (".xls", far_xls),
}


def write(case: str, path: Path) -> None:
    content = CASES[case][1]()
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def refusal(path: Path) -> tuple[float, float]:
    """The seconds until the file is refused, and the process's peak memory in MB."""
    from hfs_evo import InputError, read

    began = time.perf_counter()
    try:
        read(path)
    except InputError as error:
        if not re.search("the limit|levels deep", str(error)):
            raise SystemExit(f"The refusal names no limit. {error}") from None
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts KiB
        return time.perf_counter() - began, peak
    raise SystemExit(f"{path.name} was not refused.")


def main() -> None:
    print("| File | Size | Seconds | Peak memory |\n|---|---|---|---|")
    # Files are written elsewhere too, since a process inherits the peak of its parent.
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for case, (suffix, _) in CASES.items():
            path = Path(folder, "shop" + suffix)
            pool.submit(write, case, path).result()
            seconds, peak = pool.submit(refusal, path).result()
            size = path.stat().st_size
            shown = f"{size / MILLION:.1f} MB" if size > 10**5 else f"{size:,} bytes"
            print(f"| {case} | {shown} | {seconds:.2f} | {peak:.0f} MB |")


if __name__ == "__main__":
    main()
