"""A guided tour through the paper's four questions. Every step's scenario is in the library."""

from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from ldes_model.inputs.scenario import SLIDERS, Scenario

QUESTIONS = (
    "How much money does a price cap take from LDES?",
    "Can a capacity market put it right?",
    "What if the credits are wrong?",
    "Does the market steady LDES's revenue?",
)


class Step(NamedTuple):
    question: int
    chart: str
    sliders: Mapping[str, float]
    look_for: str  # never a finding: the chart's title computes that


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
        "A capacity market pays per firm MW, so it must say how firm a store is. That depends on how long it lasts.",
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
        "Credits rest on a few rare events, so a regulator will misjudge them. Here storage is under- and over-credited.",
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
)


def step_link(number: int, kept: Mapping[str, str]) -> str:
    """Each step starts from the paper's settings, and keeps only the data and the currency."""
    scenario = Scenario(**STEPS[number - 1].sliders)
    sliders = {name: Scenario.settings()[name].write(getattr(scenario, name)) for name in SLIDERS}
    return f"/tour?{urlencode({**sliders, **kept, 'step': number})}"
