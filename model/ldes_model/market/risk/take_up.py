"""A design's equilibrium with a cap-and-floor contract: who signs, and what is then built.

Contracted and merchant capacity have one duration. So at the prices of the market with no contract, either:

- signing gains nothing, and a voluntary contract is declined;
- it gains, and merchants build more than the volume on offer anyway, so the mix stays and the payments are a windfall;
- or contracted capacity is the marginal one, and the equilibrium is found again with capacity at most that volume.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from ldes_model.analysis.investor import Investor, as_built, investors_of
from ldes_model.engines.solution import Solution
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Storage, plain_name
from ldes_model.market.risk.check import MAX_ERROR
from ldes_model.market.risk.designs import (
    Market,
    on_a_better_duration,
    solution_of,
    solve_equilibrium,
    summary_of,
)
from ldes_model.market.risk.earnings import Earnings
from ldes_model.market.risk.offer import Offer, Project, built_project, entrant_projects
from ldes_model.market.risk.premiums import has_free_duration, is_fixed
from ldes_model.progress import Tick, progress_between
from ldes_model.results.notes import Note, NoteCode, notes_in
from ldes_model.results.result import RiskSummary
from ldes_model.results.risk import DESIGN_NAMES, Group, MeasuredRiskRun, TakeUp
from ldes_model.results.run import RunName

GROUP: Group = "runs_with_contract"


def _merchant(scenario: Scenario) -> Investor:
    return next(each for each in investors_of(scenario) if each.technology.name == scenario.long_store)


def _with_contracted_storage(scenario: Scenario, held_hours: float | None) -> list[Investor]:
    """Return the investors when all the selected storage holds the contract, within its volume and any one duration."""
    investors = investors_of(scenario, scenario.terms)
    for place, investor in enumerate(investors):
        if investor.contract:
            bounds = {} if held_hours is None else {"min_hours": held_hours, "max_hours": held_hours}
            if scenario.contract_mw is not None:
                bounds["max_mw"] = min(scenario.contract_mw, investor.technology.power_range[1])
                if investor.cost_base and scenario.terms.cannot_lose(investor.cost_base):
                    bounds["min_mw"] = bounds[
                        "max_mw"
                    ]  # it fills, and a premium to say so could make total cost negative
            investors[place] = replace(investor, technology=investor.technology.model_copy(update=bounds))
    return investors


@dataclass(frozen=True)
class Tender:
    """A contract for the selected storage, and the design's equilibrium `without` it, from which all else follows."""

    scenario: Scenario
    design: RunName
    market: Market
    without: MeasuredRiskRun
    tick: Tick

    @cached_property
    def storage(self) -> Storage:
        return next(each for each in self.scenario.stores if each.name == self.scenario.long_store)

    @property
    def merchant_mw(self) -> float:
        return self.without["capacity_mw"][self.storage.name]

    @property
    def volume_mw(self) -> float:
        return math.inf if self.scenario.contract_mw is None else self.scenario.contract_mw

    @cached_property
    def entrants(self) -> list[Project]:
        """New storage of each duration at the prices with no contract, for which that market is solved again."""
        waiting = progress_between(self.tick, 0, 0)
        solution = solution_of(self.scenario, investors_of(self.scenario), self.without, self.market, waiting)
        return entrant_projects(self.storage, Earnings(self.market.problem, solution))

    @cached_property
    def offer(self) -> Offer:
        """The offer to the storage that merchants build or, if they build none, to an entrant."""
        merchant = _merchant(self.scenario)
        projects = [built_project(merchant, self.without)] if self.merchant_mw else self.entrants
        return Offer(merchant, self.scenario.terms, projects)

    def unchanged(self, signed_mw: float) -> RiskSummary:
        """Return the mix with no contract, of which this much has signed.

        Merchant entrants were checked in that equilibrium. A contracted one is checked here, if any volume is left.
        """
        run = self.without.copy()
        notes = []
        if signed_mw < self.volume_mw and self.merchant_mw < self.storage.power_range[1]:
            entry = replace(self.offer, projects=self.entrants)
            errors = run["risk_certificate"] = run["risk_certificate"].copy()
            errors["entry"] = max(errors["entry"], self.offer.gain_share())
            errors["entry_apart"] = max(errors["entry_apart"], entry.gain_share())
            notes = on_a_better_duration(self.design, self.storage.name, entry.best()[1].hours, entry.gain_share())
        run["contract"] = _take_up(self.scenario, run, signed_mw, self, sets_the_mix=False)
        return summary_of(self.design, GROUP, run, *notes)

    def contracted(self, held_hours: float | None) -> RiskSummary:
        """Return the equilibrium in which all the storage holds the contract, at any duration or a given one."""
        investors = _with_contracted_storage(self.scenario, held_hours)
        summary = solve_equilibrium(self.scenario, self.design, investors, self.market, self.without, self.tick)
        if run := summary["equilibrium"]["run"]:
            run["contract"] = _take_up(self.scenario, run, run["capacity_mw"][self.storage.name], self)
            run["contract"]["held_hours"] = held_hours
        return summary

    def merchants_stay_out(self, run: MeasuredRiskRun) -> bool:
        """Return whether a run has at least what merchants would build, and none of it would rather be merchant."""
        built_mw = run["capacity_mw"][self.storage.name]
        if built_mw < self.merchant_mw or not built_mw:
            return built_mw == self.merchant_mw
        merchant = self.offer.merchant
        project = built_project(merchant, run)
        if built_mw < self.storage.power_range[1]:  # a merchant may enter, too
            return project.profit_otherwise <= MAX_ERROR * merchant.cost(1.0, project.energy_mwh)
        return replace(self.offer, projects=[project]).gain_share() >= -MAX_ERROR

    def at_the_merchants_duration(self) -> RiskSummary:
        """Return the contracted equilibrium with the duration held at the one that merchants choose, and say so."""
        hours = self.offer.merchant_hours
        summary = self.contracted(hours)
        run = summary["equilibrium"]["run"]
        if run is None:
            return summary
        why = "with a free choice, contracted and merchant projects would differ in duration, and the model holds one"
        if self.lengthens_without_end:
            why = "the floor repays any energy capacity that is added"
        text = (
            f"With {DESIGN_NAMES[self.design]}, contracted {plain_name(self.storage.name)} is held at the duration that "
            f"merchants would choose, {hours:,.0f} hours, since {why}."
        )
        return summary_of(self.design, GROUP, run, *notes_in(summary), Note(NoteCode.CONTRACT_DURATION_UNCERTAIN, text))

    @property
    def lengthens_without_end(self) -> bool:
        """Whether the floor would repay any energy capacity that contracted storage added."""
        return self.scenario.terms.cannot_lose(self.storage) and self.storage.max_hours is None

    def imposed(self) -> RiskSummary:
        """Return the equilibrium when all the storage must hold the contract, up to its volume."""
        if self.scenario.contract_mw is None:
            return self.contracted(None)
        if self.volume_mw <= self.merchant_mw:
            return self.unchanged(self.volume_mw)
        return self.at_the_merchants_duration() if self.lengthens_without_end else self.contracted(None)

    def offered(self) -> RiskSummary:
        """Return the equilibrium when investors sign only if they gain by it."""
        if not self.offer.is_attractive:
            return self.unchanged(0.0)
        if self.volume_mw <= self.merchant_mw or is_fixed(self.storage):
            return self.unchanged(min(self.volume_mw, self.merchant_mw))
        if not self.lengthens_without_end and has_free_duration(self.storage):
            summary = self.contracted(None)
            if (run := summary["equilibrium"]["run"]) and self.merchants_stay_out(run):
                return summary
        summary = self.at_the_merchants_duration() if has_free_duration(self.storage) else self.contracted(None)
        run = summary["equilibrium"]["run"]
        if run is None or self.merchants_stay_out(run):
            return summary
        text = (
            f"With {DESIGN_NAMES[self.design]} and the contract, the investors' equilibrium did not converge, so no figures "
            "are shown. In the nearest that was found, storage would do better without the contract."
        )
        return summary_of(self.design, GROUP, None, Note(NoteCode.EQUILIBRIUM_NOT_CONVERGED, text))


def _take_up(
    scenario: Scenario, run: MeasuredRiskRun, signed_mw: float, tender: Tender | None, sets_the_mix: bool = True
) -> TakeUp:
    """Describe who holds the contract in a run. `tender` is None if there is no equilibrium without it to compare with."""
    signed = _merchant(scenario).signing(scenario.terms)
    name = signed.technology.name
    paid = 0.0
    if signed_mw:
        paid = signed_mw / run["capacity_mw"][name] * signed.expected_payment(*as_built(run, name))
    declines = tender is not None and not tender.offer.is_attractive
    return {
        "would_sign": None if tender is None else not declines,
        "gain_per_mw": None if tender is None else tender.offer.best()[0],
        "signed_mw": signed_mw,
        "additional_mw": None if tender is None else run["capacity_mw"][name] - tender.merchant_mw,
        "paid_by_consumers": paid,
        "floor_to_sign": tender.offer.floor_to_sign() if tender and declines else None,
        "wacc_to_sign": tender.offer.wacc_to_sign() if tender and declines else None,
        "sets_the_mix": sets_the_mix,
        "held_hours": None,
    }


def under_contract(scenario: Scenario, without: RiskSummary, market: Market, tick: Tick) -> RiskSummary:
    """Find a design's equilibrium with a cap and floor for the selected storage, starting from that `without` one."""
    design = without["equilibrium"]["design"]
    if merchant_run := without["equilibrium"]["run"]:
        tender = Tender(scenario, design, market, merchant_run, tick)
        return tender.offered() if scenario.take_up == "voluntary" else tender.imposed()
    if scenario.take_up == "voluntary" or scenario.contract_mw is not None:
        text = f"With {DESIGN_NAMES[design]}, take-up follows from the equilibrium with no contract, which did not converge."
        return summary_of(design, GROUP, None, Note(NoteCode.EQUILIBRIUM_NOT_CONVERGED, text))
    summary = solve_equilibrium(scenario, design, _with_contracted_storage(scenario, None), market, None, tick)
    if run := summary["equilibrium"]["run"]:
        run["contract"] = _take_up(scenario, run, run["capacity_mw"][_merchant(scenario).technology.name], None)
    return summary


def solution_under_contract(scenario: Scenario, run: MeasuredRiskRun, market: Market, tick: Tick) -> Solution:
    """Recover the time series of an equilibrium with a contract, by solving again from its stored risk premiums."""
    investors = investors_of(scenario)
    if run["contract"]["sets_the_mix"]:
        investors = _with_contracted_storage(scenario, run["contract"]["held_hours"])
    return solution_of(scenario, investors, run, market, tick)
