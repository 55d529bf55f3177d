"""Welfare loss: a run's total cost against that of the optimal mix with no price cap."""

from ldes_model.results.run import MeasuredRun, Run


def _unused_allowance(run: MeasuredRun, optimal: MeasuredRun) -> float:
    """Return the value, in $ a year at the optimal mix's carbon price, of what the run emits less than that mix."""
    if not optimal["emission_intensity"]:
        return 0.0
    allowance = optimal["emission_benefit"] * optimal["consumption_mwh"]
    return allowance * max(1 - run["emission_intensity"] / optimal["emission_intensity"], 0.0)


def with_welfare_loss(run: MeasuredRun, optimal: MeasuredRun) -> Run:
    """Return the run with its welfare loss added, in % of the optimal mix's total cost. A loss is negative."""
    optimal_cost = optimal["total_cost"]
    return {
        **run,
        "welfare_loss_pct": 100 * (optimal_cost - run["total_cost_rationed"]) / optimal_cost,
        "welfare_loss_pct_unrationed": 100 * (optimal_cost - run["total_cost"]) / optimal_cost,
        "welfare_loss_pct_unused_emissions": 0.0 - 100 * _unused_allowance(run, optimal) / optimal_cost,
    }
