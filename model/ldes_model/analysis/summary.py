"""The summary of one run, as JSON values."""

from ldes_model.analysis import welfare
from ldes_model.analysis.revenues import revenues
from ldes_model.engines import accounts
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.results.run import MeasuredRun


def summarise(problem: Problem, solution: Solution, price_cap: float, rationing_gain: float = 0.0) -> MeasuredRun:
    """Compute a run's capacities, total cost, expected unserved energy (EUE), prices, emissions and revenues.

    EUE is the mean over the equally likely weather years of each one's unserved energy: the paper's equation (10).

    Parameters
    ----------
    problem, solution
        The run's problem and its certified solution.
    price_cap
        The scenario's cap, $/MWh. A run with no cap has its unserved energy and scarcity measured against it too.
    rationing_gain
        What the rationing re-dispatch saves, $ a year.

    Returns
    -------
    MeasuredRun
        All but LOLE, which `market.runs.measure_run` adds.
    """
    assert solution.certificate is not None
    intervals = problem.intervals
    mix = solution.mix
    demand_mwh = intervals.expected(intervals.demand_mw + problem.flexible_mw)
    consumption = welfare.consumption_mw(problem, solution)
    # Prices are per MWh consumed. Where a cap leaves nothing worth building, next to nothing is.
    consumed = intervals.yearly(consumption).clip(1e-9 * demand_mwh)
    spent = intervals.yearly(consumption * solution.price)
    unserved = intervals.yearly(welfare.unserved_mw(problem, solution, price_cap))
    emissions = accounts.emissions_t(problem, solution)
    cost = welfare.total_cost(problem, solution)
    carbon_price = max(solution.carbon_price, 0.0)
    capacity_price = max(solution.capacity_price, 0.0)
    yearly_price = intervals.yearly(solution.price) / intervals.yearly(1.0)  # the plain average over each year's hours
    run: MeasuredRun = {
        "capacity_mw": dict(mix.capacity_mw),
        "energy_mwh": dict(mix.energy_mwh),
        "duration_hours": {storage.name: mix.duration_hours(storage) for storage in problem.stores},
        "total_cost": cost,
        "total_cost_rationed": cost - rationing_gain,
        "eue_mwh": float(unserved.mean()),
        "eue_pct": 100 * float(unserved.mean()) / demand_mwh,
        "hours_at_cap": intervals.expected(welfare.at_or_above(solution, price_cap)),
        "mean_price": float(spent.sum() / consumed.sum()),
        "price_cv": float(yearly_price.std() / yearly_price.mean()) if yearly_price.mean() > 0 else 0.0,
        # A limit of zero has no price.
        "carbon_price": None if problem.emission_limit_t == 0 else carbon_price,
        "capacity_price": capacity_price,
        "capacity_cost": capacity_price * accounts.cleared_mw(problem, solution) / float(consumed.mean()),
        "emission_benefit": carbon_price * emissions / float(consumed.mean()),
        "emission_intensity": 1000 * emissions / demand_mwh,
        "consumption_mwh": float(consumed.mean()),
        "yearly_mean_price": yearly_price.tolist(),
        "yearly_unserved_mwh": unserved.tolist(),
        "revenues": revenues(problem, solution, price_cap),
        "engine": solution.engine,
        "iterations": solution.iterations,
        "certificate": {
            "infeasibility": solution.certificate.infeasibility,
            "duality_gap": solution.certificate.duality_gap,
            "break_even": solution.certificate.break_even,
        },
    }
    if intervals.draws > 1:
        run["outage_draws"] = intervals.draws
    return run
