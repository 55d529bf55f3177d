"""The further scenarios and stages that charts are drawn from. Each callable here can be a chart's `over`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ldes_dash.cards.card import DisplayOptions
from ldes_dash.charts import contract_floors, imperfections
from ldes_dash.charts.horizons import at_other_horizons
from ldes_dash.charts.varied_input import varied_scenarios
from ldes_dash.persistence.request import Request
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.scenario_fields import ACCREDITATIONS
from ldes_model.study.comparisons import variants
from ldes_model.study.goals import adequacy_goal, check_goal


@dataclass(frozen=True)
class AcrossSetting:
    """The page's scenario at several values of one setting, without risk or foresight, which such charts never draw.

    Attributes
    ----------
    setting
        The setting's name. Pages also use it to say which value a note belongs to.
    values
        Gives the values to compare. None takes the setting's usual ones.
    """

    setting: str
    values: Callable[[Scenario, DisplayOptions], Sequence[float | str]] | None = None

    def __call__(self, request: Request, display: DisplayOptions) -> list[Request]:
        scenario = request.scenario.only_the_papers_runs()
        values = self.values(scenario, display) if self.values else None
        return [replace(request, scenario=each) for each in variants(scenario, self.setting, values)]


def _limits_loose_to_tight(_scenario: Scenario, display: DisplayOptions) -> list[float]:
    return sorted(display.emission_limits, reverse=True)


def _default_and_chosen_target(scenario: Scenario, _display: DisplayOptions) -> list[float]:
    """Return the target scales to compare. At the default there is only one, so nothing more is solved."""
    return list(dict.fromkeys([1.0, scenario.target_scale]))


def _every_rule(_scenario: Scenario, _display: DisplayOptions) -> list[str]:
    return [rule for rule, _ in ACCREDITATIONS]


emission_limits = AcrossSetting("ei", _limits_loose_to_tight)
capacity_targets = AcrossSetting("target_scale", _default_and_chosen_target)
accreditation_rules = AcrossSetting("accreditation", _every_rule)
credit_scales = AcrossSetting("credit_scale")


def adequacy_study(request: Request, _display: DisplayOptions) -> list[Request]:
    """Request the adequacy study of the fleet that the scenario names."""
    return [replace(request, goal=adequacy_goal(request.scenario))]


def stress_events(request: Request, _display: DisplayOptions) -> list[Request]:
    """Request the optimal mix's worst shortages, price duration curves and daily state of charge."""
    return [replace(request, goal="stress")]


def look_ahead_curve(request: Request, _display: DisplayOptions) -> list[Request]:
    """Request the cost of limited foresight at look-aheads from a day to a month."""
    return [replace(request, goal="look_aheads")]


def foresight_shortage(request: Request, _display: DisplayOptions) -> list[Request]:
    """Request the worst shortage with limited and with perfect foresight, if the scenario has a look-ahead."""
    return [replace(request, goal="foresight_shortage")] if request.scenario.look_ahead_hours else []


def voll_for_standard(request: Request, display: DisplayOptions) -> list[Request]:
    """Request the search for the VOLL that meets the reliability standard, once the user has asked for it."""
    return [replace(request, goal="voll_search")] if display.finds_voll else []


def checked_credit(request: Request, display: DisplayOptions) -> list[Request]:
    """Request Algorithm 1's value for the capacity credit that the user picked, if any."""
    if not display.credit_to_check:
        return []
    return [replace(request, goal=check_goal(request.scenario, display.credit_to_check))]


def investor_horizons(request: Request, _display: DisplayOptions) -> list[Request]:
    """Request the risk-averse study at each usual horizon but the scenario's own."""
    return [replace(request, scenario=each) for each in at_other_horizons(request.scenario)]


def floor_values(request: Request, display: DisplayOptions) -> list[Request]:
    """Request the cap-and-floor equilibrium at several floors, once the user has asked for them."""
    scenarios = contract_floors.floors_to_try(request.scenario) if display.tries_floors else []
    return [replace(request, scenario=each, goal=contract_floors.GOAL) for each in scenarios]


def input_values(request: Request, display: DisplayOptions) -> list[Request]:
    """Request the scenario at each value of the input that the user varies."""
    scenarios = varied_scenarios(request.scenario, display.varied, display.varied_values)
    return [replace(request, scenario=each) for each in scenarios]


def market_imperfections(request: Request, _display: DisplayOptions) -> list[Request]:
    """Request the runs that measure the cost of wrong capacity credits, risk aversion and limited foresight."""
    return [
        Request(request.data, scenario, goal) for scenario, goal in imperfections.required_studies(request.scenario)
    ]
