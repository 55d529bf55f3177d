"""Orders the stages of a study, and computes only those that its cache lacks."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Protocol

from ldes_model.analysis.summary import summarise
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.engines.solve import Tick, solve
from ldes_model.inputs.clustering import cluster
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import Weather
from ldes_model.market import capacity_demand, runs
from ldes_model.market.capped import Capped, dispatch_under_cap
from ldes_model.market.credits import fit_curves, measure_credits
from ldes_model.market.packing import Arrays, pack, unpack_intervals, unpack_solution
from ldes_model.market.stages import GOALS, Summary, stage_key

Progress = Callable[[str, float], None]  # hears a stage and the share of it that is done; may raise to stop the study
LEAST_CONE_SHARE = 1e-5  # of the reference's cost: less missing money than this is rounding


class StageCache(Protocol):
    def summary(self, key: str) -> Summary | None: ...
    def put_summary(self, key: str, summary: Summary) -> None: ...
    def series(self, key: str) -> tuple[Summary, Arrays] | None: ...
    def put_series(self, key: str, plain: Summary, arrays: Arrays) -> None: ...


class Study:
    """The weather is loaded only if a stage has to be computed from it."""

    def __init__(self, scenario: Scenario, fingerprint: str, load_weather: Callable[[], Weather],
                 cache: StageCache | None = None, progress: Progress | None = None) -> None:  # fmt: skip
        self.scenario, self.fingerprint, self.load_weather = scenario, fingerprint, load_weather
        self.cache, self.progress = cache, progress
        self.summaries: dict[str, Summary] = {}

    def run(self, goal: str = "study") -> dict[str, Summary]:
        return {stage: self.summary(stage) for stage in GOALS[goal]}

    def summary(self, stage: str) -> Summary:
        if stage not in self.summaries:
            found = self.cache.summary(self._key(stage)) if self.cache else None
            self.summaries[stage] = getattr(self, f"_{stage}")() if found is None else found
            if self.cache and found is None:
                self.cache.put_summary(self._key(stage), self.summaries[stage])
        return self.summaries[stage]

    def _key(self, stage: str) -> str:
        return stage_key(stage, self.scenario, self.fingerprint)

    def _begin(self, stage: str) -> Tick:
        def tick(share: float) -> None:
            if self.progress:
                self.progress(stage, share)

        tick(0.0)
        return tick

    def _series(self, stage: str, compute: Callable[[], Solution | Intervals]) -> tuple[Summary, Arrays]:
        packed = self.cache.series(self._key(stage)) if self.cache else None
        if packed is None:
            packed = pack(compute())
            if self.cache:
                self.cache.put_series(self._key(stage), *packed)
        return packed

    @cached_property
    def intervals(self) -> Intervals:
        def compute() -> Intervals:
            self._begin("intervals")
            scenario = self.scenario
            return cluster(
                self.load_weather().select(scenario.years), scenario.series, scenario.steps, scenario.peak_mw
            )

        return unpack_intervals(*self._series("intervals", compute))

    @cached_property
    def uncapped_market(self) -> Problem:
        return runs.investment(self.scenario, self.intervals, self.scenario.voll)

    @cached_property
    def capped_market(self) -> Problem:
        return runs.investment(self.scenario, self.intervals, self.scenario.price_cap)

    @cached_property
    def baseline(self) -> Solution:
        return unpack_solution(*self._series("baseline", lambda: self._solve(self.uncapped_market, "baseline")))

    @cached_property
    def capped(self) -> Capped:
        market, baseline, scenario = self.capped_market, self.baseline, self.scenario

        def compute() -> Solution:
            tick = self._begin("eom_pc_opt_mix")
            return dispatch_under_cap(market, baseline, scenario.reference_generator, scenario.engine, tick).solution

        solution = unpack_solution(*self._series("eom_pc_opt_mix", compute))
        return Capped(runs.fixed_mix(market, baseline, solution.carbon_price), solution)

    def _solve(self, problem: Problem, stage: str) -> Solution:
        return solve(problem, self.scenario.engine, self._begin(stage))

    def _measure(self, problem: Problem, solution: Solution) -> Summary:
        return summarise(problem, solution, self.scenario.price_cap)

    def _eom_voll(self) -> Summary:
        notes = ["A limit of zero bars all emitting plant, so there is no carbon price."] * (self.scenario.ei == 0)
        return {"run": self._measure(self.uncapped_market, self.baseline), "notes": notes}

    def _eom_pc_opt_mix(self) -> Summary:
        held, notes = self.capped.problem.carbon_price, []
        if held < self.baseline.carbon_price:
            notes.append(
                f"At the best mix's carbon price ({self.baseline.carbon_price:,.0f} $/t) the reference generator would "
                f"never run under this cap. Its capped dispatch, credits and net CONE use {held:,.0f} $/t instead: "
                "99.9% of the price that results when the emission limit is kept."
            )
        return {"run": self._measure(self.capped.problem, self.capped.solution), "notes": notes}

    def _credits(self) -> Summary:
        return measure_credits(self.scenario, self.capped, self._begin("credits"))

    def _curves(self) -> Summary:
        points = self.summary("credits")["points"]
        if points is None:
            return {"curves": None}
        mix = self.baseline.mix
        self._begin("curves")
        return {"curves": fit_curves(self.scenario, points, mix)}

    def _eom_pc(self) -> Summary:
        if self.scenario.price_cap == self.scenario.voll:
            return {"run": self.summary("eom_voll")["run"]}
        return {"run": self._measure(self.capped_market, self._solve(self.capped_market, "eom_pc"))}

    def _without_market(self, reason: str, target_mw: float | None = None) -> Summary:
        note = f"{reason}, so the capacity market buys nothing and changes nothing."
        return {"run": self.summary("eom_pc")["run"], "target_mw": target_mw, "notes": [note]}

    def _e_cm(self) -> Summary:
        scenario, curves, cone = self.scenario, self.summary("curves")["curves"], self.summary("credits")["net_cone"]
        credits = None if curves is None else capacity_demand.accreditation(curves, scenario.credit_scale)
        target = capacity_demand.capacity_target_mw(scenario, credits, self.baseline.mix) if credits else None
        if scenario.price_cap == scenario.voll:
            return self._without_market("A cap at VOLL leaves no missing money", target)
        if credits is None or target is None:
            return self._without_market("There are no credits")
        if cone < LEAST_CONE_SHARE * scenario.reference_generator.cost_per_mw:
            return self._without_market("The reference generator has no missing money", target)
        if target <= 0:
            return self._without_market("Nothing in the best mix earns a credit", target)
        problem = replace(self.capped_market, market=capacity_demand.capacity_market(scenario, credits, target, cone))
        return {"run": self._measure(problem, self._solve(problem, "e_cm")), "target_mw": target}
