"""The tables of other models, whose headers have meanings and units of their own, and what this model cannot hold."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ldes_model.importers.technology_sheet.columns import CURVE_POINTS


class Format(NamedTuple):
    """Another model's table. Its rows are complete, so they inherit nothing from a known name."""

    name: str
    marks: tuple[tuple[str, ...], ...]  # a table is in this format if it has all the headers of one of these
    columns: Mapping[str, tuple[str, str]]  # the field and the unit of each header that is special, in lower case
    remark: str


GENX = Format(
    "GenX",
    (("resource", "inv_cost_per_mwyr"), ("resource", "existing_cap_mw")),
    {
        "new_build": ("new_build", ""),
        "can_retire": ("can_retire", ""),
        "existing_cap_mwh": ("existing_mwh", "MWh"),
        "var_om_cost_per_mwh_in": ("charging_cost", "per MWh"),
        "eff_up": ("charge_efficiency", "fraction"),
        "eff_down": ("discharge_efficiency", "fraction"),
        "min_duration": ("min_stored_hours", "hours"),
        "max_duration": ("max_stored_hours", "hours"),
    },
    "Its fuel prices and availability series are in other files, which are not read.",
)
PYPSA = Format(
    "PyPSA",
    (("name", "bus", "capital_cost"), ("name", "p_nom"), ("name", "p_nom_extendable")),
    {
        "capital_cost": ("annuity_per_kw", "per MW a year"),
        "marginal_cost": ("variable_cost", "per MWh"),
        "p_nom": ("existing_mw", "MW"),
        "p_nom_min": ("min_mw", "MW"),
        "p_nom_max": ("max_mw", "MW"),
        "p_nom_extendable": ("new_build", ""),
        "max_hours": ("stored_hours", "hours"),
        "efficiency_store": ("charge_efficiency", "fraction"),
        "efficiency_dispatch": ("discharge_efficiency", "fraction"),
    },
    "Its capital_cost is taken to be for one year and to hold fixed O&M, which cannot be told apart from capex. "
    "Its emissions and availability series are in other files, which are not read.",
)
RTS_GMLC = Format(
    "RTS-GMLC",
    (("gen uid", "pmax mw"),),
    {
        "gen uid": ("name", ""),
        "unit group": ("type", ""),
        "pmax mw": ("existing_mw", "MW"),
        "vom": ("variable_om", "$/MWh"),
        "pump load mw": ("charging_mw", "MW"),
        "storage roundtrip efficiency": ("round_trip", "%"),
        "hr_avg_0": ("curve_heat_0", "Btu/kWh"),
        **{f"hr_incr_{k}": (f"curve_heat_{k}", "Btu/kWh") for k in CURVE_POINTS[1:]},
        **{f"output_pct_{k}": (f"curve_output_{k}", "") for k in CURVE_POINTS},
    },
    "It has no fixed costs, so no unit retires, and it has no plant that can be built.",
)

ONE_NODE = "the model has one node"
# Why a column cannot be represented, by a pattern that is sought in its header's words. The first match counts.
NOT_REPRESENTED = {
    r"^(zone|region|bus|bus id|node|area|country|location)$": ONE_NODE,
    r"start (cost|fuel|time|heat)|start ?up|shut ?down|(up|down) time|ramp|^p ?min\b|^min (power|stable|load)|^cap size": (
        "the model has no unit commitment or ramping"
    ),
    r"^(reg|rsv) |reserve": "the model has no reserves",
    r"self disch|standing loss": "storage has no standing losses",
    r"^(min|max) cap mwh": "energy capacity is limited only by duration",
    r"\b(so2|nox|ch4|n2o|vocs|sulfur|part|co)\b": "only CO₂ is counted",
    r"mvar|\bmva\b|\binj\b|setpoint|inertia|damping|\bx p u": "the model has no power flow or dynamics",
    r"\bmaint\b|planned outage": "the model has no planned outages",
    r"^mttf": "time to failure follows from the outage rate and repair time",
    r"capacity factor|load factor": "output follows from the weather series and dispatch",
    r"\blcoe\b": "a levelised cost is a result, not an input",
}
LABELS = re.compile(r"(gen |unit |plant )?(id|no|number|index)|cluster|model|num vre bins|sources?|notes?|comments?")
MATTERS = re.compile(r"cost|capex|opex|price|o m\b|limit|\bmax|\bmin|capacity|\beff|loss|[$€£]|\b[kmg]wh?\b")


def format_of(headers: Iterable[str]) -> Format | None:
    """Return the format that a table's headers show it to be in, if any."""
    present = {header.lower() for header in headers}
    for known in (GENX, PYPSA, RTS_GMLC):
        if any(present.issuperset(marks) for marks in known.marks):
            return known
    return None


def _words(header: str) -> str:
    return re.sub(r"[^\w$€£]+|_", " ", header.lower()).strip()


def why_not_represented(header: str) -> str:
    """Return why the model has no place for a column, or empty text if the header is not one that is known."""
    return next((reason for pattern, reason in NOT_REPRESENTED.items() if re.search(pattern, _words(header))), "")


def may_matter(header: str, has_numbers: bool) -> bool:
    """Return whether an unknown column may be a cost, a limit or an efficiency, and so must not be dropped unasked."""
    words = _words(header)
    if LABELS.fullmatch(words) or why_not_represented(header) == ONE_NODE:
        return False
    return has_numbers or bool(MATTERS.search(words))
