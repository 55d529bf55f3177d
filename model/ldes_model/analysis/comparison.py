"""Sets a run beside the best mix's."""

from ldes_model.results.run import MeasuredRun, Run


def _unused_allowance(run: MeasuredRun, best: MeasuredRun) -> float:
    """$ a year: what the run emits less than the best mix, at the best mix's carbon price."""
    if not best["emission_intensity"]:
        return 0.0
    allowance = best["emission_benefit"] * best["consumption_mwh"]
    return allowance * max(1 - run["emission_intensity"] / best["emission_intensity"], 0.0)


def beside_the_best(run: MeasuredRun, best: MeasuredRun) -> Run:
    least = best["total_cost"]
    return {
        **run,
        "welfare_loss_pct": 100 * (least - run["total_cost_rationed"]) / least,
        "welfare_loss_pct_unrationed": 100 * (least - run["total_cost"]) / least,
        "welfare_loss_pct_unused_emissions": 0.0 - 100 * _unused_allowance(run, best) / least,
    }
