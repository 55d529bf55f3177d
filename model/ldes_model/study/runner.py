"""Orders the stages of a study, and computes only those that its cache lacks."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from ldes_model.analysis import stress
from ldes_model.analysis.scarcity import scarcity_hours
from ldes_model.analysis.summary import summarise
from ldes_model.credits import rules
from ldes_model.credits.capped_dispatch import Capped, dispatch_under_cap
from ldes_model.credits.measure import check_credit, measure_credits
from ldes_model.credits.units import Rents
from ldes_model.engines.accounts import cleared_mw, emissions_t
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Near, Solution
from ldes_model.engines.solve import Tick, solve
from ldes_model.inputs.clustering import cluster
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import Weather
from ldes_model.market import capacity_demand, runs
from ldes_model.market.rationing import rationing_gain
from ldes_model.market.reaccreditation import Auction, reaccredit
from ldes_model.study.cache import StageCache
from ldes_model.study.packing import Arrays, pack, unpack_intervals, unpack_solution
from ldes_model.study.stages import Summary, stage_key, stages_of

Progress = Callable[[str, float], None]  # hears a stage and the share of it that is done; may raise to stop the study


class Study:
    """The weather is loaded only if a stage has to be computed from it."""

    def __init__(self, scenario: Scenario, fingerprint: str, load_weather: Callable[[], Weather],
                 cache: StageCache | None = None, progress: Progress | None = None) -> None:  # fmt: skip
        self.scenario, self.fingerprint, self.load_weather = scenario, fingerprint, load_weather
        self.cache, self.progress = cache, progress
        self.summaries: dict[str, Summary] = {}

    def run(self, goal: str = "study") -> dict[str, Summary]:
        return {stage: self.summary(stage) for stage in stages_of(goal)}

    def summary(self, stage: str) -> Summary:
        if stage not in self.summaries:
            kind, *arguments = stage.split(":", 2)
            found = self.cache.summary(self._key(stage)) if self.cache else None
            self.summaries[stage] = getattr(self, f"_{kind}")(*arguments) if found is None else found
            if self.cache and found is None:
                self.cache.put_summary(self._key(stage), self.summaries[stage])
        return self.summaries[stage]

    def _key(self, stage: str) -> str:
        return stage_key(stage, self.scenario, self.fingerprint)

    def _begin(self, stage: str, first: float = 0.0) -> Tick:
        def tick(share: float) -> None:
            if self.progress:
                self.progress(stage, first + (1 - first) * share)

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

    def _solve(self, problem: Problem, stage: str, near: Near | None = None) -> Solution:
        """A warm start is only ever an upstream stage, so no answer depends on what happens to be cached."""
        return solve(problem, self.scenario.engine, self._begin(stage), near)

    def _measure(self, problem: Problem, solution: Solution, stage: str) -> Summary:
        tick = self._begin(stage, first=0.95)
        gain = rationing_gain(problem, solution, self.scenario.engine, tick)
        return summarise(problem, solution, self.scenario.price_cap, gain)

    def _eom_voll(self) -> Summary:
        notes = ["A limit of zero bars all emitting plant, so there is no carbon price."] * (self.scenario.ei == 0)
        run = self._measure(self.uncapped_market, self.baseline, "eom_voll")
        hours = scarcity_hours(self.uncapped_market, self.baseline, self.scenario.price_cap)
        return {"run": run, "scarcity_hours": hours, "notes": notes}

    def _eom_pc_opt_mix(self) -> Summary:
        held, notes = self.capped.problem.carbon_price, []
        if held < self.baseline.carbon_price:
            notes.append(
                f"At the best mix's carbon price ({self.baseline.carbon_price:,.0f} $/t) the reference generator would "
                f"never run under this cap. Its capped dispatch, credits and net CONE use {held:,.0f} $/t instead: "
                "99.9% of the price that results when the emission limit is kept."
            )
        run = self._measure(self.capped.problem, self.capped.solution, "eom_pc_opt_mix")
        # This run alone can break the limit. Left free, those emissions would pass for a gain in welfare.
        excess_t = emissions_t(self.capped.problem, self.capped.solution) - (self.capped_market.emission_limit_t or 0.0)
        for total in ("total_cost", "total_cost_rationed"):
            run[total] += max(excess_t, 0.0) * max(self.baseline.carbon_price, 0.0)
        return {"run": run, "notes": notes}

    def _credits(self) -> Summary:
        return measure_credits(self.scenario, self.capped, self._begin("credits"))

    def _check(self, hours: str, name: str) -> Summary:
        return {"check": check_credit(self.scenario, self.capped, name, float(hours), self._begin("check"))}

    def _stress(self) -> Summary:
        both, market, store = (
            {"eom_voll": self.baseline, "eom_pc_opt_mix": self.capped.solution},
            self.capped_market,
            self.scenario.long_store,
        )
        self._begin("stress")
        found = stress.worst_events(market, both, self.scenario.price_cap)
        found["price_duration"] = {name: stress.price_duration(market, solution) for name, solution in both.items()}
        is_built = store is not None and self.baseline.mix.capacity_mw[store] > 0
        found["daily_level_pct"] = stress.daily_levels(market, self.baseline, store) if store and is_built else []
        return {"stress": found}

    def _curves(self) -> Summary:
        scenario, points, baseline = self.scenario, self.summary("credits")["points"], self.baseline
        if scenario.accreditation == "missing_money":
            uncapped = Rents(self.intervals, baseline.price, max(baseline.carbon_price, 0.0))
            return rules.missing_money_curves(scenario, self.capped, uncapped, baseline.mix, self._begin("curves"))
        if points is None:
            return {"curves": None}
        self._begin("curves")
        make = rules.table_curves if scenario.accreditation == "table" else rules.fitted_curves
        return make(scenario, points, baseline.mix)

    def _eom_pc(self) -> Summary:
        if self.scenario.price_cap == self.scenario.voll:
            return {"run": self.summary("eom_voll")["run"]}
        return {
            "run": self._measure(
                self.capped_market, self._solve(self.capped_market, "eom_pc", Near(self.baseline)), "eom_pc"
            )
        }

    def _without_market(self, reason: str, target_mw: float | None = None) -> Summary:
        note = f"{reason}, so the capacity market buys nothing and changes nothing."
        return {"run": self.summary("eom_pc")["run"], "target_mw": target_mw, "notes": [note]}

    def _target_mw(self, credit_curves: Summary) -> float:
        credits = capacity_demand.accreditation(credit_curves, self.scenario.credit_scale)
        return capacity_demand.capacity_target_mw(self.scenario, credits, self.baseline.mix)

    def _hold_auction(self, credit_curves: Summary, tick: Tick) -> Auction:
        credits, target = (
            capacity_demand.accreditation(credit_curves, self.scenario.credit_scale),
            self._target_mw(credit_curves),
        )
        market = capacity_demand.capacity_market(self.scenario, credits, target, self.summary("credits")["net_cone"])
        problem = replace(self.capped_market, market=market)
        return Auction(problem, solve(problem, self.scenario.engine, tick, Near(self.capped.solution)), target)

    def _e_cm(self) -> Summary:
        scenario, credits, credit_curves = self.scenario, self.summary("credits"), self.summary("curves")["curves"]
        target = None if credit_curves is None else self._target_mw(credit_curves)
        if scenario.price_cap == scenario.voll:
            return self._without_market("A cap at VOLL leaves no missing money", target)
        if not target:
            return self._without_market("Nothing in the best mix has a credit", target)
        if credits["net_cone"] < capacity_demand.LEAST_CONE_SHARE * scenario.reference_generator.cost_per_mw:
            return self._without_market("The reference generator has no missing money", target)
        auction, rounds, notes = self._hold_auction(credit_curves, self._begin("e_cm")), None, []
        if scenario.reaccredit and scenario.accreditation != "eue":
            notes.append("Re-accreditation applies only to marginal credits, so none was done.")
        elif scenario.reaccredit:
            auction, rounds = reaccredit(scenario, auction, credits["points"], self._hold_auction, self._begin("e_cm"))
            notes.append(rounds["statement"])
        problem, solution, target = auction
        assert problem.market is not None
        return {
            "run": self._measure(problem, solution, "e_cm"),
            "target_mw": target,
            "auction": {
                "demand_mw": list(problem.market.demand_mw),
                "demand_price": list(problem.market.demand_price),
                "cleared_mw": cleared_mw(problem, solution),
            },
            "reaccreditation": rounds,
            "notes": notes,
        }
