"""The memetic search: cycles of beams, a race of annealers, a population, and a polish."""

import math
from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from hfs_evo.decoders.lane_shop import lane_bytes
from hfs_evo.effort import Effort
from hfs_evo.heuristics.beam.running import MEMORY, Terrain
from hfs_evo.randomness import new_stream
from hfs_evo.search.annealers import Annealer, Chain
from hfs_evo.search.breeding import next_generation
from hfs_evo.search.methods import SCHEDULE, suitable_annealers
from hfs_evo.search.quest import Plan, Quest
from hfs_evo.search.rounds import EVALUATIONS_A_SECOND, Round, Task
from hfs_evo.search.scouts import Outing, new_scout
from hfs_evo.search.standing import Standing

# Shares of a cycle.
_LEARNING, _PROBING, _RACING = 0.04, 0.04, 0.08

_HEAD_START = 0.004  # how far the beams must lead a quick anneal, which gains more from time
_NEAR = 0.005  # how close to the best a plan must be to start a chain
_FEW_JOBS = 15  # up to here a race all but finds the best order, so the polish matters most
_POLISH_SWEEPS = 20_000  # steps for each operation that pay for a polish at full heat
_SCOUTS = 4
_NARROWEST_PROBE = 4
_MOST_CHAINS = 32
_GENERATIONS = 40
_LONGEST_ROUND = 5.0  # seconds of annealing, so that checkpoints stay fresh


class Recipe(Protocol):
    """The parameters of `memetic`, which describes them."""

    @property
    def population(self) -> int: ...
    @property
    def hot(self) -> float: ...
    @property
    def cold(self) -> float: ...
    @property
    def turnover(self) -> float: ...
    @property
    def recombine(self) -> bool: ...
    @property
    def beam_share(self) -> float: ...
    @property
    def tail_share(self) -> float: ...
    @property
    def polish_share(self) -> float: ...
    @property
    def learn(self) -> bool: ...
    @property
    def overtake(self) -> bool: ...
    @property
    def restarts(self) -> bool: ...


class Campaign:
    """Each phase is a method, which runs one round and says what comes next.

    `longest_cycle` is in the budget's units.
    """

    def __init__(
        self,
        quest: Quest,
        recipe: Recipe,
        generator: np.random.Generator,
        workers: int,
        longest_cycle: float = math.inf,
    ) -> None:
        self.quest, self._recipe, self._generator = quest, recipe, generator
        self._workers, self._longest_cycle = workers, longest_cycle
        self._racers, self._polisher = suitable_annealers(quest, overtake=recipe.overtake)
        if not recipe.polish_share:
            self._polisher = None
        self.annealers = {one.name: one for one in (*self._racers, self._polisher) if one}
        self._terrains: list[Terrain] = []
        shop = quest.shop
        if recipe.beam_share and lane_bytes(shop) < MEMORY / 4:
            directions = (
                (False, True) if quest.makespan_only and not shop.release.any() else (False,)
            )
            self._terrains = [Terrain(shop, backwards=backwards) for backwards in directions]

    def compile(self) -> None:
        plan = self.quest.in_order(np.arange(self.quest.jobs))
        for annealer in self.annealers.values():
            genes = annealer.genes(plan)
            annealer.open(genes, np.zeros(1, dtype=np.uint64)).run(0)
            annealer.plan(genes)
        for terrain in self._terrains[:1]:
            terrain.compile()

    def advance(self, state: Standing, effort: Effort, spent: float) -> None:
        """Run one round. `effort` is what is left of the budget, and `spent` is what is gone."""
        now = Round(state, effort, spent, self._workers, self.quest.goal)
        if state.phase == "open":
            self._open_cycle(state, now)
        getattr(self, f"_{state.phase}")(state, now)

    def _open_cycle(self, state: Standing, now: Round) -> None:
        """Past a size that fits the shop, a restart gains more than a longer cycle would.

        Under a budget without end, cycles begin small and double up to that size.
        """
        jobs, left = self.quest.jobs, now.effort.left
        second = 1 if state.timed else EVALUATIONS_A_SECOND
        enough = max(jobs**4 / 80_000, 0.05) * second if self._recipe.restarts else math.inf
        state.cycle += 1
        size = min(enough * (1 + state.cycle / 20), self._longest_cycle)
        if math.isinf(left):
            size = min(size, second * 2.0 ** min(state.cycle, 30))
        state.cycle_start, state.cycle_size = now.spent, left if left < 3 * size else size
        restarts = state.cycle > 0 and state.cycle_size >= enough
        state.elite, state.chains = [state.seed if restarts else state.best], []
        scouts = range(max(_SCOUTS, now.slots) if self._terrains else 0)
        mirrors = len(self._terrains) > 1
        state.scouts = [
            new_scout(number, self.quest, mirrors, self._generator) for number in scouts
        ]
        if not state.scouts:
            now.enter("race", _RACING)
        elif self._probe_width(state, now) < _NARROWEST_PROBE:
            # On a shop this large for its budget, nothing else comes near a beam.
            self._start_widening(state, now, 0.8 if self.quest.makespan_only else 0.4)
        elif self._recipe.learn:
            now.enter("learn", _LEARNING)
        else:
            now.enter("probe", _LEARNING + _PROBING)

    def _learn(self, state: Standing, now: Round) -> None:
        self._send_scouts(state, now, Outing.learn)
        now.enter("probe", _PROBING)

    def _probe(self, state: Standing, now: Round) -> None:
        self._send_scouts(state, now, Outing.explore)
        now.enter("race", _RACING)

    def _race(self, state: Standing, now: Round) -> None:
        """Each annealer of job orders cools once from the seed, against the best plan so far."""
        hot, cold, leader = self._recipe.hot, self._recipe.cold / 2, state.elite[0]
        # A beam's order gains much from a short anneal, where an annealer can take it as it is.
        followers = [] if self._machines_vary else [self._racers[0].chain(leader, hot / 3)]
        entries = -(-(len(self._racers) + len(followers)) // now.slots) * now.slots
        racers = np.resize(np.array(self._racers), entries - len(followers))
        fresh = [annealer.chain(state.seed, hot) for annealer in racers]
        now.run(
            [self._annealing(state, chain, hot, cold) for chain in fresh]
            + [self._annealing(state, chain, hot / 3, cold) for chain in followers]
        )
        state.chains = [min(fresh, key=lambda chain: chain.best_cost)]
        lead = min([leader.cost, *(chain.best_cost for chain in followers)])
        if self._polisher and state.cycle % 2 and self.quest.jobs <= _FEW_JOBS:
            self._start_polish(state, now, self._polisher)
        elif lead * (1 + _HEAD_START) >= state.chains[0].best_cost:
            self._start_population(state, now, hot)
        elif state.scouts:
            self._start_widening(state, now, self._recipe.beam_share)
        else:
            self._refine(state, now)

    def _widen(self, state: Standing, now: Round) -> None:
        self._send_scouts(state, now, Outing.explore)
        now.enter("tails", self._recipe.tail_share)

    def _tails(self, state: Standing, now: Round) -> None:
        self._send_scouts(state, now, Outing.redo_tails)
        self._refine(state, now)

    def _refine(self, state: Standing, now: Round) -> None:
        """Go on from a plan that a fresh start could not match, so without melting it."""
        if self._machines_vary and self._polisher:
            self._start_polish(state, now, self._polisher)
        else:
            self._start_population(state, now, self._recipe.hot / 3)

    def _evolve(self, state: Standing, now: Round) -> None:
        if not self._breed(state, now, self._recipe.cold):
            return
        if self._polisher:
            self._start_polish(state, now, self._polisher)
        else:
            now.enter("open", 0)

    def _polish(self, state: Standing, now: Round) -> None:
        if self._breed(state, now, state.heat / 10):
            now.enter("open", 0)

    @property
    def _machines_vary(self) -> bool:
        """Whether a job order alone leaves open what a beam has chosen."""
        return self.quest.shop.duration.shape[1] > self.quest.shop.least.shape[1]

    def _probe_width(self, state: Standing, now: Round) -> float:
        each = _PROBING * state.cycle_size / len(state.scouts) * (now.slots if state.timed else 1)
        return each / self.quest.jobs / self._terrains[0].state_cost(state.timed)

    def _start_widening(self, state: Standing, now: Round, share: float) -> None:
        state.scouts = state.scouts[: now.slots if state.timed else 2]
        now.enter("widen", share)

    def _start_population(self, state: Standing, now: Round, heat: float) -> None:
        annealer = self.annealers[state.chains[0].method] if state.chains else self._racers[0]
        now.enter("evolve", 1 - now.progress - self._recipe.polish_share * bool(self._polisher))
        # The more often the budget can try every pair of a job and a place, the more chains.
        sweeps = now.steps(annealer) * annealer.lanes / self.quest.jobs**2
        size = max(1, round(min(2 * sweeps**0.22, _MOST_CHAINS) / now.slots)) * now.slots
        self._populate(state, now, annealer, self._recipe.population or size, heat)

    def _start_polish(self, state: Standing, now: Round, annealer: Annealer) -> None:
        now.enter("polish", 1)
        # Heat melts a schedule unless there are steps enough to settle it again. On some small
        # shops, though, only much more of it leads out.
        sweeps = now.steps(annealer) / now.slots / self.quest.shop.least.size
        heat = self._recipe.hot * min(max(sweeps / _POLISH_SWEEPS, 0.07), 1)
        if self.quest.jobs <= _FEW_JOBS:
            heat = self._recipe.hot * 3 ** (state.cycle % 3)
        size = now.slots * (2 if sweeps > _POLISH_SWEEPS else 1) if state.timed else 2
        self._populate(state, now, annealer, size, heat)

    def _populate(
        self, state: Standing, now: Round, annealer: Annealer, size: int, heat: float
    ) -> None:
        starts = [plan for plan in state.elite if plan.cost <= state.elite[0].cost * (1 + _NEAR)]
        seconds = now.steps(annealer) * annealer.step_seconds
        worth_a_task = max(0.002, 1e-5 * self.quest.shop.least.size)
        size = min(size, max(now.slots, int(seconds / worth_a_task)))
        state.chains = [annealer.chain(starts[i % len(starts)], heat) for i in range(size)]
        rounds = min(seconds / size / worth_a_task, _GENERATIONS)
        state.heat, state.rounds = heat, int(max(rounds, seconds / now.slots / _LONGEST_ROUND, 1))

    def _breed(self, state: Standing, now: Round, cold: float) -> bool:
        """One generation: every chain anneals, then the worst give way. True after the last."""
        ends = np.array([state.round, state.round + 1]) / state.rounds
        heats = state.heat * min(cold / state.heat, 1 / 3) ** ends
        now.run([self._annealing(state, chain, *heats) for chain in state.chains])
        state.round += 1
        if state.round >= state.rounds or now.effort.progress >= 1:
            for chain in sorted(state.chains, key=lambda chain: chain.best_cost)[:_SCOUTS]:
                if chain.method != SCHEDULE and self._polisher and now.effort.progress < 1:
                    now.keep(self.annealers[chain.method].plan(chain.best))
            return True
        recipe, annealer = self._recipe, self.annealers[state.chains[0].method]
        state.chains = next_generation(
            state.chains, annealer, recipe.turnover, self._generator, recipe.recombine, now.effort
        )
        return False

    def _annealing(self, state: Standing, chain: Chain, hot: float, cold: float) -> Task:
        annealer, stream = self.annealers[chain.method], new_stream(self._generator)

        def task(effort: Effort) -> Plan | None:
            annealer.anneal(chain, (hot, cold), stream, effort)
            return annealer.plan(chain.best) if chain.best_cost < state.elite[0].cost else None

        return task

    def _send_scouts(
        self, state: Standing, now: Round, action: Callable[[Outing, Effort], Plan | None]
    ) -> None:
        seeds, tasks = self._generator.integers(2**63, size=len(state.scouts)), []
        for seed, scout in zip(seeds, state.scouts, strict=True):
            terrain, generator = self._terrains[scout.backwards], np.random.default_rng(seed)
            outing = Outing(scout, self.quest, terrain, MEMORY // now.slots, generator)
            tasks.append(partial(action, outing))
        now.run(tasks)
        state.scouts.sort(key=lambda scout: scout.cost)
