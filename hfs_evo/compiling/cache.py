"""Compiled kernels on disk.

Numba's own cache would run stale or wrong code in two ways. It misses an edit to a callee in
another file. And it numbers its files in an index that it writes before them, without a lock, so
processes that compile at once can be handed each other's. Here a file's name says what it holds.
"""

import hashlib
import inspect
import pickle
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_config: Any = numba.config


class KernelCache(FunctionCache):
    """Raises `RuntimeError` if no folder is writable."""

    def __init__(self, function: Callable[..., Any], *, refresh: bool) -> None:
        """With `refresh`, loading first imports all that compiling needs, as Numba does."""
        super().__init__(function)
        self._refresh = refresh
        self._stem = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            stored = pickle.loads(self._path(sig, target_context.codegen()).read_bytes())
        except (EOFError, OSError, pickle.UnpicklingError):  # missing, or cut short by a crash
            return None
        if self._refresh:
            target_context.refresh()
        return self._impl.rebuild(target_context, stored)

    def save_overload(self, sig: Any, data: Any) -> None:
        if not self._impl.check_cachable(data):
            return
        path = self._path(sig, data.codegen)
        draft = path.with_name(f"{self._stem}.{uuid.uuid4().hex}.draft")
        with suppress(OSError):  # a full disk costs only the next run's wait
            self._impl.locator.ensure_cache_path()
            try:
                draft.write_bytes(dumps(self._impl.reduce(data)))
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
            for other in path.parent.glob(f"{self._stem}.*.kernel"):
                if other.suffixes[-3] != path.suffixes[-3]:  # from sources that are gone
                    other.unlink(missing_ok=True)

    def _path(self, sig: Any, codegen: Any) -> Path:
        sources = {_file_digest(str(file)) for file in Path(__file__).parent.glob("*.py")}
        _collect(self._py_func, sources, set())
        versions = sys.version_info[:2], numba.__version__, llvmlite.__version__
        target = sig, codegen.magic_tuple(), versions, bool(_config.BOUNDSCHECK)
        name = f"{self._stem}.{_digest(sorted(sources))}.{_digest(target)}.kernel"
        return Path(self.cache_path, name)


def _collect(function: Any, sources: set[str], seen: set[Any]) -> None:
    """Add the source files and constants that are compiled into `function`."""
    if function in seen:
        return
    seen.add(function)
    sources.add(_file_digest(function.__code__.co_filename))
    for kind in function.__annotations__.values():
        if hasattr(kind, "_fields"):  # fields are compiled in by position
            sources.add(repr((kind.__module__, kind.__name__, kind._fields)))
    for name in function.__code__.co_names:
        value = function.__globals__.get(name)
        callee = getattr(value, "py_func", None)
        if inspect.isfunction(callee):
            _collect(callee, sources, seen)
        elif isinstance(value, int | float | tuple):
            sources.add(f"{name}={value!r}")


def _digest(value: Any) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


@cache
def _file_digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest() if Path(path).is_file() else path
