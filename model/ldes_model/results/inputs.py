"""The result's record of the settings and weather that it was made from.

`Scenario` declares every setting. The types here name only those that charts and tables read by key.
"""

from typing import Annotated

from typing_extensions import TypedDict


class TechnologyValues(TypedDict):
    name: str
    capex_per_kw: float
    min_mw: float
    max_mw: float | None


class GeneratorValues(TechnologyValues):
    series: str


class Settings(TypedDict):
    preset: str
    ei: float
    price_cap: float
    voll: float
    credit_scale: float
    target_scale: float
    steps: int
    peak_mw: float
    reference: str
    accreditation: str
    risk_aversion: float
    risk_tail: float
    risk_years: int
    contract: str
    take_up: str
    look_ahead_hours: int
    generators: list[GeneratorValues]
    stores: list[TechnologyValues]


class DataUsed(TypedDict):
    """The weather data set."""

    name: Annotated[str, "The data set's name."]
    fingerprint: Annotated[str, "Equal for equal numbers, whatever file they came from."]
    first_month: Annotated[int, "The month in which its years start."]
    synthetic: Annotated[bool, "Whether it is generated."]
    source: Annotated[str, "Its attribution and caveats."]
