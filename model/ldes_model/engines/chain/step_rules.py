"""Step lengths, conservative and aggressive, and the weight of the corrector's second-order term.

A `ratio` is the result of a ratio test: the inverse of the step length at which the first variable meets its bound.
"""

from ldes_model.engines.chain.standard_form import Step

FRACTION_TO_BOUNDARY = 0.99  # a conservative step goes this share of the way to the nearest bound

# A handful of a million variables, in the hours about to become shortages, would hold every step to a few percent.
# An aggressive step goes on past them, and clips only those variables short of their bounds. The next step removes the
# infeasibility that this leaves. That takes a third of the iterations, but has no proof of convergence, so a solve with
# conservative steps is the fallback.
AGGRESSIVE_STEP_FACTOR, AGGRESSIVE_PREDICTOR_FACTOR = 30.0, 3.0  # multiples of the usual step length
MAX_KEPT_FRACTION = 0.35  # the largest share of its value that a clipped variable keeps
MAX_CAPACITY_DECREASE = 0.6  # a step extends the conservative one only while no capacity loses more than this share
MAX_FIRST_STAGE_DECREASE = 0.9  # the same for any first-stage variable, and for its dual
GAP_PER_INFEASIBILITY = 0.01  # the relative gap aims no lower than this share of the primal error
MAX_CENTRING = 0.5  # but that rule never raises the target above this share of the current gap


def step_length(ratio: float, fraction: float) -> float:
    """Return the step length, at most 1, that goes `fraction` of the way to the nearest bound."""
    return float(fraction / max(fraction, ratio))


def weigh_second_order(primal: float, dual: float) -> float:
    """Return the weight of Mehrotra's second-order term, which is below 1 after a predictor with short step lengths."""
    return float(min(1.0, 3 * (primal * dual) ** 0.5))


def with_lengths(step: Step, ratios: tuple[float, float], max_lengths: tuple[float, float] | None) -> Step:
    """Return `step` with its primal and dual lengths set. Each pair of arguments is primal, then dual.

    `max_lengths` are the longest aggressive steps that the first stage allows, or None for a conservative step.
    """
    primal, dual = (step_length(each, FRACTION_TO_BOUNDARY) for each in ratios)
    if max_lengths is None:
        return step._replace(primal_length=primal, dual_length=dual)
    return step._replace(
        primal_length=max(primal, min(AGGRESSIVE_STEP_FACTOR * primal, max_lengths[0])),
        dual_length=max(dual, min(AGGRESSIVE_STEP_FACTOR * dual, max_lengths[1])),
        # As conservative steps lengthen, aggressive ones turn into them.
        min_fraction=min(max(0.4 * (1 - min(primal, dual)), 0.01), MAX_KEPT_FRACTION),
    )
