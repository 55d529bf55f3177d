"""When each setting acts. Many change a result only together with another, and are *idle* otherwise."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import Generator, Storage

if TYPE_CHECKING:
    from ldes_model.inputs.scenario import Scenario


class Condition(NamedTuple):
    """What some of a scenario's settings need in order to change any run."""

    settings: tuple[str, ...]
    holds: Callable[[Scenario], bool]
    only: str  # ends the sentence "It acts only ..."


class FieldCondition(NamedTuple):
    """The same for one field of a technology."""

    field: str
    holds: Callable[[Scenario, Generator | Storage], bool]
    only: str


def _has_capex_to_earn_on(scenario: Scenario) -> bool:
    selected = [each for each in scenario.stores if each.name == scenario.long_store]
    return any(each.capex_per_kw or each.capex_per_kwh for each in selected)


def _some_investor_is_exposed(scenario: Scenario) -> bool:
    return any(each.hedged < 1 for each in scenario.technologies)


def _has_outages(_: Scenario, technology: Generator | Storage) -> bool:
    return technology.outage_rate > 0


def _has_sampled_outages(_: Scenario, technology: Generator | Storage) -> bool:
    return isinstance(technology, Generator) and technology.drawn_outages is not None


RETURNS = ("floor_return", "cap_return")
RETURNS_NEED_CAPEX = Condition(
    RETURNS,
    lambda scenario: not scenario.has_contract or scenario.basis != "return" or _has_capex_to_earn_on(scenario),
    "on storage with a capex to earn a return on; with none, the floor and the cap both equal its fixed O&M",
)
# Where several conditions on a setting fail, the first is reported.
CONDITIONS = (
    Condition(
        ("credit_scale", "derating", "segments"),
        lambda scenario: bool(scenario.stores),
        "on storage, and this system has none",
    ),
    Condition(
        ("derating",),
        lambda scenario: scenario.accreditation == "table",
        "with accreditation by the de-rating table (accreditation = table)",
    ),
    Condition(
        ("segments",),
        lambda scenario: scenario.accreditation != "table",
        "on measured capacity credits, and a de-rating table is not fitted",
    ),
    Condition(
        ("reaccredit",),
        lambda scenario: scenario.accreditation == "eue",
        "on marginal capacity credits (accreditation = eue)",
    ),
    Condition(
        ("outage_seed", "outage_draws", "adequacy_samples"),
        lambda scenario: bool(scenario.drawn_outages),
        "on sampled forced outages, which need a generator with units and an outage rate (units, outage_rate)",
    ),
    Condition(
        ("risk_tail",), lambda scenario: scenario.risk_aversion > 0, "with risk aversion (risk_aversion) above 0"
    ),
    Condition(
        ("risk_years",),
        lambda scenario: scenario.risk_aversion > 0 or (scenario.has_contract and scenario.settle_years > 1),
        "with risk aversion (risk_aversion) above 0, or a contract that is settled over several years",
    ),
    Condition(
        tuple(Contract.settings()),
        lambda scenario: scenario.has_contract,
        "when investors hold the contract (contract = cap_and_floor)",
    ),
    Condition(RETURNS, lambda scenario: scenario.basis == "return", "on a contract set as a return (basis = return)"),
    Condition(
        ("floor_share", "cap_share"),
        lambda scenario: scenario.basis == "share",
        "on a contract set as a share of cost (basis = share)",
    ),
    RETURNS_NEED_CAPEX,
    Condition(
        ("cap_return", "cap_share"),
        lambda scenario: scenario.kept < 100,
        "if the owner keeps less than 100% above the cap (kept)",
    ),
)
# While these fail a setting changes no figure, but it still adds runs or a diagnostic to the result.
CONDITIONS_ON_FIGURES = (
    Condition(
        ("risk_aversion",),
        lambda scenario: scenario.risk_tail < 100,
        "if fewer than 100% of years count as bad (risk_tail)",
    ),
    Condition(("risk_aversion",), _some_investor_is_exposed, "on technologies that are not wholly hedged (hedged)"),
    Condition(
        ("credit_step",),
        lambda scenario: scenario.credit_method == "literal" or not scenario.flexible_mw,
        "when capacity credits come from Algorithm 1 (credit_method = literal), or are checked by it",
    ),
)
FIELD_CONDITIONS = (
    FieldCondition(
        "hedged", lambda scenario, _: scenario.risk_aversion > 0, "with risk aversion (risk_aversion) above 0"
    ),
    FieldCondition("units", _has_outages, "with a forced outage rate (outage_rate)"),
    FieldCondition("repair_hours", _has_sampled_outages, "on sampled forced outages (units and outage_rate)"),
)


def unmet_conditions(scenario: Scenario, conditions: tuple[Condition, ...] = CONDITIONS) -> dict[str, Condition]:
    """Return each idle setting's name, with the first of its conditions that the scenario does not meet."""
    unmet: dict[str, Condition] = {}
    for condition in conditions:
        if not condition.holds(scenario):
            unmet = dict.fromkeys(condition.settings, condition) | unmet
    return unmet
