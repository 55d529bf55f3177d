"""The errors that a certificate records, and the largest value that each may have."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Certificate:
    """The errors of a solution, each relative to its own scale.

    Attributes
    ----------
    infeasibility
        The largest violation of a constraint or bound, over peak demand.
    duality_gap
        Cost less the dual bound, over total cost. It is what all participants together could gain by acting otherwise.
    break_even
        The largest profit or loss of a built technology, or profit of an entrant, over its fixed cost.
    """

    infeasibility: float
    duality_gap: float
    break_even: float


LIMITS = Certificate(infeasibility=1e-6, duality_gap=2e-7, break_even=1e-4)
