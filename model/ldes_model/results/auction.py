"""The capacity auction, and its rounds of re-accreditation."""

from typing import Annotated

from typing_extensions import TypedDict


class ClearedAuction(TypedDict):
    """The demand curve, and what it bought."""

    demand_mw: Annotated[list[float], "The curve's corners, in accredited MW."]
    demand_price: Annotated[list[float], "The price at each, $/MW a year."]
    cleared_mw: Annotated[float, "Accredited capacity bought."]


class Round(TypedDict):
    """One auction of a re-accreditation."""

    round: Annotated[int, "Its number, from 0."]
    largest_credit_gap: Annotated[float | None, "Between the credits used and those measured on its mix."]
    capacity_price: Annotated[float, "$ per accredited MW a year."]
    capacity_target_mw: Annotated[float, "Its target."]
    capacity_mw: Annotated[dict[str, float], "The power that it built."]


class Reaccreditation(TypedDict):
    """Credits measured again on the market's own mix."""

    settled: Annotated[bool, "Whether the last gap is within the tolerance."]
    tolerance: Annotated[float, "The largest gap that counts as settled."]
    trace: Annotated[list[Round], "Every round."]
    statement: Annotated[str, "The outcome in a sentence."]
