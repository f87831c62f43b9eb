"""Every heuristic by name."""

import re
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from hfs_evo.heuristics import beam, priority, ribas, sagir, takano
from hfs_evo.heuristics.method import Heuristic

HEURISTICS: Mapping[str, Heuristic] = MappingProxyType(
    {
        heuristic.name: heuristic
        for family in (priority, takano, ribas, sagir, beam)
        for heuristic in family.heuristics()
    }
)


def find_heuristic(name: str) -> Heuristic | None:
    """The heuristic of that name in any case, or None. `PF1-NEH(3)` sets the option x to 3."""
    if not isinstance(name, str):
        return None
    spelled = re.sub("[_/]", "-", name.strip().lower())
    with_x = re.fullmatch(r"(.+)\(([0-9]{1,9}|x)\)", spelled)
    if not with_x:
        return HEURISTICS.get(spelled)
    heuristic = HEURISTICS.get(with_x[1])
    if heuristic is None or "x" not in heuristic.options:
        return None
    if with_x[2] == "x":
        return heuristic
    return replace(heuristic, name=spelled, options={**heuristic.options, "x": int(with_x[2])})
