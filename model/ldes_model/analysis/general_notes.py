"""Notes on a result as a whole, which belong to no one stage."""

from ldes_model.analysis.idle_notes import idle_notes
from ldes_model.analysis.technology_notes import technology_notes
from ldes_model.inputs.scenario import DEFAULTS, Scenario
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name
from ldes_model.results.notes import Note, NoteCode
from ldes_model.results.run import MeasuredRun
from ldes_model.wording import listed

NOTICEABLE_RATIO = 1.25  # between the scenario's peak demand and the default
LONG_HOURS = 8.0  # the shortest duration that counts as long, as in Great Britain's cap and floor


def _flexible_demand_out_of_scale(scenario: Scenario) -> list[Note]:
    ratio = scenario.peak_mw / DEFAULTS["peak_mw"]
    if scenario.flexible_mw != DEFAULTS["flexible_mw"] or 1 / NOTICEABLE_RATIO < ratio < NOTICEABLE_RATIO:
        return []
    return [
        Note(
            NoteCode.FLEXIBLE_DEMAND_UNSCALED,
            f"Flexible demand is still {plain(scenario.flexible_mw)} MW, which is "
            f"{100 * scenario.flexible_mw / scenario.peak_mw:.2g}% of this peak where the paper has 2%. That moves scarcity "
            f"prices and the cap's cost. For the paper's share, set flexible demand (flexible_mw) to "
            f"{plain(scenario.flexible_mw * ratio)} MW.",
        )
    ]


def _other_long_storage_is_built(scenario: Scenario, optimal: MeasuredRun) -> list[Note]:
    selected = scenario.long_store
    if selected is None or optimal["capacity_mw"][selected] > 0:
        return []
    others = [plain_name(name) for name, hours in optimal["duration_hours"].items() if hours and hours >= LONG_HOURS]
    if not others:
        return []
    return [
        Note(
            NoteCode.SELECTED_STORAGE_UNBUILT,
            f"These results follow {plain_name(selected)}, which is not built. To follow {listed(others, 'or')} instead, "
            "change the selected storage (follow_store).",
        )
    ]


def _limit_does_not_bind(scenario: Scenario, optimal: MeasuredRun) -> list[Note]:
    if optimal["carbon_price"] != 0:
        return []
    return [
        Note(
            NoteCode.EMISSION_LIMIT_SLACK,
            f"The emission limit does not bind: the optimal mix emits {optimal['emission_intensity']:,.3g} g/kWh, "
            "so carbon has no price.",
        )
    ]


def general_notes(scenario: Scenario, optimal: MeasuredRun) -> list[Note]:
    """Return notes on a slack emission limit, flexible demand out of scale, and selected storage left unbuilt."""
    return [
        *idle_notes(scenario),
        *technology_notes(scenario),
        *_limit_does_not_bind(scenario, optimal),
        *_flexible_demand_out_of_scale(scenario),
        *_other_long_storage_is_built(scenario, optimal),
    ]
