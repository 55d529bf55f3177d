"""What a certificate holds, and the most that each of its errors may be."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Certificate:
    """Errors of a solution, each as a share of its own scale."""

    infeasibility: float  # the worst broken constraint, over peak demand
    duality_gap: float  # what all participants together could gain by acting otherwise, over total cost
    break_even: float  # the worst profit or loss of a built technology, or profit of an entrant, over its cost


LIMITS = Certificate(infeasibility=1e-6, duality_gap=2e-7, break_even=1e-4)
