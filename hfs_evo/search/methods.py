"""Which annealers suit a shop."""

from hfs_evo.decoders.packed import BUFFERED, NO_WAIT
from hfs_evo.search.annealers import Annealer
from hfs_evo.search.by_stage import suits_stages
from hfs_evo.search.costing import Costing
from hfs_evo.search.on_line import suits_line
from hfs_evo.search.order_annealers import ByEvent, ByJob, ByStage, OnLine
from hfs_evo.search.schedule_annealer import OnSchedule

SCHEDULE = OnSchedule.name


def suitable_annealers(
    costing: Costing, *, overtake: bool
) -> tuple[list[Annealer], Annealer | None]:
    """Those on job orders, and the one on the schedule if it can reach more than they do."""
    shop, stages = costing.shop, costing.shop.least.shape[1]
    parallel, skips = shop.duration.shape[1] > stages, shop.least.min() < 0
    queues = overtake and not shop.permutation and shop.transfer != NO_WAIT and (parallel or skips)
    racers: list[Annealer] = []
    if costing.makespan_only and suits_line(shop):
        racers.append(OnLine(costing))
    elif queues and suits_stages(shop):
        racers.append(ByStage(costing, backwards=False))
        if costing.makespan_only:
            racers.append(ByStage(costing, backwards=True))
    else:
        racers.append(ByJob(costing, "job", thrift=0.3))
        if parallel:
            racers.append(ByJob(costing, "job-eager", thrift=0.1))
        if queues:
            racers.append(ByEvent(costing))
    passes = not shop.permutation and (skips or (shop.transfer == BUFFERED and stages > 1))
    return racers, OnSchedule(costing) if parallel or passes else None
