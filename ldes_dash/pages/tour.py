"""A guided tour through the paper's four questions, whose scenarios are in the library, and two beyond them."""

from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from ldes_model.inputs.scenario import SLIDERS, Scenario

QUESTIONS = (
    "How much money does a price cap take from LDES?",
    "Can a capacity market put it right?",
    "What if the credits are wrong?",
    "Does the market steady LDES's revenue?",
    "Does a cap and floor get LDES built, and at what cost to consumers?",
    "Which imperfection costs most?",
)
AVERSE: Mapping[str, str] = {"risk_aversion": "0.5", "risk_years": "5"}
CONTRACTED: Mapping[str, str] = {**AVERSE, "contract": "cap_and_floor", "take_up": "voluntary"}


class Step(NamedTuple):
    """One step of the tour: a chart, the sliders to set, and what to look for."""

    question: int  # an index into QUESTIONS
    chart: str
    sliders: Mapping[str, float]
    look_for: str  # never a finding: the chart's title computes that
    risk: Mapping[str, str] = {}  # risk settings, which the library does not hold and so need a solve
    instead: "Step | None" = None  # shown when those settings are off, as where nothing can be solved

    def applies_to(self, scenario: Scenario) -> bool:
        """Return whether the scenario has the risk aversion or the contract that the step's text speaks of."""
        return scenario.has_contract if "contract" in self.risk else scenario.risk_aversion > 0


STEPS = (
    Step(
        0,
        "mix-by-limit",
        {},
        "First, what gets built when prices may rise freely. Follow gas and LDES as the limit tightens.",
    ),
    Step(
        0,
        "recovery",
        {"ei": 15},
        "Now cap the price, and keep the same plant. Orange is the cost that each technology no longer recovers.",
    ),
    Step(
        0,
        "recovery",
        {"ei": 0.1},
        "The same, in a system with almost no emissions. Compare how much LDES earns below the cap.",
    ),
    Step(
        1,
        "credits",
        {"ei": 1},
        "A capacity market pays per firm MW, so it must say how firm storage is: a capacity credit, by duration.",
    ),
    Step(
        1,
        "welfare",
        {"ei": 1},
        "Let investors build again, with and without the market. Compare the last two rows with the first.",
    ),
    Step(1, "losses-by-limit", {}, "The same comparison at every limit. Watch the market's row as the limit tightens."),
    Step(
        2,
        "sensitivity",
        {"ei": 5},
        "Credits rest on rare events, so a regulator will misjudge them. Here storage is under- and over-credited.",
    ),
    Step(
        3,
        "revenue",
        {"ei": 15},
        "LDES breaks even on average, but investors live through single years. Each dot is one.",
    ),
    Step(
        3, "revenue", {"ei": 0.1}, "The same, with almost no emissions. See how much the market narrows the spread now."
    ),
    Step(
        4,
        "risk-losses",
        {},
        "Beyond the paper: let investors weigh their worst outcomes (CVaR). The horizon matters, and the next steps use 5 years.",
        AVERSE,
        Step(
            4,
            "risk-exposure",
            {},
            "The paper's investors look only at the mean. These are the years that risk-averse ones would weigh.",
        ),
    ),
    Step(
        4,
        "contract-offer",
        {},
        "Now consumers offer to top up LDES's bad years, and to share in its good ones. First ask whether anyone would sign.",
        CONTRACTED,
        Step(
            4,
            "contract",
            {},
            "Consumers top up LDES's bad years, and share in its good ones. Here that is settled after the fact.",
        ),
    ),
    Step(
        4,
        "contract-floors",
        {},
        "The answer turns on the floor. See what each builds and what it costs consumers.",
        {**CONTRACTED, "floors": "yes"},
        Step(4, "contract-ofgem", {}, "The answer turns on the terms. Here they stand beside Great Britain's."),
    ),
    Step(
        5,
        "look-aheads",
        {},
        "So far, storage has known the whole year's weather. Now give it a look-ahead of only some days.",
    ),
    Step(
        5,
        "imperfections",
        {},
        "Last, each imperfection on its own. Their costs do not add up: see what two do together.",
    ),
)


def step_link(number: int, kept: Mapping[str, str], with_risk: bool = True) -> str:
    """Return the link to a step, counted from 1.

    Each step starts from the paper's settings. `kept` holds the only fields carried over: the data and the currency.
    """
    scenario = Scenario(**STEPS[number - 1].sliders)
    sliders = {name: Scenario.settings()[name].write(getattr(scenario, name)) for name in SLIDERS}
    risk = STEPS[number - 1].risk if with_risk else {}
    return f"/tour?{urlencode({**sliders, **risk, **kept, 'step': number})}"
