"""The result's fields on the capacity auction and its rounds of re-accreditation."""

from typing import Annotated

from typing_extensions import TypedDict


class ClearedAuction(TypedDict):
    """The capacity demand curve, and what cleared."""

    demand_mw: Annotated[list[float], "The curve's corners, accredited MW."]
    demand_price: Annotated[list[float], "The price at each, $/MW a year."]
    cleared_mw: Annotated[float, "Accredited MW bought."]


class Round(TypedDict):
    """One auction of a re-accreditation."""

    round: Annotated[int, "Its number, from 0."]
    largest_credit_gap: Annotated[float | None, "Between credits used and those measured on its mix."]
    capacity_price: Annotated[float, "$ per accredited MW a year."]
    capacity_target_mw: Annotated[float, "Accredited MW sought."]
    capacity_mw: Annotated[dict[str, float], "Each technology's capacity."]


class Reaccreditation(TypedDict):
    """Capacity credits measured again on the market's own mix."""

    settled: Annotated[bool, "Whether the credits converged."]
    tolerance: Annotated[float, "The largest gap that counts as converged."]
    trace: Annotated[list[Round], "Every round."]
    statement: Annotated[str, "The outcome in a sentence."]
