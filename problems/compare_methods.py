"""The papers' heuristics beside the searches, on one shop of Maciel's testbed."""

import hfs_evo
from hfs_evo.problems import generate

shop = generate("maciel", jobs=25, stages=3, machines=2, setups=(26, 75), seed=1)

print(f"{'lower bound':12} {shop.lower_bound}")
for name in ("lps", "pf1-neh", "rcp0", "hga", "ga"):
    result = hfs_evo.solve(shop, algorithm=name, seconds=0.5, seed=1)
    assert hfs_evo.check(result.schedule) == []
    print(f"{name:12} {result.value}")
