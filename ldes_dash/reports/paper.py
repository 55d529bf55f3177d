"""The figures in the tables of Suski, Spyrou and Green, and how to read the matching figure from a result."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from ldes_dash.cards.card import welfare_loss
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

LIMITS = (15.0, 5.0, 1.0, 0.1)

# Table I, in the order of TECHNOLOGIES.
TECHNOLOGIES = ("ccgt", "solar", "wind", "battery", "ldes")
INPUTS = {
    "capex_per_kw": (2500, 895, 1335, 306, 2000),
    "capex_per_kwh": (None, None, None, 223, 10),
    "fom_per_kw": (27, 15, 28, 7.6, 40),
    "fom_per_kwh": (None, None, None, 5.6, 0.1),
    "variable_cost": (40, 0.5, 0.5, 0.5, 0.5),
    "charge_efficiency": (None, None, None, 0.92, 0.6),
    "discharge_efficiency": (None, None, None, 0.92, 0.5),
    "lifetime_years": (30, 30, 30, 15, 30),
    "wacc": (0.071, 0.062, 0.062, 0.071, 0.071),
}

Extractor = Callable[[Result], float | None]
RunFigure = Literal[
    "eue_pct",
    "mean_price",
    "price_cv",
    "capacity_cost",
    "emission_benefit",
]


class Row(NamedTuple):
    """One table row: the paper's figure at each of `LIMITS`, a function that gives ours, and the decimals shown."""

    label: str
    paper: tuple[float | None, ...]
    ours: Extractor
    digits: int


class PaperTable(NamedTuple):
    """One of the paper's tables. `causes` is the note that explains why our figures may differ."""

    title: str
    rows: tuple[Row, ...]
    causes: str


def _run(run: RunName, field: RunFigure) -> Extractor:
    return lambda result: result["runs"][run][field]


def _loss(run: RunName) -> Extractor:
    return lambda result: welfare_loss(result["runs"][run])


def _loss_before_rationing(result: Result) -> float:
    return -result["runs"]["eom_pc_opt_mix"]["welfare_loss_pct_unrationed"]


def _charging(storage: str) -> Extractor:
    return lambda result: result["scarcity_hours"]["high_price_charging"][storage]


def _change(field: Literal["capacity_mw", "energy_mwh"], name: str) -> Extractor:
    """Return a reader of E+CM's capacity less the optimal mix's. It gives None if neither builds the technology."""

    def read(result: Result) -> float | None:
        before = result["runs"]["eom_voll"][field][name]
        after = result["runs"]["e_cm"][field][name]
        return after - before if before or after else None

    return read


TABLES = (
    PaperTable(
        "Table II: hours a year with no price cap",
        (
            Row("Price between the cap and VOLL", (4.93, 5.30, 15.73, 14.28), lambda r: r["scarcity_hours"]["intermediate"], 2),
            Row("Battery charges at a high price", (None, 0.63, 1.23, 0.20), _charging("battery"), 2),
            Row("LDES charges at a high price", (0.38, 1.10, 7.50, 8.93), _charging("ldes"), 2),
        ),
        "These hours come from a few long events, so one cold spell more or less in the demand series moves them by a "
        "large share. The hours in which storage charges are also not unique when prices tie.",
    ),
    PaperTable(
        "Table III: welfare loss, % of total cost",
        (
            Row("EOM PC opt. mix, ineff. dist.", (0.0140, 0.0521, 0.0338, 0.7876), _loss_before_rationing, 4),
            Row("EOM PC opt. mix", (0.0003, 0.0078, 0.0114, 0.6862), _loss("eom_pc_opt_mix"), 4),
            Row("E+CM", (0.0045, 0.0156, 0.0439, 0.3776), _loss("e_cm"), 4),
            Row("EOM PC", (0.8536, 0.7101, 0.4253, 1.6923), _loss("eom_pc"), 4),
        ),
        "The paper prints these losses as negative. The first row is before rationing, and depends on the solver: the "
        "split of a shortage among the hours at the cap is not unique, and an interior-point method spreads it, which "
        "is nearer to efficient. E+CM also depends on where the fit's breakpoints fall, which the paper does not "
        "give.",
    ),
    PaperTable(
        "Table III: expected unserved energy (EUE), % of demand",
        (
            Row("EOM VOLL", (0.0043, 0.0034, 0.0018, 0.0027), _run("eom_voll", "eue_pct"), 4),
            Row("EOM PC opt. mix", (0.0043, 0.0034, 0.0019, 0.0080), _run("eom_pc_opt_mix", "eue_pct"), 4),
            Row("E+CM", (0.0044, 0.0036, 0.0025, 0.0080), _run("e_cm", "eue_pct"), 4),
            Row("EOM PC", (0.0143, 0.0133, 0.0088, 0.0294), _run("eom_pc", "eue_pct"), 4),
        ),
        "EUE comes from the worst few events, and so is the figure most sensitive to the demand series.",
    ),
    PaperTable(
        "Table IV: E+CM less EOM VOLL",
        (
            Row("Solar, MW", (1.05, 1.14, -1.36, -2.79), _change("capacity_mw", "solar"), 2),
            Row("Wind, MW", (-0.42, -0.39, 2.68, 0.83), _change("capacity_mw", "wind"), 2),
            Row("Gas with CCS, MW", (0.41, 0.14, 0.06, 0.20), _change("capacity_mw", "ccgt"), 2),
            Row("Battery, MW", (None, 0.45, -0.79, 0.05), _change("capacity_mw", "battery"), 2),
            Row("Battery, MWh", (None, 2.39, -2.56, 4.14), _change("energy_mwh", "battery"), 2),
            Row("LDES, MW", (-0.57, -0.70, -0.94, -1.32), _change("capacity_mw", "ldes"), 2),
            Row("LDES, MWh", (-23.25, -46.48, 1.96, -60.66), _change("energy_mwh", "ldes"), 2),
        ),
        "These are small differences between two flat optima. Their sign depends on the gap between a technology's "
        "marginal and missing-money credits, which rests on those few events, and on the credit curve's local slope.",
    ),
    PaperTable(
        "Table V: prices and costs",
        (
            Row("EOM VOLL mean price, $/MWh", (99, 122, 139, 156), _run("eom_voll", "mean_price"), 0),
            Row("EOM VOLL variation between years", (0.42, 0.52, 0.78, 1.26), _run("eom_voll", "price_cv"), 2),
            Row("EOM VOLL emission benefit, $/MWh", (16, 18, 12, 8), _run("eom_voll", "emission_benefit"), 0),
            Row("E+CM mean price, $/MWh", (80, 106, 129, 133), _run("e_cm", "mean_price"), 0),
            Row("E+CM variation between years", (0.24, 0.34, 0.66, 1.03), _run("e_cm", "price_cv"), 2),
            Row("E+CM capacity cost, $/MWh", (19, 16, 10, 21), _run("e_cm", "capacity_cost"), 0),
            Row("E+CM emission benefit, $/MWh", (16, 18, 12, 7), _run("e_cm", "emission_benefit"), 0),
        ),
        "Mean prices rest on all hours, and so depend least on single events. Capacity cost is the missing money, which "
        "depends on how far above the cap scarcity prices rise; it trades off against E+CM's energy price. The paper "
        "does not say how it weights prices: here the mean is by consumption and the variation by time.",
    ),
)  # fmt: skip
