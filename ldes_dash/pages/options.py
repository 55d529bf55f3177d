"""The fields of a URL that are not part of the scenario, and choose what the page shows."""

from dataclasses import replace
from typing import Annotated

from ldes_dash.cards.card import DisplayOptions
from ldes_dash.charts.measures import MEASURES
from ldes_dash.charts.varied_input import default_path
from ldes_dash.pages.tour import STEPS
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.scenario import SLIDERS, Scenario
from ldes_model.inputs.settings import Bound, Choice, Number, NumberList, Setting
from ldes_model.study.comparisons import DEFAULT_VALUES

EI = Scenario.settings()["ei"]
assert isinstance(EI, Number)


CURRENT_VERSION = "no"  # the value of `saved` that asks for the current model version's results only
AXES = tuple((name, Scenario.settings()[name].label) for name in SLIDERS)
FIGURES = tuple((name, measure.label) for name, measure in MEASURES.items())
NO_OR_YES = (("no", "No"), ("yes", "Yes"))
SCALES = (("log", "Logarithmic"), ("linear", "Linear"))
CURRENCIES = (("usd", "US dollars ($)"), ("gbp", "Pounds (£)"))


class UrlOptions(Declared):
    """A URL's options, declared and checked as a scenario's settings are."""

    limits: Annotated[
        tuple[float, ...], NumberList("Limits to compare", "In g/kWh. Any that are not solved yet are queued.", EI, 6)
    ] = DEFAULT_VALUES["ei"]
    check: Annotated[
        str, Setting("Credit to check", "A generator's name, or a storage technology's and its hours.")
    ] = ""
    currency: Annotated[str, Choice("Show money in", "Settings and downloaded tables stay in $.", CURRENCIES)] = "usd"
    rate: Annotated[
        float, Number("Exchange rate", "The default turns the paper's cap into £6,000.", 0.1, 10, "$ per £")
    ] = 1.2582
    event: Annotated[
        int, Number("Shortage", "The rank of the shortage to draw; 1 is the worst.", 1, 10, whole=True)
    ] = 1
    floors: Annotated[str, Choice("Try floors", "Solves the contract at several floors.", NO_OR_YES)] = "no"
    find_voll: Annotated[
        str, Choice("Find the VOLL", "Solves for the VOLL that meets the reliability standard.", NO_OR_YES)
    ] = "no"
    target_mw: Annotated[float | None, Bound("Target", "The capacity that a floor is to reach.", 0, 1e8, "MW")] = None
    axis: Annotated[str, Choice("Duration axis", "A linear axis shows that a credit curve is concave.", SCALES)] = "log"
    vary: Annotated[str, Setting("Input to vary", "A setting, or a technology's as in ldes.capex_per_kwh.")] = ""
    values: Annotated[str, Setting("Values to try", "With commas between, or FIRST:LAST:STEP.")] = ""
    figure: Annotated[str, Choice("Figure", "What the heat map shows.", FIGURES)] = "loss_market"
    across: Annotated[str, Choice("Across", "The heat map's columns.", AXES)] = "ei"
    down: Annotated[str, Choice("Down", "The heat map's rows.", AXES)] = "credit_scale"
    compare: Annotated[str, Setting("Pins to compare", "Their labels, with commas between.")] = ""
    saved: Annotated[
        str,
        Setting("Saved result", "A pin's label to show its saved numbers, or no for the current model version only."),
    ] = ""
    step: Annotated[int, Number("Step of the tour", "0 is its introduction.", 0, len(STEPS), whole=True)] = 0

    @classmethod
    def usual_for(cls, preset: str) -> "UrlOptions":
        """Return the options of a link that names none: the defaults, in the preset's own currency."""
        return cls(currency=PRESETS[preset].currency.lower())

    def display(self, scenario: Scenario) -> DisplayOptions:
        """Return the display options that charts take, with the contract's terms from the scenario."""
        tries_floors = self.floors == "yes" or self.target_mw is not None
        display = DisplayOptions(
            contract=scenario.terms,
            linear_hours=self.axis == "linear",
            varied=self.vary or default_path(scenario),
            varied_values=self.values,
            emission_limits=self.limits,
            credit_to_check=self.check,
            event=self.event,
            tries_floors=tries_floors,
            target_mw=self.target_mw,
            finds_voll=self.find_voll == "yes",
        )
        if self.currency == "gbp":
            return replace(display, symbol="£", per_dollar=1 / self.rate)
        return display
