"""Names, counts and lists as a reader sees them, in a terminal, a table or a page."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import Any


def visible(text: str, width: int | None = None) -> str:
    """A user's text with control characters spelled out, cut to `width` characters."""
    if not text.isprintable():
        text = "".join(map(_spelled, text))
    return text if width is None or len(text) <= width else text[: width - 1] + "…"


def _spelled(character: str) -> str:
    # Joiners and wide spaces are part of ordinary words in several scripts.
    harmless = character in "\u200c\u200d" or unicodedata.category(character) == "Zs"
    return character if harmless or character.isprintable() else ascii(character)[1:-1]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def first_few(names: Sequence[Any], most: int, spell: Callable[[Any], str] = visible) -> str:
    """The first `most` names with commas between, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(spell, names[:most])) + more
