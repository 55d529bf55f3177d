"""The emission limit's setting, and the zero limit that only `Scenario.without_emissions` gives.

Zero lies off the dashboard's logarithmic scale, so a flag, a URL, a scenario file or the HTTP API must refuse it. Yet
scenarios are often rebuilt from their own fields, through the same checks: by `replace`, and from a result's `settings`.
So the zero that `without_emissions` sets has a type of its own, which passes those checks where a typed 0 does not.
"""

from dataclasses import dataclass
from typing import Any

from ldes_model.inputs.settings import Number


class ZeroLimit(float):
    """An emission limit of 0 g/kWh that was set on purpose. It compares, hashes and serialises as 0.0."""


ZERO_LIMIT = ZeroLimit(0)


def mark_zero(limit: float) -> float:
    """Give a limit of zero its own type again, after pydantic has converted it to a plain float."""
    return ZERO_LIMIT if limit == 0 else limit


@dataclass(frozen=True)
class EmissionLimit(Number):
    """A number in its declared range, or `ZERO_LIMIT`."""

    def read(self, value: Any) -> float:
        return value if isinstance(value, ZeroLimit) else super().read(value)
