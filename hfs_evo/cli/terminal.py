"""Printing, so that a user's names cannot steer the terminal."""

import sys
import textwrap
import unicodedata
from collections.abc import Iterable
from shutil import get_terminal_size

_LABEL_WIDTH = 11
_WIDEST = 100


def harmless(text: str) -> str:
    """The text with control characters spelled out."""
    return "".join(ascii(c)[1:-1] if _steers(c) else c for c in text)


def _steers(character: str) -> bool:
    overrides = "\u202a" <= character <= "\u202e" or "\u2066" <= character <= "\u2069"
    return overrides or unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")


def say(text: str = "") -> None:
    print(harmless(text))


def warn(text: str) -> None:
    print("\n".join(map(harmless, text.split("\n"))), file=sys.stderr, flush=True)


def say_row(label: str, text: str, label_width: int = _LABEL_WIDTH) -> None:
    """A label and its text, which wraps on a terminal."""
    row = f"{harmless(label):<{label_width - 1}} {harmless(text)}"
    if sys.stdout.isatty():
        width = max(min(get_terminal_size().columns, _WIDEST), label_width + 20)
        row = textwrap.fill(
            row,
            width,
            subsequent_indent=" " * label_width,
            break_long_words=False,
            break_on_hyphens=False,
        )
    print(row.rstrip())


def say_table(rows: Iterable[tuple[str, str]]) -> None:
    """Indented names, each with its text."""
    rows = list(rows)
    width = max((len(name) for name, _ in rows), default=0) + 4
    for name, text in rows:
        say_row(f"  {name}", text, width)


def figure(value: float) -> str:
    """A number that can be pasted back: no separators, and no dust of binary fractions."""
    return f"{value:.15g}" if value % 1 else f"{value:.0f}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
