"""Names and numbers as a reader sees them."""

import re
import unicodedata

from hfs_evo.model import Shop

TRANSFER_NAMES = {
    "blocking": "blocking",
    "blocking_early": "blocking, early move",
    "buffered": "unlimited buffers",
    "no_wait": "no waiting",
}


def visible(name: str, width: int | None = None) -> str:
    """A user's name with control characters spelled out, cut to `width` characters."""
    if not name.isprintable():
        name = "".join(map(_spelled, name))
    return name if width is None or len(name) <= width else name[: width - 1] + "…"


def _spelled(character: str) -> str:
    # Joiners and wide spaces are part of ordinary words in several scripts.
    harmless = character in "\u200c\u200d" or unicodedata.category(character) == "Zs"
    return character if harmless or character.isprintable() else ascii(character)[1:-1]


def job_numbers(shop: Shop) -> list[str]:
    """For narrow bars, the last number in each job's name, if that tells all jobs apart."""
    numbers = [(re.findall(r"[0-9]+", name) or [""])[-1] for name in shop.job_names]
    return numbers if len(set(numbers)) == len(numbers) else [""] * len(numbers)


def figure(value: float) -> str:
    """A number with thousands separators and without the dust of binary fractions."""
    return f"{float(f'{value:.15g}'):,.6f}".rstrip("0").rstrip(".")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def objective_label(name: str) -> str:
    return visible(name).replace("_", " ").capitalize()


def shop_summary(shop: Shop) -> str:
    """The shop's size and rules on one line."""
    parts = [
        counted(shop.n_jobs, "job"),
        counted(shop.n_stages, "stage"),
        counted(sum(shop.machines) * shop.lines, "machine"),
        f"{shop.lines} lines" if shop.lines > 1 else "",
        TRANSFER_NAMES[shop.transfer],
        "" if shop.anticipatory_setups else "setups wait for the job",
        "no overtaking" if shop.permutation else "",
    ]
    return " · ".join(filter(None, parts))
