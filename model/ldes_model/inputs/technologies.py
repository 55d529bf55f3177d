"""Generators and storage technologies, with the five of the paper's Table I and some further examples."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

from ldes_model.errors import InputError
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.docstrings import with_declared_parameters
from ldes_model.inputs.settings import Bound, Number, Setting, plain, quoted, require_name

MAX_NAME_LENGTH = 40
MAX_MW = 10_000_000
MAX_HOURS = 10_000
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
    "hydrogen": "Hydrogen",
    "compressed-air": "Compressed air",
    "new-pumped-hydro": "New pumped hydro",
    "vanadium-flow": "Vanadium flow",
    "biomass-waste-hydro": "Biomass, waste, hydro",
    "existing-gas": "Existing gas",
    "existing-oil": "Existing oil",
    "new-gas": "New gas",
    "interconnectors": "Interconnectors",
    "demand-response": "Demand response",
    "demand-shifting": "Demand shifting",
    "planned-batteries": "Planned batteries",
    "pumped-and-liquid-air": "Pumped and liquid air",
}


def plain_name(name: str) -> str:
    """Return the name under which a technology is shown, such as "Gas with CCS" for `ccgt`."""
    return PLAIN_NAMES.get(name, name)


def capital_recovery_factor(wacc: float, years: float) -> float:
    """Return the capital recovery factor: the yearly annuity that repays $1 of capex over `years`, at the WACC."""
    return 1 / years if wacc < 1e-9 else wacc / (1 - (1 + wacc) ** -years)


class SampledOutages(NamedTuple):
    """The parameters of a generator's sampled forced outages. `rate` is the forced outage rate of each unit."""

    name: str
    units: int
    rate: float
    repair_hours: float


class Technology(Declared):
    """The costs, capacity bounds and forced outage rate that generators and storage have in common."""

    name: Annotated[str, Setting("Name", "The name of the technology in every result.")]
    capex_per_kw: Annotated[
        float, Number("Power capex", "Overnight capital cost of power capacity.", 0, 50_000, "$/kW")
    ]
    fom_per_kw: Annotated[
        float, Number("Fixed O&M", "Fixed operation and maintenance cost of power capacity.", 0, 5_000, "$/kW a year")
    ] = 0
    variable_cost: Annotated[
        float, Number("Variable cost", "Fuel and variable O&M per MWh generated or discharged.", 0, 5_000, "$/MWh")
    ] = 0
    lifetime_years: Annotated[
        float, Number("Lifetime", "The period over which capex is annualised.", 1, 150, "years")
    ] = 30
    wacc: Annotated[float, Number("WACC", "Weighted average cost of capital, as a fraction.", 0, 0.5)] = 0.071
    min_mw: Annotated[
        float, Number("Minimum capacity", "This much is built, or kept, even at a loss.", 0, MAX_MW, "MW")
    ] = 0
    max_mw: Annotated[
        float | None,
        Bound("Maximum capacity", "A build limit or, with no capex, the existing capacity.", 0, MAX_MW, "MW"),
    ] = None
    outage_rate: Annotated[
        float, Number("Forced outage rate", "The share of capacity that is unavailable, on average.", 0, 0.9)
    ] = 0
    hedged: Annotated[
        float, Number("Hedged share", "The share that is paid its mean revenue every year, whatever the weather.", 0, 1)
    ] = 0

    def __init__(self, /, **given: Any) -> None:
        super().__init__(**{**self._sunk_capital(given), **given})

    @classmethod
    def _sunk_capital(cls, given: Mapping[str, Any]) -> dict[str, float]:
        """Return a default capex of 0 for each capacity that has a maximum: with no capex, it is existing plant."""
        bounds = {"capex_per_kw": "max_mw", "capex_per_kwh": "max_hours"}
        bounded = [capex for capex, bound in bounds.items() if given.get(bound) not in (None, "")]
        return {capex: 0 for capex in bounded if capex in cls.model_fields}

    @classmethod
    def is_complete(cls, given: Mapping[str, Any]) -> bool:
        """Return whether these fields define a technology without any values from a known name."""
        required = {name for name, field in cls.model_fields.items() if field.is_required()}
        return required <= {*given, *cls._sunk_capital(given)}

    def _check(self) -> None:
        require_name(self.name, "A technology", MAX_NAME_LENGTH)
        if self.cost_per_mw < 1 and self.max_mw is None:
            raise InputError(
                f"{quoted(self.name)} needs a capex or fixed O&M per kW, or a maximum capacity (max_mw): "
                "capacity that costs nothing has no optimal size."
            )
        if self.max_mw is not None and self.min_mw > self.max_mw:
            raise InputError(
                f"{quoted(self.name)} cannot have at least {plain(self.min_mw)} MW (min_mw) and at most "
                f"{plain(self.max_mw)} (max_mw)."
            )

    @property
    def is_free(self) -> bool:
        """Whether it has no fixed cost at all."""
        return self.cost_per_mw == 0

    @property
    def power_range(self) -> tuple[float, float]:
        """The minimum and maximum capacity, in MW.

        Existing capacity with no fixed cost is never retired, though less of it might do as well.
        """
        if self.max_mw is None:
            return self.min_mw, math.inf
        return (self.max_mw if self.is_free else self.min_mw), self.max_mw

    def _annual_cost(self, capex: float, fixed_om: float) -> float:
        """Return the annualised fixed cost per MW or MWh, from capex and yearly fixed O&M per kW or kWh."""
        return 1000 * (capex * capital_recovery_factor(self.wacc, self.lifetime_years) + fixed_om)

    @property
    def cost_per_mw(self) -> float:
        """The annualised fixed cost of power capacity, in $ per MW a year: capex at the WACC, plus fixed O&M.

        Examples
        --------
        >>> from ldes_model import Generator
        >>> round(Generator(name="peaker", capex_per_kw=600, fom_per_kw=10, wacc=0, lifetime_years=30).cost_per_mw)
        30000
        """
        return self._annual_cost(self.capex_per_kw, self.fom_per_kw)


@with_declared_parameters
class Generator(Technology):
    """A generation technology, whose capacity the model chooses between a minimum and a maximum.

    For existing plant, give `max_mw` and leave out `capex_per_kw`, which is then 0. It retires where it cannot cover
    its fixed O&M, down to `min_mw`. Every parameter is also a read-only attribute.

    Parameters
    ----------
    {parameters}

    Attributes
    ----------
    cost_per_mw : float
        The annualised fixed cost, in $ per MW a year.

    Methods
    -------
    replace
        Copy with some fields changed.

    Raises
    ------
    InputError
        If a value is missing or out of range, or if capacity has neither a cost nor a maximum.

    Examples
    --------
    >>> from ldes_model import Generator, Scenario
    >>> nuclear = Generator(name="nuclear", capex_per_kw=9000, fom_per_kw=140, variable_cost=12, lifetime_years=60)
    >>> old_gas = Generator(name="old gas", max_mw=30, fom_per_kw=20, variable_cost=70, emission_g_per_kwh=400)
    >>> scenario = Scenario(generators=[*Scenario().generators, nuclear, old_gas])
    >>> [generator.name for generator in scenario.generators]
    ['ccgt', 'solar', 'wind', 'nuclear', 'old gas']
    """

    emission_g_per_kwh: Annotated[float, Number("Emissions", "CO₂ released per kWh generated.", 0, 2_000, "g/kWh")] = 0
    series: Annotated[
        str, Setting("Weather series", "The availability series that limits output; empty if dispatchable.")
    ] = ""
    units: Annotated[
        int,
        Number(
            "Units", "Equal units whose forced outages are sampled; 0 de-rates by the average.", 0, 1_000, whole=True
        ),
    ] = 0
    repair_hours: Annotated[
        float, Number("Repair time", "Mean time to repair one unit, for sampled forced outages.", 1, 8_760, "hours")
    ] = 50

    @property
    def drawn_outages(self) -> SampledOutages | None:
        """The parameters of its sampled forced outages, or None if capacity is just de-rated by the outage rate."""
        if self.units and self.outage_rate:
            return SampledOutages(self.name, self.units, self.outage_rate, self.repair_hours)
        return None

    def never_failing(self) -> Self:
        """Return a copy with a forced outage rate of zero."""
        return self.model_copy(update={"outage_rate": 0.0}) if self.outage_rate else self

    @property
    def emission_t_per_mwh(self) -> float:
        """The emission factor, in tonnes of CO₂ per MWh."""
        return self.emission_g_per_kwh / 1000

    def running_cost(self, carbon_price: float) -> float:
        """Return the variable cost including carbon, in $/MWh, at a carbon price in $/t."""
        return self.variable_cost + carbon_price * self.emission_t_per_mwh


@with_declared_parameters
class Storage(Technology):
    """A storage technology, whose power capacity (MW) and energy capacity (MWh) the model chooses separately.

    Power capacity is the rate of discharge to the grid. Energy capacity is measured before discharge losses, so
    duration is energy capacity times `discharge_efficiency`, over power capacity. For existing plant, give `max_mw`
    and `max_hours` and leave out the capex, which is then 0. The forced outage rate scales the limits on charging and
    discharging, not energy capacity, and is never sampled. Every parameter is also a read-only attribute.

    Parameters
    ----------
    {parameters}

    Attributes
    ----------
    cost_per_mw : float
        The annualised fixed cost of power capacity, in $ per MW a year.
    cost_per_mwh : float
        The annualised fixed cost of energy capacity, in $ per MWh a year.

    Methods
    -------
    replace
        Copy with some fields changed.

    Raises
    ------
    InputError
        If a value is missing or out of range, or if power or energy capacity has neither a cost nor a maximum.

    Examples
    --------
    >>> from ldes_model import Scenario, Storage
    >>> flow = Storage(name="flow", capex_per_kw=800, capex_per_kwh=90, charge_efficiency=0.8, discharge_efficiency=0.9)
    >>> scenario = Scenario(stores=[*Scenario().stores, flow])
    >>> [storage.name for storage in scenario.stores]
    ['battery', 'ldes', 'flow']
    """

    capex_per_kwh: Annotated[
        float, Number("Energy capex", "Overnight capital cost of energy capacity.", 0, 5_000, "$/kWh")
    ]
    fom_per_kwh: Annotated[
        float,
        Number("Energy fixed O&M", "Fixed operation and maintenance cost of energy capacity.", 0, 500, "$/kWh a year"),
    ] = 0
    charge_efficiency: Annotated[float, Number("Charge efficiency", "MWh stored per MWh drawn from the grid.", 0.05, 1)]
    discharge_efficiency: Annotated[
        float, Number("Discharge efficiency", "MWh delivered per MWh taken from storage.", 0.05, 1)
    ]
    min_hours: Annotated[
        float,
        Number("Minimum duration", "Lower limit on deliverable energy over power capacity.", 0, MAX_HOURS, "hours"),
    ] = 0
    max_hours: Annotated[
        float | None,
        Bound("Maximum duration", "Upper limit on deliverable energy over power capacity.", 0.01, MAX_HOURS, "hours"),
    ] = None
    charge_ratio: Annotated[
        float, Number("Charging ratio", "MW of charging capacity per MW of discharging capacity.", 0.01, 100)
    ] = 1

    def _check(self) -> None:
        super()._check()
        if self.cost_per_mwh < 0.01 and self.max_hours is None:
            raise InputError(
                f"{quoted(self.name)} needs a capex or fixed O&M per kWh, or a maximum duration (max_hours): "
                "energy capacity that costs nothing has no optimal size."
            )
        if self.max_hours is not None and self.min_hours > self.max_hours:
            raise InputError(
                f"{quoted(self.name)} cannot last at least {plain(self.min_hours)} hours (min_hours) and at most "
                f"{plain(self.max_hours)} (max_hours)."
            )

    @property
    def is_free(self) -> bool:
        return self.cost_per_mw == 0 and self.cost_per_mwh == 0

    @property
    def hours_range(self) -> tuple[float, float]:
        """The minimum and maximum duration, in hours. Energy capacity that costs nothing is fixed at its maximum."""
        if self.max_hours is None:
            return self.min_hours, math.inf
        return (self.min_hours if self.cost_per_mwh else self.max_hours), self.max_hours

    @property
    def discharge_share(self) -> float:
        """The discharge limit as a share of power capacity, after forced outages."""
        return 1 - self.outage_rate

    @property
    def charge_share(self) -> float:
        """The charging limit as a share of power capacity, after forced outages."""
        return self.charge_ratio * self.discharge_share

    @property
    def cost_per_mwh(self) -> float:
        """The annualised fixed cost of energy capacity, in $ per MWh a year: capex at the WACC, plus fixed O&M.

        Examples
        --------
        >>> from ldes_model import Scenario
        >>> battery, ldes = Scenario().stores
        >>> round(ldes.cost_per_mwh)
        914
        """
        return self._annual_cost(self.capex_per_kwh, self.fom_per_kwh)


PAPER_GENERATORS = (
    Generator(name="ccgt", capex_per_kw=2500, fom_per_kw=27, variable_cost=40, emission_g_per_kwh=37.8),
    Generator(name="solar", capex_per_kw=895, fom_per_kw=15, variable_cost=0.5, wacc=0.062, series="solar"),
    Generator(name="wind", capex_per_kw=1335, fom_per_kw=28, variable_cost=0.5, wacc=0.062, series="wind"),
)
PAPER_STORAGE = (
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
# Starting points in round figures, not estimates from a source. URLs refer to them by name, so never change them.
EXAMPLE_TECHNOLOGIES = (
    Generator(name="offshore", capex_per_kw=3500, fom_per_kw=90, variable_cost=0.5, wacc=0.062, series="offshore"),
    Generator(name="nuclear", capex_per_kw=9000, fom_per_kw=140, variable_cost=12, lifetime_years=60),
    Generator(name="gas", capex_per_kw=900, fom_per_kw=20, variable_cost=55, emission_g_per_kwh=500),
    Storage(name="iron-air", capex_per_kw=1200, capex_per_kwh=20, fom_per_kw=20, variable_cost=0.5, lifetime_years=20,
            charge_efficiency=0.7, discharge_efficiency=0.6),
    Storage(name="pumped-hydro", capex_per_kw=1500, capex_per_kwh=80, fom_per_kw=20, variable_cost=0.5,
            lifetime_years=60, charge_efficiency=0.88, discharge_efficiency=0.88),
)  # fmt: skip
KNOWN_TECHNOLOGIES = {
    technology.name: technology for technology in (*PAPER_GENERATORS, *PAPER_STORAGE, *EXAMPLE_TECHNOLOGIES)
}
KINDS: Mapping[str, type[Generator] | type[Storage]] = {"generators": Generator, "stores": Storage}
