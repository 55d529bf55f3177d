"""What each column is, going by its header and by what its publisher is known to do."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ldes_model.inputs.files.numbers import unit_in_cells
from ldes_model.inputs.files.time_words import words
from ldes_model.inputs.files.timing import Timed

DEMAND_WORDS = {
    "demand",
    "load",
    "loads",
    "consumption",
    "nd",
    "last",
    "verbrauch",
    "demande",
    "demanda",
    "consommation",
}
SOLAR_WORDS = {"solar", "pv", "photovoltaic", "sun"}
NO_SERIES = {
    "forecast",
    "cost",
    "price",
    "curtailment",
    "segment",
    "installed",
    "irradiance",
    "speed",
    "temperature",
    "embedded",
    "flow",
}
PLAIN_WORDS = {
    "demand",
    "load",
    "wind",
    "solar",
    "pv",
    "onshore",
    "offshore",
    "cf",
    "capacity",
    "factor",
    "mw",
    "gw",
    "kw",
    "pct",
    "percent",
}
NESO_DEMAND = ("ND", "EMBEDDED_WIND_GENERATION", "EMBEDDED_SOLAR_GENERATION")


def _role_in(text: str) -> str:
    found = words(text)
    for role, signs in (
        ("offshore", {"offshore"}),
        ("wind", {"wind", "onshore"}),
        ("solar", SOLAR_WORDS),
        ("demand", DEMAND_WORDS),
    ):
        if found & signs:
            return role
    return ""


@dataclass(frozen=True, eq=False)
class Column:
    """One header, in one table or in several that follow each other in time."""

    label: str
    header: str
    tables: Sequence[Timed]
    alone: bool  # the only column of values in its table

    @property
    def _preamble(self) -> str:
        return self.tables[0].grid.preamble

    @property
    def _is_reading(self) -> bool:
        """The University of Reading names each column after a .dat file, and gives demand in GW."""
        return self.header.lower().endswith(".dat")

    @cached_property
    def role(self) -> str:
        found = words(self.header)
        name = self.tables[0].grid.name
        if found & NO_SERIES or ("capacity" in found and "factor" not in found):
            return ""
        if "Renewables.ninja" in self._preamble and self.header.lower() in ("electricity", "national", "output"):
            return _role_in(" ".join(self._preamble.split()[:4]))
        if name.lower() == "loads-p_set.csv":
            return "demand"
        in_name = _role_in(name) if self.alone or self._is_reading else ""
        role = _role_in(self.header) or in_name
        if not role and self._is_reading and "full" in found:
            return "demand"
        return role

    @property
    def rank(self) -> tuple[bool, ...]:
        """Among the columns of one role, the highest is used; a tie is a question. The paper's wind is onshore."""
        found = words(self.header)
        return (
            "generation" not in found,
            "onshore" in found,
            "profile" in found,
            "actual" in found,
            found <= PLAIN_WORDS,
        )

    def unit(self, series: str) -> str:
        """As the file states it; empty if it does not."""
        stated = f"{self.header} {unit_in_cells(self.tables[0].grid.cells[self.header])}"
        if series == "demand":
            power = re.search(r"(?<![a-z])([kmg])wh?(?![a-z])", stated.lower())
            if power:
                return {"k": "kW", "m": "MW", "g": "GW"}[power[1]]
            return "GW" if self._is_reading else ""
        # Renewables.ninja's point files are in kW.
        capacity = re.search(r'\bcapacity"*: *"*(\d+(?:\.\d+)?)', self._preamble)
        if capacity:
            return capacity[1]
        if "%" in stated or words(stated) & {"percent", "pct", "percentage"}:
            return "%"
        return ""
