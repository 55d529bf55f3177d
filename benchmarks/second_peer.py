"""Compare results and times with PyPSA on HiGHS: `python -m benchmarks.second_peer GB_FILE [EI ...]`.

It needs `pip install ".[pypsa]"`. The case is linear: one year of 3,600 intervals, no cap and no flexible demand.
Only the intervals and the technologies' yearly costs are shared; the network is stated in PyPSA's own terms.
"""

import logging
import os
import sys
import warnings
from contextlib import redirect_stdout
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from benchmarks.measure import timed
from ldes_dash.reports.markdown import markdown_table
from ldes_dash.reports.paper import LIMITS
from ldes_model import Scenario, Storage, read_weather
from ldes_model.engines import accounts
from ldes_model.engines.solve import solve
from ldes_model.inputs.clustering import cluster
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import plain_name
from ldes_model.market.runs import investment_problem
from ldes_model.study.warm_up import warm_up

YEAR = 2010


class Optimum(NamedTuple):
    total_cost: float
    carbon_price: float
    capacity_mw: dict[str, float]
    energy_mwh: dict[str, float]
    engine: str


def _add_storage(network: Any, storage: Storage) -> None:
    name = storage.name
    network.add("Carrier", name)
    network.add("Bus", name, carrier=name)
    energy = {"e_nom_extendable": True, "e_cyclic": True, "capital_cost": storage.cost_per_mwh}
    network.add("Store", name, bus=name, carrier=name, **energy)
    link = partial(network.add, "Link", carrier=name, p_nom_extendable=True)
    link(f"{name} in", bus0="grid", bus1=name, efficiency=storage.charge_efficiency, capital_cost=storage.cost_per_mw)
    # A link is rated and costed at its input, which here is the storage side.
    variable_cost = storage.variable_cost * storage.discharge_efficiency
    link(f"{name} out", bus0=name, bus1="grid", efficiency=storage.discharge_efficiency, marginal_cost=variable_cost)


def _network(scenario: Scenario, intervals: Intervals) -> Any:
    import pypsa

    peak = scenario.peak_mw
    demand = pd.Series(intervals.demand_mw[0])
    network = pypsa.Network()
    network.set_snapshots(demand.index)
    for weighting in network.snapshot_weightings:
        network.snapshot_weightings[weighting] = intervals.hours[0]
    network.add("Carrier", ["AC", "shed"])
    network.add("Bus", "grid", carrier="AC")
    network.add("Load", "demand", bus="grid", p_set=demand)
    generator = partial(network.add, "Generator", bus="grid")
    generator("shed", carrier="shed", p_nom=peak, p_max_pu=demand / peak, marginal_cost=scenario.voll)
    for each in scenario.generators:
        network.add("Carrier", each.name, co2_emissions=each.emission_t_per_mwh)
        available = pd.Series(intervals.availability[each.series][0]) if each.series else 1.0
        costs = {"marginal_cost": each.variable_cost, "capital_cost": each.cost_per_mw}
        generator(each.name, carrier=each.name, p_nom_extendable=True, p_max_pu=available, **costs)
    for storage in scenario.stores:
        _add_storage(network, storage)
    limit = {"sense": "<=", "constant": scenario.ei / 1000 * (demand @ intervals.hours[0])}
    network.add("GlobalConstraint", "co2", type="primary_energy", carrier_attribute="co2_emissions", **limit)
    return network


def with_pypsa(scenario: Scenario, intervals: Intervals) -> Optimum:
    def one_power_rating(network: Any, _snapshots: Any) -> None:
        power = network.model["Link-p_nom"]
        (dimension,) = power.dims
        for storage in scenario.stores:
            charger = power.sel({dimension: f"{storage.name} in"}, drop=True)
            discharger = power.sel({dimension: f"{storage.name} out"}, drop=True)
            network.model.add_constraints(charger - storage.discharge_efficiency * discharger == 0, name=storage.name)

    network = _network(scenario, intervals)
    options = {"solver": "ipm", "output_flag": False, "log_to_console": False}
    status = network.optimize(
        solver_name="highs", extra_functionality=one_power_rating, io_api="direct", solver_options=options
    )
    if tuple(status) != ("ok", "optimal"):
        sys.exit(f"HiGHS ended with {status}")
    power = {each.name: network.generators.p_nom_opt[each.name] for each in scenario.generators}
    power |= {each.name: network.links.p_nom_opt[f"{each.name} in"] for each in scenario.stores}
    energy = {each.name: network.stores.e_nom_opt[each.name] for each in scenario.stores}
    return Optimum(network.objective, abs(network.global_constraints.mu["co2"]), power, energy, "highs")


def with_ours(scenario: Scenario, intervals: Intervals) -> Optimum:
    problem = investment_problem(scenario, intervals, scenario.voll)
    solution = solve(problem)
    mix = solution.mix
    return Optimum(
        accounts.objective(problem, solution),
        solution.carbon_price,
        {**mix.capacity_mw},
        {**mix.energy_mwh},
        solution.engine,
    )


def _column(optimum: Optimum) -> dict[str, str]:
    cells = {"Total cost, $": f"{optimum.total_cost:,.0f}", "Carbon price, $/t": f"{optimum.carbon_price:,.1f}"}
    cells |= {f"{plain_name(name)}, MW": f"{mw:z,.3f}" for name, mw in optimum.capacity_mw.items()}
    cells |= {f"{plain_name(name)}, MWh": f"{mwh:z,.2f}" for name, mwh in optimum.energy_mwh.items()}
    return cells | {"Engine": optimum.engine}


def main(file: str, *chosen: str) -> None:
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    import pypsa

    out = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # HiGHS prints its banner on standard output
    weather = read_weather(file).select(f"{YEAR}-{YEAR}")
    warm_up()
    columns = []
    times = []
    emission_limits = list(map(float, chosen)) or list(LIMITS)
    for ei in emission_limits:
        scenario = Scenario(ei=ei, flexible_mw=0)
        intervals = cluster(weather, scenario.series, scenario.steps, scenario.peak_mw)
        their_seconds, theirs = timed(partial(with_pypsa, scenario, intervals))
        our_seconds, ours = timed(partial(with_ours, scenario, intervals))
        columns.append({name: f"{text} / **{_column(ours)[name]}**" for name, text in _column(theirs).items()})
        times.append(f"{their_seconds:.1f} s / {our_seconds:.2f} s = {their_seconds / our_seconds:.0f}")
        print(ei, columns[-1], times[-1], file=sys.stderr, flush=True)
    limits = [f"{ei:g} g/kWh" for ei in emission_limits]
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    with out, redirect_stdout(out):
        print(markdown_table([f"PyPSA {pypsa.__version__} / **ldes-dash**", *limits], rows), end="\n\n")
        print(markdown_table(["", *limits], [["PyPSA's time over ours", *times]]))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
