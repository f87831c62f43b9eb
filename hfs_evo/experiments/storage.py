"""Files that grow by a line at a time, and that a killed writer leaves fit for the next."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from hfs_evo.errors import InputError
from hfs_evo.experiments.runs import Record
from hfs_evo.io.files import check_writable, naming
from hfs_evo.io.formats import check_header, header

RUN_OPENING = json.dumps(header("run")).partition(",")[0].encode()

_BLOCK = 1 << 16


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Wait for any other writer. The system frees a dead one's lock, so none is ever stale."""
    check_writable(path)
    lock = FileLock(f"{path.resolve()}.busy")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print(f"Waiting for another command that writes to {path}.", file=sys.stderr, flush=True)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def drop_torn_line(path: Path, opening: bytes) -> None:
    """Cut off a half-written last line, if the file begins as one of ours does."""
    with path.open("ab+") as file:
        file.seek(0)
        if not opening.startswith(file.read(len(opening))):
            raise InputError(f"{path} holds something else. Name a new file for the storage.")
        size = end = file.seek(0, os.SEEK_END)
        while end:
            start = file.seek(max(0, end - _BLOCK))
            kept = file.read(end - start).rfind(b"\n") + 1
            end = start + kept
            if kept:
                break
        if end < size:
            file.truncate(end)


def read_records(path: Path) -> Iterator[Record]:
    """Every whole record. A damaged line counts as a run that is missing."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            try:
                record = json.loads(line)
            except ValueError:
                continue
            with naming(f"{path}, line {number}"):
                check_header(record, "run")
            if record.keys() >= {"shop", "algorithm", "seed", "settings", "status"}:
                yield record


def append_record(path: Path, record: Record) -> None:
    line = json.dumps(header("run") | record, default=str)
    try:
        with path.open("ab") as file:
            file.write(line.encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Put that right, and run this again."
        ) from error
