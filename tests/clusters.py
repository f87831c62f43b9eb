"""Real processes for the tests of faults: a Dask cluster on the loopback, and a command to kill."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil


def wait_until(condition, seconds=300):
    """The limit is long, since the first run may compile."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


@contextmanager
def started(*arguments, folder=None):
    process = subprocess.Popen([sys.executable, "-m", *map(str, arguments)], cwd=folder)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def kill_driver(process):
    """Kill a command, and see that its own workers end without it."""
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.wait()
    wait_until(lambda: not any(map(_alive, children)), 30)


def _alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@contextmanager
def cluster(folder):
    """The scheduler's address, and its two workers. They work in a folder of their own."""
    from distributed import Client

    folder.mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    note = folder / "scheduler.json"
    scheduler = ["distributed.cli.dask_scheduler", *local, "--port", 0, "--scheduler-file", note]
    with started(*scheduler, folder=folder):
        wait_until(lambda: note.exists() and note.read_text().endswith("}"))
        address = json.loads(note.read_text())["address"]
        worker = ["distributed.cli.dask_worker", address, *local, "--nthreads", 1, "--no-nanny"]
        with started(*worker, folder=folder) as first, started(*worker, folder=folder) as second:
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            yield address, (first, second)
