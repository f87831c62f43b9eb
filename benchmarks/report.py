"""How quick the HTML report is at 500 jobs by 20 stages: `python -m benchmarks.report`."""

import shutil
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from hfs_evo import check
from hfs_evo.decoders import Decoder
from hfs_evo.problems import generate
from hfs_evo.report import write_report

_PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def _seconds(page: Page, script: str) -> float:
    began = time.perf_counter()
    page.evaluate(f"() => {{ {script}; return {_PAINTED}; }}")
    return time.perf_counter() - began


def main() -> None:
    shop = generate("maciel", jobs=500, stages=20, machines=3, setups=(1, 25))
    schedule = Decoder("fit").schedule(shop, range(shop.n_jobs))
    assert not check(schedule)
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        path, began = Path(folder, "plan.html"), time.perf_counter()
        write_report(schedule, path)
        figures = {"File, MB": path.stat().st_size / 1e6, "Write, s": time.perf_counter() - began}
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        began = time.perf_counter()
        page.goto(path.as_uri())
        page.evaluate(_PAINTED)
        figures["Open, s"] = time.perf_counter() - began
        for name, script in (
            ("Redraw all, s", "report.gantt.draw()"),
            ("Zoom to a job, s", "revealJob(250)"),
        ):
            figures[name] = median(_seconds(page, script) for _ in range(3))
    print(f"| {' | '.join(figures)} |\n{'|---' * len(figures)}|")
    print(f"| {' | '.join(f'{value:.2f}' for value in figures.values())} |")


if __name__ == "__main__":
    main()
