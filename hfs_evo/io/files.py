"""Writing files so that a failure never leaves half of one."""

import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from hfs_evo.errors import InputError


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """A temporary path to write, which replaces `path` when the block ends well."""
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Choose a file in a folder that exists and "
            "that you may write to."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


def write_text(path: str | PathLike[str], text: str) -> None:
    """Save text as UTF-8, atomically."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


def write_json(path: str | PathLike[str], document: dict[str, Any]) -> None:
    """Save a document atomically, with a line for each job, operation and matrix row."""
    write_text(path, _json_text(document, "") + "\n")


def _json_text(value: Any, indent: str) -> str:
    inner = indent + "  "
    if _is_table(value):
        rows = (inner + _json_text(row, inner) for row in value)
        return "[\n" + ",\n".join(rows) + f"\n{indent}]"
    if isinstance(value, dict) and (not indent or any(map(_is_table, value.values()))):
        rows = (f"{inner}{json.dumps(key)}: {_json_text(one, inner)}" for key, one in value.items())
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _is_table(value: Any) -> bool:
    return (
        isinstance(value, list) and bool(value) and all(isinstance(v, list | dict) for v in value)
    )
