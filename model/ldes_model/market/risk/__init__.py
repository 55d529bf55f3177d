"""Equilibria with risk-averse investors, who build until the certainty equivalent of revenue equals fixed cost."""
