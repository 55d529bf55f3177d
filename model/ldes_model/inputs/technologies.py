"""Generators and stores, and the five of the paper's Table I."""

from collections.abc import Mapping
from typing import Annotated, Any

from ldes_model.errors import InputError
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.settings import Number, Setting, quoted, require_name

LONGEST_NAME = 40
PLAIN_NAMES = {
    "ccgt": "Gas with CCS",
    "solar": "Solar",
    "wind": "Wind",
    "battery": "Battery",
    "ldes": "LDES",
    "offshore": "Offshore wind",
    "nuclear": "Nuclear",
    "gas": "Unabated gas",
    "iron-air": "Iron-air",
    "pumped-hydro": "Pumped hydro",
}


def plain_name(name: str) -> str:
    return PLAIN_NAMES.get(name, name)


def capital_recovery(wacc: float, years: float) -> float:
    """The share of a capital cost that is paid back each year."""
    return 1 / years if wacc < 1e-9 else wacc / (1 - (1 + wacc) ** -years)


class Technology(Declared):
    name: Annotated[str, Setting("Name", "Names the technology in every result.")]
    capex_per_kw: Annotated[float, Number("Power capex", "Overnight cost of power.", 0, 50_000, "$/kW")]
    fom_per_kw: Annotated[float, Number("Power upkeep", "Fixed operating cost of power.", 0, 5_000, "$/kW a year")] = 0
    variable_cost: Annotated[
        float, Number("Running cost", "Fuel and upkeep per MWh generated or discharged.", 0, 5_000, "$/MWh")
    ] = 0
    lifetime_years: Annotated[float, Number("Lifetime", "Years over which capital is repaid.", 1, 150, "years")] = 30
    wacc: Annotated[float, Number("Cost of capital", "Weighted average, as a fraction.", 0, 0.5)] = 0.071

    def _check(self) -> None:
        require_name(self.name, "A technology", LONGEST_NAME)
        if self.cost_per_mw < 1:
            raise InputError(f"{quoted(self.name)} needs a capex or upkeep per kW: free power has no best size.")

    def _yearly(self, capex_per_k: float, fom_per_k: float) -> float:
        return 1000 * (capex_per_k * capital_recovery(self.wacc, self.lifetime_years) + fom_per_k)

    @property
    def cost_per_mw(self) -> float:
        """$ a year."""
        return self._yearly(self.capex_per_kw, self.fom_per_kw)


class Generator(Technology):
    emission_g_per_kwh: Annotated[float, Number("Emissions", "CO₂ released.", 0, 2_000, "g/kWh")] = 0
    series: Annotated[str, Setting("Weather series", "The series that limits its output; empty if always there.")] = ""

    @property
    def emission_t_per_mwh(self) -> float:
        return self.emission_g_per_kwh / 1000

    def running_cost(self, carbon_price: float) -> float:
        """$/MWh, carbon included."""
        return self.variable_cost + carbon_price * self.emission_t_per_mwh


class Storage(Technology):
    capex_per_kwh: Annotated[float, Number("Energy capex", "Overnight cost of stored energy.", 0, 5_000, "$/kWh")]
    fom_per_kwh: Annotated[
        float, Number("Energy upkeep", "Fixed operating cost of energy.", 0, 500, "$/kWh a year")
    ] = 0
    charge_efficiency: Annotated[float, Number("Charge efficiency", "Stored per MWh bought.", 0.05, 1)]
    discharge_efficiency: Annotated[float, Number("Discharge efficiency", "Sold per MWh released.", 0.05, 1)]

    def _check(self) -> None:
        super()._check()
        if self.cost_per_mwh < 0.01:
            raise InputError(f"{quoted(self.name)} needs a capex or upkeep per kWh: free storage has no best size.")

    @property
    def cost_per_mwh(self) -> float:
        """$ a year."""
        return self._yearly(self.capex_per_kwh, self.fom_per_kwh)


PAPER_GENERATORS = (
    Generator(name="ccgt", capex_per_kw=2500, fom_per_kw=27, variable_cost=40, emission_g_per_kwh=37.8),
    Generator(name="solar", capex_per_kw=895, fom_per_kw=15, variable_cost=0.5, wacc=0.062, series="solar"),
    Generator(name="wind", capex_per_kw=1335, fom_per_kw=28, variable_cost=0.5, wacc=0.062, series="wind"),
)
PAPER_STORES = (
    Storage(
        name="battery",
        capex_per_kw=306,
        capex_per_kwh=223,
        fom_per_kw=7.6,
        fom_per_kwh=5.6,
        variable_cost=0.5,
        charge_efficiency=0.92,
        discharge_efficiency=0.92,
        lifetime_years=15,
    ),
    Storage(
        name="ldes",
        capex_per_kw=2000,
        capex_per_kwh=10,
        fom_per_kw=40,
        fom_per_kwh=0.1,
        variable_cost=0.5,
        charge_efficiency=0.6,
        discharge_efficiency=0.5,
    ),
)
# Starting points in round figures, not estimates from a source. Links name them, so their numbers must never change.
EXAMPLES = (
    Generator(name="offshore", capex_per_kw=3500, fom_per_kw=90, variable_cost=0.5, wacc=0.062, series="offshore"),
    Generator(name="nuclear", capex_per_kw=9000, fom_per_kw=140, variable_cost=12, lifetime_years=60),
    Generator(name="gas", capex_per_kw=900, fom_per_kw=20, variable_cost=55, emission_g_per_kwh=500),
    Storage(name="iron-air", capex_per_kw=1200, capex_per_kwh=20, fom_per_kw=20, variable_cost=0.5, lifetime_years=20,
            charge_efficiency=0.7, discharge_efficiency=0.6),
    Storage(name="pumped-hydro", capex_per_kw=1500, capex_per_kwh=80, fom_per_kw=20, variable_cost=0.5,
            lifetime_years=60, charge_efficiency=0.88, discharge_efficiency=0.88),
)  # fmt: skip
KNOWN = {technology.name: technology for technology in (*PAPER_GENERATORS, *PAPER_STORES, *EXAMPLES)}
KINDS: Mapping[str, type[Generator] | type[Storage]] = {"generators": Generator, "stores": Storage}


def read_technology(kind: type[Generator] | type[Storage], given: Any) -> Any:
    """A known name brings its own values for whatever is left out."""
    if not isinstance(given, Mapping):
        return given
    name = str(given.get("name", "")).strip()
    known = KNOWN.get(name)
    usual = dict(known) if isinstance(known, kind) else {}
    try:
        return kind(**{**usual, **given})
    except InputError as error:
        raise InputError(f"Technology {quoted(name)}: {error}") from None


def briefly(technology: Generator | Storage) -> dict[str, Any]:
    """The least that `read_technology` needs to make it again."""
    known = KNOWN.get(technology.name)
    if known and type(known) is type(technology):
        usual = dict(known)
    else:
        usual = {name: field.default for name, field in type(technology).model_fields.items()}
    return {name: value for name, value in technology if name == "name" or value != usual[name]}
