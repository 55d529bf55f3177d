"""The parts of a URL that choose what is shown rather than what is solved."""

from typing import Annotated

from ldes_model.inputs.declared import Declared
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Number, NumberList, Setting
from ldes_model.market.comparisons import USUAL_VALUES

EI = Scenario.settings()["ei"]
assert isinstance(EI, Number)


class Options(Declared):
    limits: Annotated[
        tuple[float, ...], NumberList("Limits to compare", "In g/kWh. Any that are not solved yet are queued.", EI, 6)
    ] = USUAL_VALUES["ei"]
    check: Annotated[str, Setting("Credit to check", "A generator's name, or a store's and its hours.")] = ""
