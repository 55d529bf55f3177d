"""What an iteration aims at, and how far it steps. A `worst` is how many times a whole step would pass a bound."""

from ldes_model.engines.chain.form import Step

# A handful of a million variables, in the hours about to become shortages, would hold every step to a few percent.
# A bold step goes on past them and stops only those variables short of their bounds; the next step mends their rows.
# That takes a third of the iterations, but has no proof of convergence, so a careful solve stands behind it.
BOLD_STEP, BOLD_PREDICTOR = 30.0, 3.0  # how far past the first bound
BOLD_FLOOR = 0.35  # the most of its value that a stopped variable keeps
BOLD_CAPACITY_REACH = 0.6  # the most that a capacity may lose
BOLD_REACH = 0.9  # the most that any first-stage variable may lose
BOLD_LAG = 0.01  # the gap may aim no lower than this share of the infeasibility that such steps leave
BOLD_PACE = 0.5  # but it may always aim at this share of itself


def reach(worst: float, share: float) -> float:
    """The step, at most 1, that goes `share` of the way to the bound."""
    return float(share / max(share, worst))


def trust_in(primal: float, dual: float) -> float:
    """In the second-order terms of a predictor that could take steps of these lengths."""
    return float(min(1.0, 3 * (primal * dual) ** 0.5))


def with_lengths(step: Step, worst: tuple[float, float], boldest: tuple[float, float] | None) -> Step:
    """Each pair is primal, then dual. `boldest` is the most that the first stage allows; None for a careful step."""
    primal, dual = (reach(each, 0.99) for each in worst)
    if boldest is None:
        return step._replace(primal=primal, dual=dual)
    return step._replace(
        primal=max(primal, min(BOLD_STEP * primal, boldest[0])),
        dual=max(dual, min(BOLD_STEP * dual, boldest[1])),
        # As plain steps lengthen, bold ones turn into them.
        floor=min(max(0.4 * (1 - min(primal, dual)), 0.01), BOLD_FLOOR),
    )
