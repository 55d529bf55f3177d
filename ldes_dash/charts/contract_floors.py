"""The chart of the selected storage's capacity against the contract's floor, and the floor that reaches a target."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from typing_extensions import TypedDict

from ldes_dash.cards.card import Card, DisplayOptions, Figure, Offer
from ldes_dash.cards.plot import FAINT, INK, Trace, axis, figure, label, line
from ldes_dash.cards.units import Units, units_of
from ldes_dash.charts.investor_groups import COLOURS, non_convergence_notes, runs_of, sentences
from ldes_dash.charts.revenue import not_built
from ldes_model.analysis import tables
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.result import Result, all_settings
from ldes_model.wording import counted

GOAL = "contract_e_cm"
# The floors to try, as shares of the highest possible one. They are closer together where entry is most sensitive.
SHARES_OF_HIGHEST = (0.25, 0.5, 0.7, 0.85, 0.97)
NOISE = 0.001  # of peak demand: a smaller fall is within an equilibrium's own error


def floors_to_try(scenario: Scenario) -> list[Scenario]:
    """Return the scenario with the contract switched on at each of up to five floors, in ascending order.

    The floors run up to just under the revenue cap or, with no limit on the volume, the selected storage's whole cost
    if that is less. The list is empty if there is no storage, or if any floor would repay its whole cost.
    """
    storage = next((storage for storage in scenario.stores if storage.name == scenario.long_store), None)
    if storage is None:
        return []
    highest = getattr(scenario, f"cap_{scenario.basis}")
    if scenario.contract_mw is None:
        financed = scenario.terms.financed(storage)
        cost_share = 1.0
        if scenario.contract_wacc is not None and (own_cost := storage.cost_per_mw + storage.cost_per_mwh):
            cost_share = (financed.cost_per_mw + financed.cost_per_mwh) / own_cost
        highest = min(highest, 100 * (cost_share if scenario.basis == "share" else financed.wacc))
    found = []
    for floor in dict.fromkeys(math.floor(100 * share * highest) / 100 for share in SHARES_OF_HIGHEST):
        with suppress(InputError):  # refused for storage with no capex or a WACC of zero, which any floor repays
            found.append(scenario.replace(contract="cap_and_floor", **{scenario.terms.floor_name: floor}))
    return found


class FloorRow(TypedDict):
    """A row of the download: the capacity market's equilibrium at one floor."""

    basis: str
    floor_pct: float
    capacity_mw: float
    energy_mwh: float
    capacity_without_contract_mw: float | None
    contract_cost_per_mwh: float
    would_sign: bool | None
    signed_mw: float


class Point(NamedTuple):
    """A floor, in %, and the selected storage's capacity at it."""

    floor: float
    mw: float


def _floor_of(result: Result) -> float:
    return float(all_settings(result)[f"floor_{all_settings(result)['basis']}"])


def _row(result: Result, storage: str) -> FloorRow | None:
    """Return the download's row for one floor, or None if its equilibrium did not converge."""
    run = runs_of(result, "contract").get("e_cm")
    if run is None:
        return None
    without = runs_of(result, "averse").get("e_cm")
    take_up = next(row for row in tables.contract_take_up(result) if row["run"] == "e_cm")
    return {
        "basis": all_settings(result)["basis"],
        "floor_pct": _floor_of(result),
        "capacity_mw": run["capacity_mw"][storage],
        "energy_mwh": run["energy_mwh"][storage],
        "capacity_without_contract_mw": without["capacity_mw"][storage] if without else None,
        "contract_cost_per_mwh": take_up["paid_by_consumers"] / run["consumption_mwh"],
        "would_sign": take_up["would_sign"],
        "signed_mw": take_up["signed_mw"],
    }


def first_crossing(points: Sequence[Point], target_mw: float) -> float | None:
    """Return the lowest floor at which capacity rises to the target, by linear interpolation, if there is one."""
    for low, high in pairwise(points):
        if low.mw < target_mw <= high.mw:
            return low.floor + (high.floor - low.floor) * (target_mw - low.mw) / (high.mw - low.mw)
    return None


class Curve(NamedTuple):
    """The selected storage's capacity at each solved floor, with the units in which to quote them."""

    storage: str
    points: Sequence[Point]
    without_mw: float | None  # the capacity with no contract, if that equilibrium converged
    unit: str  # of the floor: "% return" or "% of cost"
    units: Units

    def floor_text(self, floor: float) -> str:
        return f"{plain(floor)}{self.unit}"

    def falls_by(self, mw: float) -> bool:
        """Return whether capacity ever falls by more than `mw` from one floor to the next."""
        return any(low.mw - high.mw > mw for low, high in pairwise(self.points))


def _range_finding(curve: Curve) -> str:
    """Return the title for when no target is set, which gives the capacity at the lowest and the highest floor."""
    power = curve.units.power_text
    first = curve.points[0]
    last = curve.points[-1]
    title = f"A floor of {curve.floor_text(first.floor)} leads to {power(first.mw)} of {plain_name(curve.storage)}"
    if len(curve.points) > 1:
        title += f", and one of {curve.floor_text(last.floor)} to {power(last.mw)}"
    if curve.without_mw is not None:
        title += f". With no contract there is {power(curve.without_mw)}"
    return title


def target_finding(curve: Curve, target_mw: float) -> tuple[str, float | None]:
    """Return a title that says which floor reaches the target capacity, and that floor, or None if it names none."""
    power = curve.units.power_text
    target = f"{plain(curve.units.scaled(target_mw))} {curve.units.power} of {plain_name(curve.storage)}"
    if curve.without_mw is not None and curve.without_mw >= target_mw:
        return f"{target} needs no floor: with no contract there is {power(curve.without_mw)}", None
    first = curve.points[0]
    if first.mw >= target_mw:
        return f"The lowest floor shown, {curve.floor_text(first.floor)}, already reaches {target}", first.floor
    crossing = first_crossing(curve.points, target_mw)
    if crossing is None:
        best = max(curve.points, key=lambda point: point.mw)
        highest = curve.floor_text(curve.points[-1].floor)
        return f"No floor shown, up to {highest}, reaches {target}: the most is {power(best.mw)}", None
    floor = round(crossing, 2)
    return f"A floor of about {curve.floor_text(floor)} reaches {target}, by interpolation", floor


def _y_axis_range(traces: Sequence[Trace]) -> list[float]:
    """Return limits for the y axis, never so narrow that an equilibrium's own error looks like a trend."""
    values = [value for trace in traces for value in trace["y"]]
    room = max(0.15 * (max(values) - min(values)), 0.02 * max(values)) or 1.0
    return [min(values) - room, max(values) + room]


def _figure(
    curve: Curve, rows: Sequence[FloorRow], span: list[float], found: float | None, display: DisplayOptions
) -> Figure:
    scaled = curve.units.scaled
    floors = [point.floor for point in curve.points]
    built = [scaled(point.mw) for point in curve.points]
    costs = [f"{display.money(row['contract_cost_per_mwh'], 2)}/MWh" for row in rows]
    # Each label keeps to its own side of the line for no contract.
    sides = ["bottom right" if point.mw < (curve.without_mw or 0.0) else "top left" for point in curve.points]
    written = {"text": costs, "textposition": sides, "cliponaxis": False}
    trace = line("With the contract", floors, built, COLOURS["contract"], "lines+markers+text", **written)
    trace["marker"] |= {
        "size": 11,
        "symbol": ["circle-open" if row["would_sign"] is False else "circle" for row in rows],
    }
    traces = [trace]
    if curve.without_mw is not None:
        traces.append(line("With no contract", span, [scaled(curve.without_mw)] * 2, FAINT, dash="dash"))
    if display.target_mw is not None:
        target = line("Target", span, [scaled(display.target_mw)] * 2, INK, dash="dot")
        target["line"]["width"] = 1  # it may run through a label
        traces.append(target)
        if found is not None and found > floors[0]:
            mark = line("Interpolated", [found], [scaled(display.target_mw)], INK, "markers")
            mark["marker"] |= {"size": 12, "symbol": "diamond"}
            traces.append(mark)
    yaxis = axis(f"{label(curve.storage)} capacity ({curve.units.power})", range=_y_axis_range(traces))
    return figure(traces, axis(f"Floor ({curve.unit})", range=span), yaxis, showlegend=True)


def _non_convergence_notes(solved: Sequence[Result], unit: str) -> list[str]:
    failed = [result for result in solved if "e_cm" not in runs_of(result, "contract")]
    return [f"At a floor of {plain(_floor_of(result))}{unit}: {non_convergence_notes(result)}" for result in failed]


def built_by_floor(results: Sequence[Result], display: DisplayOptions) -> Card:
    """Chart the selected storage's capacity, with a capacity market, against the contract's floor.

    `results` holds the page's own result, and then those of `floors_to_try` that are solved so far.
    """
    own, *solved = results
    storage = own["long_store"]
    if storage is None:
        return not_built(own)
    scenario = Scenario(**all_settings(own))
    floor_name = scenario.terms.floor_name
    floors = [getattr(each, floor_name) for each in floors_to_try(scenario)]
    if not floors:
        return Card(f"Any floor would repay {plain_name(storage)}'s whole cost", "It would be built without limit.")
    unit = "% of cost" if scenario.basis == "share" else "% return"
    method = (
        f"Each floor from {plain(floors[0])} to {plain(floors[-1])}{unit} is an equilibrium of its own, with a capacity "
        f"market and the other terms as set. Take-up is {scenario.take_up}."
    )
    if not display.tries_floors:
        question = f"How high must the floor be to get more {plain_name(storage)} built?"
        return Card(
            question, method if scenario.has_contract else "Each of five floors is offered, with a capacity market."
        )
    is_complete = len(solved) == len(floors)
    so_far = f"{len(solved)} of {counted(len(floors), 'floor')} solved so far"
    rows = [row for result in solved if (row := _row(result, storage))]
    if not rows:
        title = "The equilibrium did not converge at any floor" if is_complete else so_far
        return Card(title, sentences(method, *_non_convergence_notes(solved, unit)))

    points = [Point(row["floor_pct"], row["capacity_mw"]) for row in rows]
    curve = Curve(storage, points, rows[0]["capacity_without_contract_mw"], unit, units_of(own))
    title = _range_finding(curve) if is_complete else so_far
    found = None
    if is_complete and display.target_mw is not None:
        title, found = target_finding(curve, display.target_mw)
    offers = []
    if found is not None:
        offers.append(
            Offer(f"Solve a floor of {curve.floor_text(found)}", {"contract": "cap_and_floor", floor_name: found})
        )
    remarks = [method, "Labels are consumers' net payments."]
    if any(row["would_sign"] is False for row in rows):
        if scenario.take_up == "voluntary":
            remarks.append("At a hollow point nobody signs.")
        else:
            remarks.append("At a hollow point investors would decline, so it is not what an offer would do.")
            title += ". The contract is imposed, even where investors would decline it"
    if curve.falls_by(NOISE * scenario.peak_mw):
        remarks.append("The curve is not monotone: a higher floor can build less.")
    step = 0.12 * floors[-1] or 1.0
    chart = _figure(curve, rows, [floors[0] - step, floors[-1] + step / 3], found, display)
    return Card(title, sentences(*remarks, *_non_convergence_notes(solved, unit)), chart, rows=rows, offers=offers)
